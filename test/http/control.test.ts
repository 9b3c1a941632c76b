import { expect } from "chai";
import { join } from "node:path";
import { edit, workedExample } from "../support/communities.ts";
import { seconds, serviceFor, until, walletIn } from "../support/service.ts";

describe("live steps in the service", () => {
  it("steps by itself, with a forecast for each home that is not measured, while the chain's rules say so", async () => {
    const folder = workedExample({ control: "coordinated" });
    let time = seconds("2025-06-03T12:10+02:00");
    const service = await serviceFor(folder, { wall: () => time, intervalMs: 50 });
    try {
      const member = await service.api.as(walletIn(service.state, "wallet/small"));
      const { control, today } = service.live;
      await until(() => control.dayOf(today()).steps[12]);
      // Yesterday at noon, one home gave 2 kWh and two took 4.
      const { now, priceMicros } = await member.ok("control");
      expect(now).to.include({ priceMicros: 300_000, measuredHomes: 0, estimatedHomes: 3 });
      expect(now).to.include({ sharedW: 2000, fromGridW: 2000, toGridW: 0 });
      expect(priceMicros.filter((price) => price !== null)).to.have.length(1);
      expect((await member.ok("memberControl", { member: 2 })).now).to.equal(null);

      edit(join(folder, "community.yaml"), (text) => text.replace("coordinated", "none"));
      await service.pass();
      expect((await member.ok("community")).hasControl).to.equal(true);
      time = seconds("2025-06-07T12:10+02:00");
      await service.pass();
      expect(await service.api.ok("community")).to.include({ hasControl: false });
    } finally {
      await service.close();
    }
  });
});

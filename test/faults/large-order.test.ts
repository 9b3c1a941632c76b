import { expect } from "chai";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { jsonOf } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

/** One member who trades with each home in each of 96 slots: more than a transaction holds. */
function oneAgainstAll(count, sells) {
  const [large, home] = sells ? [`0,${count / 10}`, "0.1,0"] : [`${count / 10},0`, "0,0.1"];
  const folder = scratchFolder();
  for (const [name, reading] of Object.entries({ large, home })) {
    const rows = Array.from({ length: 3 * 96 }, (_, slot) => {
      return `${new Date(Date.UTC(2025, 5, 2, 0, 15 * slot)).toISOString()},${reading}\n`;
    });
    writeFileSync(join(folder, `${name}.csv`), `time,import_kwh,export_kwh\n${rows.join("")}`);
  }
  const homes = Array.from({ length: count }, (_, n) => ({ id: `home-${n}`, meter: "home.csv" }));
  const community = {
    name: "One against all",
    timezone: "UTC",
    currency: "EUR",
    slotMinutes: 15,
    tariff: { import: 0.3, export: 0.1 },
    fee: 0.01,
    members: [{ id: "large", meter: "large.csv" }, ...homes],
  };
  writeFileSync(join(folder, "community.yaml"), JSON.stringify(community));
  return folder;
}

describe("an order with more trades than fit one transaction", () => {
  for (const [market, homes, sells] of [
    ["equilibrium", 400, true],
    ["auction", 100, true],
    ["auction", 180, false],
  ]) {
    it(`${sells ? "sells to" : "buys from"} ${homes} homes in the ${market} market, and the rest is shared`, async () => {
      const folder = scratchFolder();
      const state = ["--state", folder];
      const flags = ["--market", market, "--from", "2025-06-04", ...state];
      const { trades, total } = await jsonOf(["run", oneAgainstAll(homes, sells), ...flags]);
      expect(trades.count).to.equal(Math.min(96 * homes, 16_000));
      // Nothing comes from the grid, so all that is paid is the fee on 96 × 0.1 kWh a home.
      expect(total.bill).to.equal((homes * 0.096).toFixed(6));
      expect(await jsonOf(["audit", ...state])).to.include({ ok: true, days: 1 });
      const blocks = readFileSync(join(folder, "chain.journal"), "utf8").split("\n");
      const sizes = blocks.map((line) => (/"0x(\w+)"/.exec(line)?.[1].length ?? 0) / 2);
      expect(Math.max(...sizes), "the largest transaction").to.be.within(100_000, 128 * 1024);
    });
  }
});

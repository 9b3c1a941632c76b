import { expect } from "chai";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { jsonOf } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

const HOMES = 400;

/** One member who trades with each of 400 homes in each of 96 slots: more than a transaction holds. */
function oneAgainstAll(large, home) {
  const folder = scratchFolder();
  for (const [name, reading] of Object.entries({ large, home })) {
    const rows = Array.from({ length: 3 * 96 }, (_, slot) => {
      return `${new Date(Date.UTC(2025, 5, 2, 0, 15 * slot)).toISOString()},${reading}\n`;
    });
    writeFileSync(join(folder, `${name}.csv`), `time,import_kwh,export_kwh\n${rows.join("")}`);
  }
  const homes = Array.from({ length: HOMES }, (_, n) => ({ id: `home-${n}`, meter: "home.csv" }));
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
  for (const [market, large, home] of [
    ["equilibrium", "0,40", "0.1,0"],
    ["auction", "40,0", "0,0.1"],
  ]) {
    it(`trades what fits in the ${market} market, and the rest is shared`, async () => {
      const folder = scratchFolder();
      const state = ["--state", folder];
      const flags = ["--market", market, "--from", "2025-06-04", ...state];
      const { trades, total } = await jsonOf(["run", oneAgainstAll(large, home), ...flags]);
      expect(trades.count).to.equal(16_000);
      // Nothing comes from the grid, so all that is paid is the fee on 96 × 40 kWh.
      expect(total.bill).to.equal("38.400000");
      expect(await jsonOf(["audit", ...state])).to.include({ ok: true, days: 1 });
      const blocks = readFileSync(join(folder, "chain.journal"), "utf8").split("\n");
      const sizes = blocks.map((line) => (/"0x(\w+)"/.exec(line)?.[1].length ?? 0) / 2);
      expect(Math.max(...sizes), "the largest transaction").to.be.within(100_000, 128 * 1024);
    });
  }
});

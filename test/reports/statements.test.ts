import { expect } from "chai";
import { parse } from "csv-parse/sync";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseMoney, sumMoney } from "../../server/core/units.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { readRoster } from "../../server/members/roster.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { drawUpStatements } from "../../server/reports/statements/statements.ts";
import { commonwatt } from "../support/cli.ts";
import {
  balancesOf,
  edit,
  jsonOf,
  oracleFor,
  smallExample,
  workedExample,
} from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

async function statementsOf(oracle, from, to, afterBlock) {
  await oracle.client.sync();
  const { manifest, paths } = oracle.state;
  const source = { ...oracle, manifest, roster: readRoster(paths) };
  return drawUpStatements(source, { from, to, afterBlock });
}

describe("statements", () => {
  describe("of the worked example, with a fee and VAT", () => {
    // The fee of 0.02 leaves 0.18 of each shared kWh, and the shares are 7/6, 1/6 and 4/6 kWh.
    const name = '=HYPERLINK("x");Łódź';
    const [state, out] = [scratchFolder(), scratchFolder()];
    let all;
    before(async () => {
      const members = { large: { name } };
      const community = workedExample({ fee: 0.02, vat: 20, members });
      await jsonOf(["run", community, "--state", state]);
      all = await jsonOf(["statements", "--state", state, "--month", "2025-06", "--out", out]);
    });

    it("itemise energy from neighbours and from the grid, the fee, VAT and the saving", () => {
      const [seller, , large] = all.members;
      expect(large.period.items).to.deep.include({
        fromGrid: { wh: 1500, amount: "0.450000" },
        fromNeighbours: { wh: 1500, amount: "0.315000" },
        fees: { wh: 1500, amount: "0.015000" },
      });
      expect(large).to.include({ bill: "0.780000", vat: "0.156000", total: "0.936000" });
      expect(large.period).to.include({ gridOnly: "0.900000", saving: "0.120000" });
      expect(seller.period.items.toNeighbours).to.eql({ wh: 2000, amount: "-0.430000" });
      expect(seller).to.include({ bill: "-0.410000", vat: "0.004000" });
      expect(all.summary).to.include({ supplier: "0.600000", fees: "0.040000", bill: "0.640000" });
      expect(all).to.include({ from: "2025-06-01", to: "2025-06-30" });
    });

    it("come as CSV that adds up, in which a name that starts with = stays text", () => {
      const rowsOf = (file) => parse(readFileSync(join(out, file)), { bom: true, columns: true });
      expect(readdirSync(out)).to.have.length(8);
      const rows = rowsOf("3-large.csv");
      expect(sumMoney(rows.map(({ amount }) => parseMoney(amount)))).to.equal(936_000n);
      expect(rows[0].transactions).to.match(/^0x[0-9a-f]{64}$/);
      expect([rows[0].name, rowsOf("summary.csv")[2].name]).to.eql([`'${name}`, `'${name}`]);
    });

    const hasReader = spawnSync("pdftotext", ["-v"]).status === 0;
    if (!hasReader) it("skipped: reading the PDF back needs pdftotext");
    else {
      it("come as PDF, with the name, the total and the transaction", () => {
        const text = String(spawnSync("pdftotext", [join(out, "3-large.pdf"), "-"]).stdout);
        const parts = [name, "Your bill is 0.94 EUR", all.members[2].days[0].transactions[0]];
        for (const part of parts) expect(text).to.include(part);
      });
    }

    it("are refused for a period with nothing settled", async () => {
      const { status, stderr } = await commonwatt([
        "statements",
        "--state",
        state,
        "--month",
        "2025-07",
      ]);
      expect(status).to.equal(2);
      expect(stderr).to.include("This folder has 2025-06-02");
    });
  });

  it("show each day as it stands while its month is open, unless a block is named", async () => {
    const folder = workedExample({ days: ["2025-06-30", "2025-07-01"] });
    const restore = edit(join(folder, "small.csv"), (text) => text.replace(/.*06-30T12.*\n/, ""));
    const { oracle, days } = await oracleFor(folder);
    const [june, july] = days;
    await runDays(oracle, days);
    const early = await statementsOf(oracle, june, june);
    expect(early.members.map(({ bill }) => bill)).to.eql(["-0.400000", "0.000000", "0.700000"]);
    expect(early.members[1].days[0].missing).to.equal(1);

    restore();
    oracle.community = await loadCommunity(folder);
    await runDays(oracle, [june]);
    const [late, next] = [
      await statementsOf(oracle, june, june),
      await statementsOf(oracle, july, july),
    ];
    expect(late.summary.bill).to.equal("0.600000");
    expect(next.members.flatMap(({ corrections }) => corrections)).to.eql([]);
    const left = late.members.map(({ bill }, index) => {
      return 10_000_000_000n - parseMoney(bill) - parseMoney(next.members[index].bill);
    });
    expect(left).to.eql(await balancesOf(oracle));

    const following = await statementsOf(oracle, july, july, early.chain.block);
    [-0.033333, 0.266667, 0.066667].forEach((difference, index) => {
      const [{ day, transactions, bill }, ...others] = following.members[index].corrections;
      expect([day, transactions.length, others]).to.eql(["2025-06-30", 1, []]);
      expect(Number(bill)).to.be.closeTo(difference, 2e-6);
    });
    await oracle.close();
  });

  it("account for every Wh and every unit of money when members trade ahead", async () => {
    const { oracle, days } = await oracleFor(await smallExample({ days: 4, market: "auction" }));
    await runDays(oracle, days);
    const { members, summary } = await statementsOf(oracle, days[0], days[3]);
    const balances = await balancesOf(oracle).finally(oracle.close);
    expect(members.map(({ bill }) => 10_000_000_000n - parseMoney(bill))).to.eql(balances);
    for (const { importWh, exportWh, items } of members.flatMap(({ days }) => days)) {
      const inward = items.fromGrid.wh + items.fromNeighbours.wh + items.bought.wh;
      const outward = items.toGrid.wh + items.toNeighbours.wh + items.sold.wh;
      expect(inward - outward).to.equal(importWh - exportWh);
    }
    const { bought, sold } = summary.period.items;
    expect(bought.wh).to.be.above(0);
    expect(sold).to.eql({ wh: bought.wh, amount: `-${bought.amount}` });
  });
});

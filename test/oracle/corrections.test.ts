import { expect } from "chai";
import { join } from "node:path";
import { parseDay } from "../../server/core/calendar.ts";
import { parseMoney, sumMoney } from "../../server/core/units.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { readRoster } from "../../server/members/roster.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { readBillsBack } from "../../server/reports/bills/read-back.ts";
import { drawUpStatements } from "../../server/reports/statements/statements.ts";
import {
  auditOf,
  balancesOf,
  edit,
  oracleFor,
  smallExample,
  workedExample,
} from "../support/communities.ts";

const DEPOSIT = 10_000_000_000n;

describe("late readings", () => {
  it("end a month with the balances of complete data, and statements that add up", async () => {
    const folder = await smallExample({ members: 5, days: 30, firstDay: parseDay("2025-10-01") });
    const once = await oracleFor(folder);
    await runDays(once.oracle, once.days);

    const meter = (id) => join(folder, `meters/${id}.csv`);
    const restore = [
      edit(meter("home-01"), (text) => text.replace(/^2025-10-(07T1\d|26T0\d).*\n/gm, "")),
      edit(meter("home-02"), (text) => text.replace(/^2025-10-(1[2-4]|30).*\n/gm, "")),
      edit(meter("home-04"), (text) => text.replace(/^(2025-10-20T12[^,]*),[\d.]+/m, "$1,4.5")),
    ];
    // Pages of two make each day several transactions.
    const { oracle, days } = await oracleFor(folder, { pageSize: 2 });
    await runDays(oracle, days);
    const { provisional } = await readBillsBack(oracle, days);
    expect(provisional.map(({ day }) => day.slice(8)).join()).to.equal("07,12,13,14,26,30");
    expect(await balancesOf(oracle)).not.to.eql(await balancesOf(once.oracle));
    expect((await auditOf(oracle)).faults).to.eql([]);

    for (const undo of restore) undo();
    oracle.community = await loadCommunity(folder);
    await runDays(oracle, days);
    const balances = await balancesOf(oracle);
    expect(balances).to.eql(await balancesOf(once.oracle));
    const revised = [...oracle.client.history.days.values()].filter((day) => day.settlements[1]);
    expect(revised).to.have.length(7);

    for (const each of [oracle, once.oracle]) {
      expect((await auditOf(each)).faults).to.eql([]);
      const source = {
        ...each,
        manifest: each.state.manifest,
        roster: readRoster(each.state.paths),
      };
      const { members, summary } = await drawUpStatements(source, { from: days[0], to: days[29] });
      expect(members.map(({ bill }) => DEPOSIT - parseMoney(bill))).to.eql(balances);
      expect(parseMoney(summary.bill)).to.equal(5n * DEPOSIT - sumMoney(balances));
      await each.close();
    }
  });
});

describe("a gate that has closed", () => {
  it("is named, though the other is still open", async () => {
    const folder = workedExample({
      days: ["2025-06-02", "2025-06-03", "2025-06-04"],
      market: "auction",
      gates: ["week-ahead", "day-ahead"],
    });
    const { oracle, warnings, days } = await oracleFor(folder);
    await runDays(oracle, [days[0]]);
    await runDays(oracle, [days[2]]).finally(oracle.close);
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include("2025-06-04: settled without trading week-ahead");
  });
});

describe("members who join or leave", () => {
  it("share only on their own days", async () => {
    const members = { small: { joined: "2025-06-03" }, large: { left: "2025-06-02" } };
    const folder = workedExample({ days: ["2025-06-02", "2025-06-03"], members });
    const { oracle, days } = await oracleFor(folder);
    await runDays(oracle, days);
    const summary = await readBillsBack(oracle, days);
    // Two members halve their saving: 0.40 on the first day, and 0.20 on the second.
    expect(summary.members.map(({ bill }) => bill)).to.eql(["-0.700000", "0.200000", "0.700000"]);
    expect(summary.provisional).to.eql([]);
    expect((await auditOf(oracle).finally(oracle.close)).faults).to.eql([]);
  });
});

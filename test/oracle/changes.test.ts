// What an operator may change in the community file between two runs.
import { expect } from "chai";
import { join } from "node:path";
import { InputError } from "../../server/core/errors.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { admitHostedMembers } from "../../server/members/admit.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { setQuorum } from "../../server/members/set-quorum.ts";
import { readBillsBack } from "../../server/reports/bills/read-back.ts";
import { auditOf, balancesOf, edit, oracleFor, workedExample } from "../support/communities.ts";

describe("a community file that changes after a day is settled", () => {
  let folder, oracle, warnings, days;
  beforeEach(async () => {
    folder = workedExample({ days: ["2025-06-02", "2025-06-03"] });
    ({ oracle, warnings, days } = await oracleFor(folder));
    await runDays(oracle, [days[0]]);
  });
  afterEach(() => oracle.close());

  async function rerun(change) {
    edit(join(folder, "community.yaml"), (text) => {
      const keys = JSON.parse(text);
      change(keys);
      return JSON.stringify(keys);
    });
    oracle.community = await loadCommunity(folder);
    await admitHostedMembers(oracle);
    return readBillsBack(oracle, await runDays(oracle, days));
  }
  const failure = (work) =>
    work.then(
      () => expect.fail("it was accepted"),
      (error) => error,
    );

  it("never bills a meter twice for a new id, and takes a new account from its first day", async () => {
    const before = await balancesOf(oracle);
    const error = await failure(rerun(({ members }) => (members[2].id = "tenant")));
    expect(error).to.be.instanceOf(InputError);
    expect(error.message).to.match(/tenant .* 2025-06-02 .* large/);
    expect(await balancesOf(oracle)).to.eql(before);

    const { members, total } = await rerun(({ members }) => (members[2].joined = "2025-06-03"));
    expect(members.map(({ id, importWh }) => `${id} ${importWh}`)).to.eql([
      "seller 0",
      "small 2000",
      "tenant 3000",
      "large 3000",
    ]);
    expect(total.bill).to.equal("1.200000");
    expect(warnings).to.have.length(1);
    expect(warnings.join()).to.include("large: on the chain and not in the community file");
    expect((await auditOf(oracle)).faults).to.eql([]);
  });

  it("undoes the bill of a member who joined later after all, and awaits no readings", async () => {
    const { members, provisional } = await rerun(
      ({ members }) => (members[1].joined = "2025-06-03"),
    );
    expect(Number(members[1].bill)).to.be.closeTo(0.266667, 2e-6);
    expect(provisional).to.eql([]);
  });

  it("tells the operator of each setting that the chain overrules", async () => {
    edit(join(folder, "small.csv"), (text) => text.replace(/.*06-02T03.*\n/, ""));
    const { sharing } = await rerun((keys) => {
      Object.assign(keys, { quorum: 3, withdrawalNoticeHours: 1, sharing: "grid-only" });
      keys.members[0].creditLimit = 5;
    });
    expect(sharing).to.equal("shapley and grid-only");
    const told = [
      "quorum of 2",
      "stays 72 hours",
      "seller: the credit limit",
      "2025-06-02: the tariff and rules",
      "2025-06-02: small's settled readings stand",
    ];
    expect(warnings).to.have.length(told.length);
    told.forEach((words, index) => expect(warnings[index]).to.include(words));
  });

  it("changes the quorum only on request, and to one that can be met", async () => {
    for (const quorum of [1, 4]) {
      expect(await failure(setQuorum(oracle, quorum))).to.be.instanceOf(InputError);
    }
    await setQuorum(oracle, 3);
    await runDays(oracle, days);
    expect(oracle.client.history.day(days[1]).settlements[0].endorsements).to.have.length(3);
  });

  it("refuses a fee above the cap as bad input", async () => {
    expect(await failure(rerun((keys) => (keys.fee = 0.06)))).to.be.instanceOf(InputError);
  });

  it("names a member in debt", async () => {
    // Two days of 20,000 kWh at 0.30, each less 4/6 kWh at 0.20, against a deposit of 10,000.
    edit(join(folder, "large.csv"), (text) => text.replaceAll(",3,0", ",20000,0"));
    const { debts } = await rerun((keys) => (keys.members[2].capacityKw = 20_000));
    expect(debts.map(({ id }) => id)).to.eql(["large"]);
    expect(Number(debts[0].owes)).to.be.closeTo(12_000 - 0.266667 - 10_000, 3e-6);
  });
});

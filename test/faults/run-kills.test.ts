import { expect } from "chai";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { BIN } from "../support/cli.ts";
import { balancesOf, jsonOf, oracleFor, smallExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

const SWITCH = import.meta.resolve("../support/kill-switch.ts");

describe("killing run", () => {
  it("at 50 or more seeded points loses and doubles nothing", async () => {
    const community = await smallExample({ members: 6, days: 7, market: "auction" });
    const [calm, state] = [scratchFolder(), scratchFolder()];
    const args = (folder) => ["run", community, "--state", folder, "--page-size", "2"];
    const expected = await jsonOf(args(calm));
    expect(expected.trades.count).to.be.above(0);
    // With the same keys, the auctions break their ties the same way.
    copyFileSync(join(calm, "development.key"), join(state, "development.key"));

    const random = seededRandom(9);
    const journal = join(state, "chain.journal");
    let [kills, torn] = [0, 0];
    for (; ; kills++) {
      const env = { ...process.env, KILL_AT: String(random.uniform(0, 15)) };
      const run = spawnSync(process.execPath, ["--import", SWITCH, BIN, ...args(state)], { env });
      if (run.signal !== "SIGKILL") {
        expect(run.status, String(run.stderr)).to.equal(0);
        break;
      }
      if (existsSync(journal) && !readFileSync(journal, "utf8").endsWith("\n")) torn++;
    }
    console.log(`      ${kills} kills, ${torn} of them in the journal`);
    expect(kills).to.be.at.least(50);
    expect(torn).to.be.at.least(10);

    const { members, trades } = await jsonOf(args(state));
    expect({ members, trades }).to.eql({ members: expected.members, trades: expected.trades });
    const audits = await Promise.all(
      [state, calm].map((each) => jsonOf(["audit", "--state", each])),
    );
    expect(audits[0].checked).to.eql(audits[1].checked);
    const balances = [];
    for (const folder of [state, calm]) {
      const { oracle } = await oracleFor(community, { state: folder });
      balances.push(await balancesOf(oracle).finally(oracle.close));
    }
    expect(balances[0]).to.eql(balances[1]);
  });
});

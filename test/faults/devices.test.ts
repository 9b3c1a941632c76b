// Eight orchestrators and their oracle, each a process of its own, with things going wrong. The cases
// share one community and take its days in order. A day is traded only if the one before is not
// settled yet, so they skip every second.
import { expect } from "chai";
import { join } from "node:path";
import { parseDay } from "../../server/core/calendar.ts";
import { edit, jsonOf } from "../support/communities.ts";
import { historyIn, neighbourhood, start, until } from "../support/devices.ts";

const TIMEOUT_SECONDS = 25;
const EVERYONE = [1, 2, 3, 4, 5, 6, 7, 8];

describe("devices that fail", function () {
  this.timeout(600_000);
  let street;

  const runOn = (date, market, ...more) =>
    street.run("--from", date, "--to", date, "--market", market, ...more);
  const dayOnChain = async (date) => (await historyIn(street.state)).day(parseDay(date));
  const billed = (day) => [...day.posted.keys()].sort();
  const succeeded = ({ status, stdout, stderr }) => {
    expect(status, stderr).to.equal(0);
    return JSON.parse(stdout);
  };

  /** Once everyone answers again, a rerun posts one more revision, with the supplier's whole bill. */
  async function expectCatchUp(date, market) {
    const before = await dayOnChain(date);
    const run = await runOn(date, market);
    const summary = succeeded(run);
    expect(run.stderr).not.to.include("warning");
    const after = await dayOnChain(date);
    expect(billed(after)).to.eql(EVERYONE);
    expect(after.settlements).to.have.length(before.settlements.length + 1);
    const preview = await jsonOf(["bills", street.folder, "--from", date, "--to", date]);
    const metered = ({ members }) => members.map((each) => [each.importWh, each.exportWh]);
    expect(metered(summary)).to.eql(metered(preview));
    expect(Number(summary.total.bill)).to.be.closeTo(Number(preview.total.bill), 1e-4);
  }

  before(async () => {
    street = await neighbourhood({ members: 8, days: 13 });
  });
  afterEach(() => (street.tap.meddle = undefined));
  after(() => street?.close());

  it("a seller killed after ordering is left out and named, and catches up", async () => {
    const date = "2025-06-04";
    street.tap.meddle = ({ member, call, pass }) => {
      if (member === 1 && call.method === "runAuctions") void street.devices[0].stop("SIGKILL");
      else pass();
    };
    const run = await runOn(date, "auction");
    expect(succeeded(run).trades.count).to.be.above(0);
    expect(run.stderr).to.match(/home-01 is left out of the auctions: its connection ended/);
    expect(run.stderr).to.match(/home-01 is left out until a correction/);
    expect(billed(await dayOnChain(date))).to.eql(EVERYONE.slice(1));

    street.tap.meddle = undefined;
    street.devices[0].start();
    await expectCatchUp(date, "auction");
  });

  it("a device that hangs costs one timeout in a whole day, and catches up", async () => {
    const date = "2025-06-06";
    const { child } = street.devices[2];
    street.tap.meddle = ({ member, call, pass }) => {
      if (member === 3 && call.method === "joinNegotiation") child.kill("SIGSTOP");
      pass();
    };
    const run = await runOn(date, "equilibrium", "--device-timeout", TIMEOUT_SECONDS);
    child.kill("SIGCONT");
    expect(succeeded(run).trades.count).to.be.above(0);
    expect(street.tap.callsTo(3)).to.eql(["joinNegotiation", "answer"]);
    expect(street.tap.callsTo(4).filter((method) => method === "answer").length).to.be.above(2);
    expect(run.stderr).to.match(/home-03 is left out of the price rounds/);
    expect(run.stderr).to.match(/home-03 is left out until a correction: it was too slow/);

    street.tap.meddle = undefined;
    await expectCatchUp(date, "equilibrium");
  });

  it("a device that is just in time in every round also costs one timeout", async () => {
    const date = "2025-06-08";
    street.tap.meddle = ({ member, call, pass }) => {
      if (member === 5 && call.method === "answer") setTimeout(pass, 400 * TIMEOUT_SECONDS);
      else pass();
    };
    const run = await runOn(date, "equilibrium", "--device-timeout", TIMEOUT_SECONDS);
    expect(succeeded(run).trades.count).to.be.above(0);
    // Each round takes two fifths of the timeout.
    expect(street.tap.callsTo(5).length).to.be.within(2, 4);
    expect(billed(await dayOnChain(date))).to.eql(EVERYONE.filter((member) => member !== 5));
  });

  it("three devices that send nonsense are left out and named, and catch up", async () => {
    const date = "2025-06-10";
    const nonsense = {
      2: () => "\u0000 not JSON",
      4: (reply) => JSON.stringify({ ...reply, result: { net: "plenty" } }),
      // Well formed, but no longer what was signed.
      6: (reply) => JSON.stringify(reply).replace(/"(wh":|netWh":\[)-?\d+/, '"$177'),
    };
    street.tap.meddle = ({ member, reply, pass }) => pass(nonsense[member]?.(reply));
    const run = await runOn(date, "auction");
    expect(succeeded(run).trades.count).to.be.above(0);
    expect(run.stderr).to.match(/home-02 placed no day-ahead order: .*not in the protocol/);
    expect(run.stderr).to.match(/home-04 is left out until a correction: .*makes no sense/);
    expect(run.stderr).to.match(/home-06 is left out until a correction: .*signature is not valid/);
    expect(billed(await dayOnChain(date))).to.eql([1, 3, 5, 7, 8]);

    street.tap.meddle = undefined;
    await expectCatchUp(date, "auction");
  });

  describe("when only four of the five signatures that it takes arrive", () => {
    const date = "2025-06-12";
    let run;
    const signedFor = (frames, member) =>
      frames.find((frame) => frame.member === member && frame.message.result?.readings).message
        .result;

    before(async () => {
      street.tap.meddle = ({ member, call, pass }) => {
        const isLost = member > 4 && call.method === "endorseSettlement";
        if (isLost) void street.devices[member - 1].stop("SIGKILL");
        else pass();
      };
      run = { ...(await runOn(date, "none")), frames: [...street.tap.frames] };
    });

    it("nothing is committed, and the reason is clear", async () => {
      expect(run).to.include({ status: 3, stdout: "" });
      expect(run.stderr).to.include(
        `${date}: no quorum, so nothing was committed. 4 orchestrators signed, and 5 must.`,
      );
      for (const member of [5, 6, 7, 8]) expect(run.stderr).to.include(`home-0${member}: its conn`);
      expect((await dayOnChain(date)).settlements).to.eql([]);
    });

    it("the killed devices, restarted, sign no other bills under that revision", async () => {
      for (const device of street.devices.slice(4)) device.start();
      // A running device notices the change to its meter file, and a restarted one reads it.
      for (const { home } of [street.devices[1], street.devices[7]]) {
        edit(join(home, "meter.csv"), (text) =>
          text.replace(/^(2025-06-12T03:00[^,]*),[\d.]+/m, "$1,9.876"),
        );
      }
      succeeded(await runOn(date, "none"));
      const refusals = street.tap.frames.filter(({ message }) => message.revisionUsed);
      const whoRefused = (kind) =>
        refusals
          .filter(({ message }) => message.reason.includes(`${kind} for ${date}, revision 1,`))
          .map(({ member }) => member);
      expect(whoRefused("attestation")).to.have.members([2, 8]);
      expect(whoRefused("settlement")).to.include.members([5, 6, 7]);

      const day = await dayOnChain(date);
      expect(day.settlements.map(({ header }) => header.revision)).to.eql([2]);
      for (const member of [2, 8]) {
        const { netWh } = signedFor(run.frames, member).readings;
        const imported = netWh.with(3, 9876).reduce((sum, wh) => sum + Math.max(wh, 0), 0);
        expect(day.posted.get(member).importWh).to.equal(imported);
      }
    });
  });

  describe("afterwards", () => {
    it("a second process on a device's folder is refused", async () => {
      const [{ home, output }] = street.devices;
      await until(() => output.stdout.includes("Connected"));
      const args = ["orchestrator", join(home, "home.yaml"), "--oracle", street.tap.url];
      const { status, stderr } = await start(args).ended;
      expect(status).to.equal(3);
      expect(stderr).to.include("another Commonwatt process is using this folder");
    });

    it("the audit passes", async () => {
      const report = await jsonOf(["audit", "--state", street.state]);
      expect(report).to.include({ ok: true, days: 5 });
    });
  });
});

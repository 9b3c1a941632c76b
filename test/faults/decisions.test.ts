// The operator's and the members' ways to put things right, as they would use them.
import { expect } from "chai";
import { id as hashText, Wallet } from "ethers";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CommunityClient } from "../../server/client/client.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { InputError } from "../../server/core/errors.ts";
import { keyFrom } from "../../server/network/keys/key.ts";
import { Sender } from "../../server/network/sender.ts";
import * as decide from "../../server/oracle/decide.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { settleDay } from "../../server/oracle/settle-day.ts";
import { listenForDevices } from "../../server/service/devices/listen.ts";
import { commonwatt } from "../support/cli.ts";
import {
  auditOf,
  balancesOf,
  edit,
  jsonOf,
  oracleFor,
  workedExample,
} from "../support/communities.ts";
import { connectLyingMeter, nameMeterKey, runUntil, senderOf } from "../support/dishonest.ts";
import { deviceHome, failureOf, startDevice } from "../support/hub.ts";
import { releasedOracleFor } from "../support/released.ts";
import { scratchFolder } from "../support/scratch.ts";
import { seconds, serviceFor, walletIn, WORKED_BILLS } from "../support/service.ts";

const DAY_SECONDS = 86_400;
const WORKED = WORKED_BILLS.map(Number);

const paidIn = async (oracle) =>
  (await balancesOf(oracle)).map((each) => Number(10_000_000_000n - each) / 1e6);
const wait = async ({ network }, time) => network.advanceTo((await network.now()) + time);

function setKeys(folder, change) {
  const file = join(folder, "community.yaml");
  const keys = JSON.parse(readFileSync(file, "utf8"));
  change(keys);
  writeFileSync(file, JSON.stringify(keys, null, 2));
  return loadCommunity(folder);
}

describe("putting things right", () => {
  let oracle, days, warnings;
  const open = async (folder, options) =>
    ({ oracle, days, warnings } = await oracleFor(folder, options));
  afterEach(() => oracle?.close().then(() => (oracle = undefined)));

  it("holds a spike back, and bills it once the operator does as told", async () => {
    const folder = workedExample();
    edit(join(folder, "large.csv"), (text) => text.replace("T03:00,0,0", "T03:00,24000,0"));
    await open(folder);
    await runDays(oracle, days);
    expect(await paidIn(oracle)).to.eql(WORKED);
    expect(oracle.client.history.day(days[0]).posted.get(3).missingSlots).to.equal(1);
    const [, capacityKw] = /at 03:00.*`capacityKw: (\d+)` or more in large's entry/.exec(warnings);
    const { state } = oracle;
    await oracle.close();

    await setKeys(folder, (keys) => (keys.members[2].capacityKw = Number(capacityKw)));
    await open(folder, { state: state.paths.folder });
    await runDays(oracle, days);
    expect((await paidIn(oracle))[2]).to.be.closeTo(7200.766667, 2e-6);
    expect(warnings).to.eql([]);
  });

  it("voids a false credit within the window, keeps it void, and can take that back", async () => {
    await open(workedExample());
    await runUntil(oracle, days[0], ({ kind }) => kind === "settle");
    const own = keyFrom(hashText("own meter key"));
    await nameMeterKey(oracle, "small", own.address);
    const wrongKey = decide.consentToMeterKey(oracle, 2, Wallet.createRandom().address);
    expect((await failureOf(wrongKey)).message).to.include("has named the meter key");
    await decide.consentToMeterKey(oracle, 2, own.address);
    connectLyingMeter(
      oracle,
      own,
      Array.from({ length: 24 }, (_, slot) => (slot === 3 ? -90_000 : 0)),
    );
    await settleDay(oracle, days[0]);
    expect(await paidIn(oracle)).to.eql([-0.4, -9, 0.7]);

    await decide.voidCredit(oracle, 2, days[0]);
    expect(oracle.client.history.member(2).meterConsent).to.equal("withdrawn");
    expect((await failureOf(decide.voidCredit(oracle, 2, days[0]))).message).to.include(
      "void already",
    );
    await decide.consentToMeterKey(oracle, 2, own.address);
    await runDays(oracle, days);
    expect(await paidIn(oracle)).to.eql([-0.4, 0, 0.7]);
    const { faults, notes } = await auditOf(oracle);
    expect([faults, notes[0].message]).to.eql([[], "a quorum has voided member 2's readings"]);

    await decide.undoVoiding(oracle, 2, days[0]);
    expect(await paidIn(oracle)).to.eql([-0.4, -9, 0.7]);
    await wait(oracle, 4 * DAY_SECONDS);
    expect((await failureOf(decide.voidCredit(oracle, 2, days[0]))).message).to.include(
      "closed at",
    );
    expect((await auditOf(oracle)).faults).to.eql([]);
  });

  it("corrects a tariff by command, and leaves the day's trades standing", async () => {
    const DAYS = ["2025-06-02", "2025-06-03", "2025-06-04"];
    const folder = workedExample({
      days: DAYS,
      market: "auction",
      tariff: { import: 3, export: 0.1 },
    });
    const state = ["--state", scratchFolder()];
    const before = await jsonOf(["run", folder, ...state]);
    await setKeys(folder, (keys) => (keys.tariff.import = 0.3));
    const command = ["decide", "tariff", folder, ...state, "--day", DAYS[0], "--to", DAYS[2]];
    const { stdout, stderr } = await commonwatt(command);
    expect(stdout.match(/is billed again/g), stderr).to.have.length(3);
    expect((await commonwatt(command)).stdout.match(/already/g)).to.have.length(3);

    const { members, summary } = await jsonOf(["statements", ...state]);
    expect(members.map(({ days: [first] }) => first.bill)).to.eql(WORKED_BILLS);
    // Each day the supplier bills 2 kWh at 0.30.
    expect(summary.bill).to.equal("1.800000");
    const report = await jsonOf(["audit", ...state]);
    expect(report.checked.trades).to.equal(before.trades.count).and.to.be.above(0);
  });

  it("bills a member who does not sign for a corrected tariff at most their old ceiling", async () => {
    const folder = workedExample({ tariff: { import: 0.2, export: 0.1 } });
    await open(folder);
    await runDays(oracle, days);
    await nameMeterKey(oracle, "large", Wallet.createRandom().address);
    oracle.community = await setKeys(folder, (keys) => (keys.tariff.import = 0.3));
    await decide.correctTariff(oracle, days[0]);
    expect(await paidIn(oracle)).to.eql([WORKED[0], WORKED[1], 0.6]);
    expect(warnings.join()).to.include("large has not signed for the corrected tariff");
    expect((await auditOf(oracle)).faults).to.eql([]);
  });

  it("gets members' own devices to sign only what their members agree to", async () => {
    const ids = ["seller", "small"];
    const wallets = ids.map(() => Wallet.createRandom());
    const members = Object.fromEntries(
      ids.map((id, at) => [id, { orchestrator: wallets[at].address }]),
    );
    const folder = workedExample({ members, tariff: { import: 3, export: 0.1 } });
    await open(folder);
    const hub = await listenForDevices(oracle, { port: 0 });
    const homes = ids.map((id, at) =>
      deviceHome({ meter: join(folder, `${id}.csv`) }, wallets[at]),
    );
    const devices = await Promise.all(homes.map((home) => startDevice(home, hub.url)));
    try {
      await hub.waitForDevices(100_000);
      await runDays(oracle, days);
      oracle.community = await setKeys(folder, (keys) => (keys.tariff.import = 0.3));
      const lost = Wallet.createRandom().address;
      for (const [take, words] of [
        [
          () => decide.correctTariff(oracle, days[0]),
          "correct 2025-06-02 to import 0.30, export 0.10",
        ],
        [() => decide.voidCredit(oracle, 3, days[0]), "void member 3 on 2025-06-02, worth -0.90"],
        [() => decide.replaceWallet(oracle, 3, lost), `give member 3 the wallet ${lost}`],
      ]) {
        const { statement } = await failureOf(take());
        expect(statement).to.include(words);
        const keys = JSON.parse(readFileSync(homes[0].file, "utf8"));
        writeFileSync(homes[0].file, JSON.stringify({ ...keys, agree: [statement] }));
        await take();
      }
      expect(await paidIn(oracle)).to.eql([-0.3, 0.2, 0]);
      expect((await auditOf(oracle)).faults).to.eql([]);
    } finally {
      await Promise.all(devices.map((device) => device.stop()));
      await hub.close();
    }
  });

  it("replaces a lost wallet after its delay, unless that wallet refuses", async () => {
    const folder = workedExample({ days: ["2025-06-02", "2025-06-03"] });
    await open(folder);
    await runDays(oracle, [days[0]]);
    const { calls } = oracle.client;
    const found = keyFrom(hashText("new wallet"));
    await decide.replaceWallet(oracle, 2, found.address);
    expect((await auditOf(oracle)).notes[0].message).to.include("unless it refuses");
    await senderOf(oracle, "small").send(calls.refuseRecovery(2));
    const twice = await failureOf(decide.refuseWallet(oracle, 2));
    expect(twice).to.be.instanceOf(InputError);
    expect(twice.message).to.equal("no new wallet is proposed for small");
    await wait(oracle, 31 * DAY_SECONDS);
    expect(await decide.replaceWallet(oracle, 2, found.address)).to.include("can refuse");
    await wait(oracle, 31 * DAY_SECONDS);
    expect(await decide.replaceWallet(oracle, 2, found.address)).to.include("is now");
    await new Sender(oracle.network, found).send(calls.requestWithdrawal(1n));
    const state = ["--state", oracle.state.paths.folder];
    await oracle.close().then(() => (oracle = undefined));

    // With the old wallet in the file or the new one, it is the same member with the same account.
    for (const address of [undefined, found.address]) {
      await setKeys(folder, (keys) => (keys.members[1].address = address));
      expect((await jsonOf(["run", folder, ...state])).members[1].bill).to.equal("0.533334");
    }
    const { members } = await jsonOf(["statements", ...state]);
    expect(members[1]).to.include({ id: "small", wallet: found.address, bill: "0.533334" });
  });

  it("works through the service, which bills a device once the operator consents", async () => {
    const folder = workedExample();
    const service = await serviceFor(folder, { wall: () => seconds("2025-06-03T06:00Z") });
    try {
      const { oracle: live } = service.live;
      const operator = await service.api.as(walletIn(service.state, "operator"));
      const member = await service.api.as(walletIn(service.state, "wallet/small"));
      const voiding = { body: { kind: "void", member: 1, day: "2025-06-02" } };
      expect(await member.refusal("decide", voiding)).to.match(/^403/);
      expect(await operator.ok("decide", voiding)).to.include({ statement: null });
      expect(await operator.refusal("decide", voiding)).to.include("no readings of seller");
      await operator.ok("decide", { body: { ...voiding.body, kind: "restore" } });

      const own = keyFrom(hashText("own meter key"));
      await nameMeterKey(live, "small", own.address);
      connectLyingMeter(
        live,
        own,
        Array.from({ length: 24 }, (_, slot) => (slot === 3 ? 2000 : 0)),
      );
      await service.pass();
      expect(await paidIn(live)).to.eql(WORKED);
      expect(await member.ok("member", { member: 2 })).to.include({ meterConsent: "awaited" });
      await operator.ok("decide", { body: { kind: "meter-key", member: 2, key: own.address } });
      await service.pass();
      expect(await paidIn(live)).to.eql([-0.4, 0.6, 0.7]);

      const wallet = Wallet.createRandom().address;
      await operator.ok("decide", { body: { kind: "wallet", member: 2, wallet } });
      expect((await member.ok("member", { member: 2 })).newWallet).to.include({ wallet });
      const { state, password } = deviceHome({}, walletIn(service.state, "wallet/small"));
      const where = ["--rpc", `${service.url}/rpc`, "--address", live.client.deployment.address];
      const keystore = [join(state, "key.json"), "--password-file", password];
      const { stdout, stderr } = await commonwatt(["decide", "keep-wallet", ...keystore, ...where]);
      expect(stdout, stderr).to.include("stays the wallet of member 2");
      expect(await member.ok("member", { member: 2 })).to.include({ newWallet: null });
    } finally {
      await service.close();
    }
  });

  it("finishes a deployment that was cut off after any of its transactions", async () => {
    const [folder, state] = [workedExample(), scratchFolder()];
    const { send } = Sender.prototype;
    const stopped = new Error("stopped");
    let restarts = 0;
    Sender.prototype.send = async function (call) {
      const receipt = await send.call(this, call);
      // The founding, and then each of the three parts.
      if (call.data.length > 10_000 && call.explain) throw stopped;
      return receipt;
    };
    try {
      while ((await open(folder, { state }).catch((error) => error)) === stopped) restarts += 1;
    } finally {
      Sender.prototype.send = send;
    }
    expect(restarts).to.equal(4);
    await runDays(oracle, days);
    expect(await auditOf(oracle)).to.include({ ok: true, version: 2, days: 1 });
  });

  it("moves a community from version 1 to version 2, and bills each day once", async () => {
    const folder = workedExample({ days: ["2025-06-02", "2025-06-03", "2025-06-04"] });
    ({ oracle, days, warnings } = await releasedOracleFor(folder));
    await runDays(oracle, [days[0]]);
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include("version 1").and.to.include("moving-on-from-version-1");
    expect((await failureOf(decide.voidCredit(oracle, 1, days[0]))).message).to.include(
      "version 1",
    );

    oracle.community = await setKeys(folder, (keys) => (keys.movesOn = "2025-06-04"));
    expect(await runDays(oracle, days)).to.eql(days.slice(0, 2));
    const next = await oracleFor(folder);
    expect(await runDays(next.oracle, days)).to.eql(days.slice(2));
    expect(await paidIn(next.oracle).finally(next.oracle.close)).to.eql(WORKED);

    const { calls, read } = await CommunityClient.open(
      oracle.network.rpc,
      oracle.client.deployment.address,
    );
    const seller = senderOf(oracle, "seller");
    await seller.send(calls.requestWithdrawal(10_000_866_668n));
    await wait(oracle, 3 * DAY_SECONDS + 60);
    await seller.send(calls.withdraw(seller.address));
    expect(await read.tokensOf(seller.address)).to.equal(10_000_866_668n);
    expect(await auditOf(oracle)).to.include({ ok: true, version: 1, days: 2 });
  });
});

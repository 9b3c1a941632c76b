// One dishonest party at a time, against the real oracle, honest devices and the audit, on both
// versions of the contracts. In the worked example a day's bills are -0.433334, 0.266667 and 0.766667.
import { expect } from "chai";
import { getAddress, id as hashText, toBeHex, Wallet, ZeroAddress } from "ethers";
import { join } from "node:path";
import { summarisePages } from "../../server/client/contracts/pages.ts";
import { compact } from "../../server/client/endorsements.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { isSignedBy } from "../../server/http/wallet-signature.ts";
import { readRoster } from "../../server/members/roster.ts";
import { keyFrom } from "../../server/network/keys/key.ts";
import { Attempt } from "../../server/oracle/attempts.ts";
import { draftClearing, postClearing } from "../../server/oracle/clearing-draft.ts";
import { gatherAttestations } from "../../server/oracle/gather-attestations.ts";
import { rulesOf } from "../../server/oracle/publish-tariff.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { draftSettlement, postSettlement, settleDay } from "../../server/oracle/settle-day.ts";
import { drawUpStatements } from "../../server/reports/statements/statements.ts";
import { readPendingBook, writePendingBook } from "../../server/state/pending-book.ts";
import { auditOf, balancesOf, edit, oracleFor, workedExample } from "../support/communities.ts";
import {
  collude,
  connectLyingMeter,
  draftOf,
  honestlySigned,
  nameMeterKey,
  orderByHand,
  runUntil,
} from "../support/dishonest.ts";
import { failureOf } from "../support/hub.ts";
import { releasedOracleFor } from "../support/released.ts";

const DAYS = ["2025-06-02", "2025-06-03", "2025-06-04"];
const SLOPED = {
  days: DAYS,
  market: "equilibrium",
  tariff: { import: 0.3, export: 0.1, slope: 0.002 },
};

const isSettle = ({ kind }) => kind === "settle";
const isOrder = ({ kind }) => kind === "order";
const isDayAheadClear = ({ kind, gate }) => kind === "clear" && gate === "day-ahead";
const textOf = (findings) => findings.map(({ message }) => message).join("\n");

for (const version of [1, 2]) {
  describe(`one dishonest party, on version ${version} of the contracts`, () => {
    let oracle, days, warnings;
    const open = async (folder, options) => {
      const opened = await (version === 1 ? releasedOracleFor : oracleFor)(folder, options);
      ({ oracle, days, warnings } = opened);
      expect(oracle.client.deployment.version).to.equal(version);
    };
    const paid = async () =>
      (await balancesOf(oracle)).map((each) => Number(10_000_000_000n - each) / 1e6);
    const sendColluding = (draft) =>
      postSettlement(
        oracle,
        draft,
        collude(oracle, oracle.client.messages.settlement(draft.header)),
      );
    afterEach(() => oracle.close());

    it("a member's own meter key gets no credit for a gigawatt hour", async () => {
      await open(workedExample({ days: DAYS }));
      await runUntil(oracle, days[0], isSettle);
      const own = keyFrom(hashText("own meter key"));
      await nameMeterKey(oracle, "small", own.address);
      const netWh = Array.from({ length: 24 }, (_, slot) => (slot === 3 ? -1e9 : 0));
      const disconnect = connectLyingMeter(oracle, own, netWh);
      await settleDay(oracle, days[0]);
      expect(await paid()).to.eql([-0.4, 0, 0.7]);
      expect(warnings.join()).to.include(
        version === 1 ? "capacityKw: 1000000" : "needs your consent",
      );
      if (version === 2) return;

      // An oracle of the first release would have posted it.
      oracle.community = await loadCommunity(
        workedExample({ days: DAYS, members: { small: { capacityKw: 1e6 } } }),
      );
      await settleDay(oracle, days[0]);
      disconnect();
      await runDays(oracle, days.slice(1));
      for (const period of [undefined, { from: days[0], to: days[2] }]) {
        const { faults, shortfall } = await auditOf(oracle, { period });
        // Credited 100,000, against the reserve's 10,000 and the others' bills of 0.30 a day.
        expect(shortfall).to.equal("89999.100000");
        expect(textOf(faults)).to.include(
          "Member 2 changed their keys, and was credited 100,000.00",
        );
      }
    });

    for (const loadWh of [1e9, 50_000]) {
      it(`the oracle gets no clearing with a grid load of ${loadWh} Wh that nobody agreed`, async () => {
        await open(workedExample(SLOPED));
        const book = { day: days[2], gate: "day-ahead" };
        const rest = await runUntil(oracle, book.day, isDayAheadClear);
        const pending = readPendingBook(oracle.state.paths, book);
        pending.plan.gridLoadWh.fill(loadWh);
        writePendingBook(oracle.state.paths, book, pending);
        const { message } = await failureOf(runUntil(oracle, rest));
        expect(message).to.match(
          loadWh === 1e9 ? /above its highestPrice/ : /above the one that it agreed/,
        );
        await runUntil(oracle, rest);
        expect(await paid()).to.eql([-0.433334, 0.266667, 0.766667]);
      });
    }

    it("the operator gets no bills at 2,000 per kWh for a past day", async () => {
      await open(workedExample());
      const { client, community, operator, network } = oracle;
      const tariff = community.tariffOn(days[0]);
      await network.advanceTo(tariff.start + 30 * 86_400);
      const dear = { ...tariff, importMicros: tariff.importMicros.map(() => 2e9) };
      const publishing = operator.send(
        client.calls.publishTariff(dear, rulesOf(community, days[0])),
      );
      const { message } = await failureOf(publishing.then(() => settleDay(oracle, days[0])));
      expect(message).to.match(/above its highestPrice of 6.00|may not exceed 6.000000/);
      expect(await paid()).to.eql([0, 0, 0]);
    });

    it("a quorum's revision that lacks its last page fails the audit, until it is replaced", async () => {
      await open(workedExample(), { pageSize: 3 });
      await runDays(oracle, days);
      const draft = await draftOf(oracle, days[0], 2);
      draft.pages[0][0].billMicros -= 5000_000_000n;
      Object.assign(draft.header, summarisePages(draft.pages));
      draft.header.supplierMicros -= 5000_000_000n;
      await sendColluding({ ...draft, pages: draft.pages.slice(0, 1) });
      expect(textOf((await auditOf(oracle)).faults)).to.include("member 1's bill is -5000.43");
      await runDays(oracle, days);
      expect((await auditOf(oracle)).faults).to.eql([]);
      expect(await paid()).to.eql([-0.433334, 0.266667, 0.766667]);
    });

    it("a member who changes keys before each transaction holds up nobody", async () => {
      await open(workedExample());
      await runUntil(oracle, days[0], isSettle);
      const { meterKey } = oracle.client.history.member(2).mandate;
      const send = oracle.relayer.send.bind(oracle.relayer);
      oracle.relayer.send = async (call) => {
        await nameMeterKey(oracle, "small", getAddress(toBeHex(1, 20)));
        return send(call).finally(() => nameMeterKey(oracle, "small", meterKey));
      };
      await settleDay(oracle, days[0]);
      expect(await paid()).to.eql(version === 1 ? [-0.4, 0, 0.7] : [-0.433334, 0.266667, 0.766667]);
      expect((await auditOf(oracle)).faults).to.eql([]);
    });

    it("a result that was signed early cannot undo a later correction", async () => {
      const folder = workedExample();
      const undo = edit(join(folder, "large.csv"), (text) =>
        text.replace("T12:00,3,0", "T12:00,30,0"),
      );
      await open(folder);
      await runUntil(oracle, days[0], isSettle);
      expect((await failureOf(honestlySigned(oracle, days[0], 1000))).message).to.include(
        "too far ahead",
      );
      const stale = await honestlySigned(oracle, days[0], 20);
      await settleDay(oracle, days[0]);
      undo();
      oracle.community = await loadCommunity(folder);
      await settleDay(oracle, days[0]);
      await failureOf(postSettlement(oracle, ...stale));
      expect(await paid()).to.eql([-0.433334, 0.266667, 0.766667]);
    });

    it("a seller who is paid and stays silent is named, and billed where that can be", async () => {
      await open(workedExample({ market: "equilibrium" }));
      const book = { day: days[0], gate: "day-ahead" };
      const rest = await runUntil(oracle, book.day, isOrder);
      await orderByHand(oracle, book, [
        ["seller", "offer", 30e6, 100_000],
        ["small", "bid", 30e6, 100_000],
      ]);
      await runUntil(oracle, rest, isSettle);
      await nameMeterKey(oracle, "seller", ZeroAddress);
      await runUntil(oracle, rest);
      const { faults, notes } = await auditOf(oracle, { period: { from: book.day, to: book.day } });
      expect(faults).to.eql([]);
      expect(warnings.join()).to.include("seller sold 30,000.0 kWh that no reading shows");
      if (version === 1) {
        return expect(textOf(notes)).to.include(
          "member 1 was paid 3,000.00 for 30,000.0 kWh, and has not been billed",
        );
      }
      // Sold at 0.10, and bought back at 0.30.
      expect((await paid())[0]).to.equal(6000);
      const source = {
        ...oracle,
        manifest: oracle.state.manifest,
        roster: readRoster(oracle.state.paths),
      };
      const { members } = await drawUpStatements(source, { from: book.day, to: book.day });
      expect(members[0].period.items.undelivered).to.eql({ wh: 30e6, amount: "9000.000000" });
      expect(members[0].bill).to.equal("6000.000000");
    });

    it("a seller who signs a gap where they sold is named, and billed where that can be", async () => {
      const folder = workedExample({ market: "equilibrium" });
      edit(join(folder, "seller.csv"), (text) => text.replace(/^.*T03:00.*\n/m, ""));
      await open(folder);
      const rest = await runUntil(oracle, days[0], isOrder);
      await orderByHand(oracle, { day: days[0], gate: "day-ahead" }, [
        ["seller", "offer", 10_000, 100_000],
        ["small", "bid", 10_000, 100_000],
      ]);
      await runUntil(oracle, rest);
      const { faults, notes } = await auditOf(oracle);
      expect(faults).to.eql([]);
      expect((await paid())[0]).to.be.closeTo(-0.433333 - 1 + (version === 1 ? 0 : 3), 2e-6);
      expect(textOf(notes).includes("member 1 was paid 1.00")).to.equal(version === 1);
    });

    it("a week-ahead book gets no signature near the day-ahead gate, and no energy is sold twice", async () => {
      await open(workedExample({ days: DAYS, market: "auction" }));
      const { client, community, network, operator, relayer } = oracle;
      const book = { day: days[2], gate: "week-ahead" };
      const tariff = community.tariffOn(book.day);
      await operator.send(client.calls.publishTariff(tariff, rulesOf(community, book.day)));
      await client.sync();
      await orderByHand(oracle, book, [["seller", "offer", 2000, 100_000, 12]]);
      await network.advanceTo(tariff.start - 35 * 3600);
      await relayer.send(client.calls.seal(book));
      await client.sync();
      const { evidence } = await draftClearing(
        oracle,
        { ...book, revision: 1 },
        { participants: [], absent: [] },
      );
      const device = oracle.orchestrators(1, client.history.member(1).mandate.orchestrator);
      expect(
        (await failureOf(device.endorseClearing({ ...book, revision: 1, evidence }))).message,
      ).to.include("too late");
      // Version 1 would still take a clearing that was signed in time.
      const order = await device.order({ day: book.day, gate: "day-ahead" });
      expect(order?.legs.map(({ wh }) => wh) ?? []).to.eql(version === 1 ? [] : [2000]);
    });

    it("a look-alike meter key does not fail the audit of an honest day", async () => {
      await open(workedExample());
      await runUntil(oracle, days[0], isSettle);
      const signed = await honestlySigned(oracle, days[0], 1);
      const { meterKey } = oracle.client.history.member(2).mandate;
      await nameMeterKey(oracle, "small", getAddress(toBeHex(BigInt(meterKey) ^ (1n << 159n), 20)));
      await postSettlement(oracle, ...signed);
      expect((await auditOf(oracle)).faults).to.eql([]);
    });

    it("a removed member's order does not trade, and their later days are not billed", async () => {
      await open(workedExample({ market: "auction" }));
      const book = { day: days[0], gate: "day-ahead" };
      const rest = await runUntil(oracle, book.day, isOrder);
      await orderByHand(oracle, book, [
        ["seller", "offer", 1000, 100_000],
        ["small", "bid", 1000, 300_000],
      ]);
      await oracle.operator.send(oracle.client.calls.setStanding(2, "removed", 0n));
      await runUntil(oracle, rest);
      expect(await paid()).to.eql([-0.4, 0, 0.7]);
      expect(await auditOf(oracle)).to.deep.include({ faults: [], notes: [] });
    });

    it("a delegated wallet passes the service's check only if the registry admits it", async () => {
      await open(workedExample());
      const { client, operator } = oracle;
      const { rpc, deployment } = client;
      const [wallet, payer] = [Wallet.createRandom(), Wallet.createRandom()];
      const { chainId, token } = deployment;
      const authorizationList = [wallet.authorizeSync({ address: token, nonce: 0, chainId })];
      const free = { gasLimit: 200_000, maxFeePerGas: 0, maxPriorityFeePerGas: 0, nonce: 0 };
      const raw = await payer.signTransaction({
        type: 4,
        chainId,
        to: payer.address,
        ...free,
        authorizationList,
      });
      await rpc.request({ method: "eth_sendRawTransaction", params: [raw] });

      const { mandate } = client.history.member(1);
      const { digest } = client.messages.application(wallet.address, mandate);
      const signature = wallet.signingKey.sign(digest).serialized;
      const takesKey = await client.read.admitsByKey(wallet.address);
      const passes = await isSignedBy(rpc, wallet.address, digest, signature, takesKey);
      const [call] = client.calls.admit([
        { wallet: wallet.address, mandate, signature, creditLimitMicros: 0n },
      ]);
      const isAdmitted = await operator.send(call).then(Boolean, () => false);
      expect([passes, isAdmitted]).to.eql([version === 2, version === 2]);
    });

    it("an honest shortfall is reported, and is no fault", async () => {
      const folder = workedExample({ days: DAYS });
      edit(join(folder, "seller.csv"), (text) => text.replaceAll(",0,2\n", ",0,50004\n"));
      await open(folder);
      await runDays(oracle, days);
      // The supplier owes 3 × 50,000 kWh × 0.10, and the reserve began with 10,000.
      const { ok, shortfall, notes } = await auditOf(oracle);
      expect([ok, shortfall]).to.eql([true, "5000.000000"]);
      expect(textOf(notes)).to.include("a shortfall of 5,000.00");
    });

    if (version === 2) return;

    it("the audit finds an inflated grid load that devices of the first release signed", async () => {
      await open(workedExample(SLOPED));
      const book = { day: days[2], gate: "day-ahead" };
      const rest = await runUntil(oracle, book.day, isDayAheadClear);
      const { plan } = readPendingBook(oracle.state.paths, book);
      plan.gridLoadWh.fill(1e6);
      await oracle.relayer.send(oracle.client.calls.seal(book));
      await oracle.client.sync();
      const draft = await draftClearing(
        oracle,
        { ...book, revision: 1 },
        { participants: [], absent: [], plan },
      );
      await postClearing(
        oracle,
        draft,
        collude(oracle, oracle.client.messages.clearing(draft.header)),
      );
      await runUntil(oracle, rest);
      expect(textOf((await auditOf(oracle)).faults)).to.include(
        "a planned grid load of 24,000.0 kWh, and the members drew 4.0 kWh",
      );
    });

    it("the audit finds a stale result that devices of the first release signed", async () => {
      const folder = workedExample();
      const undo = edit(join(folder, "large.csv"), (text) =>
        text.replace("T12:00,3,0", "T12:00,30,0"),
      );
      await open(folder);
      await runUntil(oracle, days[0], isSettle);
      const record = oracle.client.history.day(days[0]);
      const answers = await gatherAttestations(oracle, record, new Attempt(oracle, days[0], 1));
      const result = { day: days[0], revision: 1000 };
      for (const [member, answer] of answers) {
        const key = oracle.keyring.orchestrator(oracle.community.members[member - 1].id);
        answer.signature = compact(
          key.sign(oracle.client.messages.attestation(result, answer.attested).digest),
        );
      }
      const stale = await draftSettlement(oracle, result, answers);
      await settleDay(oracle, days[0]);
      undo();
      oracle.community = await loadCommunity(folder);
      await settleDay(oracle, days[0]);
      await oracle.client.sync();
      await sendColluding(stale);
      expect(textOf((await auditOf(oracle)).faults)).to.include(
        "revision 1000 brings back readings of member 3",
      );
    });
  });
}

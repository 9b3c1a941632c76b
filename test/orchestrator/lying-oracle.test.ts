// Three devices on real sockets, and an oracle that asks each of them to sign what is not so.
import { expect } from "chai";
import { id as hashText, Wallet } from "ethers";
import { join } from "node:path";
import { parseDay } from "../../server/core/calendar.ts";
import { agendaFor, takeStep } from "../../server/oracle/agenda.ts";
import { Attempt } from "../../server/oracle/attempts.ts";
import { draftClearing } from "../../server/oracle/clearing-draft.ts";
import { gatherAttestations } from "../../server/oracle/gather-attestations.ts";
import { listenForDevices } from "../../server/service/devices/listen.ts";
import { draftSettlement, proposalOf } from "../../server/oracle/settle-day.ts";
import { auditOf, oracleFor, workedExample } from "../support/communities.ts";
import { deviceHome, failureOf, startDevice } from "../support/hub.ts";
import { contractsOf } from "../support/contracts.ts";

const IDS = ["seller", "small", "large"];
const day = parseDay("2025-06-04");

describe("a lying oracle", () => {
  const wallets = IDS.map(() => Wallet.createRandom());
  const devices = [];
  let oracle;
  let hub;
  let steps;

  const handles = () => wallets.map(({ address }, at) => oracle.orchestrators(at + 1, address));
  async function proceedTo(isReached) {
    while (steps.length > 0) {
      await oracle.network.advanceTo(steps[0].at);
      if (isReached(steps[0])) return;
      await takeStep(oracle, steps.shift());
    }
  }
  async function expectAllToRefuse(ask, reason) {
    for (const handle of handles()) {
      const refusal = await failureOf(ask(handle));
      expect(refusal.name).to.match(/Refusal|RevisionUsed/);
      expect(refusal.message).to.match(reason);
    }
  }

  before(async () => {
    const folder = workedExample({
      days: ["2025-06-02", "2025-06-03", "2025-06-04"],
      market: "auction",
      members: Object.fromEntries(IDS.map((id, at) => [id, { orchestrator: wallets[at].address }])),
    });
    ({ oracle } = await oracleFor(folder));
    hub = await listenForDevices(oracle, { port: 0 });
    for (const [at, id] of IDS.entries()) {
      const settings = { meter: join(folder, `${id}.csv`), location: { x: at, y: 0 } };
      devices.push(await startDevice(deviceHome(settings, wallets[at]), hub.url));
    }
    await hub.waitForDevices(100_000);
    steps = agendaFor(oracle.community, [day]);
  });
  after(async () => {
    await Promise.all(devices.map((device) => device.stop()));
    await hub.close();
    await oracle.close();
  });

  describe("before delivery", () => {
    const book = { day, gate: "day-ahead", revision: 50 };
    const evidenceWith = async (changes) =>
      (await draftClearing(oracle, book, { participants: [], absent: [], ...changes })).evidence;

    before(() => proceedTo((step) => step.kind === "clear" && step.gate === "day-ahead"));

    it("gets no result for a book that is not sealed", async () => {
      await oracle.client.sync();
      await expectAllToRefuse((each) => each.runAuctions({ ...book, absent: [] }), /seal/);
      await oracle.relayer.send(
        contractsOf(oracle.client).exchange.seal.populateTransaction(day, 0),
      );
      await oracle.client.sync();
    });

    it("gets no signature with evidence that moves the members' homes", async () => {
      const participants = [1, 2, 3].map((member) => ({ member, location: { x: 9, y: 9 } }));
      const evidence = await evidenceWith({ participants });
      await expectAllToRefuse((each) => each.endorseClearing({ ...book, evidence }), /wrong place/);
    });

    it("cannot pass in trades of its own, since each device replays the book", async () => {
      const evidence = await evidenceWith({});
      const forged = JSON.stringify({ ...JSON.parse(evidence), trades: [] });
      const withTrades = { ...book, evidence, trades: [] };
      await expectAllToRefuse((each) => each.endorseClearing(withTrades), /not in the protocol/);
      await expectAllToRefuse(
        (each) => each.endorseClearing({ ...book, evidence: forged }),
        /not in a format/,
      );
    });

    it("gets no second clearing under one revision", async () => {
      const [one, other] = [await evidenceWith({}), await evidenceWith({ absent: [1] })];
      for (const handle of handles()) await handle.endorseClearing({ ...book, evidence: one });
      await expectAllToRefuse(
        (each) => each.endorseClearing({ ...book, evidence: other }),
        /has signed another/,
      );
    });
  });

  describe("after delivery", () => {
    let answers;
    let draft;
    const lie = (change) => {
      const forged = structuredClone(draft);
      change(forged.pages[0], forged.header);
      return proposalOf(oracle, forged);
    };

    before(async () => {
      await proceedTo((step) => step.kind === "settle");
      const attempt = new Attempt(oracle, day, 1);
      answers = await gatherAttestations(oracle, (await oracle.client.sync()).day(day), attempt);
      draft = await draftSettlement(oracle, attempt, answers);
    });

    const lies = {
      "money moved from one member to another": [
        () =>
          lie(([seller, small]) => {
            seller.billMicros -= 1000n;
            small.billMicros += 1000n;
          }),
        /member \d's bill is/,
      ],
      "a ceiling that the member did not sign": [
        () => lie(([, small]) => (small.ceilingMicros += 1n)),
        /member 2's meter key did not sign/,
      ],
      "a fee that the tariff does not have": [
        () =>
          lie((_, header) => {
            header.feeMicros += 1n;
            header.supplierMicros -= 1n;
          }),
        /the supplier's share is/,
      ],
      "readings that were changed": [
        () => ({ ...proposalOf(oracle, draft), evidence: draft.evidence.replace("3000", "2000") }),
        /member 3's totals, ceiling or commitment do not follow/,
      ],
      "a member who is billed twice": [() => lie((lines) => lines.push(lines[2])), /not in order/],
      "signatures from another revision": [
        () => ({ ...proposalOf(oracle, draft), revision: 2 }),
        /meter key did not sign/,
      ],
      "a day that has no tariff": [
        () => ({ ...proposalOf(oracle, draft), day: 2 ** 24 - 1 }),
        /no tariff/,
      ],
      "lines that are cut short": [
        () => ({ ...proposalOf(oracle, draft), lines: hashText("") }),
        /./,
      ],
    };
    for (const [title, [propose, reason]] of Object.entries(lies)) {
      it(`gets no signature on ${title}`, () =>
        expectAllToRefuse((each) => each.endorseSettlement(propose()), reason));
    }

    it("gets none from a member whose signed readings it leaves out", async () => {
      const others = new Map([...answers].filter(([member]) => member !== 1));
      const without = proposalOf(
        oracle,
        await draftSettlement(oracle, { day, revision: 1 }, others),
      );
      const refusal = await failureOf(handles()[0].endorseSettlement(without));
      expect(refusal.message).to.include("left out");
    });

    it("has used up no signature by its lies: the true bills settle as revision 1", async () => {
      await proceedTo(() => false);
      const { settlements, posted } = (await oracle.client.sync()).day(day);
      expect(settlements.map(({ header }) => header.revision)).to.eql([1]);
      // The whole surplus was sold ahead, so the supplier bills the other 2 kWh at 0.30.
      expect([...posted.values()].reduce((sum, line) => sum + line.billMicros, 0n)).to.equal(
        600_000n,
      );
      expect((await auditOf(oracle)).faults).to.eql([]);
    });

    it("gets no signature for a revision that is on the chain already", () =>
      expectAllToRefuse(
        (each) => each.endorseSettlement(proposalOf(oracle, draft)),
        /does not follow/,
      ));
  });

  it("gets no readings for a day that is not over", async () => {
    const future = parseDay("2099-01-01");
    await takeStep(oracle, { kind: "publish", day: future });
    await expectAllToRefuse((each) => each.attest({ day: future, revision: 1 }), /is not over/);
  });
});

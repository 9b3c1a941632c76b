// Results that the contracts accept, since enough keys signed them, and that the audit must catch.
import { expect } from "chai";
import { paginateClearing } from "../../server/client/contracts/clearing-pages.ts";
import { summarisePages } from "../../server/client/contracts/pages.ts";
import {
  digestOf,
  orderMessage,
  outcomeMessage,
} from "../../server/client/contracts/typed-data.ts";
import { Attempt } from "../../server/oracle/attempts.ts";
import { draftClearing, postClearing } from "../../server/oracle/clearing-draft.ts";
import { gatherAttestations } from "../../server/oracle/gather-attestations.ts";
import { relayOrders } from "../../server/oracle/relay-orders.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { draftSettlement, postSettlement, proposalOf } from "../../server/oracle/settle-day.ts";
import { commonwatt } from "../support/cli.ts";
import { auditOf, balancesOf, oracleFor, workedExample } from "../support/communities.ts";
import { contractsOf } from "../support/contracts.ts";
import { collude, runUntil } from "../support/dishonest.ts";

describe("a dishonest quorum's bills", () => {
  let oracle, day, refusals;
  before(async () => {
    const opened = await oracleFor(workedExample());
    [oracle, day] = [opened.oracle, opened.days[0]];
    await runUntil(oracle, day, ({ kind }) => kind === "settle");
    const { history } = oracle.client;
    const attempt = new Attempt(oracle, day, 1);
    const answers = await gatherAttestations(oracle, history.day(day), attempt);
    const draft = await draftSettlement(oracle, attempt, answers);

    // A cent moves from the large buyer to the seller. The sum is right, and the ceilings hold.
    draft.pages[0][0].billMicros -= 10_000n;
    draft.pages[0][2].billMicros += 10_000n;
    Object.assign(draft.header, summarisePages(draft.pages));
    const asked = [...history.members.values()].map(({ number, mandate }) =>
      oracle
        .orchestrators(number, mandate.orchestrator)
        .endorseSettlement(proposalOf(oracle, draft)),
    );
    refusals = await Promise.allSettled(asked);
    const message = oracle.client.messages.settlement(draft.header);
    await postSettlement(oracle, draft, collude(oracle, message));
  });
  after(() => oracle.close());

  it("get no honest orchestrator's signature", () => {
    expect(refusals).to.have.length(3);
    for (const { reason } of refusals) expect(reason.message).to.include("the shapley rule gives");
  });

  it("fail the audit with exit status 1, which names the day, the member and both amounts", async () => {
    const { status, stdout } = await commonwatt(["audit", "--state", oracle.state.paths.folder]);
    expect(status).to.equal(1);
    expect(stdout).to.match(
      /2025-06-02: member 3's bill is 0\.77666\d, but the shapley rule gives 0\.76666\d/,
    );
  });

  it("cannot be seen without the evidence", async () => {
    expect(await auditOf(oracle, { evidence: undefined })).to.include({ ok: true });
  });

  it("are put right by a new revision, which the audit notes", async () => {
    await runDays(oracle, [day], { recompute: true });
    const report = await auditOf(oracle);
    expect(report.faults).to.eql([]);
    expect(report.notes[0].message).to.include("revision 1 was wrong");
    expect(Number((await balancesOf(oracle))[2])).to.be.closeTo(10_000e6 - 766_667, 1);
  });
});

describe("a forged auction winner", () => {
  it("passes the contracts with the seller's help, and fails the audit's replay", async () => {
    const { oracle, days } = await oracleFor(workedExample({ market: "auction" }));
    const { client, keyring, relayer } = oracle;
    const book = { day: days[0], gate: "day-ahead" };
    const [seller, low, high] = [
      ["seller", "offer", 120_000],
      ["small", "bid", 200_000],
      ["large", "bid", 280_000],
    ].map(([id, side, limitMicros], index) => {
      const order = {
        member: index + 1,
        nonce: 1,
        legs: [{ slot: 12, side, wh: 500, limitMicros }],
      };
      const digest = digestOf(orderMessage(client.deployment, { ...book, ...order }));
      return { ...order, signature: keyring.wallet(id).sign(digest) };
    });
    await runUntil(oracle, book.day, ({ kind }) => kind === "order");
    const { history } = client;
    await relayOrders(oracle, book, [seller, low, high]);
    await oracle.network.advanceTo(history.day(book.day).tariff.start - 3600);
    await relayer.send(contractsOf(client).exchange.seal.populateTransaction(book.day, 0));
    await client.sync();

    const participants = [1, 2, 3].map((member) => ({ member }));
    const honest = await draftClearing(
      oracle,
      { ...book, revision: 1 },
      { participants, absent: [] },
    );
    expect(new Set(honest.trades.map(({ bid }) => bid))).to.eql(new Set([2]));
    const forged = {
      trades: [{ slot: 12, offer: 0, bid: 1, wh: 500, priceMicros: 150_000 }],
      pricesMicros: Array.from({ length: 24 }, (_, slot) => (slot === 12 ? 150_000 : null)),
      gridLoadWh: [],
    };
    const layout = { ...honest.header, ...client.deployment };
    const draft = { ...honest, ...paginateClearing(history.book(book), forged, layout) };
    const { fills } = draft.pages[0].orders.find(({ id }) => id === 0);
    const outcome = outcomeMessage(client.deployment, { ...draft.header, order: 0, fills });
    draft.outcomes.set(0, [keyring.orchestrator("seller").sign(digestOf(outcome))]);
    await postClearing(oracle, draft, collude(oracle, client.messages.clearing(draft.header)));
    await runDays(oracle, days);

    const { faults } = await auditOf(oracle).finally(oracle.close);
    expect(faults).to.deep.include({
      day: "2025-06-02",
      message: "member 3's order 2 did not trade as the auction market gives on replay",
    });
  });
});

describe("an endpoint that misreports", () => {
  let oracle;
  before(async () => {
    const opened = await oracleFor(workedExample());
    oracle = opened.oracle;
    await runDays(oracle, opened.days);
  });
  after(() => oracle.close());

  const auditThrough = (changed, change) => {
    const request = async (call) => {
      const result = await oracle.network.rpc.request(call);
      return call.method === changed ? change(result) : result;
    };
    return auditOf(oracle, { rpc: { request } });
  };

  it("fails the audit if the contracts were made from other code", async () => {
    const { faults } = await auditThrough("eth_getTransactionByHash", (transaction) => ({
      ...transaction,
      input: `0x00${transaction.input.slice(4)}`,
    }));
    expect(faults).to.have.length(1);
    expect(faults[0].message).to.include("the contracts at this address are not");
  });

  it("gets no verdict if a deposit is hidden", async () => {
    const { topicHash } = contractsOf(oracle.client).ledger.interface.getEvent("Deposited");
    const error = await auditThrough("eth_getLogs", (logs) =>
      logs.filter(({ topics }) => topics[0] !== topicHash),
    ).catch((error) => error);
    expect(error.message).to.match(/^the endpoint leaves out .* the money held is/);
  });

  it("fails the audit if a deposit is in another member's account", async () => {
    const { topicHash } = contractsOf(oracle.client).ledger.interface.getEvent("Deposited");
    const toSecond = (topics) => topics.with(1, `0x${"2".padStart(64, "0")}`);
    const { faults } = await auditThrough("eth_getLogs", (logs) =>
      logs.map((log) =>
        log.topics[0] === topicHash ? { ...log, topics: toSecond(log.topics) } : log,
      ),
    );
    expect(faults[0].message).to.include("member 1's balance is");
  });
});

import type { BookId } from "../client/gates.ts";
import { clearingDeadline } from "../client/gates.ts";
import type { ClearingHeader } from "../client/orders.ts";
import { isComplete } from "../client/records.ts";
import type { BookRecord } from "../client/records.ts";
import { openOrders } from "../client/trades.ts";
import { formatDay } from "../core/calendar.ts";
import type { Gate } from "../core/community.ts";
import { participantsOf } from "../mechanisms/markets/gather-orders.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { membersByNumber } from "../members/host.ts";
import { dropPendingBook, readPendingBook } from "../state/pending-book.ts";
import { signedBy, withFreshRevision } from "./attempts.ts";
import type { Attempt } from "./attempts.ts";
import { draftClearing, postClearing } from "./clearing-draft.ts";
import type { ClearingDraft } from "./clearing-draft.ts";
import { negotiate } from "./collect-orders.ts";
import type { Oracle } from "./oracle.ts";
import { orchestratorOf } from "./oracle.ts";

/** For how many revisions a seller who says that they have signed another outcome is believed. */
const PATIENT_REVISIONS = 8;

const LATE: Record<Gate, string> = {
  "day-ahead": "the day began before its book was cleared",
  "week-ahead": "its book was not cleared a day before the next gate",
};

/** Seals and clears a book whose gate has closed. Sends nothing if it is empty or cleared. */
export async function clearBook(oracle: Oracle, id: BookId): Promise<void> {
  const { client } = oracle;
  const { tariff, trading, books } = (await client.sync()).day(id.day);
  const book = books[id.gate];
  if (book.orders.length === 0 || isComplete(book.clearing) || book.ordersDelivered > 0) return;
  const isLate = (await oracle.network.now()) >= clearingDeadline(id.gate, tariff);
  if (isLate || trading === "closed") {
    const cause = isLate ? LATE[id.gate] : "its market was withdrawn";
    oracle.warn(`${formatDay(id.day)}: nothing is traded ${id.gate}: ${cause}`);
    return dropPendingBook(oracle.state.paths, id);
  }
  if (!book.seed) {
    await oracle.relayer.send(client.calls.seal(id));
    await client.sync();
  }
  const pending =
    readPendingBook(oracle.state.paths, id) ?? (await negotiate(oracle, id, new Map()));
  await clearSealed(oracle, book, pending.plan);
}

async function clearSealed(oracle: Oracle, book: BookRecord, plan: unknown): Promise<void> {
  const { client } = oracle;
  const { day, gate, clearing: begun } = book;
  const traders = openOrders(book).map((order) => order.member);
  const participants = participantsOf(membersByNumber(oracle), traders);
  const digestFor = (header: ClearingHeader): string => client.messages.clearing(header).digest;
  const begunRevision = begun?.header.revision ?? 0;
  let absent: MemberNumber[] = [];

  const tryRevision = async (attempt: Attempt): Promise<boolean> => {
    const { revision } = attempt;
    const draft = await draftClearing(
      oracle,
      { day, gate, revision },
      { participants, absent, withoutInactive: book.inactive && true, plan },
    );
    const digest = digestFor(draft.header);
    const resumes = revision === begun?.header.revision;
    if (resumes && digest !== digestFor(begun.header)) return false;

    if (client.history.day(day).trading === "auction") {
      await gatherOutcomes(oracle, draft, attempt, absent);
      if (attempt.revisionUsed && revision < begunRevision + PATIENT_REVISIONS) return false;
      if (attempt.failures.size > 0) {
        // The others' auctions run again without these sellers.
        attempt.report(attempt.failures.keys(), "is left out of the auctions");
        absent = [...absent, ...attempt.failures.keys()].sort((a, b) => a - b);
        return false;
      }
    }
    const proposal = { day, gate, revision, evidence: draft.evidence };
    const endorsements = resumes
      ? []
      : await attempt.gatherQuorum(digest, (each) => each.endorseClearing(proposal));
    await postClearing(oracle, draft, endorsements, resumes ? begun.pages.length : 0);
    dropPendingBook(oracle.state.paths, book);
    return true;
  };
  // A clearing that was cut off between its pages is made again under its own revision, and goes on.
  await withFreshRevision(oracle, day, Math.max(begunRevision - 1, 0), tryRevision);
}

/** Has each seller run and sign their own auctions. Those who do not are the attempt's failures. */
async function gatherOutcomes(
  oracle: Oracle,
  draft: ClearingDraft,
  attempt: Attempt,
  absent: readonly MemberNumber[],
): Promise<void> {
  const { history, messages, pages } = oracle.client;
  const { day, gate, revision } = draft.header;
  const call = { day, gate, revision, absent: [...absent] };
  const { orders } = history.book(call);
  const selling = new Set(draft.trades.map((trade) => trade.offer));
  const sold = orders.filter((order) => selling.has(order.id));
  const parts = pages.partsOf(history.book(call), { ...draft.header, trades: draft.trades });

  const turns = [...Map.groupBy(sold, (order) => order.member)].map(([number, own]) => {
    const seller = history.member(number);
    return attempt.ask(number, orchestratorOf(oracle, seller), async (orchestrator) => {
      const signed = await orchestrator.runAuctions(call);
      for (const { id } of own) {
        const given = signed.filter(({ order }) => order === id);
        const signatures = parts.get(id)!.map((fills, index) => {
          const { digest } = messages.outcome({ ...draft.header, order: id, fills });
          return signedBy(seller.mandate.orchestrator, digest, given[index]?.signature ?? "");
        });
        draft.outcomes.set(id, signatures);
      }
    });
  });
  await Promise.all(turns);
}

import { gateCloses } from "../client/gates.ts";
import type { BookId } from "../client/gates.ts";
import type { SignedOrder } from "../client/orders.ts";
import type { MemberRecord } from "../client/records.ts";
import { marketOf, parseRules } from "../client/rules.ts";
import { openOrders, tariffAt } from "../client/trades.ts";
import { formatDay } from "../core/calendar.ts";
import { gatherOrders } from "../mechanisms/markets/gather-orders.ts";
import type { Contact } from "../mechanisms/markets/gather-orders.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { membersByNumber, nameOf, signersOf } from "../members/host.ts";
import { Reverted, untriedIfLarge } from "../network/call.ts";
import { readPendingBook, writePendingBook } from "../state/pending-book.ts";
import type { PendingBook } from "../state/pending-book.ts";
import { Attempt, signedBy } from "./attempts.ts";
import { orchestratorOf } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";
import { relayOrders } from "./relay-orders.ts";

/** While a gate is open, has the orchestrators order, and relays what is not yet in the book. */
export async function collectOrders(oracle: Oracle, book: BookId): Promise<void> {
  const record = (await oracle.client.sync()).day(book.day);
  if (
    record.trading === "closed" ||
    (await oracle.network.now()) >= gateCloses(book.gate, record.tariff)
  ) {
    return;
  }

  let pending = readPendingBook(oracle.state.paths, book);
  if (!pending) {
    pending = await askForOrders(oracle, book);
    if (pending.orders.length === 0 && record.books[book.gate].orders.length === 0) return;
    writePendingBook(oracle.state.paths, book, pending);
  }
  const placed = new Set(
    record.books[book.gate].orders.filter(({ nonce }) => nonce === 0).map(({ member }) => member),
  );
  const orders = pending.orders.filter(({ member }) => !placed.has(member));
  (await relayOrders(oracle, book, orders, untriedIfLarge)).forEach((result, index) => {
    if (!(result instanceof Reverted)) return;
    oracle.warn(
      `${formatDay(book.day)}: ${nameOf(oracle, orders[index]!.member)}'s order was refused: ${result.message}`,
    );
  });
}

async function askForOrders(oracle: Oracle, book: BookId): Promise<PendingBook> {
  const attempt = new Attempt(oracle, book.day, 0);
  const contacts = signersOf(oracle.client.history).map(
    (member) => [member.number, contactOf(oracle, attempt, book, member)] as const,
  );
  const pending = await negotiate(oracle, book, new Map(contacts));
  attempt.report(attempt.failures.keys(), `placed no ${book.gate} order`);
  return pending;
}

/** A member's orchestrator. Its failures are noted, and a remote one's signature is checked. */
function contactOf(
  oracle: Oracle,
  attempt: Attempt,
  book: BookId,
  member: MemberRecord,
): Contact<SignedOrder> {
  const orchestrator = orchestratorOf(oracle, member);
  return {
    join: () => attempt.ask(member.number, orchestrator, (own) => own.joinNegotiation(book)),
    answer: (question) => orchestrator!.answer({ ...book, question }),
    order: (part) =>
      attempt.ask(member.number, orchestrator, async (own) => {
        const answer = await own.order({ ...book, part });
        if (!answer) return undefined;
        const order = { member: member.number, nonce: 0, legs: answer.legs };
        if (orchestrator!.isHosted) return { ...order, signature: answer.signature };
        // Hashing also refuses any field that does not fit the contract's types.
        const { digest } = oracle.client.messages.order({ ...book, ...order });
        const signature = signedBy(member.mandate.orchestrator, digest, answer.signature);
        return { ...order, signature };
      }),
  };
}

/**
 * The orders of these members, and the plan that they agreed with the orders already in the book.
 * The operator is told of price rounds that left someone out or reached no agreement.
 */
export async function negotiate(
  oracle: Oracle,
  book: BookId,
  contacts: ReadonlyMap<MemberNumber, Contact<SignedOrder>>,
): Promise<PendingBook> {
  const record = oracle.client.history.day(book.day);
  const configured = marketOf(parseRules(record.rules));
  if (!configured) return { orders: [] };
  const tariff = tariffAt(record, book.gate);
  const standing = openOrders(record.books[book.gate]);
  const open = { ...configured, tariff, standing, listed: membersByNumber(oracle) };
  const { orders, negotiation } = await gatherOrders(open, contacts);
  if (!negotiation) return { orders };

  const date = formatDay(book.day);
  for (const member of negotiation.leftOut) {
    oracle.warn(
      `${date}: ${nameOf(oracle, member)} is left out of the price rounds: no usable answer`,
    );
  }
  if (negotiation.agreed) return { plan: negotiation.plan, orders };
  oracle.warn(`${date}: nothing is traded ${book.gate}: ${negotiation.reason}`);
  return { orders };
}

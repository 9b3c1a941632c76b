import { gateCloses } from "../client/gates.ts";
import type { BookId } from "../client/gates.ts";
import type { SignedOrder } from "../client/orders.ts";
import { marketOf, parseRules } from "../client/rules.ts";
import { formatDay } from "../core/calendar.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { nameOf, signersOf } from "../members/host.ts";
import { Reverted } from "../network/call.ts";
import type { Orchestrator } from "../orchestrator/orchestrator.ts";
import { readPendingBook, writePendingBook } from "../state/pending-book.ts";
import type { PendingBook } from "../state/pending-book.ts";
import { Attempt, signedBy } from "./attempts.ts";
import { negotiate } from "./negotiate.ts";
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
  (await relayOrders(oracle, book, orders)).forEach((result, index) => {
    if (!(result instanceof Reverted)) return;
    oracle.warn(
      `${formatDay(book.day)}: ${nameOf(oracle, orders[index]!.member)}'s order was refused: ${result.message}`,
    );
  });
}

async function askForOrders(oracle: Oracle, book: BookId): Promise<PendingBook> {
  const { history, messages } = oracle.client;
  const attempt = new Attempt(oracle, book.day, 0);
  const negotiates =
    "runPriceRounds" in marketOf(parseRules(history.day(book.day).rules))!.market.ordering;
  const traders = new Map<MemberNumber, Orchestrator>();
  const invitations = signersOf(history).map((member) =>
    attempt.ask(member.number, orchestratorOf(oracle, member), async (orchestrator) => {
      if (!negotiates || (await orchestrator.joinNegotiation(book))) {
        traders.set(member.number, orchestrator);
      }
    }),
  );
  await Promise.all(invitations);
  const agreement = await negotiate(oracle, book, traders);

  const orders: SignedOrder[] = [];
  const requests = [...traders]
    .filter(([member]) => !negotiates || agreement?.parts.has(member))
    .map(([member, trader]) =>
      attempt.ask(member, trader, async () => {
        const answer = await trader.order({ ...book, part: agreement?.parts.get(member) });
        if (!answer) return;
        const order = { member, nonce: 0, legs: answer.legs };
        // Hashing also refuses any field that does not fit the contract's types.
        const { digest } = messages.order({ ...book, ...order });
        orders.push({
          ...order,
          signature: signedBy(
            history.member(member).mandate.orchestrator,
            digest,
            answer.signature,
          ),
        });
      }),
    );
  await Promise.all(requests);
  attempt.report(attempt.failures.keys(), `placed no ${book.gate} order`);
  return { plan: agreement?.plan, orders: orders.sort((a, b) => a.member - b.member) };
}

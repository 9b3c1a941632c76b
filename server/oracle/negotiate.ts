import type { BookId } from "../client/gates.ts";
import { marketOf, parseRules } from "../client/rules.ts";
import { openOrders, tariffAt } from "../client/trades.ts";
import { formatDay } from "../core/calendar.ts";
import type { MemberNumber, Participant } from "../mechanisms/markets/market.ts";
import { membersByNumber, nameOf } from "../members/host.ts";
import type { Orchestrator } from "../orchestrator/orchestrator.ts";
import type { Oracle } from "./oracle.ts";

export interface Agreement {
  plan: unknown;
  parts: Map<MemberNumber, unknown>;
}

/** What the market may know of these members, in order of their numbers. */
export function participantsOf(oracle: Oracle, members: Iterable<MemberNumber>): Participant[] {
  const listed = membersByNumber(oracle);
  return [...new Set(members)]
    .sort((a, b) => a - b)
    .map((member) => ({
      member,
      location: listed.get(member)?.location,
      isGrid: listed.get(member)?.isGrid,
    }));
}

/**
 * Runs the day's price rounds between these orchestrators and the orders in the book. Undefined if
 * the market has none, or if it reached no agreement, which the operator is told.
 */
export async function negotiate(
  oracle: Oracle,
  book: BookId,
  negotiators: ReadonlyMap<MemberNumber, Orchestrator>,
): Promise<Agreement | undefined> {
  const record = oracle.client.history.day(book.day);
  const configured = marketOf(parseRules(record.rules));
  const ordering = configured?.market.ordering;
  const standing = openOrders(record.books[book.gate]);
  if (!ordering || !("runPriceRounds" in ordering) || negotiators.size + standing.length === 0) {
    return undefined;
  }

  const result = await ordering.runPriceRounds({
    tariff: tariffAt(record, book.gate),
    settings: configured.settings,
    participants: participantsOf(oracle, [
      ...negotiators.keys(),
      ...standing.map((order) => order.member),
    ]),
    negotiators: [...negotiators.keys()].sort((a, b) => a - b),
    standing,
    ask: (member, question) => negotiators.get(member)!.answer({ ...book, question }),
  });
  const date = formatDay(book.day);
  for (const member of result.leftOut) {
    oracle.warn(
      `${date}: ${nameOf(oracle, member)} is left out of the price rounds: no usable answer`,
    );
  }
  if (result.agreed) return result;
  oracle.warn(`${date}: nothing is traded ${book.gate}: ${result.reason}`);
  return undefined;
}

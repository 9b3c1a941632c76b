// From members' wishes to the orders for one gate. The oracle and `compare` both trade through this.
import type { DayTariff } from "../../core/tariff.ts";
import type { Market, MemberNumber, NegotiationResult, Order, Participant } from "./market.ts";

type Listed = ReadonlyMap<MemberNumber, Omit<Participant, "member">>;

export interface OpenBook {
  market: Market;
  settings: unknown;
  tariff: DayTariff;
  /** Limit orders already in it. */
  standing: readonly Order[];
  listed: Listed;
}

/** The way to a member who may order. */
export interface Contact<Placed> {
  /** Whether they take part in the price rounds. */
  join(): Promise<boolean | undefined>;
  answer(question: unknown): Promise<unknown>;
  /** Given their part of the agreed plan, in a market that has one. */
  order(part: unknown): Promise<Placed | undefined>;
}

export interface Gathered<Placed> {
  /** In order of their members. */
  orders: Placed[];
  /** Undefined if there were no price rounds. */
  negotiation?: NegotiationResult<unknown>;
}

/** Where the market has price rounds, only those who agreed in them are asked to order. */
export async function gatherOrders<Placed>(
  { market: { ordering }, listed, ...book }: OpenBook,
  contacts: ReadonlyMap<MemberNumber, Contact<Placed>>,
): Promise<Gathered<Placed>> {
  const members = [...contacts.keys()].sort((a, b) => a - b);
  const ordersOf = async (some: number[], parts?: Map<number, unknown>): Promise<Placed[]> => {
    const orders = some.map((member) => contacts.get(member)!.order(parts?.get(member)));
    return (await Promise.all(orders)).filter((order) => order !== undefined);
  };
  if ("alone" in ordering) return { orders: await ordersOf(members) };

  const joined = await Promise.all(members.map((member) => contacts.get(member)!.join()));
  const negotiators = members.filter((_, index) => joined[index]);
  const present = [...negotiators, ...book.standing.map(({ member }) => member)];
  if (present.length === 0) return { orders: [] };
  const negotiation = await ordering.runPriceRounds({
    ...book,
    participants: participantsOf(listed, present),
    negotiators,
    ask: (member, question) => contacts.get(member)!.answer(question),
  });
  if (!negotiation.agreed) return { orders: [], negotiation };
  const agreed = negotiators.filter((member) => negotiation.parts.has(member));
  return { orders: await ordersOf(agreed, negotiation.parts), negotiation };
}

/** What the market may know of these members, in order of their numbers. */
export function participantsOf(listed: Listed, members: Iterable<MemberNumber>): Participant[] {
  return [...new Set(members)]
    .sort((a, b) => a - b)
    .map((member) => ({
      member,
      location: listed.get(member)?.location,
      isGrid: listed.get(member)?.isGrid,
    }));
}

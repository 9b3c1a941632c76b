import { InputError } from "../../core/errors.ts";
import { clearByName } from "./clear-by-name.ts";
import type { Book, Circumstances, Clearing } from "./market.ts";
import { MARKETS } from "./markets.ts";

export interface MarketCall extends Partial<Circumstances> {
  /** As a community file writes them. */
  settings?: unknown;
}

/** Clears a book of limit orders in the named market, with no chain. */
export async function clearMarket(
  name: string,
  book: Book,
  call: MarketCall = {},
): Promise<Clearing> {
  const market = MARKETS.get(name);
  if (!market) {
    throw new InputError(
      `no market is called ${name}. Choose from ${[...MARKETS.keys()].join(", ")}`,
    );
  }
  const { data: settings, error } = market.settings.safeParse(call.settings ?? {});
  if (error) {
    const { path, message } = error.issues[0]!;
    throw new InputError(`${[name, ...path].join(".")}: ${message}`);
  }
  const members = [...new Set(book.orders.map(({ member }) => member))].sort((a, b) => a - b);
  const { participants = members.map((member) => ({ member })), absent = [] } = call;
  let { plan } = call;
  if (plan === undefined && "runPriceRounds" in market.ordering) {
    const result = await market.ordering.runPriceRounds({
      tariff: book.tariff,
      settings,
      participants,
      negotiators: [],
      standing: book.orders,
      ask: () => Promise.reject(new Error("limit orders answer no questions")),
    });
    if (result.agreed) plan = result.plan;
  }
  return clearByName({
    market: name,
    book,
    settings,
    circumstances: { participants, absent, plan },
  });
}

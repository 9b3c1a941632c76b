// A day of one market with no chain: the same forecasts, orders and clearing as in `run`, for
// members whose orchestrators all answer and whose funds all suffice.
import { id as hashText } from "ethers";
import type { Day } from "../../core/calendar.ts";
import type { Community } from "../../core/community.ts";
import { withGridLoad } from "../../core/tariff.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { clearByName } from "../../mechanisms/markets/clear-by-name.ts";
import { withinLimits } from "../../mechanisms/markets/forecast-legs.ts";
import type {
  Leg,
  Market,
  MemberNumber,
  Order,
  Outlook,
  Participant,
} from "../../mechanisms/markets/market.ts";
import { MARKETS } from "../../mechanisms/markets/markets.ts";
import { addPositions } from "../../mechanisms/markets/trades.ts";
import type { Position } from "../../mechanisms/markets/trades.ts";
import { outlookOf } from "../../orchestrator/outlook.ts";
import type { Forecasts } from "./forecasts.ts";

interface TradedDay {
  /** The tariff that the day is billed on. */
  tariff: DayTariff;
  /** Members are numbered from 1, as the community file lists them. */
  positions: Map<MemberNumber, Position>;
  /** Whether any member had a forecast to order from. */
  hasForecast: boolean;
  /** False if a negotiation ended without agreement. */
  agreed: boolean;
}

interface Table {
  market: Market;
  settings: unknown;
  tariff: DayTariff;
  outlooks: Map<MemberNumber, Outlook>;
  participants: Participant[];
}

interface Wishes {
  legs: [MemberNumber, Leg[]][];
  plan?: unknown;
}

/** What each member wants to order. Undefined if a negotiation ends without agreement. */
async function wishesAt({ market, outlooks, ...table }: Table): Promise<Wishes | undefined> {
  const { ordering } = market;
  const { settings } = table;
  if ("alone" in ordering) {
    return { legs: [...outlooks].map(([member, own]) => [member, ordering.alone(own, settings)]) };
  }
  const negotiators = new Map(
    [...outlooks].map(([member, own]) => [member, ordering.join(own, settings)]),
  );
  const result = await ordering.runPriceRounds({
    ...table,
    negotiators: [...negotiators.keys()],
    standing: [],
    ask: async (member, question) => negotiators.get(member)!.answer(question),
  });
  if (!result.agreed) return undefined;
  return {
    legs: [...result.parts].map(([member, part]) => [
      member,
      negotiators.get(member)!.accept(part),
    ]),
    plan: result.plan,
  };
}

function ordersOf({ legs }: Wishes, { outlooks }: Table): Order[] {
  return legs
    .map(([member, own]) => ({ member, legs: withinLimits(own, outlooks.get(member)!.limits) }))
    .filter((order) => order.legs.length > 0)
    .sort((a, b) => a.member - b.member)
    .map((order, id) => ({ id, ...order }));
}

export async function tradeDay(
  community: Community,
  name: string,
  day: Day,
  forecasts: Forecasts,
): Promise<TradedDay> {
  const market = MARKETS.get(name)!;
  const settings = market.settings.parse(community.marketSettings[name] ?? {});
  const published = community.tariffOn(day);
  const traded: TradedDay = {
    tariff: published,
    positions: new Map(),
    hasForecast: false,
    agreed: true,
  };

  for (const [gate, members] of forecasts) {
    if (members.length === 0) continue;
    traded.hasForecast = true;
    // Only the day-ahead clearing can act on a slope.
    const tariff = gate === "day-ahead" ? published : { ...published, slopeMicros: 0 };
    const table: Table = { market, settings, tariff, outlooks: new Map(), participants: [] };
    for (const { member, household, forecast } of members) {
      const { limits, location, isGrid } = household.member;
      const tradedWh = traded.positions.get(member)?.netWh;
      const outlook = outlookOf(household, { market: name, tariff, forecast, tradedWh, limits });
      table.outlooks.set(member, outlook);
      table.participants.push({ member, location, isGrid });
    }

    const wishes = await wishesAt(table);
    traded.agreed &&= wishes !== undefined;
    const orders = wishes ? ordersOf(wishes, table) : [];
    if (orders.length === 0) continue;
    const book = { tariff, orders, seed: hashText(`${day} ${gate}`) };
    const ordering = new Set(orders.map(({ member }) => member));
    const participants = table.participants.filter(({ member }) => ordering.has(member));
    const circumstances = { participants, absent: [], plan: wishes?.plan };
    const clearing = clearByName({ market: name, book, settings, circumstances });
    addPositions(traded.positions, book, clearing.trades);
    traded.tariff = withGridLoad(published, clearing.gridLoadWh);
  }
  return traded;
}

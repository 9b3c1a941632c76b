// A day of one market with no chain: the same forecasts, orders and clearing as in `run`, for
// members whose orchestrators all answer and whose funds all suffice.
import { marketOf } from "../../client/rules.ts";
import { tariffAt } from "../../client/trades.ts";
import type { Day } from "../../core/calendar.ts";
import type { Community, Gate } from "../../core/community.ts";
import { isMemberOn } from "../../core/community.ts";
import { withGridLoad } from "../../core/tariff.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { clearByName } from "../../mechanisms/markets/clear-by-name.ts";
import { gatherOrders, participantsOf } from "../../mechanisms/markets/gather-orders.ts";
import type { Contact } from "../../mechanisms/markets/gather-orders.ts";
import type { MemberNumber, Order } from "../../mechanisms/markets/market.ts";
import { addPositions } from "../../mechanisms/markets/trades.ts";
import type { Position } from "../../mechanisms/markets/trades.ts";
import { hashText } from "../../network/hashing.ts";
import type { Forecast, Household } from "../../orchestrator/household.ts";
import { Prospect } from "../../orchestrator/prospect.ts";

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

const GATES_IN_TIME: readonly Gate[] = ["week-ahead", "day-ahead"];

interface MemberForecast {
  /** From 1, as the community file lists them. */
  member: MemberNumber;
  household: Household;
  forecast: Forecast;
}

/** The members who have a forecast at each of the community's gates, in order of time. */
export type Forecasts = Map<Gate, MemberForecast[]>;

function contactOf(member: MemberNumber, prospect: Prospect): Contact<Omit<Order, "id">> {
  const negotiator = prospect.join();
  return {
    join: async () => true,
    answer: async (question) => negotiator!.answer(question),
    async order(part) {
      const legs = prospect.legs(() => negotiator!.accept(part));
      return legs.length > 0 ? { member, legs } : undefined;
    },
  };
}

export async function tradeDay(
  community: Community,
  name: string,
  day: Day,
  forecasts: Forecasts,
): Promise<TradedDay> {
  const rules = {
    sharing: community.sharing,
    market: name,
    settings: community.marketSettings[name] ?? {},
  };
  const { market, settings } = marketOf(rules)!;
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
    const tariff = tariffAt({ tariff: published }, gate);
    const listed = new Map(members.map(({ member, household }) => [member, household.member]));
    const contacts = members.map(({ member, household, forecast }) => {
      const tradedWh = traded.positions.get(member)?.netWh;
      const atGate = { rules, tariff, forecast, tradedWh, limits: household.member.limits };
      return [member, contactOf(member, new Prospect(household, atGate))] as const;
    });
    const open = { market, settings, tariff, standing: [], listed };
    const { orders, negotiation } = await gatherOrders(open, new Map(contacts));
    traded.agreed &&= negotiation?.agreed ?? true;
    if (orders.length === 0) continue;

    const seed = hashText(`${day} ${gate}`);
    const book = { tariff, orders: orders.map((order, id) => ({ id, ...order })), seed };
    const ordering = orders.map(({ member }) => member);
    const plan = negotiation?.agreed ? negotiation.plan : undefined;
    const circumstances = { participants: participantsOf(listed, ordering), absent: [], plan };
    const clearing = clearByName({ market: name, book, settings, circumstances });
    addPositions(traded.positions, book, clearing.trades);
    traded.tariff = withGridLoad(published, clearing.gridLoadWh);
  }
  return traded;
}

export function forecastsFor(
  community: Community,
  households: readonly Household[],
  day: Day,
): Forecasts {
  const forecastsAt = (gate: Gate): MemberForecast[] =>
    households.flatMap((household, at) => {
      const forecast = isMemberOn(household.member, day) && household.forecast({ day, gate });
      return forecast ? [{ member: at + 1, household, forecast }] : [];
    });
  const gates = GATES_IN_TIME.filter((gate) => community.gates.includes(gate));
  return new Map(gates.map((gate) => [gate, forecastsAt(gate)]));
}

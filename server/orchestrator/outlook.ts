import type { TradingLimits } from "../core/community.ts";
import type { DayTariff } from "../core/tariff.ts";
import type { Wh } from "../core/units.ts";
import type { Outlook } from "../mechanisms/markets/market.ts";
import { MARKETS } from "../mechanisms/markets/markets.ts";
import type { Household } from "./household.ts";

export type Forecast = NonNullable<ReturnType<Household["forecast"]>>;

/** How things stand for a member as a gate comes up. */
interface AtGate {
  market: string;
  tariff: DayTariff;
  forecast: Forecast;
  /** Bought less sold at an earlier gate, in each slot. */
  tradedWh: readonly Wh[] | undefined;
  limits: TradingLimits;
}

/** What a member's order follows from, on the chain and in a comparison alike. */
export function outlookOf(
  { member, calendar, steersBattery }: Household,
  { market, tariff, forecast, tradedWh, limits }: AtGate,
): Outlook {
  return {
    tariff,
    clockMinutes: calendar.clockMinutes(tariff.day),
    netWh: forecast.netWh.map((net, slot) => net - (tradedWh?.[slot] ?? 0)),
    generationWh: forecast.generationWh,
    battery: steersBattery ? member.battery : undefined,
    limits,
    preferences: MARKETS.get(market)!.preferences.parse(member.preferences[market] ?? {}),
  };
}

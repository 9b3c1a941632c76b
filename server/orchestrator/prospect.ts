import { marketOf } from "../client/rules.ts";
import type { Rules } from "../client/rules.ts";
import type { TradingLimits } from "../core/community.ts";
import type { DayTariff } from "../core/tariff.ts";
import type { Wh } from "../core/units.ts";
import { withinLimits } from "../mechanisms/markets/forecast-legs.ts";
import type { Leg, Market, Negotiator, Outlook } from "../mechanisms/markets/market.ts";
import { MARKETS } from "../mechanisms/markets/markets.ts";
import type { Forecast, Household } from "./household.ts";

/** How things stand for a member as a gate comes up. */
interface AtGate {
  rules: Rules;
  tariff: DayTariff;
  forecast: Forecast;
  /** Bought less sold at an earlier gate, in each slot. */
  tradedWh: readonly Wh[] | undefined;
  limits: TradingLimits;
}

/** What a member would like to trade at one gate, on the chain and in a comparison alike. */
export class Prospect {
  readonly forecast: Forecast;
  readonly #ordering: Market["ordering"];
  readonly #settings: unknown;
  readonly #outlook: Outlook;

  constructor(household: Household, atGate: AtGate) {
    const { market, settings } = marketOf(atGate.rules)!;
    this.forecast = atGate.forecast;
    this.#ordering = market.ordering;
    this.#settings = settings;
    this.#outlook = outlookOf(household, atGate);
  }

  /** Undefined in a market without price rounds. */
  join(): Negotiator | undefined {
    return "join" in this.#ordering
      ? this.#ordering.join(this.#outlook, this.#settings)
      : undefined;
  }

  /** Within the member's limits. In a market with price rounds, `accept` gives what they agreed. */
  legs(accept: () => Leg[]): Leg[] {
    const ordering = this.#ordering;
    const wanted = "alone" in ordering ? ordering.alone(this.#outlook, this.#settings) : accept();
    return withinLimits(wanted, this.#outlook.limits);
  }
}

function outlookOf(
  { member, calendar, steersBattery }: Household,
  { rules: { market }, tariff, forecast, tradedWh, limits }: AtGate,
): Outlook {
  return {
    tariff,
    clockMinutes: calendar.clockMinutes(tariff.day),
    netWh: forecast.netWh.map((net, slot) => net - (tradedWh?.[slot] ?? 0)),
    generationWh: forecast.generationWh,
    battery: steersBattery ? member.battery : undefined,
    controlled: member.battery &&
      forecast.planWh && { battery: member.battery, planWh: forecast.planWh },
    limits,
    preferences: MARKETS.get(market)!.preferences.parse(member.preferences[market] ?? {}),
  };
}

import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Community, Gate } from "../../core/community.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Household } from "../../orchestrator/household.ts";
import type { Forecast } from "../../orchestrator/prospect.ts";

const GATES_IN_TIME: readonly Gate[] = ["week-ahead", "day-ahead"];

interface MemberForecast {
  /** From 1, as the community file lists them. */
  member: MemberNumber;
  household: Household;
  forecast: Forecast;
}

/** The members who have a forecast at each of the community's gates, in order of time. */
export type Forecasts = Map<Gate, MemberForecast[]>;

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

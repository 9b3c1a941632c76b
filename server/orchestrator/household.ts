import { lastDayBefore } from "../client/gates.ts";
import type { BookId } from "../client/gates.ts";
import type { Calendar, Day } from "../core/calendar.ts";
import type { DayReadings, DayWeather, Member } from "../core/community.ts";
import type { NetReadings } from "../core/tariff.ts";
import type { Wh } from "../core/units.ts";
import { createForecaster } from "../mechanisms/forecast/forecaster.ts";

export interface Forecast {
  netWh: Wh[];
  generationWh?: Wh[];
  planWh?: Wh[];
}

/** A member's private data, which stays with their orchestrator. */
export interface Household {
  calendar: Calendar;
  member: Member;
  /** Whether the member's battery follows the market's plan. */
  steersBattery: boolean;
  /** The statements of the decisions that the member agrees to. */
  agreed: ReadonlySet<string>;
  /** Sees only days that were over when the gate closed. Undefined without any. */
  forecast: (book: BookId) => Forecast | undefined;
}

interface HouseholdSource {
  calendar: Calendar;
  member: Member;
  weatherOn(day: Day): DayWeather | undefined;
  agreed?: ReadonlySet<string>;
  /**
   * Given in a simulation where the battery follows the market: the member as really metered, from
   * whom to forecast, while `member` has the battery's action added.
   */
  beforeBattery?: Member | undefined;
  /** Promises that the readings and the weather will not change. */
  isFinal?: boolean | undefined;
}

function withoutDraws({ netWh, control }: DayReadings): NetReadings {
  if (!control) return netWh;
  return netWh.map((net, slot) =>
    net === null ? null : net - control.batteryWh[slot]! - control.loadsWh[slot]!,
  );
}

export function householdOf({
  calendar,
  member,
  weatherOn,
  agreed = new Set(),
  beforeBattery,
  isFinal,
}: HouseholdSource): Household {
  const metered = beforeBattery ?? member;
  const unknownDay = (day: Day): NetReadings =>
    new Array<null>(calendar.span(day).slots).fill(null);
  const common = { calendar, weatherOn, isFinal };
  const net = createForecaster({
    ...common,
    readingsOn: (day) => metered.readingsOn(day).netWh,
  });
  const uncontrolled = createForecaster({
    ...common,
    readingsOn: (day) => withoutDraws(member.readingsOn(day)),
  });
  /** The home without its battery and loads, and their plan on top, where one was made in time. */
  const planned = (book: BookId): { netWh: Wh[]; planWh: Wh[] } | undefined => {
    if (book.gate !== "day-ahead") return undefined;
    const nextWh = member.readingsOn(book.day - 1).control?.nextPlanWh;
    const homeWh = nextWh && uncontrolled.forecast(book.day, lastDayBefore(book));
    if (!homeWh) return undefined;
    const planWh = homeWh.map((_, slot) => nextWh[slot] ?? 0);
    return { netWh: homeWh.map((wh, slot) => wh + planWh[slot]!), planWh };
  };
  const generation = createForecaster({
    ...common,
    readingsOn: (day) => metered.readingsOn(day).generationWh ?? unknownDay(day),
  });
  // Only a member with preferences can need load apart from generation.
  const needsGeneration = Object.keys(member.preferences).length > 0;
  const forecastAnew = (book: BookId): Forecast | undefined => {
    const plan = planned(book);
    const netWh = plan?.netWh ?? net.forecast(book.day, lastDayBefore(book));
    if (!netWh || !needsGeneration) return netWh && { ...plan, netWh };
    const generationWh = generation.forecast(book.day, lastDayBefore(book));
    return { ...plan, netWh, generationWh: generationWh?.map((wh) => Math.max(wh, 0)) };
  };
  let last: (BookId & { forecast: Forecast | undefined }) | undefined;
  const forecast = ({ day, gate }: BookId): Forecast | undefined => {
    if (!isFinal || last?.day !== day || last.gate !== gate) {
      last = { day, gate, forecast: forecastAnew({ day, gate }) };
    }
    return last.forecast;
  };
  return { calendar, member, agreed, steersBattery: beforeBattery !== undefined, forecast };
}

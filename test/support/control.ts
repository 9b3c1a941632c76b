import { Calendar, daysBetween, parseDay } from "../../server/core/calendar.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";

/** A community in memory, in which each member's `netWh` holds a list of readings for each day. */
export function communityFrom({ calendar, days, members, prices, ...rest }) {
  const span = (day) => calendar.span(day);
  return {
    calendar,
    days,
    sharing: "shapley",
    market: "none",
    marketSettings: {},
    tariffOn: (day) => ({
      ...span(day),
      ...{ slopeMicros: 0, sharingFeeMicros: 0, tradeFeeMicros: 0 },
      ...prices(span(day)),
    }),
    members: members.map((member, at) => ({
      id: `home-${at}`,
      ...member,
      readingsOn: (day) => ({
        netWh: member.netWh[days.indexOf(day)] ?? new Array(span(day).slots).fill(null),
        estimatedSlots: 0,
      }),
    })),
    ...rest,
  };
}

/**
 * Three days around a clock change, with unequal batteries, loads, gaps, a late joiner, and prices
 * that change daily and may be negative or pay more for export than for import.
 */
export function randomSettings(seed) {
  const random = seededRandom(seed);
  const oneOf = (...values) => values[random.int(0, values.length - 1)];
  const calendar = new Calendar("Europe/Berlin", oneOf(30, 60));
  const first = parseDay(oneOf("2025-03-29", "2025-10-25"));
  const days = daysBetween(first, first + 2);
  const members = Array.from({ length: random.int(2, 5) }, (_, at) => {
    const [sunWh, gaps] = [oneOf(0, 2000, 5000), oneOf(0, 0, 0.05)];
    const capacityKwh = oneOf(0.3005, 4, 13.5);
    const battery = {
      capacityKwh,
      powerKw: oneOf(0.5, 3.333, 10),
      chargeEfficiency: oneOf(0.7, 0.93, 1),
      dischargeEfficiency: oneOf(0.7, 0.93, 1),
      reserveKwh: oneOf(0, capacityKwh / 4),
      wearPerKwh: oneOf(0, 0.03),
    };
    const loads = [
      { energyKwh: 9, powerKw: 3.7, fromMinute: 18 * 60, toMinute: 7 * 60 },
      { energyKwh: 1.5, powerKw: 1, fromMinute: 9 * 60 + 30, toMinute: 16 * 60 },
    ];
    const joined = at === 1 ? oneOf(undefined, first + 1) : undefined;
    return {
      battery: at === 0 ? undefined : battery,
      deferrable: at === 0 ? undefined : oneOf(undefined, loads),
      joined,
      netWh: days.map((day) =>
        calendar.clockMinutes(day).map((minute) => {
          if (day < joined || random.uniform() < gaps) return null;
          return random.int(0, 1200) - (minute >= 540 && minute < 960 ? random.int(0, sunWh) : 0);
        }),
      ),
    };
  });
  const [lowest, sharingFeeMicros] = [oneOf(120_000, -80_000), oneOf(0, 20_000)];
  const prices = ({ day, slots }) => {
    const daily = seededRandom(seed + day);
    const series = (min, max) => Array.from({ length: slots }, () => daily.int(min, max));
    const exportMicros = series(Math.min(lowest, 0), 100_000);
    return { importMicros: series(lowest, 500_000), exportMicros, sharingFeeMicros };
  };
  return { calendar, days, members, prices, importLimitKw: oneOf(undefined, 3, 8) };
}

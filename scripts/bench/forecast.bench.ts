// Each Fontana home's hourly net energy from day 31 on, from readings up to two days before.
// The two baselines are computed here, apart from the forecaster's code.
import { daysBetween } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { Community, Member } from "../../server/core/community.ts";
import type { Wh } from "../../server/core/units.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { createForecaster } from "../../server/mechanisms/forecast/forecaster.ts";
import { sharedPath, timed } from "./benchmark.ts";
import type { Benchmark } from "./benchmark.ts";

const LEAD_DAYS = 2;
const UNSCORED_DAYS = 30;

type Method = (member: Member) => (day: Day) => readonly (Wh | null)[];

export const benchmark: Benchmark = async () => {
  const community = await loadCommunity(sharedPath("communities", "fontana"));
  const { calendar, members } = community;
  const days = daysBetween(community.period!.first + UNSCORED_DAYS, community.period!.last);
  const forecaster: Method = (member) => {
    const own = createForecaster({ calendar, readingsOn: (day) => member.readingsOn(day).netWh });
    return (day) => own.forecast(day, day - LEAD_DAYS)!;
  };

  const lastDay = meanErrorKwh(community, days, repeatLastDay);
  const median = await timed(() => meanErrorKwh(community, days, medianOfFourteen));
  const ours = await timed(() => meanErrorKwh(community, days, forecaster));
  const half = await timed(() => meanErrorKwh(community, days.slice(-days.length / 2), forecaster));
  const gainPercent = 100 * (1 - ours.result / median.result);
  return [
    {
      name: "Mean absolute error on fontana",
      measured: `${ours.result.toFixed(4)} kWh, ${gainPercent.toFixed(2)}% below the median`,
      baseline: `14-day median ${median.result.toFixed(4)} kWh, last known day ${lastDay.toFixed(4)} kWh`,
      target: { text: "3% below the median", met: gainPercent >= 3 },
    },
    {
      name: `Time for ${members.length} homes and ${days.length} days`,
      measured: `${(ours.ms / 1000).toFixed(1)} s, ${(ours.ms / median.ms).toFixed(0)} times the median's`,
      baseline: `${(median.ms / 1000).toFixed(2)} s`,
    },
    {
      name: "Time for all the days over that for the later half",
      measured: `${(ours.ms / half.ms).toFixed(2)} times`,
      baseline: `${(half.ms / 1000).toFixed(1)} s`,
      target: { text: "about linear, at most 2.5", met: ours.ms / half.ms <= 2.5 },
    },
  ];
};

const repeatLastDay: Method = (member) => (day) => member.readingsOn(day - LEAD_DAYS).netWh;

/** Fontana has neither gaps nor clock changes. */
const medianOfFourteen: Method = (member) => (day) => {
  const last = day - LEAD_DAYS;
  const past = daysBetween(last - 13, last).map((known) => member.readingsOn(known).netWh);
  return past[0]!.map((_, slot) => {
    const sorted = past.map((readings) => readings[slot]!).sort((a, b) => a - b);
    return (sorted[6]! + sorted[7]!) / 2;
  });
};

function meanErrorKwh({ members }: Community, days: readonly Day[], method: Method): number {
  let errorWh = 0;
  let slots = 0;
  for (const member of members) {
    const forecastOf = method(member);
    for (const day of days) {
      const { netWh } = member.readingsOn(day);
      forecastOf(day).forEach((wh, slot) => (errorWh += Math.abs(wh! - netWh[slot]!)));
      slots += netWh.length;
    }
  }
  return errorWh / slots / 1000;
}

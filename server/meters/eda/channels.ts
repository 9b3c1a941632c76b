// A report as a meter file, of which one point is read.
import type { Channel } from "../channel.ts";
import type { Series } from "../series.ts";
import { isInPeriod, QUALITY } from "./eda-report.ts";
import type { EdaPoint, EdaReport } from "./eda-report.ts";

export function edaChannels(report: EdaReport): Channel[] {
  return report.points.map((point) => ({
    label: `${point.id} ${point.direction}`,
    aliases: [point.id],
    meterIds: [point.id],
    meterNumber: point.id,
    flow: point.direction === "consumption" ? "import" : "export",
    share: undefined,
    rank: 0,
    isBlank: point.meteredWh.every(Number.isNaN),
    read: () => seriesOf(point, report),
  }));
}

/** Without the blanks outside the point's period, which are not missing. */
function seriesOf(point: EdaPoint, { start: first, intervalSeconds, lines }: EdaReport): Series {
  return [...point.meteredWh]
    .map((wh, at) => ({
      start: first + at * intervalSeconds,
      end: first + (at + 1) * intervalSeconds,
      value: Number.isNaN(wh) ? null : wh,
      estimated: !Number.isNaN(wh) && point.quality[at] !== QUALITY.measured,
      line: lines[at]!,
    }))
    .filter(({ start, value }) => value !== null || isInPeriod(point, start));
}

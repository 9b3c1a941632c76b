// Whether a table's times are the starts or the ends of their intervals.
import { SECONDS_PER_DAY } from "../../core/calendar.ts";
import { choose } from "../advice.ts";
import { quote } from "../report.ts";
import { Zone } from "../zone.ts";
import type { WallTime } from "../zone.ts";
import type { TimedTable } from "./clock.ts";
import { commonest } from "./steps.ts";
import type { Edge } from "./time-columns.ts";
import { normalise, TIME } from "./words.ts";

/**
 * What the file states counts first, then a register, then whole days, then the custom of its
 * header. Where those that are left disagree, or none speaks, the user is told.
 *
 * @param measured The edge that a register beside the values shows.
 */
export function detectEdge(timed: TimedTable, measured: Edge | undefined): Edge {
  const { clock, settings, report, isPlain } = timed;
  const stated = settings.stamps ?? (isPlain ? "start" : clock.edge);
  if (stated || (clock.step ?? Infinity) >= SECONDS_PER_DAY) return stated ?? "start";
  const scores = wholeDayScores(timed);
  const edgeOf = (score: number): Edge => (score < 0 ? "end" : "start");
  const byDays = scores.filter((score) => Math.abs(score) === 2).map(edgeOf);
  const custom: Edge | undefined = TIME.reading.test(normalise(clock.name)) ? "end" : undefined;
  if (measured && measured === custom) return measured;
  const signs = new Set([measured, ...byDays, custom].filter((edge) => edge !== undefined));
  const [edge = edgeOf(scores.find(Boolean) ?? 0)] = signs;
  if (signs.size !== 1) {
    const cause = `nothing settles whether ${quote(clock.name)} is the start or the end of an interval`;
    report.doubt(`${cause}. It is read as the ${edge}`, choose("stamps"));
  }
  return edge;
}

/**
 * Portals export whole days, so starts run from 00:00 and ends run to 24:00. Each of the two outer
 * rows scores 1 for starts or -1 for ends: as written, and on the community's clock.
 */
function wholeDayScores({ clock, settings }: TimedTable): number[] {
  const { walls, offsets, zone } = clock;
  const times = Float64Array.from(new Set(walls)).sort();
  // The interval may change within the file.
  const stepIn = (some: Float64Array): number => {
    return commonest(some.slice(1).map((time, at) => time - some[at]!)) ?? 0;
  };
  const [firstStep, lastStep] = [stepIn(times.slice(0, 13)), stepIn(times.slice(-13))];
  const home = Zone.named(settings.timezone);
  const local = (wall: WallTime): WallTime => {
    const offset = offsets[walls.indexOf(wall)];
    const instant = offset === undefined ? zone.instantOf(wall) : wall - offset;
    return instant + home.offsetAt(instant);
  };
  const outer = [times[0]!, times.at(-1)!];
  return [outer, outer.map(local)].map(([from, to]) => {
    const [opens, closes] = [from! % SECONDS_PER_DAY, to! % SECONDS_PER_DAY];
    const forStart = Number(opens === 0) + Number(closes + lastStep === SECONDS_PER_DAY);
    return forStart - Number(opens === firstStep) - Number(closes === 0);
  });
}

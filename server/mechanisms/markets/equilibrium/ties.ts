/**
 * A battery or a deferrable load moves energy between slots until a kWh is worth just the same in
 * each. So slots whose marginal values are equal in one answer are a tie. The member hardly minds how
 * energy is spread over a tie, but does mind its total, and no line for a single slot can say both.
 * The lines of a tie therefore rise and fall together, by
 *
 *   shift = −(change in the tie's total energy) / give.
 *
 * Each slot's own stiffness then stands only for moves within the tie (stiffness.ts).
 */
import { clamp } from "../../clamp.ts";
import type { Trail } from "./stiffness.ts";

/** Relative to the price level: values this close are equal but for rounding. */
const EQUAL = 3e-14;
/** A value this close to its quote shows nothing, since quotes are often equal. */
const AS_QUOTED = 3e-12;
/** How many earlier slots a slot is compared with. */
const LOOK_BACK = 100;

/** The most that the slope of a total is believed to change in a round, and the most that it can be. */
const MAX_CHANGE = 30;
const MAX_SLOPE = 100;

export interface Tie {
  /** Its places in the trail's lists. */
  places: number[];
  /** The slope that the last move of its total showed, for each of its lines. */
  slopeSeen: number;
  /** Infinite where the single lines are stiff enough as they are. */
  give: number;
}

/** Marks the ties in the trail, and leaves only the moves within them for the stiffness to see. */
export function findTies(trail: Trail, members: number): Tie[] {
  const found: number[][] = [];
  const slots = trail.stiffness.length / members;
  const seen = { values: new Float64Array(slots), places: new Int32Array(slots) };
  for (let member = 0; member < members; member++) addTiesOf(trail, member, members, seen, found);
  const { answered, quoted, earlier, tied } = trail;
  return found.map((places) => {
    for (const at of places) tied[at] = 1;
    const netMove = takeOutMeanMove(places, earlier.answered.net, answered.net);
    const valueMove = takeOutMeanMove(places, earlier.answered.value, answered.value);
    takeOutMeanMove(places, earlier.quoted.net, quoted.net);
    takeOutMeanMove(places, earlier.quoted.value, quoted.value);
    return { places, slopeSeen: Math.abs(valueMove) / (Math.abs(netMove) + 1e-30), give: Infinity };
  });
}

/** Adds the mean move to the earlier points, and gives it. */
function takeOutMeanMove(
  places: readonly number[],
  earlier: Float64Array,
  now: Float64Array,
): number {
  let mean = 0;
  for (const at of places) mean += (now[at]! - earlier[at]!) / places.length;
  for (const at of places) earlier[at]! += mean;
  return mean;
}

/** @param seen Room for each distinct value, and the first place that has it. */
function addTiesOf(
  { answered, quoted, earlier, priceLevel }: Trail,
  member: number,
  members: number,
  { values, places }: { values: Float64Array; places: Int32Array },
  found: number[][],
): void {
  const own: (number[] | undefined)[] = [];
  for (let at = member; at < answered.net.length; at += members) {
    const value = answered.value[at]!;
    const hasMoved = Math.abs(answered.net[at]! - earlier.answered.net[at]!) > 1e-11;
    if (!hasMoved || Math.abs(value - quoted.value[at]!) <= AS_QUOTED * priceLevel) continue;
    const oldest = Math.max(0, own.length - LOOK_BACK);
    let match = own.length - 1;
    while (match >= oldest && Math.abs(values[match]! - value) > EQUAL * priceLevel) match--;
    if (match < oldest) {
      values[own.length] = value;
      places[own.length] = at;
      own.push(undefined);
    } else if (own[match]) own[match]!.push(at);
    else found.push((own[match] = [places[match]!, at]));
  }
}

/** Moves the slope of the tie's total half way to the one seen, on a log scale, and sets its give. */
export function adaptGive({ stiffness, totalSlope, priceLevel }: Trail, tie: Tie): void {
  const { places, slopeSeen } = tie;
  let logSlope = 0;
  let linesGive = 0;
  for (const at of places) {
    logSlope += Math.log(Math.max(totalSlope[at]!, stiffness[at]!)) / places.length;
    linesGive += 1 / stiffness[at]!;
  }
  const old = Math.exp(logSlope);
  const change = clamp(slopeSeen / old, 1 / MAX_CHANGE, MAX_CHANGE);
  const slope = Math.min(old * Math.sqrt(change), MAX_SLOPE * priceLevel);
  for (const at of places) totalSlope[at] = slope;
  tie.give = 1 / Math.max(0, slope / places.length - 1 / linesGive);
}

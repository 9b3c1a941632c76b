import type { Day } from "../../core/calendar.ts";
import { sum } from "../../core/units.ts";
import { describeDay } from "./features.ts";
import type { DayAhead, KnownDay, Profile } from "./history.ts";
import type { Memory } from "./memory.ts";
import { predict, train } from "./network.ts";
import type { Example, Network } from "./network.ts";

/** The days behind one forecast's inputs, and how many of them must have readings. */
const FEATURE_DAYS = 42;
const MIN_FEATURE_DAYS = 5;

/** The days that a network learns from, and how many of them must give examples. */
const TRAINING_DAYS = 84;
const MIN_TRAINING_DAYS = 7;
const RETRAINING_DAYS = 7;

/** The days over which the two forecasts are compared, and the lead that is more than luck. */
const TRIAL_DAYS = 14;
const MIN_TRIAL_DAYS = 3;
const CLEAR_STANDARD_ERRORS = 2;

/** Further ahead than this, the network is not asked. */
export const MAX_LEAD_DAYS = 14;

/** How far back a reading can bear on a forecast. */
export const REACH_DAYS =
  TRIAL_DAYS + RETRAINING_DAYS + TRAINING_DAYS + FEATURE_DAYS + 2 * MAX_LEAD_DAYS;

/** A member's memory, and how many days ahead of the last known one the forecasts look. */
interface Learner {
  memory: Memory;
  leadDays: number;
}

interface ScoredExample extends Example {
  simpleErrorWh: number;
}

/**
 * A day's examples in one array, because months of them are kept for every member. Each row is
 * target, importance, the simple forecast's error, and the inputs.
 */
interface PackedExamples {
  count: number;
  rows: Float32Array;
}

/**
 * The network's forecast, from a memory that is fresh over the whole reach. Undefined where history is
 * short, or the simple forecast has done better.
 */
export function neuralForecast(
  memory: Memory,
  target: DayAhead,
  lastKnownDay: Day,
): Profile | undefined {
  const learner = { memory, leadDays: target.day - lastKnownDay };
  const known = memory.known(lastKnownDay, FEATURE_DAYS);
  if (known.length < MIN_FEATURE_DAYS) return undefined;
  const gainsWh = memory
    .known(lastKnownDay, TRIAL_DAYS)
    .flatMap((day) => gainOn(learner, day) ?? []);
  if (!holdsItsOwn(gainsWh)) return undefined;
  const network = networkAsOf(learner, lastKnownDay);
  if (!network) return undefined;

  const featuresAt = describeDay(known, target);
  const inputs = new Float32Array(network.direct.length);
  return known[0]!.netWh.map((_, place) => {
    const features = featuresAt(place);
    if (!features) return 0;
    inputs.set(features.inputs);
    return features.typicalWh + features.spreadWh * predict(network, inputs);
  });
}

/** Whether there are enough daily gains to judge by, and they are not clearly below zero. */
function holdsItsOwn(gainsWh: readonly number[]): boolean {
  const days = gainsWh.length;
  if (days < MIN_TRIAL_DAYS) return false;
  const mean = sum(gainsWh) / days;
  const variance = sum(gainsWh.map((gain) => (gain - mean) ** 2)) / (days - 1);
  return mean >= -CLEAR_STANDARD_ERRORS * Math.sqrt(variance / days);
}

/** How much less the network of the time erred on a past day than the simple forecast did. */
function gainOn(learner: Learner, past: KnownDay): number | undefined {
  return learner.memory.recall(`gain ${learner.leadDays}`, past.day, () => {
    const network = networkAsOf(learner, past.day - learner.leadDays);
    if (!network) return undefined;
    let gainWh = 0;
    for (const { inputs, target, importance, simpleErrorWh } of examplesOf(learner, past)) {
      gainWh += simpleErrorWh - importance * Math.abs(target - predict(network, inputs));
    }
    return gainWh;
  });
}

/** Networks are trained afresh on fixed dates, so none depends on what was asked before. */
function networkAsOf(learner: Learner, lastKnownDay: Day): Network | undefined {
  const trainedOn = Math.floor(lastKnownDay / RETRAINING_DAYS) * RETRAINING_DAYS;
  return learner.memory.recall(`network ${learner.leadDays}`, trainedOn, () => {
    const days = learner.memory
      .known(trainedOn, TRAINING_DAYS)
      .map((past) => examplesOf(learner, past))
      .filter((examples) => examples.length > 0);
    return days.length >= MIN_TRAINING_DAYS ? train(days.flat()) : undefined;
  });
}

function examplesOf({ memory, leadDays }: Learner, past: KnownDay): ScoredExample[] {
  const packed = memory.recall(`examples ${leadDays}`, past.day, () => {
    const known = memory.known(past.day - leadDays, FEATURE_DAYS);
    return known.length < MIN_FEATURE_DAYS ? undefined : packExamples(known, past);
  });
  return packed ? unpackExamples(packed) : [];
}

/** One reading from each hour of a past day, with the inputs that the `known` days gave for it. */
function packExamples(known: readonly KnownDay[], past: KnownDay): PackedExamples {
  const featuresAt = describeDay(known, past);
  const placesPerHour = past.netWh.length / 24;
  const rows: number[] = [];
  let count = 0;
  const first = Math.abs(past.day) % placesPerHour;
  for (let place = first; place < past.netWh.length; place += placesPerHour) {
    const wh = past.netWh[place]!;
    const features = Number.isNaN(wh) ? undefined : featuresAt(place);
    if (!features) continue;
    const { simpleWh, typicalWh, spreadWh, inputs } = features;
    rows.push((wh - typicalWh) / spreadWh, spreadWh, Math.abs(wh - simpleWh), ...inputs);
    count += 1;
  }
  return { count, rows: new Float32Array(rows) };
}

function unpackExamples({ count, rows }: PackedExamples): ScoredExample[] {
  const width = rows.length / count;
  return Array.from({ length: count }, (_, index) => {
    const at = index * width;
    const inputs = rows.subarray(at + 3, at + width);
    return { target: rows[at]!, importance: rows[at + 1]!, simpleErrorWh: rows[at + 2]!, inputs };
  });
}

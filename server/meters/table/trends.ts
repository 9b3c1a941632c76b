// Tells a register that counts up from energy per interval, by how its numbers move.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { trendOf } from "../register.ts";
import { isPower, SCALES } from "../settings.ts";
import type { Unit } from "../settings.ts";
import { COLUMN, normalise } from "./words.ts";

export interface Trend {
  rises: number;
  falls: number;
  /** Far larger than its own steps. */
  isSteady: boolean;
  /** Too large for a home's energy in an interval. */
  isLarge: boolean;
  hasFractions: boolean;
  isNamedRegister: boolean;
}

/** More than a home draws for hours on end. */
const HOUSEHOLD_WATTS = 25_000;

export function measureTrend(
  label: string,
  written: readonly number[],
  unit: Unit = "kWh",
  step = SECONDS_PER_HOUR,
): Trend {
  const measure = (numbers: readonly number[]): Trend => {
    const { rises, falls } = trendOf(numbers);
    const middle = numbers[numbers.length >> 1] ?? 0;
    return {
      rises,
      falls,
      isSteady: middle * rises > 5 * (numbers.at(-1)! - numbers[0]!),
      isLarge: (middle * SCALES[unit] * SECONDS_PER_HOUR) / step > HOUSEHOLD_WATTS,
      hasFractions: !numbers.every(Number.isInteger),
      isNamedRegister: COLUMN.cumulative.test(normalise(label)),
    };
  };
  if (isPower(unit)) return { ...measure([]), falls: Infinity, isNamedRegister: false };
  // A logger writes 0 while it cannot reach the meter, and now and then a garbled reading.
  const nonZero = written.filter(Boolean);
  const whole = nonZero.filter((number) => number > nonZero[0]! / 10);
  const reached = measure(4 * whole.length >= 3 * nonZero.length ? whole : nonZero);
  const isIdle =
    reached.rises === 0 && (reached.isNamedRegister || (reached.isLarge && reached.hasFractions));
  return reached.falls === 0 && (reached.isSteady || isIdle) ? reached : measure(written);
}

const countsUp = ({ rises, falls }: Trend): boolean => falls === 0 || rises >= 4 * falls + 4;
const isHuge = ({ isLarge, isSteady }: Trend): boolean => isLarge && isSteady;

/**
 * A register rarely falls, and is named as one or is too large for anything else. One that stands
 * still, as an idle tariff's does, is known by its name or by the registers beside it.
 */
export function registerTest(all: readonly Trend[]): (trend: Trend) => boolean {
  const moving = all.filter((trend) => countsUp(trend) && trend.rises > 0);
  const hasRegisters = moving.some((trend) => isHuge(trend) || trend.isNamedRegister);
  const hasNames = all.some(({ isNamedRegister }) => isNamedRegister);
  return (trend) => {
    if (!countsUp(trend)) return false;
    return isHuge(trend) || trend.isNamedRegister || (hasRegisters && !hasNames);
  };
}

/**
 * How likely it is that numbers taken for energy per interval are a register after all. A few rows
 * say little, so they count only where no series beside them falls either.
 *
 * @param isPlain The plain file holds energy per interval by definition, so only size tells.
 */
export function registerDoubt(
  trend: Trend,
  all: readonly Trend[],
  isPlain: boolean,
): "likely" | "possible" | undefined {
  const { rises, falls, isSteady, isLarge, hasFractions } = trend;
  const energies = all.filter((other) => other.falls < Infinity);
  const noneFalls = falls === 0 && energies.every((other) => other.falls === 0);
  const isDial = noneFalls && isLarge && hasFractions;
  if (isHuge(trend) && rises >= Math.max(24, 10 * falls)) return "likely";
  if (isPlain) {
    return isDial && energies.some((other) => other.isSteady && other.rises >= 3)
      ? "likely"
      : undefined;
  }
  if (rises >= Math.max(24, 10 * falls)) return falls === 0 ? "likely" : "possible";
  if (isDial || (noneFalls && rises >= (isSteady ? 2 : 5))) return "likely";
  return noneFalls && rises >= 3 ? "possible" : undefined;
}

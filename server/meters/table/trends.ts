// Tells a register that counts up from energy per interval, by how its numbers move.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { trendOf } from "../register.ts";
import { isPower, SCALES } from "../settings.ts";
import type { Unit } from "../settings.ts";
import { COLUMN, normalise } from "./words.ts";

export interface Trend {
  rises: number;
  falls: number;
  /** Too large for an interval's energy, and far larger than its own steps. */
  isHuge: boolean;
  isNamedRegister: boolean;
}

/** More than a home draws for hours on end. */
const HOUSEHOLD_WATTS = 25_000;

export function measureTrend(
  label: string,
  numbers: readonly number[],
  unit: Unit = "kWh",
  step = SECONDS_PER_HOUR,
): Trend {
  if (isPower(unit)) return { rises: 0, falls: Infinity, isHuge: false, isNamedRegister: false };
  const { rises, falls } = trendOf(numbers);
  const middle = numbers[numbers.length >> 1] ?? 0;
  const watts = (middle * SCALES[unit] * SECONDS_PER_HOUR) / step;
  const dwarfsSteps = middle * rises > 5 * (numbers.at(-1)! - numbers[0]!);
  const isNamedRegister = COLUMN.cumulative.test(normalise(label));
  return { rises, falls, isHuge: watts > HOUSEHOLD_WATTS && dwarfsSteps, isNamedRegister };
}

const countsUp = ({ rises, falls }: Trend): boolean => falls === 0 || rises >= 4 * falls + 4;

/**
 * A register rarely falls, and is named as one or is too large for anything else. One that stands
 * still, as an idle tariff's does, is known by the registers beside it.
 */
export function registerTest(all: readonly Trend[]): (trend: Trend) => boolean {
  const moving = all.filter((trend) => countsUp(trend) && trend.rises > 0);
  const hasRegisters = moving.some(({ isHuge, isNamedRegister }) => isHuge || isNamedRegister);
  const hasNames = all.some(({ isNamedRegister }) => isNamedRegister);
  return (trend) => {
    if (!countsUp(trend)) return false;
    return trend.isHuge || (hasRegisters && trend.isNamedRegister === hasNames);
  };
}

import { CommonwattError } from "../../../core/errors.ts";
import { formatDay } from "../../../core/calendar.ts";
import type { DayTariff } from "../../../core/tariff.ts";
import type { Home, Schedule } from "../../batteries/battery.ts";
import { prosumerOf, termsOf } from "./model.ts";
import { confirmPart } from "./negotiator.ts";
import { preferencesSchema, settingsSchema } from "./settings.ts";
import { solveGame } from "./solve.ts";

/**
 * Each member's change in net energy per slot if their battery follows the equilibrium. It is the
 * plan that a negotiation with default settings reaches. Batteries are empty at midnight.
 */
export function scheduleByEquilibrium(tariff: DayTariff, members: readonly Home[]): Schedule[] {
  if (!members.some(({ battery }) => battery)) {
    return members.map(({ netWh }) => netWh.map(() => 0));
  }

  const settings = settingsSchema.parse({});
  const preferences = preferencesSchema.parse({});
  const slots = termsOf(tariff, settings);
  const prosumers = members.map(({ netWh, battery }) => {
    return prosumerOf({ tariff, clockMinutes: [], netWh, battery, preferences }, slots);
  });
  const { converged, rounds, parts } = solveGame({ slots, members: prosumers }, settings.maxRounds);
  if (!converged) {
    const day = formatDay(tariff.day);
    throw new CommonwattError(
      `the batteries' plan for ${day} did not converge in ${rounds} rounds`,
    );
  }
  return members.map(({ netWh }, member) => {
    const plannedWh = confirmPart(prosumers[member]!, parts[member]!, slots);
    return plannedWh.map((planned, slot) => planned - netWh[slot]!);
  });
}

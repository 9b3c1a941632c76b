import { formatDay } from "../../core/calendar.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { momentOf } from "../../orchestrator/control/slot-tally.ts";
import type { DaySteps, StepRecord } from "../../service/control/steps.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { findMember } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";

/** A sum over fewer homes than this would show a neighbour what one battery does. */
const LEAST_HOMES = 3;

interface Today extends DaySteps {
  day: number;
  slot: number;
  latest: StepRecord | undefined;
}

export function controlHandlers(context: Context): Handlers<"control" | "memberControl"> {
  const { control, client } = context;
  const { calendar } = context.oracle.community;
  const wattsOf = (slotWh: Wh): number => Math.round((slotWh * 60) / calendar.slotMinutes) + 0;

  function today(): Today {
    const { day, slot } = momentOf(calendar, context.now());
    if (!control.isOn(day) || !client.history.days.has(day)) {
      throw new Refused("not-found", "batteries and loads are not coordinated today");
    }
    const stored = control.dayOf(day);
    const steps = Array.from(
      { length: calendar.span(day).slots },
      (_, at) => stored.steps[at] ?? null,
    );
    return { ...stored, day, slot, steps, latest: steps[slot] ?? steps[slot - 1] ?? undefined };
  }

  return {
    control() {
      const { day, slot, steps, plans, latest } = today();
      const hides = (homes: readonly unknown[]): boolean =>
        !context.demo && homes.length < LEAST_HOMES;
      const planning = plans.filter(({ batteryWh }) => batteryWh.length > 0);
      const { importMicros, exportMicros } = client.history.day(day).tariff;
      return {
        day: formatDay(day),
        slot,
        now: latest
          ? {
              priceMicros: latest.priceMicros,
              sharedW: wattsOf(Math.min(latest.drawnWh, latest.fedWh)),
              fromGridW: wattsOf(Math.max(0, latest.drawnWh - latest.fedWh)),
              toGridW: wattsOf(Math.max(0, latest.fedWh - latest.drawnWh)),
              batteriesW: hides(latest.statuses) ? null : wattsOf(latest.batteriesWh),
              measuredHomes: latest.homes - latest.estimatedHomes,
              estimatedHomes: latest.estimatedHomes,
            }
          : null,
        priceMicros: steps.map((step) => step?.priceMicros ?? null),
        importMicros: [...importMicros],
        exportMicros: [...exportMicros],
        controlledWh: steps.map((step) =>
          !step || hides(step.statuses) ? null : step.batteriesWh + step.loadsWh,
        ),
        plannedWh: plannedWh(hides(planning) ? [] : planning, steps.length),
      };
    },

    memberControl({ params }) {
      const id = listedMembers(context).get(findMember(context, params.member).number)?.id;
      const { day, steps, plans, latest } = today();
      const isOwn = (each: { id: string }): boolean => each.id === id;
      const status = latest?.statuses.find(isOwn);
      return {
        day: formatDay(day),
        now: status
          ? {
              mode: status.mode,
              batteryW: status.batteryWh === null ? null : wattsOf(status.batteryWh),
              loadsW: wattsOf(status.loadsWh),
              chargePercent: status.chargePercent,
            }
          : null,
        controlledWh: steps.map((step) => {
          const own = step?.statuses.find(isOwn);
          return own ? (own.batteryWh ?? 0) + own.loadsWh : null;
        }),
        plannedWh: plannedWh(plans.filter(isOwn), steps.length),
      };
    },
  };
}

function plannedWh(plans: DaySteps["plans"], slots: number): (Wh | null)[] {
  return Array.from({ length: slots }, (_, slot) => {
    const draws = plans.flatMap(({ slot: first, batteryWh, loadsWh }) =>
      [batteryWh, loadsWh].flatMap((energies) => energies[slot - first] ?? []),
    );
    return draws.length === 0 ? null : sum(draws);
  });
}

// Which days the live oracle has work on.
import type { History } from "../client/history.ts";
import { rulesIfKnown } from "../client/rules.ts";
import { daysBetween, formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { agendaFor } from "../oracle/agenda.ts";
import type { Step } from "../oracle/agenda.ts";
import { rulesOf } from "../oracle/publish-tariff.ts";
import { isOwnDay } from "../oracle/publish-tariff.ts";

/** Far enough for the tariff of a day that is traded a week ahead. */
const DAYS_AHEAD = 9;

/** What is known of the days of one reading of the community file. */
const knownDays = new WeakMap<Community, Map<Day, boolean>>();

export function hasReadings(community: Community, day: Day): boolean {
  if (!knownDays.has(community)) knownDays.set(community, new Map());
  const known = knownDays.get(community)!;
  if (!known.has(day)) {
    const { members } = community;
    known.set(
      day,
      members.some((member) => member.readingsOn(day).netWh.some((net) => net !== null)),
    );
  }
  return known.get(day)!;
}

export function taskOf(step: Step): string {
  return [step.kind, formatDay(step.day), "gate" in step && step.gate].filter(Boolean).join(" ");
}

/**
 * The steps of every day that is not settled, in order of time: the days on the chain, those that
 * have readings, and those to come. A past day with neither tariff nor readings is left alone.
 */
export function stepsAhead(community: Community, history: History, today: Day): Step[] {
  const { period } = community;
  const isNew = (day: Day): boolean => !history.days.has(day) && isOwnDay(community, history, day);
  const metered = (period ? daysBetween(period.first, Math.min(period.last, today - 1)) : [])
    .filter(isNew)
    .filter((day) => hasReadings(community, day));
  const coming = daysBetween(today, today + DAYS_AHEAD)
    .filter(isNew)
    .filter((day) => hasPrices(community, day));
  const begun = history.days
    .summaries()
    .filter(({ settled }) => !settled)
    // The market on the chain stands, whatever the file has come to say.
    .flatMap((record) => {
      const market = rulesIfKnown(record.rules)?.market ?? community.market;
      return agendaFor({ ...community, market }, [record.day]);
    });
  return [...agendaFor(community, [...metered, ...coming]), ...begun].sort(
    (a, b) => a.at - b.at || a.day - b.day,
  );
}

/** False where a price series ends before the day. */
export function hasPrices(community: Community, day: Day): boolean {
  try {
    community.tariffOn(day);
    rulesOf(community, day);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

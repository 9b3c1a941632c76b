// Which of a day's postings belong to a period.
//
// Closing a month cuts the chain at a block. The month takes its own days as they stand there, and
// what has changed since the cut before for the months that were closed by then. An open month is cut
// at the head. So each posting belongs to one month, in whatever order the months are closed.
import type { CommunityClient } from "../../client/client.ts";
import type { DaySummary } from "../../client/summary.ts";
import type { Day } from "../../core/calendar.ts";
import { daysOf, monthAfter, monthOf, monthsBetween } from "../../core/months.ts";
import type { Month } from "../../core/months.ts";
import type { InheritedPeriods, InvoiceRecords } from "../../state/invoice-journal.ts";

export interface Cut {
  month: Month;
  block: number;
}

export interface Period {
  from: Day;
  to: Day;
  /** Takes every change to earlier days after this block, whichever months are closed. */
  afterBlock?: number | undefined;
  /** Says that the period is a month, and the next to be closed. */
  isClosing?: boolean | undefined;
}

export interface Frame {
  /** The last block that the period takes in. */
  block: number;
  /** Whether the period is the one that takes the month's fixed fees and corrections. */
  leads(month: Month): boolean;
  /** The block at which one of the period's own days is shown. */
  blockOf(day: Day): number;
  /** For any other day, the blocks between which its changes belong to the period. */
  changesOf(day: Day): { after: number; upTo: number } | undefined;
}

type Closed = Pick<InvoiceRecords, "inherited" | "closings">;

/** The closed months, in the order in which they were cut. */
export function cutsOf(days: readonly DaySummary[], { inherited, closings }: Closed): Cut[] {
  const cuts = inherited ? inheritedCuts(days, inherited) : [];
  const later = closings.filter(({ month }) => !cuts.some((cut) => cut.month === month));
  return [...cuts, ...later.map(({ month, block }) => ({ month, block }))];
}

export function frameOf({ history, head }: CommunityClient, closed: Closed, period: Period): Frame {
  const { from, to } = period;
  const days = history.days.summaries();
  const settled = days.flatMap(({ day, revision }) => (revision > 0 ? [day] : []));
  const [first, last] = [monthOf(from), monthOf(to)];
  const startsLate = settled.some((day) => day < from && monthOf(day) === first);
  const leads = (month: Month): boolean =>
    month <= last && (month > first || (month === first && !startsLate));
  const earlierDays = (after: number, upTo: number): Frame["changesOf"] => {
    return (day) => (day < from ? { after: Math.min(after, upTo), upTo } : undefined);
  };

  const { inherited } = closed;
  if (inherited && to < inherited.before) {
    const block = inheritedBlock(days, inherited, to);
    const after = period.afterBlock ?? inheritedBlock(days, inherited, from - 1);
    return { block, leads, blockOf: () => block, changesOf: earlierDays(after, block) };
  }

  const done = cutsOf(days, closed);
  const next = period.isClosing ? first : nextMonth(done, settled);
  const cuts = next ? [...done, { month: next, block: head!.number }] : done;
  const changesOf: Frame["changesOf"] = (day) => {
    const own = cuts.findIndex(({ month }) => month === monthOf(day));
    const takes = ({ month }: Cut, index: number): boolean => index > own && leads(month);
    if (own < 0 || !cuts.some(takes)) return undefined;
    return { after: cuts[cuts.findIndex(takes) - 1]!.block, upTo: cuts.findLast(takes)!.block };
  };
  const blockOf = (day: Day): number =>
    changesOf(day)?.upTo ?? cuts.find(({ month }) => month === monthOf(day))?.block ?? head!.number;
  const block = Math.max(
    ...[to, ...settled.filter((day) => day >= from && day <= to)].map(blockOf),
  );

  const followsInherited = inherited && startsLate && from <= inherited.before;
  const after =
    period.afterBlock ?? (followsInherited ? inheritedBlock(days, inherited, from - 1) : undefined);
  return {
    ...{ block, leads, blockOf },
    changesOf: after === undefined ? changesOf : earlierDays(after, block),
  };
}

/** The open month whose statements show the corrections that no invoice has yet. */
function nextMonth(cuts: readonly Cut[], settled: readonly Day[]): Month | undefined {
  const latest = cuts
    .map(({ month }) => month)
    .toSorted()
    .at(-1);
  return latest && (settled.map(monthOf).find((month) => month > latest) ?? monthAfter(latest));
}

function inheritedCuts(days: readonly DaySummary[], inherited: InheritedPeriods): Cut[] {
  const first = days.find(({ firstSettledAt = Infinity }) => firstSettledAt <= inherited.block)!;
  return monthsBetween(first.day, inherited.before)
    .filter((month) => daysOf(month).to < inherited.before)
    .map((month) => ({ month, block: inheritedBlock(days, inherited, daysOf(month).to) }));
}

/** The first release closed a period at the block in which the days up to its last were all settled. */
function inheritedBlock(
  days: readonly DaySummary[],
  { block }: InheritedPeriods,
  last: Day,
): number {
  const blocks = days.map(({ day, firstSettledAt = 0 }) => (day <= last ? firstSettledAt : 0));
  return Math.max(0, ...blocks.filter((each) => each <= block));
}

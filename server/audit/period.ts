// What is particular to the audit of one period: which days it covers, and what it cannot see.
import type { Reads, SettlementProgress } from "../client/reads.ts";
import type { DayRecord } from "../client/records.ts";
import type { Period } from "../client/replay.ts";
import { formatDay, formatDays } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import { LogsMissing } from "../network/logs.ts";

export const TAKEN_AS_GIVEN: readonly string[] = [
  "the tariffs, trades and bills of all other days",
  "each member's balance and the reserve, as the ledger stores them: only their sum was checked",
  "that each withdrawal was within the member's balance, and each collection within the free reserve",
];

/** No day of the period has a tariff, so there is nothing to check. */
export class EmptyPeriod extends InputError {
  constructor({ from, to }: Period, daysWithTariff: readonly Day[]) {
    const since = from === undefined ? "" : ` from ${formatDay(from)}`;
    const until = to === undefined ? "" : ` up to ${formatDay(to)}`;
    super(
      `there is nothing to audit${since}${until}: the chain has tariffs for ${formatDays(daysWithTariff)}`,
    );
  }
}

export function refuseReversed({ from, to }: Period): void {
  if (from === undefined || to === undefined || from <= to) return;
  throw new InputError(
    `the period starts on ${formatDay(from)}, which is after its end on ${formatDay(to)}`,
  );
}

/** What the ledger itself says of each day's bills. */
export async function progressOn(
  ledger: Reads,
  days: readonly Day[],
): Promise<Map<Day, SettlementProgress>> {
  const progress = new Map<Day, SettlementProgress>();
  for (const day of days) progress.set(day, await ledger.settlementProgress(day));
  return progress;
}

/** Bills that an endpoint leaves out would show in the balances, but a period does not replay those. */
export function checkProgress(
  day: Day,
  stored: SettlementProgress,
  record: DayRecord | undefined,
): string[] {
  const last = record?.settlements.at(-1);
  const seen = { revision: last?.header.revision ?? 0, pagesPosted: last?.pages.length ?? 0 };
  const inWords = ({ revision, pagesPosted }: SettlementProgress): string =>
    revision === 0 ? "no bills" : `revision ${revision} up to page ${pagesPosted}`;
  if (inWords(seen) === inWords(stored)) return [];
  const difference = `the ledger has ${inWords(stored)}, but the events give ${inWords(seen)}`;
  const lead = stored.revision - seen.revision || stored.pagesPosted - seen.pagesPosted;
  if (lead > 0) throw new LogsMissing(`for ${formatDay(day)} ${difference}`);
  return [difference];
}

// What the contracts let through, with every signature in order, and what can still cost members money.
import { attestsAs } from "../client/lines.ts";
import { awaitsRebilling, isComplete, isSettled } from "../client/records.ts";
import type { DayRecord } from "../client/records.ts";
import { MAX_REVISION_STEP } from "../client/safeguards.ts";
import { positionsIn, positionsOf } from "../client/trades.ts";
import { isUnmetered, voidedLine } from "../client/undelivered.ts";
import { LEAST_DEFAULT_KW, slotWhAt } from "../core/capacity.ts";
import { showKwh, showMoney, sum } from "../core/units.ts";

export interface DayFindings {
  faults: string[];
  /** Worth knowing, but no broken promise and no wrong bill that still stands. */
  notes: string[];
}

/** How many times the metered import a planned grid load is doubtful, and how many it is no forecast. */
const OVERPLANNED = { note: 3, fault: 20 };

/** Needs no evidence. */
export function checkDoubts(record: DayRecord): DayFindings {
  const [load, revisions] = [checkGridLoad(record), checkRevisions(record)];
  return {
    faults: [...load.faults, ...revisions.faults],
    notes: [
      ...load.notes,
      ...revisions.notes,
      ...unbilledSellers(record),
      ...doubtfulTrades(record),
      ...decisions(record),
    ],
  };
}

function unbilledSellers(record: DayRecord): string[] {
  if (Object.values(record.books).every((book) => book.ordersDelivered === 0)) return [];
  return [...positionsOf(record)].flatMap(([member, { netWh, soldWh, salesMicros }]) => {
    if (!netWh.some((net) => net < 0)) return [];
    const paid = `member ${member} was paid ${showMoney(salesMicros)} for ${showKwh(soldWh)} kWh`;
    const missing = record.posted.get(member)?.missingSlots;
    if (missing === undefined) return [`${paid}, and has not been billed for the day`];
    if (missing === 0 || record.billsUndelivered) return [];
    return [`${paid}, and is not billed for the ${missing} slots that lack their reading`];
  });
}

/** On a slope, the planned load sets everyone's import price. */
function checkGridLoad(record: DayRecord): DayFindings {
  const { clearing } = record.books["day-ahead"];
  const lines = [...record.posted.values()];
  const plannedWh = isComplete(clearing) ? sum(clearing!.header.gridLoadWh) : 0;
  const meteredWh = sum(lines.map((line) => line.importWh));
  if (!isSettled(record) || plannedWh <= OVERPLANNED.note * meteredWh) {
    return { faults: [], notes: [] };
  }

  // A forecast can be far off, but not by more than the homes' connections could carry.
  const peakWh = Math.max(...clearing!.header.gridLoadWh);
  const isImpossible =
    lines.every((line) => line.missingSlots === 0) &&
    plannedWh > OVERPLANNED.fault * meteredWh &&
    peakWh > lines.length * slotWhAt(LEAST_DEFAULT_KW, record.tariff.slotMinutes) &&
    record.corrections.length === 0;
  const finding = `the import price rests on a planned grid load of ${showKwh(plannedWh)} kWh, and the members drew ${showKwh(meteredWh)} kWh`;
  return isImpossible ? { faults: [finding], notes: [] } : { faults: [], notes: [finding] };
}

/** Version 1 lets a result that was signed long ago, under a high revision, undo a correction. */
function checkRevisions(record: DayRecord): DayFindings {
  const { settlements } = record;
  if (settlements.length < 3) return { faults: [], notes: [] };
  const [before, latest] = settlements.slice(-2);
  const corrected = new Map(before!.lines.map((line) => [line.member, line]));
  const earlier = Map.groupBy(
    settlements.slice(0, -2).flatMap(({ lines }) => lines),
    ({ member }) => member,
  );
  const { revision, replaces } = latest!.header;
  const undone = latest!.lines
    .filter((line) => !attestsAs(line, corrected.get(line.member)) && !isUnmetered(record, line))
    .filter((line) => earlier.get(line.member)?.some((each) => attestsAs(line, each)))
    .map(
      ({ member }) =>
        `revision ${revision} brings back readings of member ${member} that had been replaced`,
    );
  const isStale = !record.billsUndelivered && revision - replaces > MAX_REVISION_STEP;
  return isStale ? { faults: undone, notes: [] } : { faults: [], notes: undone };
}

function doubtfulTrades({ books, tariff }: DayRecord): string[] {
  const notes = Object.values(books).flatMap((book) => {
    if (!book.inactive) return [];
    const traders = positionsIn(tariff, book);
    return book.inactive
      .filter((member) => traders.has(member))
      .map((member) => `member ${member} traded ${book.gate}, though they were no longer active`);
  });
  const [week, day] = [books["week-ahead"], books["day-ahead"]];
  const firmAt = isComplete(week.clearing) ? week.clearing!.pages.at(-1)!.block : 0;
  if (firmAt > (day.clearing?.pages[0]?.block ?? Infinity)) {
    notes.push(
      "the week-ahead book was cleared after the day-ahead book, so energy may be sold twice",
    );
  }
  return notes;
}

function decisions(record: DayRecord): string[] {
  const notes = [...record.posted.keys()]
    .filter((member) => voidedLine(record, member))
    .map((member) => `a quorum has voided member ${member}'s readings`);
  if (record.corrections.length > 0) {
    const bills = awaitsRebilling(record) ? ", and the bills are still those from before" : "";
    notes.push(`operator and quorum have corrected the tariff${bills}`);
  }
  return notes;
}

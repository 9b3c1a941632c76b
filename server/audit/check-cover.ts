// Whether the tokens cover what members are owed. An honest community falls short too, while members
// are in debt or the supplier has not paid for exports, so a shortfall alone is a note.
import type { History } from "../client/history.ts";
import type { Holdings } from "../client/reads.ts";
import type { DayRecord } from "../client/records.ts";
import { formatDay } from "../core/calendar.ts";
import { LEAST_DEFAULT_KW, slotWhAt } from "../core/capacity.ts";
import { showKwh, showMoney, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";
import type { DayFindings } from "./check-doubts.ts";

/** A day's export is out of all scale at this many times the member's third largest. */
const OUT_OF_SCALE = 20;

export function checkCover(
  history: History,
  records: readonly DayRecord[],
  { accounts, tokensMicros }: Holdings,
): DayFindings & { shortfallMicros: Micros } {
  const balances = accounts.map(({ balanceMicros }) => balanceMicros);
  const owed = sumMoney(balances.filter((micros) => micros > 0n));
  const shortfallMicros = owed - tokensMicros;
  if (shortfallMicros <= 0n) return { faults: [], notes: [], shortfallMicros: 0n };

  const debts = owed - sumMoney(balances);
  const shortfall = `members are owed ${showMoney(owed)} and the ledger holds ${showMoney(tokensMicros)}: a shortfall of ${showMoney(shortfallMicros)}`;
  const causes = `Members' debts come to ${showMoney(debts)}, and the supplier may not have paid for exports yet. It falls on unsecured earnings until the operator funds the reserve`;
  const credits = unvouchedCredits(history, records);
  if (credits.length === 0) {
    return { faults: [], notes: [`${shortfall}. ${causes}`], shortfallMicros };
  }
  return { faults: credits.map((credit) => `${shortfall}. ${credit}`), notes: [], shortfallMicros };
}

/** Version 1 knows no capacity, and lets a member name any meter key. */
function unvouchedCredits(history: History, records: readonly DayRecord[]): string[] {
  const suspects = [...history.members.values()].filter(
    ({ capacityWatts, keysChangedAt }) => capacityWatts === undefined && keysChangedAt > 0,
  );
  return suspects.flatMap(({ number }) => {
    const days = records.map((record) => ({ record, line: record.posted.get(number) }));
    const exports = days.map(({ line }) => line?.exportWh ?? 0).sort((a, b) => b - a);
    return days.flatMap(({ record: { day, tariff }, line }) => {
      const homeWh = tariff.slots * slotWhAt(LEAST_DEFAULT_KW, tariff.slotMinutes);
      const mostWh = Math.max(homeWh, OUT_OF_SCALE * (exports[2] ?? Infinity));
      if (!line || line.exportWh <= mostWh) return [];
      return `Member ${number} changed their keys, and was credited ${showMoney(-line.billMicros)} for ${showKwh(line.exportWh)} kWh on ${formatDay(day)}, far beyond their other days`;
    });
  });
}

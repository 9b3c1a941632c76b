import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { formatMoney, sum, sumMoney } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";

/** One member's day, previewed or read from the chain. */
export interface MemberDay {
  id: string;
  day: Day;
  importWh: Wh;
  exportWh: Wh;
  /** The plain tariff on the readings. */
  gridOnlyMicros: Micros;
  billMicros: Micros;
  missingSlots: number;
  /** These four are given under `supply: own`. */
  provisionalSlots?: number;
  sharedInWh?: Wh;
  sharedOutWh?: Wh;
  supplierBillMicros?: Micros;
}

/** What is added under `supply: own`, where `bill` is only what the community charges. */
export interface OwnFigures {
  sharedInWh: Wh;
  sharedOutWh: Wh;
  /** An estimate of what the member's own supplier charges. */
  supplierBill: string;
  /** `gridOnly`, less both bills. */
  saving: string;
  provisionalSlots: number;
}

/** The JSON of `bills` and `run`. Money has six places, and is positive when the member pays. */
export interface BillsSummary {
  days: number;
  from: string | null;
  to: string | null;
  members: ({
    id: string;
    importWh: Wh;
    exportWh: Wh;
    gridOnly: string;
    bill: string;
    missing: number;
  } & Partial<OwnFigures>)[];
  total: { gridOnly: string; bill: string } & Partial<OwnFigures>;
  /** Days with missing or provisional readings, and whose they are. A later run with the readings corrects them. */
  provisional: { day: string; members: string[] }[];
}

export function summariseBills(
  ids: readonly string[],
  days: readonly Day[],
  entries: readonly MemberDay[],
): BillsSummary {
  const isOwn = entries.some((entry) => entry.supplierBillMicros !== undefined);
  const money = (some: readonly MemberDay[]): BillsSummary["total"] => ({
    gridOnly: formatMoney(sumMoney(some.map((entry) => entry.gridOnlyMicros))),
    bill: formatMoney(sumMoney(some.map((entry) => entry.billMicros))),
    ...(isOwn && ownFigures(some)),
  });
  const byMember = Map.groupBy(entries, (entry) => entry.id);
  const gaps = Map.groupBy(
    entries.filter((entry) => entry.missingSlots > 0 || entry.provisionalSlots),
    (entry) => entry.day,
  );
  return {
    days: days.length,
    from: days.length > 0 ? formatDay(days[0]!) : null,
    to: days.length > 0 ? formatDay(days.at(-1)!) : null,
    members: ids.map((id) => {
      const own = byMember.get(id) ?? [];
      return {
        id,
        importWh: sum(own.map((entry) => entry.importWh)),
        exportWh: sum(own.map((entry) => entry.exportWh)),
        ...money(own),
        missing: sum(own.map((entry) => entry.missingSlots)),
      };
    }),
    total: money(entries),
    provisional: [...gaps].map(([day, own]) => ({
      day: formatDay(day),
      members: own.map((entry) => entry.id),
    })),
  };
}

function ownFigures(entries: readonly MemberDay[]): OwnFigures {
  const supplierBill = sumMoney(entries.map((entry) => entry.supplierBillMicros ?? 0n));
  const spared = sumMoney(entries.map((entry) => entry.gridOnlyMicros - entry.billMicros));
  return {
    sharedInWh: sum(entries.map((entry) => entry.sharedInWh ?? 0)),
    sharedOutWh: sum(entries.map((entry) => entry.sharedOutWh ?? 0)),
    supplierBill: formatMoney(supplierBill),
    saving: formatMoney(spared - supplierBill),
    provisionalSlots: sum(entries.map((entry) => entry.provisionalSlots ?? 0)),
  };
}

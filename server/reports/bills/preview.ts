import { modelUnder } from "../../client/day-model.ts";
import { ownAccounts } from "../../client/models/own-accounts.ts";
import { ownTermsOf } from "../../client/models/own-supply.ts";
import { totalsOf } from "../../client/readings.ts";
import type { Rules } from "../../client/rules.ts";
import type { Day } from "../../core/calendar.ts";
import { capacityWhFor, withinCapacity } from "../../core/capacity.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Community } from "../../core/community.ts";
import { plainBill } from "../../core/tariff.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { rulesOf } from "../../oracle/publish-tariff.ts";
import { PARALLEL_BILLER } from "../../workers/billing.ts";
import { summariseBills } from "./summary.ts";
import type { BillsSummary, MemberDay } from "./summary.ts";

/** A day's tariff and rules, where those that are published take the place of the file's. */
export type PublishedOn = (day: Day) => { tariff: DayTariff; rules: Rules } | undefined;

/** The bills that settling these days would give if nothing were traded ahead. Needs no chain. */
export async function previewBills(
  community: Community,
  days: readonly Day[],
  onProgress?: (daysDone: number, days: number) => void,
  publishedOn?: PublishedOn,
): Promise<BillsSummary> {
  const entries: MemberDay[] = [];
  for (const [index, day] of days.entries()) {
    const members = community.members
      .filter((member) => isMemberOn(member, day))
      .map((member) =>
        withinCapacity(member, (peakWh) => capacityWhFor(community, member, peakWh)),
      );
    const terms = publishedOn?.(day) ?? {
      tariff: community.tariffOn(day),
      rules: rulesOf(community, day),
    };
    const model = modelUnder({ ...terms, positions: new Map() });
    const readings = members.map((member, at) => ({ member: at + 1, ...model.state(member, day) }));
    const { bills, ceilings } = await model.bill(readings, PARALLEL_BILLER);
    const accounts =
      terms.rules.own &&
      ownAccounts(
        ownTermsOf(terms),
        readings.map(({ own }) => own!),
      );
    members.forEach(({ id }, at) => {
      entries.push({
        id,
        day,
        ...totalsOf(readings[at]!.netWh),
        gridOnlyMicros: readings[at]!.control
          ? plainBill(terms.tariff, readings[at]!.netWh)
          : ceilings[at]!,
        billMicros: bills[at]!,
        ...accounts?.[at]!.totals,
      });
    });
    onProgress?.(index + 1, days.length);
  }
  return summariseBills(
    community.members.map(({ id }) => id),
    days,
    entries,
  );
}

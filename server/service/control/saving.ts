import type { Day } from "../../core/calendar.ts";
import { supplierNanos } from "../../core/tariff.ts";
import { microsUp, sum } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { Oracle } from "../../oracle/oracle.ts";

/**
 * How much less the supplier charged than if each battery had only stored its own home's surplus, and
 * each load had run at once. Undefined if this process has no record of control on these days.
 */
export function savedByControl(
  { community, client }: Oracle,
  days: readonly Day[],
): Micros | undefined {
  let nanos: bigint | undefined;
  for (const day of days) {
    const readings = community.members.map((member) => member.readingsOn(day));
    if (!readings.some(({ control }) => control)) continue;
    const { tariff } = client.history.day(day);
    for (let slot = 0; slot < tariff.slots; slot++) {
      const netWh = sum(readings.map((each) => each.netWh[slot] ?? 0));
      const baselineWh = netWh - sum(readings.map((each) => each.control?.differenceWh[slot] ?? 0));
      nanos =
        (nanos ?? 0n) +
        supplierNanos(tariff, slot, baselineWh) -
        supplierNanos(tariff, slot, netWh);
    }
  }
  return nanos === undefined ? undefined : microsUp(nanos);
}

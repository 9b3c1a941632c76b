import { netOfTrades } from "../../client/readings.ts";
import type { DayRecord } from "../../client/records.ts";
import { billingTariff, positionsOf } from "../../client/trades.ts";
import { parseRules } from "../../client/rules.ts";
import type { NetReadings } from "../../core/tariff.ts";
import type { Wh } from "../../core/units.ts";
import { parseReadingsEvidence } from "../../state/evidence/formats.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import { evidenceOf } from "../../state/evidence/lookup.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { neighbourWh } from "../../mechanisms/sharing/bill-day.ts";

export interface SettledEnergy {
  netWh: NetReadings;
  /** In each slot, from neighbours if positive, and to them if negative. */
  neighbourWh: Wh[];
}

/** The readings behind one revision of a day's bills, and what each member shared. */
export async function settledEnergy(
  record: DayRecord,
  revision: number,
  evidence: EvidenceSource,
): Promise<Map<MemberNumber, SettledEnergy>> {
  const { header } = record.settlements.find((each) => each.header.revision === revision)!;
  const readings = parseReadingsEvidence(await evidenceOf(header, evidence));
  const positions = positionsOf(record);
  const rests = readings.map(({ member, netWh }) => netOfTrades(netWh, positions.get(member)));
  const flows = neighbourWh(parseRules(record.rules).sharing, billingTariff(record), rests);
  return new Map(
    readings.map(({ member, netWh }, index) => [member, { netWh, neighbourWh: flows[index]! }]),
  );
}

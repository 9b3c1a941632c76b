// What each member had been billed for a day, as of a block.
import { billsOf } from "../../client/bills.ts";
import type { Bill } from "../../client/bills.ts";
import type { DayRecord } from "../../client/records.ts";
import { billingTariff, positionsOf } from "../../client/trades.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { addFigures, noFigures } from "./figures.ts";
import type { Figures } from "./figures.ts";
import { itemiseLine, itemiseTrades } from "./itemise.ts";
import { settledEnergy } from "./settled-energy.ts";
import type { SettledEnergy } from "./settled-energy.ts";

/** A bill, with its amounts split into a statement's items. */
export interface Standing extends Bill {
  figures: Figures;
}

export async function standingsAt(
  record: DayRecord,
  block: number,
  evidence: EvidenceSource,
): Promise<Map<MemberNumber, Standing>> {
  const tariff = billingTariff(record);
  const positions = positionsOf(record);
  const energies = new Map<number, Map<MemberNumber, SettledEnergy>>();
  const standings = new Map<MemberNumber, Standing>();
  for (const [member, bill] of billsOf(record, block)) {
    const { deliveries, line, revision } = bill;
    const figures = noFigures();
    for (const position of deliveries) addFigures(figures, itemiseTrades(position));
    if (line) {
      if (!energies.has(revision)) {
        energies.set(revision, await settledEnergy(record, revision, evidence));
      }
      const energy = energies.get(revision)!.get(member)!;
      addFigures(
        figures,
        itemiseLine({ ...energy, tariff, line, position: positions.get(member) }),
      );
    }
    standings.set(member, { ...bill, figures });
  }
  return standings;
}

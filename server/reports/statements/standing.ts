// What each member had been billed for a day, as of a block.
import type { DayRecord, PostedLine } from "../../client/records.ts";
import { billingTariff, positionsIn, positionsOf } from "../../client/trades.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { addFigures, noFigures } from "./figures.ts";
import type { Figures } from "./figures.ts";
import { itemiseLine, itemiseTrades } from "./itemise.ts";
import { settledEnergy } from "./settled-energy.ts";

export interface Standing {
  figures: Figures;
  line?: PostedLine;
  /** Those that posted any of it, oldest first. */
  transactions: string[];
}

export async function standingsAt(
  record: DayRecord,
  block: number,
  evidence: EvidenceSource,
): Promise<Map<MemberNumber, Standing>> {
  const standings = new Map<MemberNumber, Standing>();
  const standingOf = (member: MemberNumber): Standing => {
    if (!standings.has(member)) standings.set(member, { figures: noFigures(), transactions: [] });
    return standings.get(member)!;
  };

  for (const book of Object.values(record.books)) {
    let first = 0;
    for (const { origin, ordersDelivered } of book.deliveries) {
      const orders = origin.block <= block ? book.orders.slice(first, ordersDelivered) : [];
      for (const [member, position] of positionsIn(record.tariff, book, orders)) {
        addFigures(standingOf(member).figures, itemiseTrades(position));
        standingOf(member).transactions.push(origin.transaction);
      }
      first = ordersDelivered;
    }
  }

  for (const line of record.settlements.flatMap(({ lines }) => lines)) {
    if (line.origin.block > block) continue;
    standingOf(line.member).line = line;
    standingOf(line.member).transactions.push(line.origin.transaction);
  }

  const tariff = billingTariff(record);
  const positions = positionsOf(record);
  const lines = [...standings.values()].flatMap(({ line }) => line ?? []);
  for (const [revision, own] of Map.groupBy(lines, (line) => line.revision)) {
    const energies = await settledEnergy(record, revision, evidence);
    for (const line of own) {
      const position = positions.get(line.member);
      const figures = itemiseLine({ ...energies.get(line.member)!, tariff, line, position });
      addFigures(standingOf(line.member).figures, figures);
    }
  }
  return standings;
}

// Splits the amounts that the chain posted for a member's day into a statement's items.
//
// Trades are as on the chain, and grid energy is at the tariff. Each side of a shared kWh bears half
// its fee. What is left of the bill is the price of sharing: the tariff on that energy, less the
// member's saving. A day has one saving, which is spread over the energy taken and the energy given
// in proportion to what each saved the community.
import { billsOf } from "../../client/bills.ts";
import type { Bill } from "../../client/bills.ts";
import type { Line } from "../../client/lines.ts";
import type { OwnAccount } from "../../client/models/own-accounts.ts";
import { ownTermsOf } from "../../client/models/own-supply.ts";
import { billedUnder } from "../../client/records.ts";
import type { DayRecord } from "../../client/records.ts";
import { parseRules } from "../../client/rules.ts";
import { billingTariff, positionsOf } from "../../client/trades.ts";
import { undeliveredOf } from "../../client/undelivered.ts";
import { withSchedule } from "../../community/simulate-batteries.ts";
import { netOf } from "../../core/own-supply.ts";
import type { DayTariff, NetReadings } from "../../core/tariff.ts";
import { plainBill, supplierNanos } from "../../core/tariff.ts";
import type { Nanos, Wh } from "../../core/units.ts";
import { costNanos, microsNearest } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Position } from "../../mechanisms/markets/trades.ts";
import { neighbourWh } from "../../mechanisms/sharing/bill-day.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import { parseReadingsEvidence } from "../../state/evidence/formats.ts";
import { evidenceOf } from "../../state/evidence/lookup.ts";
import { settledAccounts } from "../../state/evidence/own-accounts.ts";
import { addFigures, billOf, noFigures } from "./figures.ts";
import type { Figures } from "./figures.ts";
import { itemiseControl, sharedDays } from "./itemise-control.ts";
import type { SharedDay } from "./itemise-control.ts";
import { itemiseOwnDay } from "./itemise-own.ts";

/** A bill, with its amounts split into a statement's items. */
export interface Standing extends Bill {
  figures: Figures;
}

export interface SettledEnergy extends SharedDay {
  netWh: NetReadings;
  /** In each slot, from neighbours if positive, and to them if negative. */
  neighbourWh: Wh[];
  /** Given on a day with control: the same for the readings, where that is for the baselines. */
  meteredSharedWh?: Wh[] | undefined;
  /** Given where members have their own suppliers. */
  own?: OwnAccount;
}

interface SettledDay extends SettledEnergy {
  tariff: DayTariff;
  line: Line;
}

/** Energy in one direction, with its worth at the tariff and what sharing it saves. */
interface Flow {
  wh: Wh;
  tariffNanos: Nanos;
  spreadNanos: Nanos;
}

/** What each member had been billed for a day, as of a block. */
export async function standingsAt(
  record: DayRecord,
  block: number,
  evidence: EvidenceSource,
): Promise<Map<MemberNumber, Standing>> {
  const positions = positionsOf(record);
  const energies = new Map<number, Map<MemberNumber, SettledEnergy>>();
  const standings = new Map<MemberNumber, Standing>();
  for (const [member, bill] of billsOf(record, block)) {
    const { deliveries, line, revision } = bill;
    const figures = noFigures();
    for (const position of deliveries) addFigures(figures, itemiseTrades(position));
    if (line) {
      const then = billedUnder(record, revision);
      const [tariff, position] = [billingTariff(then), positions.get(member)];
      if (!energies.has(revision)) {
        energies.set(revision, await settledEnergy(record, revision, evidence));
      }
      const energy = energies.get(revision)!.get(member);
      if (record.billsUndelivered) {
        figures.items.undelivered = undeliveredOf(tariff, position, energy?.netWh);
      }
      const billMicros = line.billMicros - figures.items.undelivered.micros;
      if (energy?.own) {
        const terms = ownTermsOf({ tariff, rules: parseRules(then.rules) });
        addFigures(figures, itemiseOwnDay(terms, energy.own, billMicros));
      } else if (energy) {
        addFigures(figures, itemiseLine({ ...energy, tariff, line: { ...line, billMicros } }));
      }
    }
    standings.set(member, { ...bill, figures });
  }
  return standings;
}

/** The readings behind one revision of a day's bills, and what each member shared. */
export async function settledEnergy(
  day: DayRecord,
  revision: number,
  evidence: EvidenceSource,
): Promise<Map<MemberNumber, SettledEnergy>> {
  const record = billedUnder(day, revision);
  if (parseRules(record.rules).own) {
    const accounts = await settledAccounts(record, revision, evidence);
    return new Map([...accounts].map(([member, account]) => [member, energyOf(account)]));
  }
  const { header } = record.settlements.find((each) => each.header.revision === revision)!;
  const readings = parseReadingsEvidence(await evidenceOf(header, evidence));
  const [tariff, rules] = [billingTariff(record), parseRules(record.rules)];
  const days = sharedDays({ tariff, rules, positions: positionsOf(record) }, readings);
  const flows = neighbourWh(
    rules.sharing,
    tariff,
    days.map(({ restWh }) => restWh),
  );
  const metered =
    rules.control &&
    neighbourWh(
      rules.sharing,
      tariff,
      days.map(({ restWh, control }) => withSchedule(restWh, control!.differenceWh)),
    );
  return new Map(
    readings.map(({ member, netWh }, index) => [
      member,
      { ...days[index]!, netWh, neighbourWh: flows[index]!, meteredSharedWh: metered?.[index] },
    ]),
  );
}

function energyOf(own: OwnAccount): SettledEnergy {
  const { inWh, outWh } = own.shared;
  const netWh = netOf(own.day.flows);
  return {
    own,
    netWh,
    restWh: netWh,
    neighbourWh: inWh.map((wh, slot) => wh - outWh[slot]!),
  };
}

function itemiseTrades(position: Position): Figures {
  const figures = noFigures();
  const { boughtWh, soldWh, costMicros, feeMicros, salesMicros } = position;
  figures.items.bought = { wh: boughtWh, micros: costMicros - feeMicros + salesMicros };
  figures.items.sold = { wh: soldWh, micros: -salesMicros };
  figures.items.fees = { wh: feeMicros === 0n ? 0 : boughtWh, micros: feeMicros };
  return figures;
}

function itemiseLine({ tariff, line, netWh, restWh, neighbourWh, control }: SettledDay): Figures {
  const gridWh = restWh.map((rest, slot) => (rest ?? 0) - neighbourWh[slot]!);
  const [fromGrid, toGrid] = flowsOf(tariff, gridWh);
  const [taken, given] = flowsOf(tariff, neighbourWh);
  const sharedWh = taken.wh + given.wh;
  const fee = microsNearest(costNanos(sharedWh, tariff.sharingFeeMicros) / 2n);
  const [fromGridMicros, toGridMicros] = [
    microsNearest(fromGrid.tariffNanos),
    microsNearest(toGrid.tariffNanos),
  ];

  const figures = itemiseControl(control);
  const sharing = line.billMicros - billOf(figures) - fromGridMicros - toGridMicros - fee;
  const saving = microsNearest(taken.tariffNanos + given.tariffNanos) - sharing;
  const spread = taken.spreadNanos + given.spreadNanos;
  const { items } = figures;
  items.fromGrid = { wh: fromGrid.wh, micros: fromGridMicros };
  items.toGrid = { wh: toGrid.wh, micros: toGridMicros };
  items.fees = { wh: tariff.sharingFeeMicros === 0 ? 0 : sharedWh, micros: fee };
  if (spread === 0n) {
    // With nothing shared, what is left is rounding, and it goes with the larger of the grid's items.
    items[fromGrid.wh >= toGrid.wh ? "fromGrid" : "toGrid"].micros += sharing;
  } else {
    const micros = microsNearest(taken.tariffNanos) - (saving * taken.spreadNanos) / spread;
    items.fromNeighbours = { wh: taken.wh, micros };
    items.toNeighbours = { wh: given.wh, micros: sharing - micros };
  }
  const { importWh, exportWh } = line;
  return { importWh, exportWh, items, gridOnlyMicros: plainBill(tariff, netWh) };
}

function flowsOf(tariff: DayTariff, netWh: readonly Wh[]): [inward: Flow, outward: Flow] {
  const none = (): Flow => ({ wh: 0, tariffNanos: 0n, spreadNanos: 0n });
  const [inward, outward] = [none(), none()];
  netWh.forEach((net, slot) => {
    if (net === 0) return;
    const flow = net > 0 ? inward : outward;
    const spread = tariff.importMicros[slot]! - tariff.exportMicros[slot]!;
    flow.wh += Math.abs(net);
    flow.tariffNanos += supplierNanos(tariff, slot, net);
    flow.spreadNanos += costNanos(Math.abs(net), spread);
  });
  return [inward, outward];
}

import { setImmediate as yieldTurn } from "node:timers/promises";
import type { DayRecord } from "../../client/records.ts";
import { positionsOf } from "../../client/trades.ts";
import type { Day } from "../../core/calendar.ts";
import { FLOWS, flowsThrough } from "../../core/flows.ts";
import type { Flow } from "../../core/flows.ts";
import { sum } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { noteOn } from "../../members/day-notes.ts";
import { billOf } from "../../reports/statements/figures.ts";
import type { Figures } from "../../reports/statements/figures.ts";
import { settledEnergy, standingsAt } from "../../reports/statements/itemise.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import type { Context } from "../context.ts";
import { ExpiringMap } from "../expiring-map.ts";

export interface DayTotal extends Record<Flow, Wh> {
  billMicros: Micros;
  gridOnlyMicros: Micros;
  supplierBillMicros: Micros | undefined;
}

type Totals = Map<MemberNumber, DayTotal>;

/** About 150 bytes each. */
const TOTALS_KEPT = 200_000;
const KEPT_MS = 3_600_000;

/**
 * A few figures for each member's day. They take the day's evidence to work out, so they are kept
 * in the state folder's cache, and a year of them costs no more than reading them back.
 */
export class DayTotals {
  readonly #context: Context;
  readonly #days: ExpiringMap<Promise<Totals>>;

  constructor(context: Context) {
    const members = Math.max(context.client.history.members.size, 1);
    this.#context = context;
    this.#days = new ExpiringMap(Math.ceil(TOTALS_KEPT / members), KEPT_MS);
  }

  /** The member must have a bill for that day. */
  async of(day: Day, member: MemberNumber): Promise<DayTotal> {
    const key = `${day} ${this.#context.client.history.days.summary(day)?.latest.transaction}`;
    try {
      return (await (this.#days.get(key) ?? this.#days.set(key, this.#load(day)))).get(member)!;
    } catch (error) {
      void this.#days.take(key);
      throw error;
    }
  }

  async #load(day: Day): Promise<Totals> {
    const { oracle, client } = this.#context;
    // Other requests get their turn between the days of a year.
    await yieldTurn();
    const note = noteOn<Totals>(oracle, day, "member-totals");
    return note.read() ?? note.write(await totalsOf(client.history.day(day), oracle.evidence));
  }
}

async function totalsOf(record: DayRecord, evidence: EvidenceSource): Promise<Totals> {
  const positions = positionsOf(record);
  const energies = new Map<number, Awaited<ReturnType<typeof settledEnergy>>>();
  const totals: Totals = new Map();
  for (const [member, { figures, line }] of await standingsAt(record, Infinity, evidence)) {
    const total = fromItems(figures);
    // With trades or control, the items hold energy that never passed the meter.
    if (line && figures.supplierBillMicros === undefined) {
      const tradedWh = positions.get(member)?.netWh ?? [];
      if (!energies.has(line.revision)) {
        energies.set(line.revision, await settledEnergy(record, line.revision, evidence));
      }
      const { netWh, neighbourWh, meteredSharedWh } = energies.get(line.revision)!.get(member)!;
      const slots = flowsThrough({ netWh, tradedWh, sharedWh: meteredSharedWh ?? neighbourWh });
      for (const flow of FLOWS) total[flow] = sum(slots.map((slot) => slot?.[flow] ?? 0));
    }
    totals.set(member, total);
  }
  return totals;
}

function fromItems(figures: Figures): DayTotal {
  const { importWh, exportWh, items, gridOnlyMicros, supplierBillMicros } = figures;
  return {
    fromNeighbours: items.fromNeighbours.wh,
    fromGrid: importWh - items.fromNeighbours.wh,
    toNeighbours: items.toNeighbours.wh,
    toGrid: exportWh - items.toNeighbours.wh,
    billMicros: billOf(figures),
    gridOnlyMicros,
    supplierBillMicros,
  };
}

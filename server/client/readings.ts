// From a member's interval readings to what the chain sees of them.
import { z } from "zod";
import { peaksOf } from "../core/capacity.ts";
import type { Wh } from "../core/units.ts";
import type { Attested } from "./lines.ts";
import type { ControlRecord } from "../core/control.ts";
import type { NetReadings } from "../core/tariff.ts";
import { MAX_SLOT_WH, sum } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Position } from "../mechanisms/markets/trades.ts";
import type { OwnDay } from "../mechanisms/own-supply/pool.ts";
import { hashText } from "../network/hashing.ts";
import { MAX_SLOTS, ownDaySchema } from "./models/own-supply-formats.ts";

export const saltedReadingsSchema = z.strictObject({
  member: z.int().positive(),
  salt: z.string().regex(/^0x[0-9a-f]{64}$/),
  netWh: z.array(z.int().min(-MAX_SLOT_WH).max(MAX_SLOT_WH).nullable()).max(MAX_SLOTS),
  own: ownDaySchema.optional(),
  control: z
    .strictObject({
      differenceWh: z.array(z.int().min(-MAX_SLOT_WH).max(MAX_SLOT_WH)).max(MAX_SLOTS),
      priceMicros: z.array(z.int32().nullable()).max(MAX_SLOTS),
    })
    .optional(),
});

/** What a meter key states of its member's day. A day's rules may ask for more than `netWh`. */
export interface StatedDay {
  netWh: NetReadings;
  /** Where members have their own suppliers. */
  own?: OwnDay | undefined;
  /** Where control is coordinated, and made a difference to this member. */
  control?: ControlRecord | undefined;
}

export interface MemberReadings extends StatedDay {
  member: MemberNumber;
}

/** Without the salt, readings could be guessed from their commitment. */
export interface SaltedReadings extends MemberReadings {
  salt: string;
}

/** All that is stated besides `netWh`, with its keys sorted. Undefined if there is nothing. */
export function furtherStatements(readings: SaltedReadings): object | undefined {
  const { member, salt, netWh, ...rest } = readings;
  const sorted = withSortedKeys(rest) as object;
  return Object.keys(sorted).length > 0 ? sorted : undefined;
}

function withSortedKeys(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, inner]) => [key, withSortedKeys(inner)]));
}

export function commitmentOf(readings: SaltedReadings): string {
  const further = furtherStatements(readings);
  return hashText(JSON.stringify([readings.salt, readings.netWh, ...(further ? [further] : [])]));
}

/** What a member metered beyond or short of their trades. This is what the sharing rule bills. */
export function netOfTrades(netWh: NetReadings, position: Position | undefined): NetReadings {
  if (!position) return netWh;
  return netWh.map((net, slot) => (net === null ? null : net - position.netWh[slot]!));
}

export function totalsOf(
  netWh: NetReadings,
): Pick<Attested, "importWh" | "exportWh" | "missingSlots"> {
  const known = netWh.filter((net) => net !== null);
  return {
    importWh: sum(known.map((net) => Math.max(net, 0))),
    exportWh: sum(known.map((net) => Math.max(-net, 0))),
    missingSlots: netWh.length - known.length,
  };
}

/** The most that was drawn or fed in any slot. */
export function peakOf({ netWh, own }: StatedDay): Wh {
  return Math.max(...peaksOf({ netWh, ...(own && { flows: own.flows }) }));
}

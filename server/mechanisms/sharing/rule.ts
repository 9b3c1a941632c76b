import type { DayTariff } from "../../core/tariff.ts";
import type { Slot } from "./slots.ts";

/** Splits a slot's shared energy, and so its saving: one share per member, in Wh, none negative. */
export type SplitSlot = (slot: Slot, tariff: DayTariff) => number[];

/**
 * How members divide what they save together. A rule that `settles` only ever takes a share of
 * each slot's saving off a plain bill, so it cannot break a ceiling.
 */
export type SharingRule = { summary: string } & (
  | { kind: "alone"; settles: true }
  | { kind: "per-slot"; settles: true; split: SplitSlot }
  | { kind: "per-day"; settles: false }
);

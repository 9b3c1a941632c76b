import { InputError } from "../../core/errors.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { splitAtMidMarket, splitBySupplyDemandRatio } from "./pro-rata.ts";
import type { SharingRule, SplitSlot } from "./rule.ts";
import { shapleyShares } from "./shapley/shares.ts";
import type { Slot } from "./slots.ts";

export type { SharingRule };

function perSlot(split: SplitSlot, summary: string): SharingRule {
  return { kind: "per-slot", settles: true, split, summary };
}

export const SHARING_RULES: ReadonlyMap<string, SharingRule> = new Map<string, SharingRule>([
  [
    "shapley",
    perSlot(({ netWh }) => shapleyShares(netWh), "Each member keeps what they add to the saving."),
  ],
  ["mid-market", perSlot(splitAtMidMarket, "Neighbours trade halfway between the two tariffs.")],
  [
    "supply-demand-ratio",
    perSlot(splitBySupplyDemandRatio, "The local price falls as local supply nears demand."),
  ],
  ["grid-only", { kind: "alone", settles: true, summary: "Each member alone with the supplier." }],
  [
    "bill-sharing",
    { kind: "per-day", settles: false, summary: "The day's cost and revenue are split per kWh." },
  ],
]);

export function sharingRule(name: string): SharingRule {
  const rule = SHARING_RULES.get(name);
  if (rule) return rule;
  const known = [...SHARING_RULES.keys()].join(", ");
  throw new InputError(`no sharing rule is called "${name}"; choose from ${known}`);
}

/** The members' shares in each of the slots. */
export function splitSlots(name: string, tariff: DayTariff, slots: readonly Slot[]): number[][] {
  const rule = sharingRule(name);
  if (rule.kind !== "per-slot") throw new TypeError(`${name} does not split slots`);
  return slots.map((slot) => rule.split(slot, tariff));
}

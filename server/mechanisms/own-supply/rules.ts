import { sum } from "../../core/units.ts";
import { SHARING_RULES } from "../sharing/rules.ts";
import type { AllocatedSlot } from "./allocate-day.ts";
import { layeredShapley } from "./layered-shapley.ts";
import { inProportion } from "./pool.ts";

/** Each member's weight in a slot's saving. None is negative, and not all are zero. */
type Weigh = (slot: AllocatedSlot) => number[];

/** How a community prices shared energy: at its own prices, or by splitting what each slot saves. */
export type OwnRule = { summary: string } & ({ kind: "fixed" } | { kind: "split"; weigh: Weigh });

export const FIXED_PRICE = "fixed-price";

/** Half for each side, by the energy shared. */
const weighAtMidMarket: Weigh = ({ sharedWh }) => {
  const selling = inProportion(1, sharedWh.producers);
  return inProportion(1, sharedWh.consumers).map((buying, member) => buying + selling[member]!);
};

/** A key may share energy where merit order would share none. Then nobody has a value. */
const weighByShapley: Weigh = (slot) => {
  const { consumers, producers } = layeredShapley(slot.pool);
  const values = consumers.map((value, member) => value + producers[member]!);
  return sum(values) > 0 ? values : weighAtMidMarket(slot);
};

export const OWN_RULES: ReadonlyMap<string, OwnRule> = new Map<string, OwnRule>([
  [FIXED_PRICE, { kind: "fixed", summary: "The community buys and sells at its own prices." }],
  [
    "shapley",
    {
      kind: "split",
      weigh: weighByShapley,
      summary: "Each member keeps what they add to the saving.",
    },
  ],
  [
    "mid-market",
    {
      kind: "split",
      weigh: weighAtMidMarket,
      summary: "Consumers and producers have half of the saving each.",
    },
  ],
]);

/** The rules of either kind of supply. */
export const RULE_NAMES: readonly string[] = [
  ...new Set([...SHARING_RULES.keys(), ...OWN_RULES.keys()]),
];

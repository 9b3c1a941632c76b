import type { Market } from "../market.ts";
import { clear } from "./clear.ts";
import { orderLegs } from "./orders.ts";
import { preferences, settings } from "./settings.ts";
import type { Preferences, Settings } from "./settings.ts";

/** Ferdous and Kulsum's market: the grid sets the terms, and neutral members sell what they cut. */
export const demandResponse: Market<Settings, Preferences> = {
  settings,
  preferences,
  warnings,
  sellersSign: false,
  ordering: { alone: orderLegs },
  clear,
};

/** Without the grid's terms and some neutral members, this is a plain market at the middle price. */
export function warnings(
  { gridCapacityKw, tradedCapKwh, peak }: Settings,
  members: readonly { preferences: Preferences }[],
): string[] {
  const missing: string[] = [];
  if (gridCapacityKw === 0 && tradedCapKwh === undefined && peak === undefined) {
    missing.push(
      "demand-response has no terms from the grid, so trading is open in every slot. " +
        "Set gridCapacityKw, tradedCapKwh or peak under markets.demand-response",
    );
  }
  if (members.every(({ preferences }) => preferences.cutKw === 0)) {
    missing.push(
      "no member in this file offers to cut their use, so only surplus is traded. " +
        "Set cutKw under a member's preferences.demand-response",
    );
  }
  return missing;
}

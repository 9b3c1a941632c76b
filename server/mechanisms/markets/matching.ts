import type { Wh } from "../../core/units.ts";
import { apportion } from "../sharing/apportion.ts";

/** Splits `wh`, at most the sum of the claims, in proportion to them, by largest remainder. */
export function proRata(wh: Wh, claimsWh: readonly Wh[]): Wh[] {
  return apportion(BigInt(wh), claimsWh.map(BigInt)).map(Number);
}

/** Energy between a place in the list of sellers and one in the list of buyers. */
export interface Pair {
  seller: number;
  buyer: number;
  wh: Wh;
}

/** Matches two lists with the same total, in fewer pairs than they have entries together. */
export function pairUp(soldWh: readonly Wh[], boughtWh: readonly Wh[]): Pair[] {
  const pairs: Pair[] = [];
  const unsoldWh = [...soldWh];
  let seller = 0;
  for (const [buyer, wantedWh] of boughtWh.entries()) {
    for (let leftWh = wantedWh; leftWh > 0;) {
      while (unsoldWh[seller] === 0) seller += 1;
      const wh = Math.min(leftWh, unsoldWh[seller]!);
      pairs.push({ seller, buyer, wh });
      unsoldWh[seller]! -= wh;
      leftWh -= wh;
    }
  }
  return pairs;
}

// With the trade fee f taken out of the spread:
//   P_P2P = (sell + buy − f) / 2
//   P_NEU = (P_P2P + buy − f) / 2
import type { DayTariff } from "../../../core/tariff.ts";
import type { PriceMicros } from "../../../core/units.ts";

export interface PeerPrices {
  /** P_P2P, which sellers get. */
  sellerMicros: PriceMicros;
  /** P_NEU, which neutral members get. */
  neutralMicros: PriceMicros;
}

/** Undefined where the tariff leaves nothing to gain by trading. */
export function peerPrices(tariff: DayTariff, slot: number): PeerPrices | undefined {
  const lowest = tariff.exportMicros[slot]!;
  const highest = tariff.importMicros[slot]! - tariff.tradeFeeMicros;
  if (lowest >= highest) return undefined;
  const sellerMicros = Math.floor((lowest + highest) / 2);
  return { sellerMicros, neutralMicros: Math.floor((sellerMicros + highest) / 2) };
}

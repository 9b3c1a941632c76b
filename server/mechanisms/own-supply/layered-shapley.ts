// Shapley values where tariffs differ. Sort the distinct prices: what a kWh is worth to a consumer, less
// the fee, and what it costs a producer. Between two neighbouring prices p < q, let D be the demand of
// the consumers at q or above, and S the supply of the producers at p or below. In merit order, any
// coalition saves
//
//   Σ over these layers of (q − p)·min(D, S).
//
// The Shapley value is linear, so it is the same sum over the game min(D, S) that one tariff gives.
import { shapleyShares } from "../sharing/shapley/shares.ts";
import type { BySide, Party, Pool } from "./pool.ts";

/** Each party's Shapley value of the slot's merit-order saving, in nanos. */
export function layeredShapley({ consumers, producers, feeMicros }: Pool): BySide {
  const values = { consumers: consumers.map(() => 0), producers: producers.map(() => 0) };
  const playersOf = (parties: Party[], side: keyof BySide, fee: number): Player[] =>
    parties.flatMap(({ wh, priceMicros }, member) =>
      wh > 0 ? { side, member, wh, priceMicros: priceMicros - fee } : [],
    );
  const buyers = playersOf(consumers, "consumers", feeMicros);
  const sellers = playersOf(producers, "producers", 0);
  const prices = [...new Set([...buyers, ...sellers].map(({ priceMicros }) => priceMicros))];
  prices.sort((a, b) => a - b);

  for (let layer = 1; layer < prices.length; layer++) {
    const [p, q] = [prices[layer - 1]!, prices[layer]!];
    const players = [
      ...buyers.filter(({ priceMicros }) => priceMicros >= q),
      ...sellers.filter(({ priceMicros }) => priceMicros <= p),
    ];
    const shares = shapleyShares(players.map(({ side, wh }) => (side === "consumers" ? wh : -wh)));
    players.forEach(({ side, member }, at) => (values[side][member]! += (q - p) * shares[at]!));
  }
  return values;
}

interface Player {
  side: keyof BySide;
  member: number;
  wh: number;
  priceMicros: number;
}

// What went through a member's meter, by where it came from or went.
//
// A bill splits a slot as net = traded + shared + grid. A sale that the meter did not deliver is
// bought back there, so those parts can be larger than anything that flowed. These never are.
import type { NetReadings } from "./tariff.ts";
import type { Wh } from "./units.ts";

export const FLOWS = ["fromNeighbours", "fromGrid", "toNeighbours", "toGrid"] as const;

export type Flow = (typeof FLOWS)[number];

/** Beside the flows: energy that was sold and not fed in, and energy that was bought and not drawn. */
export type SlotFlows = Record<Flow | "undelivered" | "unused", Wh>;

/** Each argument is positive towards the member. */
export function flowsIn(netWh: Wh, tradedWh: Wh, sharedWh: Wh): SlotFlows {
  const [drawn, fedIn] = [Math.max(netWh, 0), Math.max(-netWh, 0)];
  const local = tradedWh + sharedWh;
  const fromNeighbours = Math.min(Math.max(local, 0), drawn);
  const toNeighbours = Math.min(Math.max(-local, 0), fedIn);
  return {
    fromNeighbours,
    fromGrid: drawn - fromNeighbours,
    toNeighbours,
    toGrid: fedIn - toNeighbours,
    undelivered: Math.max(-tradedWh - fedIn, 0),
    unused: Math.max(tradedWh - drawn, 0),
  };
}

/** Null where a reading is missing. */
export function flowsThrough(
  day: Record<"netWh" | "tradedWh" | "sharedWh", NetReadings>,
): (SlotFlows | null)[] {
  return day.netWh.map((net, slot) =>
    net === null ? null : flowsIn(net, day.tradedWh[slot] ?? 0, day.sharedWh[slot] ?? 0),
  );
}

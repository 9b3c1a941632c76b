// What went through a member's meter, by where it came from or went.
//
// A bill splits a slot as net = traded + shared + grid. A sale that the meter did not deliver is
// bought back there, so those parts can be larger than anything that flowed. These never are.
import type { Flows } from "./own-supply.ts";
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

interface MeteredDay extends Record<"netWh" | "tradedWh" | "sharedWh", NetReadings> {
  /** Both are given for a member with their own supplier, whose two directions are not netted. */
  own?: { flows: Flows } | undefined;
  receivedWh?: NetReadings | undefined;
  /** On a day with control, `sharedWh` is that of the baseline, and this is what really flowed. */
  meteredSharedWh?: NetReadings | undefined;
}

/** Null where a reading is missing. */
export function flowsThrough(day: MeteredDay): (SlotFlows | null)[] {
  return day.netWh.map((net, slot) => {
    if (net === null) return null;
    const shared = (day.meteredSharedWh ?? day.sharedWh)[slot] ?? 0;
    if (!day.own) return flowsIn(net, day.tradedWh[slot] ?? 0, shared);
    const [drawn, received] = [day.own.flows.import.meteredWh[slot]!, day.receivedWh![slot]!];
    const { toNeighbours, toGrid } = flowsIn(net - drawn, 0, shared - received);
    return { ...flowsIn(drawn, 0, received), toNeighbours, toGrid };
  });
}

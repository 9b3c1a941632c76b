// What a member's forecast leaves them to trade.
import type { Leg } from "../../server/client/orders.ts";
import { sum } from "../../server/core/units.ts";
import type { Wh } from "../../server/core/units.ts";
import type { Forecast } from "../../server/http/api/account.ts";
import type { SlotRange } from "../ui/slot-range.tsx";

const STEP_WH = 100;

/** An order is far beyond a forecast once more than this part of it has nothing behind it. */
const TOLERATED_PART = 1 / 3;

/** In each slot, what they will have spare or need, less what they have ordered already. */
export function roomFor(side: "offer" | "bid", forecast: Forecast): Wh[] | undefined {
  const { netWh, sellingWh, buyingWh } = forecast;
  return netWh?.map((net, slot) =>
    Math.max(side === "offer" ? -net - sellingWh[slot]! : net - buyingWh[slot]!, 0),
  );
}

/** The largest order that fits the room in every slot when it is spread evenly. */
export function suggest(room: readonly Wh[]): { range: SlotRange; wh: Wh } | undefined {
  let best: ReturnType<typeof suggest>;
  for (let from = 0; from < room.length; from++) {
    let least = Infinity;
    for (let until = from + 1; until <= room.length; until++) {
      least = Math.min(least, room[until - 1]!);
      const wh = Math.floor((least * (until - from)) / STEP_WH) * STEP_WH;
      if (wh > (best?.wh ?? 0)) best = { range: { from, until }, wh };
    }
  }
  return best;
}

/** The energy of an order that the forecast does not cover, if that is a lot. */
export function farBeyond(room: readonly Wh[], legs: readonly Leg[]): Wh | undefined {
  const uncovered = sum(legs.map(({ slot, wh }) => Math.max(wh - room[slot]!, 0)));
  const ordered = sum(legs.map(({ wh }) => wh));
  return uncovered > Math.max(ordered * TOLERATED_PART, STEP_WH) ? uncovered : undefined;
}

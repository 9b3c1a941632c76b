// The battery game: each owner schedules their battery to make their own Shapley bill least.
//
// One more Wh costs a member with net energy x
//
//   base + own·[x > 0] + pooled·Σ over coalitions C that hold them of w(C)·[X(C) > 0],
//
// a price that rises with x, so an owner sees that chasing a cheap slot makes it dearer. Owners take
// turns. Whatever one of them gains, the potential Σ w(C)·v(C) loses, so the turns come to an end.
import type { DayTariff } from "../../core/tariff.ts";
import { canonicalOrder } from "../sharing/canonical-order.ts";
import { follow, limitsOf } from "./battery.ts";
import type { Home, Limits, Schedule } from "./battery.ts";
import { bestSchedule, costOf } from "./best-schedule.ts";
import type { Tier } from "./best-schedule.ts";
import { coalitionsOf } from "./coalitions.ts";
import type { Coalition } from "./coalitions.ts";
import { slotPricesOf } from "./slot-prices.ts";
import type { SlotPrices } from "./slot-prices.ts";

const MAX_ROUNDS = 200;

/** An owner moves only to gain more than this much energy costs at the day's highest price. */
const LEAST_GAIN_WH = 1;

interface GameOutcome {
  schedules: Schedule[];
  /** Counts the last round, in which nobody moved. */
  rounds: number;
  converged: boolean;
}

/** A coalition's weight, and its net energy in each slot as the batteries now stand. */
interface Pool {
  weight: number;
  netWh: Float64Array;
}

interface Owner {
  netWh: Home["netWh"];
  limits: Limits;
  storedWh: number;
  schedule: Schedule;
  pools: Pool[];
}

/** The owner's price in one slot, by their battery's action, while the others stand still. */
function tiersOf(owner: Owner, slot: number, { base, pooled, own }: SlotPrices): Tier[] {
  const { pools, limits, schedule } = owner;
  const count = pools.length + 1;
  const riseOf = (index: number): number =>
    index < pools.length ? pooled * pools[index]!.weight : own;

  // A corner is the action at which a pool, or the home, turns to import. Each is packed with its
  // index into one number, as numbers sort several times faster than objects.
  const corners = new Float64Array(count);
  let reachable = 0;
  let price = base;
  for (let index = 0; index < count; index++) {
    const wh =
      index < pools.length ? schedule[slot]! - pools[index]!.netWh[slot]! : -owner.netWh[slot]!;
    if (wh <= -limits.slotWh) price += riseOf(index);
    else if (wh < limits.slotWh) corners[reachable++] = wh * count + index;
  }

  const tiers: Tier[] = [];
  for (const corner of corners.subarray(0, reachable).sort()) {
    const toWh = Math.floor(corner / count);
    if (toWh !== tiers.at(-1)?.toWh) tiers.push({ toWh, price });
    price += riseOf(corner - toWh * count);
  }
  tiers.push({ toWh: Infinity, price });
  return tiers;
}

/** Lets an owner change to their best schedule. Says whether they did. */
function takeTurn(owner: Owner, prices: readonly SlotPrices[], leastGain: number): boolean {
  const tiers = prices.map((slotPrices, slot) => tiersOf(owner, slot, slotPrices));
  const { limits, storedWh } = owner;
  const best = follow(limits, bestSchedule(limits, tiers, storedWh), storedWh);
  if (costOf(owner.schedule, tiers) - costOf(best, tiers) <= leastGain) return false;
  best.forEach((wh, slot) => {
    for (const pool of owner.pools) pool.netWh[slot]! += wh - owner.schedule[slot]!;
    owner.schedule[slot] = wh;
  });
  return true;
}

function poolOf({ members, weight }: Coalition, homes: readonly Home[], slots: number): Pool {
  const netWh = new Float64Array(slots);
  for (const member of members) homes[member]!.netWh.forEach((wh, slot) => (netWh[slot]! += wh));
  return { weight, netWh };
}

/** @param onRound Sees the schedules after each round. The next round changes them in place. */
export function playBatteryGame(
  tariff: DayTariff,
  homes: readonly Home[],
  onRound?: (schedules: readonly Schedule[]) => void,
): GameOutcome {
  const { order } = canonicalOrder(homes.map(({ netWh }) => netWh));
  const schedules = homes.map(({ netWh }) => netWh.map(() => 0));
  const owners = new Map<number, Owner>();
  for (const member of order) {
    const { netWh, battery, storedWh = 0 } = homes[member]!;
    if (!battery) continue;
    const limits = limitsOf(battery, tariff);
    owners.set(member, { netWh, limits, storedWh, schedule: schedules[member]!, pools: [] });
  }
  for (const coalition of owners.size > 0 ? coalitionsOf(order) : []) {
    const pool = poolOf(coalition, homes, tariff.slots);
    for (const member of coalition.members) owners.get(member)?.pools.push(pool);
  }

  const prices = slotPricesOf(tariff);
  const highest = Math.max(1, ...[...tariff.importMicros, ...tariff.exportMicros].map(Math.abs));
  for (let rounds = 1; rounds <= MAX_ROUNDS; rounds++) {
    const moves = [...owners.values()].map((owner) =>
      takeTurn(owner, prices, LEAST_GAIN_WH * highest),
    );
    onRound?.(schedules);
    if (!moves.includes(true)) return { schedules, rounds, converged: true };
  }
  return { schedules, rounds: MAX_ROUNDS, converged: false };
}

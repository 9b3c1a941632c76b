// A cluster of members pools its batteries' capacity and power. The energy in the pool belongs to
// whoever stored it. In each slot, for each member:
//
//   share −= ⌈drawn / discharge efficiency⌉    drawn ≤ the member's deficit
//   share += ⌊charged · charge efficiency⌋     charged ≤ the member's surplus
//
// Power and room that do not suffice for all are split pro rata. Rounding counts as a loss.
import type { Battery } from "../../core/community.ts";
import type { NetReadings } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";

const DEFAULT_CLUSTER_SIZE = 5;

/** Efficiencies count in millionths. */
const LOSSLESS = 1e6;

interface StorageMember {
  /** What the member brings to the pool, if anything. */
  battery?: Battery | undefined;
  /** The pool does nothing for a member in a slot without a reading. */
  netWh: NetReadings;
  /** The member's share at the start, as an earlier day left it. Empty by default. */
  shareWh?: Wh | undefined;
}

/** A member's use of the pool: share at the end = share at the start + charged − drawn − lost. */
export interface StorageAccount {
  /** To add to the member's net energy in each slot. Positive while they charge. */
  changeWh: Wh[];
  chargedWh: Wh;
  drawnWh: Wh;
  lostWh: Wh;
  shareWh: Wh;
}

interface Pool {
  capacityWh: Wh;
  /** The most that can go in, and the most that can come out, in one slot. */
  slotWh: Wh;
  chargeEfficiency: number;
  dischargeEfficiency: number;
}

/**
 * Runs shared storage over the slots given, and returns one account per member, in their order.
 * Each run of `clusterSize` members in the list is a cluster, and the last may be smaller.
 */
export function shareStorage(
  members: readonly StorageMember[],
  slotMinutes: number,
  clusterSize: number = DEFAULT_CLUSTER_SIZE,
): StorageAccount[] {
  if (!Number.isInteger(clusterSize) || clusterSize < 1) {
    throw new RangeError(`A cluster needs a whole number of members, not ${clusterSize}.`);
  }
  const accounts: StorageAccount[] = [];
  for (let first = 0; first < members.length; first += clusterSize) {
    accounts.push(...runCluster(members.slice(first, first + clusterSize), slotMinutes));
  }
  return accounts;
}

function runCluster(members: readonly StorageMember[], slotMinutes: number): StorageAccount[] {
  const slots = members[0]!.netWh.length;
  const accounts = members.map(({ shareWh = 0 }): StorageAccount => {
    return { changeWh: new Array<Wh>(slots).fill(0), chargedWh: 0, drawnWh: 0, lostWh: 0, shareWh };
  });
  const pool = poolOf(members, slotMinutes);
  if (!pool) return accounts;
  for (let slot = 0; slot < slots; slot++) {
    const netWh = members.map((member) => member.netWh[slot] ?? 0);
    draw(pool, accounts, netWh, slot);
    charge(pool, accounts, netWh, slot);
  }
  return accounts;
}

/** The members' batteries as one, with their efficiencies weighted by capacity. */
function poolOf(members: readonly StorageMember[], slotMinutes: number): Pool | undefined {
  const batteries = members.flatMap(({ battery }) => battery ?? []);
  const capacityKwh = sum(batteries.map((battery) => battery.capacityKwh));
  if (capacityKwh === 0) return undefined;
  const powerKw = sum(batteries.map((battery) => battery.powerKw));
  const meanOf = (key: "chargeEfficiency" | "dischargeEfficiency"): number => {
    const weighted = sum(batteries.map((battery) => battery[key] * battery.capacityKwh));
    return Math.max(1, Math.round((LOSSLESS * weighted) / capacityKwh));
  };
  return {
    capacityWh: Math.round(capacityKwh * 1000),
    slotWh: Math.floor((Math.round(powerKw * 1000) * slotMinutes) / 60),
    chargeEfficiency: meanOf("chargeEfficiency"),
    dischargeEfficiency: meanOf("dischargeEfficiency"),
  };
}

function draw(pool: Pool, accounts: StorageAccount[], netWh: readonly Wh[], slot: number): void {
  const wantedWh = accounts.map(({ shareWh }, member) => {
    const deliverableWh = Math.floor((shareWh * pool.dischargeEfficiency) / LOSSLESS);
    return Math.min(Math.max(0, netWh[member]!), deliverableWh);
  });
  ration(wantedWh, pool.slotWh).forEach((drawnWh, member) => {
    const account = accounts[member]!;
    const takenWh = Math.ceil((drawnWh * LOSSLESS) / pool.dischargeEfficiency);
    account.changeWh[slot]! -= drawnWh;
    account.drawnWh += drawnWh;
    account.lostWh += takenWh - drawnWh;
    account.shareWh -= takenWh;
  });
}

function charge(pool: Pool, accounts: StorageAccount[], netWh: readonly Wh[], slot: number): void {
  const roomWh = Math.max(0, pool.capacityWh - sum(accounts.map((account) => account.shareWh)));
  const intakeWh = Math.floor((roomWh * LOSSLESS) / pool.chargeEfficiency);
  const surplusWh = netWh.map((net) => Math.max(0, -net));
  ration(surplusWh, Math.min(intakeWh, pool.slotWh)).forEach((chargedWh, member) => {
    const storedWh = Math.floor((chargedWh * pool.chargeEfficiency) / LOSSLESS);
    if (storedWh === 0) return;
    const account = accounts[member]!;
    account.changeWh[slot]! += chargedWh;
    account.chargedWh += chargedWh;
    account.lostWh += chargedWh - storedWh;
    account.shareWh += storedWh;
  });
}

/** Rounds every part down, so that equal members get equal parts wherever they are listed. */
function ration(wantedWh: readonly Wh[], availableWh: Wh): readonly Wh[] {
  const totalWh = sum(wantedWh);
  if (totalWh <= availableWh) return wantedWh;
  return wantedWh.map((wh) => Number((BigInt(wh) * BigInt(availableWh)) / BigInt(totalWh)));
}

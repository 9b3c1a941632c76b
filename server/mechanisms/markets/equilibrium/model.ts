// A community's day as an exchange game: the tariff as its terms, and members as its prosumers.
import type { Battery, Location } from "../../../core/community.ts";
import type { DayTariff } from "../../../core/tariff.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import { isWithin } from "../clock.ts";
import type { Order, Outlook } from "../market.ts";
import { MAX_PAIRWISE_MEMBERS } from "./game.ts";
import type { Deferrable, PairwiseEfficiency, Prosumer, SlotTerms, Storage } from "./game.ts";
import type { Preferences, Settings } from "./settings.ts";

/** What shapes a member's plan. */
export type Household = Omit<Outlook<Preferences>, "limits">;

/** However far apart two members are, distance takes no more than this share. */
export const MAX_DISTANCE_LOSS = 0.5;

const kwh = (energy: Wh): number => energy / 1000;
const perKwh = (price: PriceMicros): number => price / 1e6;

/** @param locations One for each prosumer. Without them, or with too many, distance plays no part. */
export function termsOf(
  tariff: DayTariff,
  settings: Settings,
  locations?: readonly (Location | undefined)[],
): SlotTerms[] {
  const pairwise = locations && settings.lossPerKm > 0 && locations.length <= MAX_PAIRWISE_MEMBERS;
  const peerEfficiency = pairwise ? byDistance(locations, settings) : settings.peerEfficiency;
  return tariff.importMicros.map((importMicros, slot) => {
    // Neither buying to export nor losing energy on purpose may pay, because no meter would show it.
    const feedIn = perKwh(Math.min(tariff.exportMicros[slot]!, importMicros));
    return {
      gridBase: perKwh(importMicros),
      gridSlope: perKwh(tariff.slopeMicros),
      ownSlope: perKwh(tariff.slopeMicros),
      feedIn,
      fee: perKwh(tariff.tradeFeeMicros),
      gridEfficiency: feedIn < 0 ? 1 : settings.gridEfficiency,
      peerEfficiency: feedIn < 0 ? 1 : peerEfficiency,
    };
  });
}

/** Zero where either place is unknown. */
export function squareMetresApart(a: Location | undefined, b: Location | undefined): number {
  return a && b ? (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) : 0;
}

function byDistance(
  locations: readonly (Location | undefined)[],
  { peerEfficiency, lossPerKm }: Settings,
): PairwiseEfficiency {
  return locations.map((buyer) => {
    return Float64Array.from(locations, (seller) => {
      const km = Math.sqrt(squareMetresApart(buyer, seller)) / 1000;
      return peerEfficiency * Math.max(1 - MAX_DISTANCE_LOSS, Math.exp(-lossPerKm * km));
    });
  });
}

/**
 * The load is the forecast at the grid's price, and follows the line
 *
 *   load = forecast·(1 + elasticity·(1 − value / grid's price)).
 */
export function prosumerOf(household: Household, slots: readonly SlotTerms[]): Prosumer {
  const { tariff, netWh, generationWh, battery, preferences } = household;
  const { elasticity, flexibility } = preferences;
  const curves = netWh.map((net, slot) => {
    const loadWh = Math.max(0, net + Math.max(0, generationWh?.[slot] ?? 0));
    const [load, generation] = [kwh(loadWh), kwh(loadWh - net)];
    const price = slots[slot]!.gridBase / slots[slot]!.gridEfficiency;
    if (elasticity < 1e-6 || load === 0 || price <= 0) {
      return { beta: 0, zeta: 0, minLoad: load, maxLoad: load, generation };
    }
    return {
      beta: price * (1 + 1 / elasticity),
      zeta: price / (2 * elasticity * load),
      minLoad: load * (1 - flexibility),
      maxLoad: load * (1 + flexibility),
      generation,
    };
  });
  return {
    beta: curves.map((curve) => curve.beta),
    zeta: curves.map((curve) => curve.zeta),
    minLoad: curves.map((curve) => curve.minLoad),
    maxLoad: curves.map((curve) => curve.maxLoad),
    generation: curves.map((curve) => curve.generation),
    battery: battery && storageOf(battery, tariff),
    deferrable: deferrableOf(household),
  };
}

/** A limit order as a prosumer who values each kWh of it at the limit. */
export function prosumerOfOrder(
  { legs }: Order,
  slots: readonly SlotTerms[],
  settings: Settings,
): Prosumer {
  const series = (): number[] => slots.map(() => 0);
  const [beta, maxLoad, generation] = [series(), series(), series()];
  for (const { slot, side, wh, limitMicros } of legs) {
    // A bid's limit is for energy before losses.
    const lossy = side === "bid" && slots[slot]!.peerEfficiency !== 1;
    beta[slot] = perKwh(limitMicros) / (lossy ? settings.peerEfficiency : 1);
    maxLoad[slot] = kwh(wh);
    generation[slot] = side === "bid" ? 0 : kwh(wh);
  }
  return { beta, zeta: series(), minLoad: series(), maxLoad, generation };
}

function storageOf(battery: Battery, { slotMinutes }: DayTariff): Storage {
  return {
    capacity: battery.capacityKwh,
    initial: 0,
    maxPerSlot: (battery.powerKw * slotMinutes) / 60,
    chargeEfficiency: battery.chargeEfficiency,
    dischargeEfficiency: battery.dischargeEfficiency,
  };
}

function deferrableOf({ tariff, clockMinutes, preferences }: Household): Deferrable | undefined {
  const { deferrable } = preferences;
  if (!deferrable) return undefined;
  const maxPerSlot = clockMinutes.map((start) => {
    const minutes = Array.from({ length: tariff.slotMinutes }, (_, minute) => start + minute);
    const open = minutes.filter((minute) => isWithin(deferrable, minute));
    return (deferrable.powerKw * open.length) / 60;
  });
  return { energy: deferrable.energyKwh, maxPerSlot };
}

// What stored energy is worth, by backward dynamic programming. With V the cost still to come,
//
//   V(slot, level) = mean over the slot's cases of min over draws of cost(draw) + V(slot + 1, level′).
//
// V is convex in the level, so it is kept as its falling slope: the worth of a stored kWh in each of
// a few equal layers. The minimum then merges two sorted lists: the next slot's layers, and the
// steps of this slot's cost. A battery takes its share of each case as if the others did likewise.
import type { Limits } from "../batteries/battery.ts";
import type { Outlook, SlotOutlook } from "./messages.ts";

const LAYERS = 24;

/** Energy keeps this share of its worth for a slot, so of two equal chances the earlier is taken. */
const KEPT_PER_SLOT = 1 - 1e-5;

/** Charging and discharging, each above the import limit, while importing, and while exporting. */
const MOST_STEPS = 6;

/** One case's cost, from full charge down to full discharge: stored Wh, and the price of each. */
const widths = new Float64Array(MOST_STEPS);
const prices = new Float64Array(MOST_STEPS);

/** For each slot of the outlook, the worth of a kWh in each layer as it ends, the lowest layer first. */
export function storedValues(limits: Limits, outlook: Outlook): Float64Array[] {
  const { slots, limitWh, shares } = outlook;
  const all = new Float64Array(slots.length * LAYERS);
  const values = slots.map((_, at) => all.subarray(at * LAYERS, (at + 1) * LAYERS));
  writeFinalValues(limits, slots, values.at(-1)!);
  const reach = (wh: number): number => Math.max(-limits.slotWh, Math.min(limits.slotWh, wh));
  for (let at = slots.length - 1; at > 0; at--) {
    const slot = slots[at]!;
    const corners = (caseWh: number, importWh: number): number =>
      reach(shares.battery * (importWh - caseWh - slot.loadsWh));
    let alike = 0;
    slot.casesWh.forEach((caseWh, index) => {
      const balanceWh = corners(caseWh, 0);
      const fullWh = limitWh === null ? limits.slotWh : corners(caseWh, limitWh);
      const nextWh = slot.casesWh[index + 1];
      alike++;
      const isRepeated =
        nextWh !== undefined &&
        corners(nextWh, 0) === balanceWh &&
        (limitWh === null || corners(nextWh, limitWh) === fullWh);
      if (isRepeated) return;
      const steps = writeSteps(limits, slot, balanceWh, fullWh);
      const weight = (KEPT_PER_SLOT * alike) / slot.casesWh.length;
      addMerged(limits, steps, values[at]!, weight, values[at - 1]!);
      alike = 0;
    });
  }
  return values;
}

/** Beyond the outlook, the first kWh spares the cheapest import and the last is only exported. */
function writeFinalValues(limits: Limits, slots: readonly SlotOutlook[], out: Float64Array): void {
  const worthAt = (price: number): number =>
    Math.max(0, price - limits.wearMicros) * limits.dischargeEfficiency;
  const first = worthAt(Math.min(...slots.map((slot) => slot.importMicros)));
  const last = Math.min(first, worthAt(Math.min(...slots.map((slot) => slot.exportMicros))));
  for (let layer = 0; layer < LAYERS; layer++) {
    out[layer] = first + ((last - first) * (layer + 0.5)) / LAYERS;
  }
}

/**
 * Fills `widths` and `prices`, and gives the number of steps. The community imports at draws above
 * `balanceWh`, and passes its limit above `fullWh`.
 */
function writeSteps(limits: Limits, slot: SlotOutlook, balanceWh: number, fullWh: number): number {
  const { slotWh, chargeEfficiency, dischargeEfficiency, wearMicros } = limits;
  let steps = 0;
  let fromWh = slotWh;
  while (fromWh > -slotWh) {
    let price = slot.exportMicros;
    let toWh = -slotWh;
    if (fromWh > fullWh) {
      price = slot.scarceMicros;
      toWh = fullWh;
    } else if (fromWh > balanceWh) {
      price = slot.importMicros;
      toWh = balanceWh;
    }
    const isCharging = fromWh > 0;
    if (isCharging) toWh = Math.max(toWh, 0);
    const storedPerWh = isCharging ? chargeEfficiency : 1 / dischargeEfficiency;
    const perStored = (isCharging ? price : price - wearMicros) / storedPerWh;
    widths[steps] = (fromWh - toWh) * storedPerWh;
    // Negative prices, and exports that earn more than imports cost, would make the cost concave.
    prices[steps] = steps > 0 ? Math.min(perStored, prices[steps - 1]!) : perStored;
    steps++;
    fromWh = toWh;
  }
  return steps;
}

/** Merges the steps with the later layers, dearest first, and adds each layer's mean to `out`. */
function addMerged(
  limits: Limits,
  steps: number,
  later: Float64Array,
  weight: number,
  out: Float64Array,
): void {
  const layersPerWh = LAYERS / limits.capacityWh;
  // The merged list starts at the level from which a full charge would only just reach empty.
  let level = -limits.slotWh * limits.chargeEfficiency * layersPerWh;
  let step = 0;
  let next = 0;
  let layer = 0;
  while (layer < LAYERS && (step < steps || next < LAYERS)) {
    const takesStep = step < steps && (next === LAYERS || prices[step]! > later[next]!);
    const worth = weight * (takesStep ? prices[step]! : later[next]!);
    const end = level + (takesStep ? widths[step]! * layersPerWh : 1);
    if (takesStep) step++;
    else next++;
    if (end > 0) {
      if (level < 0) level = 0;
      for (; layer < LAYERS && layer + 1 <= end; level = ++layer) {
        out[layer]! += worth * (layer + 1 - level);
      }
      if (layer < LAYERS) out[layer]! += worth * (end - level);
    }
    level = end;
  }
}

/** The draw that is best at a price, before the battery's power is minded. It falls with the price. */
export function wishAt(
  limits: Limits,
  values: Float64Array,
  levelWh: number,
  priceMicros: number,
): number {
  const levelWorth = (worth: number): number => {
    let low = 0;
    for (let high = LAYERS; low < high;) {
      const middle = (low + high) >> 1;
      if (values[middle]! > worth) low = middle + 1;
      else high = middle;
    }
    return (low * limits.capacityWh) / LAYERS;
  };
  const { chargeEfficiency, dischargeEfficiency, wearMicros } = limits;
  const fillWh = levelWorth(priceMicros / chargeEfficiency);
  if (fillWh > 0 && fillWh > levelWh) return (fillWh - levelWh) / chargeEfficiency;
  const keepWh = levelWorth((priceMicros - wearMicros) * dischargeEfficiency);
  return Math.min(0, keepWh - levelWh) * dischargeEfficiency;
}

import type { DayTariff } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { sharingRule } from "../../mechanisms/sharing/rules.ts";
import { slotsOf } from "../../mechanisms/sharing/slots.ts";

/** In millionths per kWh. Where nothing is shared they are the supplier's. */
export interface InternalPrices {
  buy: number;
  sell: number;
  isShared: boolean;
}

/** The paper's equation 4: in each slot, the buyers' and the sellers' bills over their energy. */
export function internalPrices(
  ruleName: string,
  tariff: DayTariff,
  readings: readonly Wh[][],
): InternalPrices[] {
  const rule = sharingRule(ruleName);
  return slotsOf(tariff, readings).map((slot) => {
    const [buy, sell] = [tariff.importMicros[slot.index]!, tariff.exportMicros[slot.index]!];
    if (rule.kind !== "per-slot" || slot.sharedWh === 0) return { buy, sell, isShared: false };
    const buyersWh = sum(rule.split(slot, tariff).filter((_, member) => slot.netWh[member]! > 0));
    return {
      buy: buy - (slot.spreadMicros * buyersWh) / slot.deficitWh,
      sell: sell + (slot.spreadMicros * (slot.sharedWh - buyersWh)) / slot.surplusWh,
      isShared: true,
    };
  });
}

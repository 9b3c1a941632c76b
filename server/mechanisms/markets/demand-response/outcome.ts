// What a cleared slot means for each party, in kWh and the currency (sections 3.3 and 4.2):
//   seller   W = ln(1 + unsold surplus)     U = sales + unsold·sell + k·W
//   neutral  W = ln(1 + max(0, D − S))      U = sales·W
//   buyer                                   U = −(purchases + fees + unmet·buy)
//   grid                                    U = supplied·buy − taken·sell − generation cost
// These are for reports. No trade depends on them.
import type { DayTariff } from "../../../core/tariff.ts";
import { sum } from "../../../core/units.ts";
import type { Wh } from "../../../core/units.ts";
import type { Book, Side, Trade } from "../market.ts";
import { legsBySlot } from "../placed-legs.ts";
import type { PlacedLeg } from "../placed-legs.ts";
import { totalWh } from "./parties.ts";

/** The two constants that the paper leaves open, in the currency. */
interface UtilityModel {
  /** k: what a unit of willingness is worth to a seller. */
  willingnessValue: number;
  /** Per kWh that the grid supplies beyond what it takes. */
  generationCost: number;
}

export interface LegOutcome extends PlacedLeg {
  tradedWh: Wh;
  /** Money received, from neighbours and the grid together. Negative for a buyer. */
  income: number;
  /** The paper defines none for buyers. */
  willingness: number | null;
  utility: number;
}

export interface SlotOutcome {
  legs: LegOutcome[];
  /** The effective prices per kWh. Null where a side is empty. */
  buyersPay: number | null;
  sellersGet: number | null;
  gridUtility: number;
}

export function slotOutcomes(
  book: Omit<Book, "seed">,
  trades: readonly Trade[],
  model: UtilityModel,
): SlotOutcome[] {
  return legsBySlot(book).map((placed, slot) => {
    const slotTrades = trades.filter((trade) => trade.slot === slot);
    const shortfallKwh = (totalWh(onSide(placed, "bid")) - totalWh(onSide(placed, "offer"))) / 1000;
    const legs = placed.map((leg) => {
      const own = slotTrades.filter(({ offer, bid }) => offer === leg.order || bid === leg.order);
      return legOutcome(leg, own, book.tariff, shortfallKwh, model);
    });

    const suppliedWh = untradedWh(onSide(legs, "bid"));
    const takenWh = untradedWh(onSide(legs, "offer"));
    const gridUtility =
      worth(suppliedWh, book.tariff.importMicros[slot]!) -
      worth(takenWh, book.tariff.exportMicros[slot]!) -
      (Math.max(0, suppliedWh - takenWh) / 1000) * model.generationCost;
    const buyersGet = incomePerKwh(onSide(legs, "bid"));
    const sellersGet = incomePerKwh(onSide(legs, "offer"));
    return { legs, buyersPay: buyersGet === null ? null : -buyersGet, sellersGet, gridUtility };
  });
}

function legOutcome(
  leg: PlacedLeg,
  trades: readonly Trade[],
  tariff: DayTariff,
  shortfallKwh: number,
  model: UtilityModel,
): LegOutcome {
  const tradedWh = totalWh(trades);
  const restWh = leg.wh - tradedWh;
  const value = sum(trades.map(({ wh, priceMicros }) => worth(wh, priceMicros)));
  switch (leg.side) {
    case "bid": {
      const fees = worth(tradedWh, tariff.tradeFeeMicros);
      const income = -(value + fees + worth(restWh, tariff.importMicros[leg.slot]!));
      return { ...leg, tradedWh, income, willingness: null, utility: income };
    }
    case "offer": {
      const income = value + worth(restWh, tariff.exportMicros[leg.slot]!);
      const willingness = Math.log1p(restWh / 1000);
      const utility = income + model.willingnessValue * willingness;
      return { ...leg, tradedWh, income, willingness, utility };
    }
    case "cut": {
      const willingness = Math.log1p(Math.max(0, shortfallKwh));
      return { ...leg, tradedWh, income: value, willingness, utility: value * willingness };
    }
  }
}

export function onSide<L extends PlacedLeg>(legs: readonly L[], side: Side): L[] {
  return legs.filter((leg) => leg.side === side);
}

function untradedWh(legs: readonly LegOutcome[]): Wh {
  return sum(legs.map((leg) => leg.wh - leg.tradedWh));
}

function incomePerKwh(legs: readonly LegOutcome[]): number | null {
  return legs.length > 0 ? (1000 * sum(legs.map((leg) => leg.income))) / totalWh(legs) : null;
}

function worth(wh: Wh, priceMicros: number): number {
  return (wh * priceMicros) / 1e9;
}

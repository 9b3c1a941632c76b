// The schedules that make the community's cost least, as a linear program in kWh:
//
//   minimise Σ over slots of base·X + pooled·max(X, 0) + own·D + wear·discharge
//   where    level′ = level + chargeEfficiency·charge − discharge/dischargeEfficiency.
//
// That is exact while no price is negative and exports earn no more than imports cost. Beyond that
// the cost is not convex, and the result is a good schedule that may not be the best.
import type { DayTariff } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import { limitsOf, meteredFor } from "./battery.ts";
import type { Home, Limits } from "./battery.ts";
import { LinearProgram } from "./linear-program.ts";
import type { Term } from "./linear-program.ts";
import { slotPricesOf } from "./slot-prices.ts";
import type { SlotPrices } from "./slot-prices.ts";

const WH_PER_KWH = 1000;

/** In millionths per kWh. It settles ties in favour of leaving a battery alone. */
const TIE_MICROS = 0.01;

/** One battery's variables in one slot. */
interface Action {
  charge: number;
  discharge: number;
}

/** Adds price·max(net + the actions, 0) to the cost. */
function priceDeficit(
  program: LinearProgram,
  price: number,
  netWh: number,
  actions: readonly Action[],
): void {
  if (price <= 0) return;
  const terms = actions.flatMap(({ charge, discharge }): Term[] => [
    [charge, -1],
    [discharge, 1],
  ]);
  program.constrain([[program.variable(price), 1], ...terms], netWh / WH_PER_KWH);
}

function addBattery(
  program: LinearProgram,
  limits: Limits,
  { netWh, storedWh = 0 }: Home,
  prices: readonly SlotPrices[],
): Action[] {
  let before: Term[] = [];
  return prices.map(({ base, own }, slot) => {
    // Where exports earn more than imports cost, the home keeps the price of its metered direction.
    const price = own < 0 && netWh[slot]! > 0 ? base + own : base;
    const charge = program.variable(TIE_MICROS + price, limits.slotWh / WH_PER_KWH);
    const discharge = program.variable(
      TIE_MICROS + limits.wearMicros - price,
      limits.slotWh / WH_PER_KWH,
    );
    const level = program.variable(0, limits.capacityWh / WH_PER_KWH);
    const flows: Term[] = [
      [charge, limits.chargeEfficiency],
      [discharge, -1 / limits.dischargeEfficiency],
    ];
    const given = slot === 0 ? -storedWh / WH_PER_KWH : 0;
    program.constrain([...before, ...flows, [level, -1]], given, given);
    before = [[level, 1]];
    priceDeficit(program, own, netWh[slot]!, [{ charge, discharge }]);
    return { charge, discharge };
  });
}

function gainWh(values: Float64Array, limits: Limits, { charge, discharge }: Action): number {
  const kwh =
    values[charge]! * limits.chargeEfficiency - values[discharge]! / limits.dischargeEfficiency;
  return kwh * WH_PER_KWH;
}

/** Each home's battery action in each slot, in Wh at the meter. */
export async function centralOptimum(
  tariff: DayTariff,
  homes: readonly Home[],
): Promise<number[][]> {
  const prices = slotPricesOf(tariff);
  const program = new LinearProgram();
  const byHome = homes.map((home) => {
    const limits = home.battery && limitsOf(home.battery, tariff);
    return limits && { limits, actions: addBattery(program, limits, home, prices) };
  });
  const batteries = byHome.filter((battery) => battery !== undefined);
  if (batteries.length === 0) return homes.map(() => []);
  prices.forEach(({ pooled }, slot) => {
    const actions = batteries.map((battery) => battery.actions[slot]!);
    priceDeficit(program, pooled, sum(homes.map(({ netWh }) => netWh[slot]!)), actions);
  });

  let values = await program.solve();
  // At a negative price the program wastes energy by charging and discharging at once, which no
  // battery can. Hold each to the direction that it leant in, and solve again.
  const negative = [...prices.keys()].filter((slot) => {
    return Math.min(tariff.importMicros[slot]!, tariff.exportMicros[slot]!) < 0;
  });
  for (const { limits, actions } of batteries) {
    for (const action of negative.map((slot) => actions[slot]!)) {
      program.holdAtZero(gainWh(values, limits, action) < 0 ? action.charge : action.discharge);
    }
  }
  if (negative.length > 0) values = await program.solve();

  return byHome.map((battery) => {
    if (!battery) return [];
    const { limits, actions } = battery;
    return actions.map((action) => meteredFor(limits, gainWh(values, limits, action)));
  });
}

// An exchange game as one quadratic program. It shares no code with the price iteration.
import type { EquilibriumCase } from "../../server/community/equilibrium-case.ts";
import { QuadraticProgram } from "./quadratic-program.ts";
import type { Terms } from "./quadratic-program.ts";

interface CentralOptimum {
  potential: number;
  /** By slot. Empty with pairwise efficiencies. */
  price: number[];
  gridLoad: number[];
  /** By member and then by slot. */
  load: number[][];
  solveMs: number;
}

/** A member's load in each slot, and all that they draw from their connection and generation. */
export function addHome(
  program: QuadraticProgram,
  member: EquilibriumCase["members"][number],
): { load: number[]; uses: Terms[] } {
  const { beta, zeta, minLoad, maxLoad, battery, deferrable } = member;
  const load = beta.map((linear, slot) => {
    return program.variable({ min: minLoad[slot], max: maxLoad[slot], linear, quadratic: zeta });
  });
  const uses = load.map((variable): Terms => [[variable, 1]]);
  if (battery) {
    let before: Terms = [];
    for (const [slot, terms] of uses.entries()) {
      const charge = program.variable({ max: battery.maxPerSlot });
      const discharge = program.variable({ max: battery.maxPerSlot });
      const stored: Terms = [
        ...before,
        [charge, battery.chargeEfficiency],
        [discharge, -1 / battery.dischargeEfficiency],
      ];
      if (slot < uses.length - 1) {
        // The level, counted from where the day began.
        const { initial, capacity } = battery;
        const level = program.variable({ min: -initial, max: capacity - initial });
        stored.push([level, -1]);
        before = [[level, 1]];
      }
      program.equate(stored, 0);
      terms.push([charge, 1], [discharge, -1]);
    }
  }
  if (deferrable) {
    const deferred = uses.slice(deferrable.from, deferrable.to).map((terms): Terms[number] => {
      terms.push([program.variable({ max: deferrable.maxPerSlot }), 1]);
      return terms.at(-1)!;
    });
    program.equate(deferred, deferrable.energy);
  }
  return { load, uses };
}

export function solveCentrally(content: EquilibriumCase, tolerance: number): CentralOptimum {
  const { gridBase, gridSlope, feedIn, gridEfficiency, peerEfficiency, members, fee = 0 } = content;
  const program = new QuadraticProgram();
  const homes = members.map((member) => addHome(program, member));
  const clearings: number[] = [];
  const gridLoads = gridBase.map((base, slot) => {
    const balances = homes.map(({ uses }) => uses[slot]!);
    if (typeof peerEfficiency === "number") {
      const market = balances.flatMap((balance): Terms => {
        const [sold, bought] = [program.variable(), program.variable({ linear: -fee })];
        balance.push([sold, 1], [bought, -peerEfficiency]);
        return [
          [bought, 1],
          [sold, -1],
        ];
      });
      clearings.push(program.equate(market, 0));
    } else {
      for (const [buyer, row] of peerEfficiency.entries()) {
        for (const [seller, efficiency] of row.entries()) {
          if (seller === buyer) continue;
          const flow = program.variable({ linear: -fee });
          balances[seller]!.push([flow, 1]);
          balances[buyer]!.push([flow, -efficiency]);
        }
      }
    }

    const quadratic = gridSlope[slot]! / 2;
    const gridLoad = program.variable({ min: -Infinity, quadratic });
    const purchases = balances.map((balance, member): Terms[number] => {
      const grid = program.variable({ linear: -base, quadratic });
      balance.push([grid, -gridEfficiency], [program.variable({ linear: feedIn[slot] }), 1]);
      program.equate(balance, members[member]!.generation[slot]!);
      return [grid, 1];
    });
    program.equate([...purchases, [gridLoad, -1]], 0);
    return gridLoad;
  });

  const { objective, values, multipliers, solveMs } = program.maximise(tolerance);
  return {
    potential: objective,
    price: clearings.map((equation) => multipliers[equation]!),
    gridLoad: gridLoads.map((variable) => values[variable]!),
    load: homes.map(({ load }) => load.map((variable) => values[variable]!)),
    solveMs,
  };
}

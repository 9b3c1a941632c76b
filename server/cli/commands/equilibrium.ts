import type { Command } from "commander";
import { CommonwattError } from "../../core/errors.ts";
import { sum } from "../../core/units.ts";
import { gameOf, readEquilibriumCase } from "../../community/equilibrium-case.ts";
import { exchangePrice, partsIn, solveGame } from "../../mechanisms/markets/equilibrium/solve.ts";
import { openFile } from "../../meters/source-file.ts";
import { wholeNumberArgument } from "../arguments.ts";
import { print, printJson, printTable } from "../output.ts";

interface EquilibriumOptions {
  maxRounds: number;
  json?: boolean;
}

async function solveCase(path: string, { maxRounds, json }: EquilibriumOptions): Promise<void> {
  const content = readEquilibriumCase(await openFile(path));
  const game = gameOf(content);
  const { converged, rounds, potential, schedules, parts, certificate } = solveGame(
    game,
    maxRounds,
  );
  const proof =
    `No member can gain more than ${certificate.maxGain.toExponential(1)} by deviating, ` +
    `and no slot is out of balance by more than ${certificate.maxImbalance.toExponential(1)} kWh.`;
  if (!converged) {
    throw new CommonwattError(
      `the prices did not converge in ${rounds} rounds. ${proof} Raise --max-rounds to go on.`,
    );
  }

  const bySlot = game.slots.map((_, slot) => partsIn(parts, slot));
  const price = bySlot.map(exchangePrice);
  const traded = bySlot.map((inSlot) => sum(inSlot.map((part) => part.sold)));
  const gridLoad = parts[0]!.map((part) => part.gridLoad);
  if (json) {
    const pairwise = typeof content.peerEfficiency !== "number";
    return printJson({
      potential,
      price,
      sellerPrice: pairwise ? parts.map((own) => own.map((part) => part.sellPrice)) : undefined,
      traded,
      gridLoad,
      load: schedules.map(({ load }) => [...load]),
      rounds,
      certificate,
    });
  }
  printTable(
    ["Slot", "Price", "Traded kWh", "Grid load kWh"],
    traded.map((kwh, slot) => {
      const shown = kwh < 0.0005 ? "no trade" : price[slot]!.toFixed(5);
      return [slot, shown, kwh.toFixed(3), gridLoad[slot]!.toFixed(3)];
    }),
  );
  print(`Potential ${potential.toFixed(6)} after ${rounds} rounds.`);
  print(proof);
}

export function define(command: Command): void {
  command
    .description("solve one exchange game")
    .argument("<case.json>", "the grid's prices, and each member's loads, generation and battery")
    .option("--max-rounds <count>", "when to give up", wholeNumberArgument(1, 999_999), 10_000)
    .option("--json", "print one JSON value")
    .action(solveCase);
}

/**
 * The whole iteration in one process. Its fixed point maximises the game's potential,
 *
 *   Σ (utility + feedIn·exported − gridBase·grid − fee·sold) − gridSlope·((Σ grid)² + Σ grid²) / 2.
 */
import { sum } from "../../../core/units.ts";
import { deliveredBy, gainBound } from "./certificate.ts";
import type { Game, Prosumer, Series, SlotPart } from "./game.ts";
import { marginalValues, PriceIteration } from "./iteration.ts";
import { Responder } from "./response.ts";
import type { Schedule } from "./response.ts";

interface Solution {
  converged: boolean;
  rounds: number;
  potential: number;
  /** By member. */
  schedules: Schedule[];
  /** By member and then by slot. */
  parts: SlotPart[][];
  certificate: {
    /** No member can gain more than this by deviating. */
    maxGain: number;
    /** The most energy in one slot that members plan on and the flows do not deliver, or vice versa. */
    maxImbalance: number;
  };
}

/** @param game Feasible and bounded, with at least one member. */
export function solveGame(game: Game, maxRounds: number): Solution {
  const iteration = new PriceIteration(game.slots, game.members.length);
  const responders = game.members.map((member) => new Responder(member));
  const series = (): Float64Array => new Float64Array(game.slots.length);
  const quotes = responders.map(() => ({ price: series(), anchor: series(), stiffness: series() }));
  let converged: boolean;
  let rounds = 0;
  do {
    quotes.forEach((quote, member) => iteration.writeQuote(member, quote));
    const answers = quotes.map((quote, member) => responders[member]!.respond(quote).net);
    converged = iteration.advance(answers);
    rounds += 1;
  } while (!converged && rounds < maxRounds);

  const parts = iteration.parts();
  const schedules = responders.map(({ schedule }) => schedule);
  const maxGain = schedules.reduce((most, schedule, member) => {
    const choice = { schedule, marginals: marginalValues(quotes[member]!, schedule.net) };
    return Math.max(most, gainBound(game.members[member]!, choice, parts[member]!, game.slots));
  }, 0);
  const certificate = { maxGain, maxImbalance: maxImbalanceOf(game, parts) };
  const potential = potentialOf(game, schedules, parts);
  return { converged, rounds, potential, schedules, parts, certificate };
}

export function utilityOf({ beta, zeta }: Prosumer, loads: Series): number {
  let utility = 0;
  for (let slot = 0; slot < loads.length; slot++) {
    utility += beta[slot]! * loads[slot]! - zeta[slot]! * loads[slot]! ** 2;
  }
  return utility;
}

/** The mean of the sellers' prices, by energy sold. Where nobody sells, the lowest of them. */
export function exchangePrice(parts: readonly SlotPart[]): number {
  const lowest = parts.reduce((least, part) => Math.min(least, part.sellPrice), Infinity);
  const sold = sum(parts.map((part) => part.sold));
  const premium = sum(parts.map((part) => part.sold * (part.sellPrice - lowest)));
  return sold > 0 ? lowest + premium / sold : lowest;
}

/** Every member's part in one slot. */
export function partsIn(parts: readonly (readonly SlotPart[])[], slot: number): SlotPart[] {
  return parts.map((part) => part[slot]!);
}

function maxImbalanceOf({ slots }: Game, parts: readonly SlotPart[][]): number {
  const imbalances = slots.map((terms, slot) => {
    return sum(partsIn(parts, slot).map((part) => Math.abs(part.net - deliveredBy(part, terms))));
  });
  return Math.max(...imbalances);
}

function potentialOf(game: Game, schedules: Schedule[], parts: SlotPart[][]): number {
  let potential = sum(game.members.map((member, at) => utilityOf(member, schedules[at]!.load)));
  for (const [slot, terms] of game.slots.entries()) {
    potential -= (terms.gridSlope * parts[0]![slot]!.gridLoad ** 2) / 2;
    for (const part of partsIn(parts, slot)) {
      potential += terms.feedIn * part.exported - terms.fee * part.sold;
      potential -= (terms.gridBase + (terms.ownSlope * part.grid) / 2) * part.grid;
      // Energy that the flows do not deliver is charged at its value.
      potential -= part.value * (part.net - deliveredBy(part, terms));
    }
  }
  return potential;
}

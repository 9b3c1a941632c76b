// A genome is a set of k sellers. It stands for the best shares among them, so every genome meets
// the constraints, and its fitness is the cost of those shares.
// Audits replay past days, so a change to these constants or to the order of draws is a new format.
import type { Wh } from "../../../core/units.ts";
import type { Random } from "../../random.ts";
import { bestShares, costOf } from "./purchase.ts";
import type { Candidate, Need } from "./purchase.ts";

const POPULATION_PER_SELLER = 6;
const MAX_GENERATIONS = 60;
/** The search ends after this many generations without a gain. */
const PATIENCE = 8;

export interface Choice<C> {
  shares: { candidate: C; wh: Wh }[];
  /** The lowest cost in each generation, the first population's included. */
  costs: number[];
}

interface Individual {
  /** Positions in the shortlist, ascending. */
  genome: number[];
  sharesWh: Wh[];
  cost: number;
}

/** Picks the sellers for one bid, and how much to take from each. */
export function chooseSellers<C extends Candidate>(
  need: Need,
  candidates: readonly C[],
  random: Random,
): Choice<C> {
  const sellers = shortlist(candidates, need.maxSellers);
  if (sellers.length === 0) return { shares: [], costs: [costOf(need, [], [])] };
  const { best, costs } = evolve(need, sellers, random);
  const shares = best.genome.map((gene, index) => ({
    candidate: sellers[gene]!,
    wh: best.sharesWh[index]!,
  }));
  return { shares: shares.filter(({ wh }) => wh > 0), costs };
}

function evolve(
  need: Need,
  sellers: readonly Candidate[],
  random: Random,
): { best: Individual; costs: number[] } {
  const genes = Math.min(need.maxSellers, sellers.length);
  const size = POPULATION_PER_SELLER * genes;
  const seen = new Set<string>();
  const population: Individual[] = [];

  /** Adds a genome that is new, and keeps the fittest. */
  const admit = (genome: number[]): void => {
    const key = String.fromCharCode(...genome);
    if (seen.has(key)) return;
    seen.add(key);
    const chosen = genome.map((gene) => sellers[gene]!);
    const sharesWh = bestShares(need, chosen);
    const cost = costOf(need, chosen, sharesWh);
    const rank = population.findLastIndex((other) => other.cost <= cost) + 1;
    population.splice(rank, 0, { genome, sharesWh, cost });
    if (population.length > size) population.pop();
  };
  const complete = (genome: number[]): number[] => {
    while (genome.length < genes) insert(genome, random.int(0, sellers.length - 1));
    return genome;
  };

  admit(Array.from({ length: genes }, (_, gene) => gene));
  for (let count = 1; count < size && sellers.length > genes; count++) admit(complete([]));
  const costs = [population[0]!.cost];
  const genomes = combinations(sellers.length, genes);
  while (seen.size < genomes && costs.length <= MAX_GENERATIONS && !hasStalled(costs)) {
    const parents = [...population];
    for (let count = 0; count < size; count++) {
      const child = cross(tournament(parents, random), tournament(parents, random), random);
      // Mutation: every second child loses a seller, and gains one at random.
      if (count % 2 === 0) child.splice(random.int(0, child.length - 1), 1);
      admit(complete(child));
    }
    costs.push(population[0]!.cost);
  }
  return { best: population[0]!, costs };
}

/** The fitter of two, from a population that is sorted by cost. */
function tournament(population: readonly Individual[], random: Random): Individual {
  const last = population.length - 1;
  return population[Math.min(random.int(0, last), random.int(0, last))]!;
}

/** Uniform crossover. A seller who is drawn twice leaves a gap. */
function cross(mother: Individual, father: Individual, random: Random): number[] {
  const fromMother = random.int(0, (1 << mother.genome.length) - 1);
  const child: number[] = [];
  mother.genome.forEach((gene, index) => {
    insert(child, (fromMother >> index) & 1 ? gene : father.genome[index]!);
  });
  return child;
}

function insert(genome: number[], gene: number): void {
  if (genome.includes(gene)) return;
  let index = genome.length;
  for (; index > 0 && genome[index - 1]! > gene; index--) genome[index] = genome[index - 1]!;
  genome[index] = gene;
}

function hasStalled(costs: readonly number[]): boolean {
  return costs.at(-1) === costs.at(-1 - PATIENCE);
}

function combinations(items: number, chosen: number): number {
  let count = 1;
  for (let index = 0; index < chosen; index++) count = (count * (items - index)) / (index + 1);
  return count;
}

/**
 * The candidates worth searching, in order of weight. A candidate is dropped if k others are each
 * as cheap and as large. One of those could replace them in any purchase, at no higher cost.
 */
function shortlist<C extends Candidate>(candidates: readonly C[], maxSellers: number): C[] {
  // The first pass only shortens the list for sorting. The second, on the sorted list, misses none.
  const survivors = dropOutdone(candidates, maxSellers);
  survivors.sort((a, b) => a.weight - b.weight || b.maxWh - a.maxWh);
  return dropOutdone(survivors, maxSellers);
}

function dropOutdone<C extends Candidate>(candidates: readonly C[], maxSellers: number): C[] {
  const kept: C[] = [];
  for (const candidate of candidates) {
    let betters = 0;
    for (let index = kept.length - 1; index >= 0 && betters < maxSellers; index--) {
      const other = kept[index]!;
      if (other.weight <= candidate.weight && other.maxWh >= candidate.maxWh) betters += 1;
    }
    if (betters < maxSellers) kept.push(candidate);
  }
  return kept;
}

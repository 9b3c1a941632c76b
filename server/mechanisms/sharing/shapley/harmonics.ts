// The Shapley value of |X| for many members. With M = 2·max(D, S), |X| is a triangle wave:
//
//   |X| = const + Σ over odd k ≤ M/2 of cₖ·cos(2πkX/M),  cₖ = −2/(M·sin²(πk/M)), halved at M/2.
//
// With zⱼ = exp(2πi·k·xⱼ/M), Owen's multilinear extension gives member m's value of one harmonic as
// Re (zₘ − 1)·∫₀¹ Π over j ≠ m of (1 − t + t·zⱼ) dt. The half above t = 1/2 mirrors the half below,
// so with Z = Π zⱼ and Jₘ the integral up to 1/2, the value is Re (zₘ − 1)·Jₘ·(1 − conj Z).
//
// Coalitions of no or one other member, and their complements, make the series converge slowly.
// They are summed directly, and their part, (1 + mean of the other zⱼ)/n, is taken out of Jₘ.
import { sum } from "../../../core/units.ts";
import { cosTurns, sinTurns } from "./circle.ts";
import { lowerNodes } from "./quadrature.ts";
import type { QuadratureNode } from "./quadrature.ts";
import { significantHarmonics } from "./screening.ts";

/** The parts of the allowed error that go to dropped harmonics and to dropped nodes. */
const BUDGET = { harmonics: 0.5, nodes: 0.1 };

/**
 * The integrand is a Bernstein polynomial of degree n − 1 with coefficients within ±|xₘ|. A rule of
 * 2p nodes misses about exp(−8p²/n) of that, which is below 1e-7 for p = 1.45·√n.
 */
const NODE_PAIRS_PER_ROOT = 1.45;

interface Complex {
  re: number;
  im: number;
}

/** Members with the same reading, and their working values for the harmonic in hand. */
interface Group {
  net: number;
  count: number;
  value: number;
  zRe: number;
  zIm: number;
  integralRe: number;
  integralIm: number;
}

function groupsOf(nets: readonly number[]): Map<number, Group> {
  const groups = new Map<number, Group>();
  for (const net of nets) {
    const group = groups.get(net);
    if (group) group.count++;
    else groups.set(net, { net, count: 1, value: 0, zRe: 0, zIm: 0, integralRe: 0, integralIm: 0 });
  }
  return groups;
}

/** What a member with `net` adds to coalitions of 0, 1, n − 2 and n − 1 others. */
function valueAtEnds(
  net: number,
  groups: readonly Group[],
  members: number,
  total: number,
): number {
  const added = (other: number): number =>
    Math.abs(other + net) -
    Math.abs(other) +
    Math.abs(total - other) -
    Math.abs(total - other - net);
  let withOne = -added(net);
  for (const group of groups) withOne += group.count * added(group.net);
  return (added(0) + withOne / (members - 1)) / members;
}

/** Π (1 − t + t·zⱼ) over all members, raising each group's factor by repeated squaring. */
function productAt(t: number, groups: readonly Group[]): Complex {
  let re = 1;
  let im = 0;
  for (const { count, zRe, zIm } of groups) {
    let factorRe = 1 - t + t * zRe;
    let factorIm = t * zIm;
    for (let power = count; ;) {
      if (power & 1) {
        const nextRe = re * factorRe - im * factorIm;
        im = re * factorIm + im * factorRe;
        re = nextRe;
      }
      if ((power >>= 1) === 0) break;
      const squareRe = factorRe * factorRe - factorIm * factorIm;
      factorIm *= 2 * factorRe;
      factorRe = squareRe;
    }
  }
  return { re, im };
}

/** Sets each group's z for a harmonic, and starts its integral at minus the part summed directly. */
function startHarmonic(groups: readonly Group[], members: number, turnsPerUnit: number): void {
  let sumRe = 0;
  let sumIm = 0;
  for (const group of groups) {
    group.zRe = cosTurns(turnsPerUnit * group.net);
    group.zIm = sinTurns(turnsPerUnit * group.net);
    sumRe += group.count * group.zRe;
    sumIm += group.count * group.zIm;
  }
  const perPair = 1 / (members * (members - 1));
  for (const group of groups) {
    group.integralRe = (group.zRe - sumRe) * perPair - 1 / members;
    group.integralIm = (group.zIm - sumIm) * perPair;
  }
}

/** Adds the integral up to 1/2, stopping once no member's integrand can exceed `negligible`. */
function integrate(
  groups: readonly Group[],
  nodes: readonly QuadratureNode[],
  negligible: number,
): void {
  for (const { t, weight } of nodes) {
    const { re, im } = productAt(t, groups);
    // Each factor shrinks as t rises, and is at least 1 − 2t.
    if (Math.sqrt(re * re + im * im) < negligible * (1 - 2 * t)) return;
    for (const group of groups) {
      const ownRe = 1 - t + t * group.zRe;
      const ownIm = t * group.zIm;
      const scale = weight / (ownRe * ownRe + ownIm * ownIm);
      group.integralRe += scale * (re * ownRe + im * ownIm);
      group.integralIm += scale * (im * ownRe - re * ownIm);
    }
  }
}

/** Each member's value of |X|, within `accuracy`, for four or more non-zero integers. */
export function valuesByHarmonics(nets: readonly number[], accuracy: number): number[] {
  const members = nets.length;
  const total = sum(nets);
  const period = sum(nets.map(Math.abs)) + Math.abs(total);
  const byNet = groupsOf(nets);
  const groups = [...byNet.values()];
  const nodes = lowerNodes(Math.ceil(NODE_PAIRS_PER_ROOT * Math.sqrt(members)));
  const harmonics = significantHarmonics(nets, period, BUDGET.harmonics * accuracy);
  const errorPerHarmonic = (BUDGET.nodes * accuracy) / harmonics.length;

  for (const group of groups) group.value = valueAtEnds(group.net, groups, members, total);
  for (const k of harmonics) {
    const sine = sinTurns(k / (2 * period));
    const coefficient = (2 * k === period ? -1 : -2) / (period * sine * sine);
    startHarmonic(groups, members, k / period);
    integrate(groups, nodes, errorPerHarmonic / (-2 * coefficient));
    const mirrorRe = coefficient * (1 - cosTurns((k / period) * total));
    const mirrorIm = coefficient * sinTurns((k / period) * total);
    for (const group of groups) {
      const re = (group.zRe - 1) * group.integralRe - group.zIm * group.integralIm;
      const im = (group.zRe - 1) * group.integralIm + group.zIm * group.integralRe;
      group.value += re * mirrorRe - im * mirrorIm;
    }
  }
  return nets.map((net) => byNet.get(net)!.value);
}

// Two other ways to a slot's Shapley shares, neither of which uses a harmonic.
import { sum } from "../../server/core/units.ts";
import type { Random } from "../../server/mechanisms/random.ts";
import { lowerNodes } from "../../server/mechanisms/sharing/shapley/quadrature.ts";

const NEGLIGIBLE = 1e-20;

/** The shared energy that a member with `net` adds to a coalition with `others`. */
function added(net: number, others: number): number {
  return net > 0 ? Math.min(net, Math.max(0, -others)) : Math.min(-net, Math.max(0, others));
}

/** The chance of each net energy from `least` on, if each member is present with chance t. */
function distributionAt(
  t: number,
  nets: readonly number[],
): { least: number; chances: Float64Array } {
  let chances = Float64Array.of(1);
  let least = 0;
  for (const net of nets.toSorted((a, b) => Math.abs(a) - Math.abs(b))) {
    const next = new Float64Array(chances.length + Math.abs(net));
    const [absent, present] = [Math.max(0, -net), Math.max(0, net)];
    for (let at = 0; at < chances.length; at++) {
      next[at + absent]! += (1 - t) * chances[at]!;
      next[at + present]! += t * chances[at]!;
    }
    const first = next.findIndex((chance) => chance > NEGLIGIBLE);
    chances = next.subarray(first, next.findLastIndex((chance) => chance > NEGLIGIBLE) + 1);
    least += first - absent;
  }
  return { least, chances };
}

/**
 * Owen's integral, with each distribution convolved Wh by Wh. Taking a member out of it again is
 * stable below t = 1/2, and the complements of those coalitions give the half above.
 */
export function sharesByConvolution(nets: readonly number[]): number[] {
  const total = sum(nets);
  const shares = new Map(nets.filter((net) => net !== 0).map((net) => [net, 0]));
  const pairs = Math.ceil(Math.min(nets.length / 4, 2 * Math.sqrt(nets.length)));
  for (const { t, weight } of lowerNodes(pairs)) {
    const { least, chances } = distributionAt(t, nets);
    const count = chances.length;
    const without = new Float64Array(count);
    for (const [net, share] of shares) {
      let mean = 0;
      for (let step = 0; step < count; step++) {
        const at = net > 0 ? step : count - 1 - step;
        const chance =
          (chances[at]! - (step < Math.abs(net) ? 0 : t * without[at - net]!)) / (1 - t);
        without[at] = chance;
        mean += chance * (added(net, least + at) + added(net, total - net - least - at));
      }
      shares.set(net, share + weight * mean);
    }
  }
  return nets.map((net) => shares.get(net) ?? 0);
}

/** The mean over random orders of joining, drawn until `isOver`. Each order also counts reversed. */
export function sharesBySampling(
  nets: readonly number[],
  random: Random,
  isOver: () => boolean,
): number[] {
  const total = sum(nets);
  const order = Int32Array.from(nets.keys());
  const sums = new Float64Array(nets.length);
  // Marsaglia's xorshift, so that the time goes into sampling and not into a better generator.
  let state = random.int(1, 2 ** 31 - 1);
  let draws = 0;
  do {
    for (let left = nets.length, before = 0; left > 0; left--) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      const place = Math.floor(((state >>> 0) / 2 ** 32) * left);
      const member = order[place]!;
      order[place] = order[left - 1]!;
      order[left - 1] = member;
      const net = nets[member]!;
      sums[member]! += added(net, before) + added(net, total - net - before);
      before += net;
    }
    draws++;
  } while (draws % 16 !== 0 || !isOver());
  return Array.from(sums, (own) => own / (2 * draws));
}

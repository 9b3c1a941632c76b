// What can be wrong with an equilibrium case whose every value is well formed.
import {
  ceilingPrice,
  floorPrice,
  MAX_PAIRWISE_MEMBERS,
} from "../mechanisms/markets/equilibrium/game.ts";
import type { SlotTerms } from "../mechanisms/markets/equilibrium/game.ts";
import type { CaseMember, EquilibriumCase } from "./equilibrium-case.ts";
import type { KeyPath } from "./settings-file.ts";

interface Fault {
  path: KeyPath;
  cause: string;
}

/** Each check may assume that those before it found nothing. */
export function* faultsOf(
  content: EquilibriumCase,
  slotTerms: readonly SlotTerms[],
): Generator<Fault> {
  const { gridBase, peerEfficiency, members } = content;
  const slots = gridBase.length;
  for (const key of ["gridSlope", "feedIn"] as const) {
    if (content[key].length === slots) continue;
    yield { path: [key], cause: `${key} has ${content[key].length} slots, and gridBase ${slots}` };
  }
  if (typeof peerEfficiency !== "number") {
    if (members.length > MAX_PAIRWISE_MEMBERS) {
      const cause = `with over ${MAX_PAIRWISE_MEMBERS} members, peerEfficiency must be one number`;
      yield { path: ["peerEfficiency"], cause };
    }
    if ([peerEfficiency, ...peerEfficiency].some((row) => row.length !== members.length)) {
      const cause = `peerEfficiency needs ${members.length} rows of ${members.length}, by buyer and seller`;
      yield { path: ["peerEfficiency"], cause };
    }
  }
  for (const [index, member] of members.entries()) {
    const name = member.id === undefined ? `members[${index}]` : `member ${member.id}`;
    for (const { path, cause } of faultsOfMember(member, slots)) {
      yield { path: ["members", index, ...path], cause: `${name} ${cause}` };
    }
  }
  for (const [slot, terms] of slotTerms.entries()) {
    if (floorPrice(terms) <= ceilingPrice(terms)) continue;
    const outlet = floorPrice(terms) > terms.feedIn ? "lose it between peers" : "earn feedIn";
    const cause = `slot ${slot} is unbounded: with no gridSlope, buying energy to ${outlet} always pays`;
    yield { path: ["gridBase", slot], cause };
  }
}

function* faultsOfMember(member: CaseMember, slots: number): Generator<Fault> {
  const { minLoad, maxLoad, battery, deferrable } = member;
  const infeasible = (path: KeyPath, cause: string): Fault => {
    return { path, cause: `is infeasible: ${cause}` };
  };
  for (const key of ["beta", "minLoad", "maxLoad", "generation"] as const) {
    if (member[key].length === slots) continue;
    yield {
      path: [key],
      cause: `has ${member[key].length} slots of ${key}, and gridBase ${slots}`,
    };
  }
  for (const [slot, least] of minLoad.entries()) {
    if (least <= maxLoad[slot]!) continue;
    const cause = `minLoad ${least} is above maxLoad ${maxLoad[slot]} in slot ${slot}`;
    yield infeasible(["minLoad", slot], cause);
  }
  if (battery && battery.initial > battery.capacity) {
    const cause = `the battery's initial ${battery.initial} is above its capacity ${battery.capacity}`;
    yield infeasible(["battery", "initial"], cause);
  }
  if (!deferrable) return;
  const { energy, from, to, maxPerSlot } = deferrable;
  const open = Math.max(0, Math.min(to, slots) - from);
  if (energy > open * maxPerSlot * (1 + 1e-12)) {
    const room = `${open} slots in [${from}, ${to}) at maxPerSlot ${maxPerSlot}`;
    yield infeasible(["deferrable"], `the deferrable energy ${energy} does not fit ${room}`);
  }
}

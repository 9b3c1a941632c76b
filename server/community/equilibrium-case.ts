import { z } from "zod";
import { InputError } from "../core/errors.ts";
import type { Game, Prosumer, SlotTerms } from "../mechanisms/markets/equilibrium/game.ts";
import {
  ceilingPrice,
  floorPrice,
  MAX_PAIRWISE_MEMBERS,
} from "../mechanisms/markets/equilibrium/game.ts";
import type { SourceFile } from "../meters/series.ts";
import { decodeText } from "../meters/text.ts";
import { SettingsFile } from "./settings-file.ts";
import type { KeyPath } from "./settings-file.ts";

const MAX_SLOTS = 1000;
const MAX_MEMBERS = 10_000;

/** A slope below this moves no price by more than rounding does. */
const MIN_SLOPE = 1e-10;

const number = z.number().min(-1e12).max(1e12);
const amount = number.min(0);
const efficiency = z.number().positive().max(1);

const memberSchema = z.strictObject({
  id: z.string().optional(),
  beta: z.array(number),
  zeta: amount,
  minLoad: z.array(amount),
  maxLoad: z.array(amount),
  generation: z.array(amount),
  battery: z
    .strictObject({
      capacity: amount,
      initial: amount,
      maxPerSlot: amount,
      chargeEfficiency: efficiency,
      dischargeEfficiency: efficiency,
    })
    .nullish(),
  deferrable: z
    .strictObject({ energy: amount, from: z.int().min(0), to: z.int().min(0), maxPerSlot: amount })
    .nullish(),
});

const caseSchema = z.strictObject({
  gridBase: z.array(number).min(1, "needs a slot").max(MAX_SLOTS, `has over ${MAX_SLOTS} slots`),
  gridSlope: z.array(amount),
  feedIn: z.array(number),
  gridEfficiency: efficiency,
  peerEfficiency: z.union([efficiency, z.array(z.array(efficiency))], {
    error: "expected a number above 0 and at most 1, or a row of them for each member",
  }),
  fee: amount.optional(),
  members: z
    .array(memberSchema)
    .min(1, "needs a member")
    .max(MAX_MEMBERS, `has over ${MAX_MEMBERS} members`),
  expected: z.unknown().optional(),
});

export type EquilibriumCase = z.infer<typeof caseSchema>;
type CaseMember = EquilibriumCase["members"][number];

/** Reads a case, and refuses one that is malformed, infeasible or unbounded. */
export function readEquilibriumCase(file: SourceFile): EquilibriumCase {
  // The reader that knows lines is slow on a large case, so it is asked only about a faulty one.
  const quick = caseSchema.safeParse(parseJson(file));
  const content = quick.data ?? checkWithLines(file);
  const [fault] = faultsOf(content, slotsOf(content));
  if (!fault) return content;
  throw new InputError(fault.cause, { file: file.name, line: lineOf(file, fault.path) });
}

export function gameOf(content: EquilibriumCase): Game {
  return { slots: slotsOf(content), members: content.members.map(prosumerOf) };
}

function parseJson(file: SourceFile): unknown {
  try {
    return JSON.parse(decodeText(file));
  } catch {
    return undefined;
  }
}

function checkWithLines(file: SourceFile): EquilibriumCase {
  const settings = new SettingsFile(file);
  return settings.check(caseSchema, settings.content);
}

/** Undefined in a file too large to trace. */
function lineOf(file: SourceFile, path: KeyPath): number | undefined {
  try {
    return new SettingsFile(file).placeOf(path).line;
  } catch {
    return undefined;
  }
}

function slotsOf(content: EquilibriumCase): SlotTerms[] {
  const { gridEfficiency, peerEfficiency, fee = 0 } = content;
  return content.gridBase.map((gridBase, slot) => {
    const gridSlope = content.gridSlope[slot]! < MIN_SLOPE ? 0 : content.gridSlope[slot]!;
    const feedIn = content.feedIn[slot]!;
    return {
      gridBase,
      gridSlope,
      ownSlope: gridSlope,
      feedIn,
      fee,
      gridEfficiency,
      peerEfficiency,
    };
  });
}

function prosumerOf(member: CaseMember): Prosumer {
  const { beta, zeta, minLoad, maxLoad, generation, battery, deferrable } = member;
  const prosumer = { beta, zeta: beta.map(() => zeta), minLoad, maxLoad, generation };
  if (!deferrable) return { ...prosumer, battery: battery ?? undefined };
  const maxPerSlot = beta.map((_, slot) => {
    return slot >= deferrable.from && slot < deferrable.to ? deferrable.maxPerSlot : 0;
  });
  const { energy } = deferrable;
  return { ...prosumer, battery: battery ?? undefined, deferrable: { energy, maxPerSlot } };
}

interface Fault {
  path: KeyPath;
  cause: string;
}

/** The faults of a case whose every value is well formed. Each check assumes that those before it passed. */
function* faultsOf(content: EquilibriumCase, slotTerms: readonly SlotTerms[]): Generator<Fault> {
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

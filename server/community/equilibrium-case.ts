import { z } from "zod";
import { InputError } from "../core/errors.ts";
import type { Game, Prosumer, SlotTerms } from "../mechanisms/markets/equilibrium/game.ts";
import type { SourceFile } from "../meters/series.ts";
import { decodeText } from "../meters/text.ts";
import { faultsOf } from "./equilibrium-faults.ts";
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
export type CaseMember = EquilibriumCase["members"][number];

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

// Evidence is what a result rests on and the chain must not show. The result records its hash.
import { z } from "zod";
import { furtherStatements, saltedReadingsSchema } from "../../client/readings.ts";
import type { SaltedReadings } from "../../client/readings.ts";
import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { BadEvidence } from "../../core/errors.ts";
import type { Circumstances } from "../../mechanisms/markets/market.ts";
import { hashText } from "../../network/hashing.ts";

/** Gives an evidence file's text by its name, or undefined if there is none. */
export interface EvidenceSource {
  read(name: string): Promise<string | undefined>;
}

/** Version 2 is for the days whose rules have members state more than their net readings. */
const READINGS = { format: "commonwatt-readings", versions: [1, 2] } as const;
/** Version 2 is for a book that is cleared without its inactive members. */
const MARKET = { format: "commonwatt-market", versions: [1, 2] } as const;

const memberNumber = z.int().positive();

const readingsSchema = z.strictObject({
  format: z.literal(READINGS.format),
  version: z.literal(READINGS.versions),
  day: z.string(),
  members: z.array(saltedReadingsSchema),
});

const marketSchema = z.strictObject({
  format: z.literal(MARKET.format),
  version: z.literal(MARKET.versions),
  day: z.string(),
  participants: z.array(
    z.strictObject({
      member: memberNumber,
      location: z.strictObject({ x: z.number(), y: z.number() }).optional(),
      isGrid: z.boolean().optional(),
    }),
  ),
  absent: z.array(memberNumber),
  withoutInactive: z.literal(true).optional(),
  plan: z.unknown().optional(),
});

/** Where a text goes when another takes its name: its date, and the start of its hash. */
export function setAsideName(name: string, hash: string): string {
  return `${name.split(".")[0]}.${hash.slice(2, 18)}.json`;
}

export function evidenceHash(text: string): string {
  return hashText(text);
}

/** One member to a line, so that the file can be read and searched. */
export function formatReadingsEvidence(day: Day, members: readonly SaltedReadings[]): string {
  const further = members.map(furtherStatements);
  const version = further.some(Boolean) ? 2 : 1;
  const head = JSON.stringify({ format: READINGS.format, version, day: formatDay(day) }).slice(
    0,
    -1,
  );
  const rows = members.map(({ member, salt, netWh }, index) =>
    JSON.stringify({ member, salt, netWh, ...further[index] }),
  );
  return `${head},"members":[\n${rows.join(",\n")}\n]}\n`;
}

export function parseReadingsEvidence(text: string): SaltedReadings[] {
  return parse(readingsSchema, text).members;
}

export function formatMarketEvidence(
  day: Day,
  { participants, absent, withoutInactive, plan }: Circumstances,
): string {
  const head = { format: MARKET.format, version: withoutInactive ? 2 : 1, day: formatDay(day) };
  return `${JSON.stringify({ ...head, participants, absent, withoutInactive, plan })}\n`;
}

export function parseMarketEvidence(text: string): Circumstances {
  const { participants, absent, withoutInactive, plan } = parse(marketSchema, text);
  return { participants, absent, withoutInactive, plan };
}

function parse<T>(schema: z.ZodType<T>, text: string): T {
  try {
    return schema.parse(JSON.parse(text));
  } catch (error) {
    const where = error instanceof z.ZodError ? ` at ${error.issues[0]!.path.join(".")}` : "";
    throw new BadEvidence(`the evidence is not in a format that this release reads${where}`);
  }
}

// JSON files that name their format and its version.
import { readFileSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../core/errors.ts";
import { writeDurably } from "./durable.ts";

export function storedAs<Format extends string, Version extends number>(known: {
  format: Format;
  version: Version;
}): z.ZodObject<{ format: z.ZodLiteral<Format>; version: z.ZodLiteral<Version> }> {
  return z.object({ format: z.literal(known.format), version: z.literal(known.version) });
}

/**
 * Refuses a file that does not fit, with the cause for a `later` version or for any other fault.
 * `alsoReads` names earlier versions that lack only what the schema can do without.
 */
export function readStored<T>(
  file: string,
  schema: z.ZodType<T> & { shape: { version: z.ZodLiteral<number> } },
  {
    damaged = "this file is damaged: restore it from a backup",
    later = damaged,
    alsoReads = [],
  }: { damaged?: string; later?: string; alsoReads?: readonly unknown[] },
): T {
  let content: { version?: unknown } | null | undefined;
  try {
    content = JSON.parse(readFileSync(file, "utf8")) as typeof content;
    const version = schema.shape.version.value;
    return schema.parse(alsoReads.includes(content?.version) ? { ...content, version } : content);
  } catch {
    const isLater = Number(content?.version) > schema.shape.version.value;
    throw new InputError(isLater ? later : damaged, { file, line: 1 });
  }
}

export function writeStored(file: string, content: { format: string; version: number }): void {
  writeDurably(file, `${JSON.stringify(content, null, 2)}\n`);
}

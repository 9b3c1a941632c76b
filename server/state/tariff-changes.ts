// The file tariff-changes.json: the prices that the operator has changed through the service. They
// count as if they stood last under `tariffChanges` in the community file.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { FlatChange } from "../community/load-tariff.ts";
import { PRICE_NAMES } from "../core/price-changes.ts";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";

const FORMAT = { format: "commonwatt-tariff-changes", version: 1 } as const;

const schema = storedAs(FORMAT).extend({
  changes: z.array(
    z.object({ from: z.int(), micros: z.partialRecord(z.enum(PRICE_NAMES), z.int()) }),
  ),
});

const pathIn = (folder: string): string => join(folder, "tariff-changes.json");

/** Oldest first. */
export function readTariffChanges(folder: string): FlatChange[] {
  const later = "a later release wrote this file: upgrade Commonwatt";
  return existsSync(pathIn(folder)) ? readStored(pathIn(folder), schema, { later }).changes : [];
}

export function writeTariffChanges(folder: string, changes: readonly FlatChange[]): void {
  const content = { ...FORMAT, changes: changes.toSorted((a, b) => a.from - b.from) };
  writeStored(pathIn(folder), content);
}

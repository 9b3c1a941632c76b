import { existsSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { stringify } from "yaml";
import { InputError } from "../../core/errors.ts";
import { isDeviceName } from "../../core/file-names.ts";
import { isZip } from "../../meters/files/zip.ts";
import { COMMUNITY_FILE_NAMES } from "../load-community.ts";
import { FILL_IN } from "../open-values.ts";
import { writeNew } from "../write-new.ts";
import { slugOf, uniqueNames } from "./ids.ts";
import { ASSUMED_TARIFF } from "./proposal.ts";
import type { GivenFile, PriceKey, Proposal, ProposedMember } from "./proposal.ts";

/** Prices per kWh. One that is not given is written as a mark, which is refused until it is replaced. */
export type Prices = Partial<Record<PriceKey, number>>;

const REPORTS = "reports";
const METERS = "meters";

/**
 * Writes the community file, and beside it a copy of each file that the proposal uses. Nothing is
 * overwritten. Gives the path of the community file.
 */
export async function writeProposal(
  folder: string,
  proposal: Proposal,
  files: readonly GivenFile[],
  prices: Prices = {},
): Promise<string> {
  if (proposal.members.length === 0) {
    const reasons = [...new Set(proposal.leftOut.map(({ reason }) => reason))];
    throw new InputError(reasons.join("\n") || "there is no file to make a community from");
  }
  const copies = copiesOf(proposal, files);
  const wanted = [...copies.values()].filter(
    ({ path, bytes }) => !holds(join(folder, path), bytes),
  );
  const taken = [...COMMUNITY_FILE_NAMES, ...wanted.map(({ path }) => path)]
    .map((path) => join(folder, path))
    .find(existsSync);
  if (taken) throw new InputError("this file already exists. Choose a new folder", { file: taken });

  for (const { path, bytes } of wanted) await writeNew(join(folder, path), bytes);
  const file = join(folder, "community.yaml");
  await writeNew(file, communityText(proposal, copies, prices));
  return file;
}

type Copies = ReadonlyMap<string, { path: string; bytes: Uint8Array }>;

/** Where each file goes, by its given name. No name can lead out of the folder. */
function copiesOf({ reports, members }: Proposal, files: readonly GivenFile[]): Copies {
  const contents = new Map(files.map(({ name, bytes }) => [name, bytes]));
  const used = [...reports, ...members.flatMap((member) => member.files.map(({ name }) => name))];
  const unique = uniqueNames();
  return new Map(
    [...new Set(used)].map((name) => {
      const bytes = contents.get(name);
      if (!bytes) throw new InputError("this file is not among those given", { file: name });
      const { dir, name: stem, ext } = posix.parse(name);
      const isReport = reports.includes(name);
      const ending = isReport
        ? isZip(bytes)
          ? ".xlsx"
          : ".csv"
        : ext.replace(/[^.\w]/g, "").replace(/^\.$/, "");
      const safe = stem.replace(/[^\p{L}\p{M}\p{N}_.()-]+/gu, "-").replace(/^\.+/, "");
      const own = [isReport ? "" : slugOf(dir), safe.slice(0, 80) || "file"].map((part) =>
        isDeviceName(part) ? `_${part}` : part,
      );
      const path = unique(posix.join(isReport ? REPORTS : METERS, ...own), ending);
      return [name, { path, bytes }];
    }),
  );
}

/** A file that lies in its place already needs no copy. */
function holds(path: string, bytes: Uint8Array): boolean {
  const status = existsSync(path) ? statSync(path) : undefined;
  return Boolean(
    status?.isFile() && status.size === bytes.length && readFileSync(path).equals(bytes),
  );
}

/** On one line, and quoted where YAML needs it. */
function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value === "object" && value !== null) {
    const pairs = Object.entries(value).filter(([, each]) => each !== undefined);
    return `{ ${pairs.map(([key, each]) => `${key}: ${inline(each)}`).join(", ")} }`;
  }
  const isPlain = typeof value === "string" && /^[\p{L}\p{N} _./()-]+$/u.test(value);
  return isPlain ? stringify(value, { lineWidth: 0 }).trimEnd() : JSON.stringify(value);
}

function keyLines(keys: object, indent: string): string[] {
  return Object.entries(keys as Record<string, unknown>).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (typeof value !== "object" || value === null) return `${indent}${key}: ${inline(value)}`;
    return [`${indent}${key}:`, ...keyLines(value, `${indent}  `)];
  });
}

function comment(text: string): string {
  return `# ${text.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`;
}

function communityText(proposal: Proposal, copies: Copies, prices: Prices): string {
  const { name, timezone, currency, slotMinutes, supply, allocation, reports } = proposal;
  const priceLines = proposal.toFill.map(({ key, meaning }) => {
    return `  ${key.split(".")[1]}: ${prices[key] ?? FILL_IN} # ${meaning}`;
  });
  const rules =
    supply === "own"
      ? [
          `allocation: ${allocation ?? "pro-rata"}`,
          "sharing: fixed-price",
          "price:",
          ...priceLines,
          "",
          "# The suppliers' prices per kWh, for the estimate of their bills. A member may have their own.",
          "tariff:",
          ...Object.entries(ASSUMED_TARIFF).map(([key, price]) => `  ${key}: ${price}`),
          "  assumed: true # remove this line once the prices are real",
        ]
      : ["sharing: shapley", "tariff:", ...priceLines];
  const lines = [
    "# Paths are relative to this file. It was written on these assumptions:",
    ...proposal.assumptions.map(({ text }) => comment(`- ${text}`)),
    "version: 1",
    `name: ${inline(name)}`,
    `timezone: ${inline(timezone)}`,
    `currency: ${inline(currency)}`,
    `slotMinutes: ${slotMinutes}`,
    "",
    `supply: ${supply}`,
    ...(reports.length > 0 ? [`reports: [${REPORTS}] # put each new report into this folder`] : []),
    ...rules,
    "",
    ...(proposal.more ? [...keyLines(proposal.more, ""), ""] : []),
    "members:",
    ...proposal.members.flatMap((member) => memberLines(member, copies)),
  ];
  return `${lines.join("\n")}\n`;
}

function memberLines(member: ProposedMember, copies: Copies): string[] {
  const { id, name, points, files, meterIds, from, to, importWh, exportWh } = member;
  const facts = [
    ...meterIds.map((meterId) => `meter ${meterId}`),
    from ? `${from} to ${to}` : "no readings yet",
    `${Math.round(importWh / 1000)} kWh in, ${Math.round(exportWh / 1000)} kWh out`,
  ];
  const entries = files.map(({ name: given, settings }) => {
    const file = copies.get(given)!.path;
    return `      - ${inline(Object.keys(settings).length > 0 ? { file, ...settings } : file)}`;
  });
  return [
    `  - id: ${inline(id)} ${comment(facts.join(", "))}`,
    ...(name ? [`    name: ${inline(name)}`] : []),
    ...keyLines(member.more ?? {}, "    "),
    ...(points.length > 0 ? [`    points: ${inline(points)}`] : []),
    ...(entries.length > 0 ? ["    meter:", ...entries] : []),
  ];
}

import { closest } from "fastest-levenshtein";
import { dirname, resolve } from "node:path";
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { Document } from "yaml";
import type { z, ZodType } from "zod";
import { InputError, messageOf } from "../core/errors.ts";
import type { Place } from "../core/errors.ts";
import type { SourceFile } from "../meters/series.ts";
import { decodeText, isLegacyText } from "../meters/text.ts";

/** The keys and list positions that lead to a value. */
export type KeyPath = readonly PropertyKey[];

const MAX_SETTINGS_BYTES = 4 * 2 ** 20;

/** Keys whose value is text even where it looks like a number, as `007` and `0x1f…` do. */
const TEXT_KEYS = new Set([
  "id",
  "name",
  "address",
  "orchestrator",
  "auditors",
  "meterId",
  "points",
  "sheet",
  "taxId",
  "iban",
  "username",
]);

const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "keys with values",
  record: "keys with values",
};

/** A YAML or JSON file that knows the line of each of its values. */
export class SettingsFile {
  readonly name: string;
  readonly content: unknown;
  readonly warnings: readonly string[];
  readonly #lines = new LineCounter();
  readonly #document: Document;

  constructor(file: SourceFile) {
    this.name = file.name;
    const doubt =
      "the file is not UTF-8, and is read as Windows-1252. If names look wrong, save it as UTF-8";
    this.warnings = isLegacyText(file) ? [`${file.name}: ${doubt}`] : [];
    if (file.bytes.length > MAX_SETTINGS_BYTES) {
      throw new InputError("the file holds more than the limit of 4 MiB", { file: file.name });
    }
    const options = { lineCounter: this.#lines, prettyErrors: false, merge: true };
    // Text copied from a web page may be indented with no-break spaces.
    const text = decodeText(file).replaceAll("\u00a0", " ");
    this.#document = parseDocument(text, { ...options, logLevel: "error" });
    const [error] = this.#document.errors;
    if (error) {
      const place = { file: file.name, line: this.#lines.linePos(error.pos[0]).line };
      const cause = error.code === "DUPLICATE_KEY" ? "this key appears twice" : error.message;
      throw new InputError(`not valid YAML: ${cause}`, place);
    }
    this.#keepAsWritten();
    this.#unquoteVersion();
    try {
      this.content = this.#document.toJS({ maxAliasCount: 10_000 });
    } catch (error) {
      throw new InputError(`not valid YAML: ${messageOf(error)}`, { file: file.name });
    }
  }

  /** A path that the file names, made absolute. Windows' separators work everywhere. */
  resolve(path: string): string {
    return resolve(dirname(this.name), path.replaceAll("\\", "/"));
  }

  /** The line of the value, or of the nearest thing around it that the file has. */
  placeOf(path: KeyPath): Place {
    let node: unknown = this.#document.contents;
    let marker = node;
    for (const key of path) {
      if (isMap(node)) {
        const pair = node.items.find((item) => String(item.key) === String(key));
        marker = pair?.key ?? marker;
        node = pair?.value;
      } else if (isSeq(node)) {
        node = node.items[Number(key)];
        marker = node ?? marker;
      }
    }
    const offset = isNode(marker) ? marker.range?.[0] : undefined;
    return { file: this.name, line: Math.max(1, this.#lines.linePos(offset ?? 0).line) };
  }

  error(path: KeyPath, cause: string): InputError {
    return new InputError(cause, this.placeOf(path));
  }

  /** Checks the value that stands at `path`, and throws the most telling of its faults. */
  check<T>(schema: ZodType<T>, value: unknown, path: KeyPath = []): T {
    const result = schema.safeParse(value, { reportInput: true, error: describeIssue });
    if (result.success) return result.data;
    const issue = mostTelling(result.error.issues);
    const at = [...path, ...issue.path];
    if (issue.code === "unrecognized_keys") {
      throw this.error([...at, issue.keys[0]!], issue.message);
    }
    const hint = isOnlyQuoted(issue) ? ". Write it without quotes" : "";
    throw this.error(at, `${formatPath(at)}: ${issue.message}${hint}`);
  }

  /** Other tools' files quote their version, and people carry the habit over. */
  #unquoteVersion(): void {
    const version = this.#document.get("version", true);
    if (isScalar(version) && /^\d+(\.0)?$/.test(String(version.value))) {
      version.value = Number(version.value);
    }
  }

  #keepAsWritten(): void {
    visit(this.#document, {
      Pair(_, { key, value }) {
        if (!isScalar(key) || !TEXT_KEYS.has(String(key.value))) return;
        for (const node of isSeq(value) ? value.items : [value]) {
          if (isScalar(node) && node.value !== null) node.value = node.source;
        }
      },
    });
  }
}

function formatPath(path: KeyPath): string {
  const steps = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`));
  return steps.join("").replace(/^\./, "") || "the file";
}

/** A misspelt key explains a missing one, and of a union only the form that was meant counts. */
function mostTelling(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue {
  const resolved = issues.map((issue) => {
    if (issue.code !== "invalid_union") return issue;
    const meant = issue.errors.find((faults) => {
      return !faults.some((fault) => fault.code === "invalid_type" && fault.path.length === 0);
    });
    if (!meant) return issue;
    const inner = mostTelling(meant);
    return { ...inner, path: [...issue.path, ...inner.path] };
  });
  return resolved.find((issue) => issue.code === "unrecognized_keys") ?? resolved[0]!;
}

/** Whether a number, `true` or `false` was refused for standing in quotes. */
function isOnlyQuoted(issue: z.core.$ZodIssue): boolean {
  const { input } = issue;
  if (typeof input !== "string") return false;
  if (issue.code === "invalid_value") return issue.values.some((each) => String(each) === input);
  if (issue.code !== "invalid_type") return false;
  if (issue.expected === "boolean") return /^(true|false)$/.test(input);
  return ["number", "int"].includes(issue.expected) && /^-?\d+(\.\d+)?$/.test(input);
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  if (input === undefined) return "this key is missing";
  switch (issue.code) {
    case "unrecognized_keys": {
      const { shape } = issue.inst as z.ZodObject;
      return unknownWord("key", issue.keys[0]!, Object.keys(shape ?? {}));
    }
    case "invalid_value":
      return unknownWord("value", String(input), issue.values.map(String));
    case "invalid_type": {
      const comma = typeof input === "string" && /^-?\d+,\d+$/.test(input);
      const hint = comma ? ". Write decimals with a point" : "";
      return `expected ${KINDS[issue.expected] ?? issue.expected}, found ${describe(input)}${hint}`;
    }
    case "too_big":
    case "too_small": {
      if (issue.origin !== "number") return undefined;
      const [bound, strict, loose] =
        issue.code === "too_big"
          ? [issue.maximum, "below", "at most"]
          : [issue.minimum, "above", "at least"];
      return `must be ${issue.inclusive ? loose : strict} ${bound}, found ${describe(input)}`;
    }
    default:
      return undefined;
  }
}

function describe(value: unknown): string {
  if (value === null) return "nothing";
  if (typeof value === "object") return Array.isArray(value) ? KINDS.array! : KINDS.object!;
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);
}

/** The known word nearest to a mistyped one, whatever its letter case. */
function nearest(word: string, known: readonly string[]): string {
  const lower = known.map((candidate) => candidate.toLowerCase());
  const typed = word.toLowerCase().slice(0, 100);
  const begun = lower.filter((candidate) => typed.length > 2 && candidate.startsWith(typed));
  return known[lower.indexOf(closest(typed, begun.length > 0 ? begun : lower))]!;
}

function unknownWord(kind: string, word: string, known: readonly string[]): string {
  if (known.length === 0) return `unknown ${kind} "${word}". There is none to set here`;
  const hint = `Did you mean "${nearest(word, known)}"?`;
  return `unknown ${kind} "${word}". ${hint} Known: ${known.join(", ")}`;
}

// The compiler without Hardhat, for work that needs one quick answer.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../server/package-root.ts";

export interface AstNode {
  nodeType: string;
  /** `start:length:file`, in bytes. */
  src: string;
  [field: string]: unknown;
}

interface Output {
  errors?: {
    severity: string;
    formattedMessage: string;
    errorCode: string;
    sourceLocation?: { start: number };
  }[];
  sources: Record<string, { ast: AstNode }>;
  contracts: Record<
    string,
    Record<string, { abi: object[]; evm: { bytecode: { object: string } } }>
  >;
}

export type Verdict = "proved" | "refuted";

/** By the compiler's codes. Any other answer on an assertion leaves it undecided. */
const VERDICTS: Record<string, Verdict> = { "2961": "proved", "4661": "refuted" };

const solc = createRequire(import.meta.url)("solc") as {
  compile(input: string, callbacks: { import(path: string): { contents: string } }): string;
};

/** Paths are from the project's folder. A text in `texts` stands in for the file of that name. */
function run(file: string, settings: object, texts: Record<string, string>): Output {
  const read = (path: string): string =>
    texts[path] ??
    readFileSync(join(PACKAGE_ROOT, path.startsWith("@") ? "node_modules" : "", path), "utf8");
  const input = { language: "Solidity", sources: { [file]: { content: read(file) } }, settings };
  const output = JSON.parse(
    solc.compile(JSON.stringify(input), { import: (path) => ({ contents: read(path) }) }),
  ) as Output;
  const errors = output.errors?.filter(({ severity }) => severity === "error") ?? [];
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
  return output;
}

/** One contract, without the optimiser. */
export function compile(
  file: string,
  name: string,
  texts: Record<string, string> = {},
): { abi: object[]; bytecode: string } {
  const outputSelection = { [file]: { [name]: ["abi", "evm.bytecode.object"] } };
  const { abi, evm } = run(file, { evmVersion: "cancun", outputSelection }, texts).contracts[file]![
    name
  ]!;
  return { abi, bytecode: `0x${evm.bytecode.object}` };
}

/**
 * What the SMTChecker finds of each assertion, by where it starts. The compiler has Z3 built in, which
 * stops after a fixed amount of work, so the result does not depend on the machine's speed. The bounded
 * engine is complete for functions without loops or state, and the Horn engine takes far longer.
 */
export function modelCheck(file: string): Map<number, Verdict> {
  const modelChecker = {
    engine: "bmc",
    solvers: ["z3"],
    targets: ["assert"],
    showProvedSafe: true,
  };
  const { errors = [] } = run(file, { outputSelection: {}, modelChecker }, {});
  return new Map(
    errors.flatMap(({ errorCode, sourceLocation }) => {
      const verdict = VERDICTS[errorCode];
      return verdict && sourceLocation ? [[sourceLocation.start, verdict]] : [];
    }),
  );
}

/** Every node of a file's syntax tree, each before those inside it. */
export function nodesOf(file: string): AstNode[] {
  const settings = { stopAfter: "parsing", outputSelection: { "*": { "": ["ast"] } } };
  const within = (value: unknown): AstNode[] => {
    if (typeof value !== "object" || value === null) return [];
    const inner = Object.values(value).flatMap(within);
    return "nodeType" in value ? [value as AstNode, ...inner] : inner;
  };
  return within(run(file, settings, {}).sources[file]!.ast);
}

export function spanOf({ src }: AstNode): { start: number; end: number } {
  const [start, length] = src.split(":").map(Number) as [number, number];
  return { start, end: start + length };
}

/** The node's condition, if it is a call of `require`. */
export function requiredBy(node: AstNode): AstNode | undefined {
  const isRequire =
    node.nodeType === "FunctionCall" && (node.expression as AstNode).name === "require";
  return isRequire ? (node.arguments as AstNode[])[0] : undefined;
}

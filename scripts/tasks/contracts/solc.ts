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
  errors?: { severity: string; formattedMessage: string }[];
  sources: Record<string, { ast: AstNode }>;
  contracts: Record<
    string,
    Record<string, { abi: object[]; evm: { bytecode: { object: string } } }>
  >;
}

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

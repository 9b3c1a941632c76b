// Has solc's SMTChecker prove each step of the ledger's arithmetic, and refute the false controls.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../server/package-root.ts";
import { modelCheck, nodesOf, spanOf } from "./contracts/solc.ts";
import type { AstNode, Verdict } from "./contracts/solc.ts";

const FILE = "test/contracts/proofs/Steps.sol";
const EXPECTED: Record<string, Verdict> = { Steps: "proved", FalseControls: "refuted" };

function assertionsIn(contract: string, nodes: AstNode[]): AstNode[] {
  const { start, end } = spanOf(
    nodes.find((node) => node.nodeType === "ContractDefinition" && node.name === contract)!,
  );
  const assertions = nodes
    .filter((node) => node.nodeType === "FunctionCall")
    .filter((node) => (node.expression as AstNode).name === "assert")
    .filter((node) => spanOf(node).start >= start && spanOf(node).end <= end);
  if (assertions.length === 0) throw new Error(`${contract} in ${FILE} asserts nothing`);
  return assertions;
}

export function prove(): boolean {
  // One character to a byte, as the compiler counts.
  const text = readFileSync(join(PACKAGE_ROOT, FILE), "latin1");
  const nodes = nodesOf(FILE);
  const verdicts = modelCheck(FILE);
  const results = Object.entries(EXPECTED).flatMap(([contract, expected]) =>
    assertionsIn(contract, nodes).map((assertion) => {
      const { start, end } = spanOf(assertion);
      const line = text.slice(0, start).split("\n").length;
      const claim = text.slice(start, end).replace(/\s+/g, " ");
      const isRight = verdicts.get(start) === expected;
      console.log(`${isRight ? "" : "NOT "}${expected}: ${FILE}:${line} ${claim}`);
      return isRight;
    }),
  );
  const failing = results.filter((isRight) => !isRight).length;
  console.log(`\n  ${results.length - failing} passing`);
  if (failing > 0) console.log(`  ${failing} failing`);
  return failing === 0;
}

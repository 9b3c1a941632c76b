import { join } from "node:path";
import type { Statement, Statements } from "../../core/statement.ts";
import { writeDurably } from "../../disk/durable.ts";
import { statementCsv, summaryCsv } from "./csv.ts";
import { statementPdf, summaryPdf } from "./pdf.ts";

/** An id is the user's text, and no path. The member's number keeps two such names apart. */
function fileStem({ id, member }: Statement): string {
  return `${member}-${id.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 60)}`;
}

export async function writeStatements(
  all: Statements,
  folder: string,
  onProgress: (written: number, members: number) => void,
): Promise<void> {
  for (const [index, statement] of all.members.entries()) {
    const path = join(folder, fileStem(statement));
    writeDurably(`${path}.pdf`, await statementPdf(all, statement));
    writeDurably(`${path}.csv`, statementCsv(all, statement));
    onProgress(index + 1, all.members.length);
  }
}

export async function writeSummary(all: Statements, folder: string): Promise<void> {
  writeDurably(join(folder, "summary.pdf"), await summaryPdf(all));
  writeDurably(join(folder, "summary.csv"), summaryCsv(all));
}

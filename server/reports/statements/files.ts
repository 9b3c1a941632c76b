import { join } from "node:path";
import { listSome } from "../../core/errors.ts";
import type { Statement, Statements } from "../../core/statement.ts";
import { writeDurably } from "../../disk/durable.ts";
import { statementCsv, summaryCsv } from "./csv.ts";
import { statementPdf, summaryPdf } from "./pdf.ts";

/** An id is the user's text, and no path. The member's number keeps two such names apart. */
function fileStem({ id, member }: Statement): string {
  return `${member}-${id.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 60)}`;
}

/** For a document in which some letters are in no font. */
export function respeltWarning(whose: readonly string[]): string {
  return `${listSome(whose)}: some characters could not be printed, and the PDF spells them in Latin letters. Name a font that has them under invoices.fonts in the community file`;
}

export interface WriteOptions {
  fonts: readonly string[];
  withSummary: boolean;
  onProgress(written: number, members: number): void;
}

/** Gives any warnings. */
export async function writeStatements(
  all: Statements,
  folder: string,
  { fonts, withSummary, onProgress }: WriteOptions,
): Promise<string[]> {
  const respelt: string[] = [];
  for (const [index, statement] of all.members.entries()) {
    const path = join(folder, fileStem(statement));
    const { bytes, hasRespelt } = await statementPdf(all, statement, fonts);
    if (hasRespelt) respelt.push(statement.id);
    writeDurably(`${path}.pdf`, bytes);
    writeDurably(`${path}.csv`, statementCsv(all, statement));
    onProgress(index + 1, all.members.length);
  }
  if (withSummary) {
    writeDurably(join(folder, "summary.pdf"), (await summaryPdf(all, fonts)).bytes);
    writeDurably(join(folder, "summary.csv"), summaryCsv(all));
  }
  return respelt.length > 0 ? [respeltWarning(respelt)] : [];
}

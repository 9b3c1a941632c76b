import type { Response } from "express";
import type { Statement, Statements } from "../../core/statement.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { keepRoster } from "../../members/roster.ts";
import { drawUpStatements } from "../../reports/statements/statements.ts";
import { readInvoiceRecords } from "../../state/invoice-journal.ts";
import type { Call, Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { findMember, periodOf } from "../views/lookup.ts";

type Query = Call<"statements">["query"];

export function statementHandlers(context: Context): Handlers<"statement" | "statements"> {
  const { oracle, client } = context;
  const drawUp = async (query: Query, member?: MemberNumber): Promise<Statements> => {
    const { evidence, state } = oracle;
    const records = await readInvoiceRecords(state.paths.folder, client);
    const roster = keepRoster(oracle);
    const source = { client, evidence, manifest: state.manifest, roster, records };
    return drawUpStatements(source, { ...periodOf(query), member });
  };
  return {
    async statement({ params, query, response }) {
      const all = await drawUp(query, findMember(context, params.member).number);
      if (query.format === "json") return all;
      const [own] = all.members;
      if (!own) throw new Refused("not-found", "this member has no bill in that period");
      return send(context, response, query.format, all, own);
    },
    async statements({ query, response }) {
      const all = await drawUp(query);
      return query.format === "json" ? all : send(context, response, query.format, all);
    },
  };
}

/** Sends one member's statement, or the summary. The file's name holds no text of a user's. */
async function send(
  { oracle }: Context,
  response: Response,
  format: "pdf" | "csv",
  all: Statements,
  own?: Statement,
): Promise<undefined> {
  let content: Buffer | string;
  if (format === "pdf") {
    const { statementPdf, summaryPdf } = await import("../../reports/statements/pdf.ts");
    const { fonts } = oracle.community.invoicing;
    content = (await (own ? statementPdf(all, own, fonts) : summaryPdf(all, fonts))).bytes;
  } else {
    const { statementCsv, summaryCsv } = await import("../../reports/statements/csv.ts");
    content = own ? statementCsv(all, own) : summaryCsv(all);
  }
  const subject = own ? `member-${own.member}` : "summary";
  response.attachment(`${subject}_${all.from}_${all.to}.${format}`).send(content);
}

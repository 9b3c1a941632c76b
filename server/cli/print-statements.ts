import type { Statements } from "../core/statement.ts";
import { provisionalDays, SUMMARY_COLUMNS, summaryCells } from "../reports/statements/overview.ts";
import { print, printTable } from "./output.ts";

export function printStatements({
  community,
  from,
  to,
  currency,
  members,
  summary,
}: Statements): void {
  print(`${community}, ${from} to ${to}, in ${currency}`);
  printTable(
    ["Member", ...SUMMARY_COLUMNS, "Provisional days"],
    [
      ...members.map((member) => [
        member.id,
        ...summaryCells(member),
        provisionalDays(member) || "",
      ]),
      ["Total", ...summaryCells(summary), ""],
    ],
  );
}

import type { Proposal } from "../community/proposal/proposal.ts";
import { showKwh } from "../core/units.ts";
import { counted } from "../meters/report.ts";
import { print, printTable } from "./output.ts";

export function printProposal(file: string, proposal: Proposal): void {
  const { members, reports, assumptions, toFill } = proposal;
  const hasReports = reports.length > 0;
  const meterFiles = new Set(members.flatMap(({ files }) => files.map(({ name }) => name)));
  const source = hasReports
    ? counted(reports.length, "report")
    : counted(meterFiles.size, "meter file");
  print(`Wrote ${file}, with ${counted(members.length, "member")} from ${source}.`);
  printTable(
    ["Member", hasReports ? "Points" : "Files", "From", "To", "Import kWh", "Export kWh"],
    members.map(({ id, points, files, from, to, importWh, exportWh }) => [
      id,
      [...points, ...files.map(({ name }) => name)].join("\n"),
      from ?? "",
      to ?? "",
      showKwh(importWh),
      showKwh(exportWh),
    ]),
    4,
  );
  print("Assumed:");
  for (const { text } of assumptions) print(`- ${text}`);
  print("Left to fill in:");
  for (const { key, meaning } of toFill) print(`- ${key}: ${meaning}`);
}

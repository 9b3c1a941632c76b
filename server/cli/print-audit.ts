import type { AuditReport, Finding } from "../audit/audit.ts";
import { print } from "./output.ts";

const MAX_PER_DAY = 5;

function printFindings(label: string, findings: readonly Finding[]): void {
  for (const [day, own] of Map.groupBy(findings, (finding) => finding.day)) {
    const prefix = day ? `${label}, ${day}:` : `${label}:`;
    for (const { message } of own.slice(0, MAX_PER_DAY)) print(`${prefix} ${message}`);
    if (own.length > MAX_PER_DAY) {
      print(`${prefix} and ${own.length - MAX_PER_DAY} more (--json lists all)`);
    }
  }
}

export function printAudit(report: AuditReport): void {
  const count = (value: number, noun: string): string =>
    `${value.toLocaleString("en")} ${noun}${value === 1 ? "" : "s"}`;
  const { checked, faults } = report;
  printFindings("Note", report.notes);
  printFindings("Fault", faults);
  const scope = [
    count(report.days, "day"),
    count(checked.members, "member"),
    count(checked.bills, "bill"),
    count(checked.orders, "order"),
    count(checked.trades, "trade"),
  ];
  print(
    `${report.ok ? "Audit passed" : `Audit FAILED with ${count(faults.length, "fault")}`}: ${scope.join(", ")}.`,
  );
  print(
    report.withEvidence
      ? "Checked the code, signatures, limits and money on the chain, and recomputed bills and markets from the evidence."
      : "Checked the code, signatures, limits and money on the chain. Bills were not recomputed: that takes --evidence.",
  );
  if (!report.period) return;
  const { from, to } = report.period;
  print(`Only ${from === to ? from : `${from} to ${to}`} was read, with every later correction.`);
  print("Taken as given, which an audit without --from and --to checks too:");
  for (const given of report.takenAsGiven) print(`  - ${given}`);
}

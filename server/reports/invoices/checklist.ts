// What the operator should know before closing a month.
import { daysBetween, formatDay, parseDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Member } from "../../core/community.ts";
import type { Finding, Invoice } from "../../core/invoice.ts";
import { daysOf, monthOf } from "../../core/months.ts";
import type { DayLine } from "../../core/statement.ts";
import { sum } from "../../core/units.ts";
import { heldBackReadings } from "../../members/held-back.ts";
import { membersByNumber } from "../../members/host.ts";
import type { Host } from "../../members/host.ts";
import type { InvoiceRecords } from "../../state/invoice-journal.ts";
import { checkAllocation } from "../allocation/check.ts";
import { cutsOf } from "../statements/cuts.ts";
import { settledDays } from "../statements/statements.ts";
import type { Draft } from "./draft.ts";

type Kind = Finding["kind"];

const BLOCKING: readonly Kind[] = ["unsettled", "missing"];

function finding(kind: Kind, members: readonly string[], days: readonly Day[] = []): Finding {
  const dates = [...new Set(days)].sort((a, b) => a - b).map(formatDay);
  return { kind, blocks: BLOCKING.includes(kind), members: [...new Set(members)], days: dates };
}

/** Those that block come first. */
export function checklistOf(host: Host, records: InvoiceRecords, draft: Draft): Finding[] {
  const findings = [
    ...inDays(host, records, draft),
    ...inReadings(host, draft),
    ...inMeterFiles(host, draft),
  ];
  const found = [...findings, ...inParties(host, draft)].filter(
    ({ members, days }) => members.length + days.length > 0,
  );
  return found.sort((a, b) => Number(b.blocks) - Number(a.blocks));
}

function inDays({ client, community }: Host, records: InvoiceRecords, draft: Draft): Finding[] {
  const { days } = client.history;
  const { from, to } = daysOf(draft.month);
  const settled = settledDays(client.history);
  const isAwaited = (day: Day): boolean => {
    const { settled: isWhole, firstSettledAt = Infinity } = days.summary(day) ?? {};
    const hasMembers = community.members.some((member) => isMemberOn(member, day));
    return hasMembers && !(isWhole && firstSettledAt <= draft.block);
  };
  const closed = new Set(cutsOf(days.summaries(), records).map(({ month }) => month));
  const earlier = settled.filter((day) => day < from && !closed.has(monthOf(day)));
  return [
    // The days before a community's first are not missing.
    finding("unsettled", [], daysBetween(Math.max(from, settled[0] ?? from), to).filter(isAwaited)),
    finding("earlier-month", [], earlier),
  ];
}

function inReadings(host: Host, { statements }: Draft): Finding[] {
  const listed = membersByNumber(host);
  const isSimulated = statements.simulation !== null;
  return statements.members.flatMap(({ id, member: number, days }) => {
    const member = listed.get(number);
    if (member?.isGrid) return [];
    const byKind = Map.groupBy(days, (line) => flawOf(line, isSimulated ? undefined : member));
    return [...byKind].flatMap(([kind, lines]) => {
      return kind
        ? [
            finding(
              kind,
              [id],
              lines.map(({ day }) => parseDay(day)!),
            ),
          ]
        : [];
    });
  });
}

function flawOf(line: DayLine, member: Member | undefined): Kind | undefined {
  const readings = member?.readingsOn(parseDay(line.day)!);
  // The chain counts a provisional value with the missing ones.
  const provisional = readings?.flows?.provisional?.length ?? 0;
  if (line.missing > provisional) return "missing";
  if (!readings || readings.netWh.includes(null)) return undefined;
  const netWh = sum(readings.netWh.map((wh) => wh ?? 0));
  if (netWh !== line.importWh - line.exportWh) return "pending";
  return provisional + readings.estimatedSlots > 0 ? "provisional" : undefined;
}

function inMeterFiles(host: Host, { month }: Draft): Finding[] {
  const { community } = host;
  const { from, to } = daysOf(month);
  const days = daysBetween(from, to).filter((day) => host.client.history.days.has(day));
  const spikes = Map.groupBy(heldBackReadings(community, days, host), ({ id }) => id);
  const { differences = [] } = checkAllocation(community, days) ?? {};
  const whose = differences.flatMap(({ points }) =>
    points.map((each) => each.member ?? each.point),
  );
  return [
    ...[...spikes].map(([id, own]) =>
      finding(
        "held-back",
        [id],
        own.map(({ day }) => day),
      ),
    ),
    finding(
      "allocation",
      whose,
      differences.map(({ time }) => parseDay(time.slice(0, 10))!),
    ),
  ];
}

function inParties({ community }: Host, { issuer, invoices }: Draft): Finding[] {
  const those = (has: (invoice: Invoice) => boolean): string[] =>
    invoices.filter(has).map(({ member }) => member);
  const isComplete = issuer.postalAddress !== undefined && issuer.iban !== undefined;
  const mandates = those(({ recipient }) => recipient.mandate !== undefined);
  return [
    finding("no-issuer", isComplete ? [] : [community.name]),
    finding("no-creditor-id", issuer.creditorId === undefined ? mandates : []),
    finding(
      "no-address",
      those(({ recipient }) => recipient.postalAddress === undefined),
    ),
    finding(
      "no-account",
      those(({ method, recipient }) => method === "payout" && !recipient.iban),
    ),
  ];
}

import { CommunityClient } from "../client/client.ts";
import { History } from "../client/history.ts";
import { isComplete, isSettled } from "../client/records.ts";
import type { DayRecord } from "../client/records.ts";
import { tradesOf } from "../client/trades.ts";
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { CommonwattError } from "../core/errors.ts";
import { sum } from "../core/units.ts";
import { latestBlock } from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import type { EvidenceSource } from "../state/evidence/formats.ts";
import { checkCode } from "./check-code.ts";
import { checkDay } from "./check-day.ts";
import { checkEvent } from "./check-event.ts";
import { checkMoney } from "./check-money.ts";
import { PORTABLE_TOOLS } from "./tools.ts";
import type { Tools } from "./tools.ts";

export interface AuditOptions {
  /** The one thing that the audit trusts. */
  rpc: Rpc;
  address: string;
  /** With evidence, every bill is recomputed and every market replayed. */
  evidence?: EvidenceSource | undefined;
  /** Checks only these days. The code and the money are always checked. */
  days?: readonly Day[] | undefined;
  tools?: Tools;
  /** An empty history to build in, for a caller that wants to look at what was checked. */
  history?: History;
  onProgress?(daysDone: number, days: number): void;
}

export interface Finding {
  /** `YYYY-MM-DD`, or null for what concerns the whole deployment. */
  day: string | null;
  message: string;
}

export interface AuditReport {
  ok: boolean;
  /** How many settled days were checked. */
  days: number;
  faults: Finding[];
  notes: Finding[];
  address: string;
  chainId: number;
  block: number;
  withEvidence: boolean;
  checked: { members: number; bills: number; orders: number; trades: number };
}

/** Re-derives a community's history from its chain, and reports every promise that it breaks. */
export async function audit(options: AuditOptions): Promise<AuditReport> {
  const { rpc, evidence, tools = PORTABLE_TOOLS } = options;
  const client = await CommunityClient.connect(rpc, options.address);
  const { deployment } = client;
  const head = await latestBlock(rpc);
  // Read first: a node may drop this block's state before a long audit ends.
  const holdings = await client.readAt(head.number).holdings();

  const wanted = (day: Day | undefined): boolean =>
    day === undefined || (options.days?.includes(day) ?? true);
  const faults = findingsOn(undefined, await checkCode(rpc, deployment));
  const notes: Finding[] = [];
  const history = options.history ?? new History();
  const moment = { client, history, recover: tools.recover };
  // The events of unknown code could mean anything.
  const events = faults.length === 0 ? await client.eventsUpTo(head) : [];
  if (!events) throw new CommonwattError("the chain reorganised during the audit: run it again");
  for (const event of events) {
    const day = "day" in event ? event.day : undefined;
    if (wanted(day)) faults.push(...findingsOn(day, checkEvent(moment, event)));
    history.apply(event);
  }
  if (history.quorum > 0) faults.push(...findingsOn(undefined, checkMoney(history, holdings)));

  const records = [...history.days.values()]
    .filter(({ day }) => wanted(day))
    .sort((a, b) => a.day - b.day);
  for (const [index, record] of records.entries()) {
    const findings = await checkDay(record, evidence, tools);
    for (const fault of findingsOn(record.day, findings.faults)) faults.push(fault);
    notes.push(...findingsOn(record.day, findings.notes));
    options.onProgress?.(index + 1, records.length);
  }
  return {
    ok: faults.length === 0,
    days: records.filter(isSettled).length,
    faults,
    notes,
    address: deployment.address,
    chainId: deployment.chainId,
    block: head.number,
    withEvidence: evidence !== undefined,
    checked: { members: history.members.size, ...countChecked(records) },
  };
}

function findingsOn(day: Day | undefined, messages: readonly string[]): Finding[] {
  return messages.map((message) => ({ day: day === undefined ? null : formatDay(day), message }));
}

function countChecked(records: readonly DayRecord[]): Omit<AuditReport["checked"], "members"> {
  const books = records.flatMap((record) => Object.values(record.books));
  const settlements = records.flatMap((record) => record.settlements).filter(isComplete);
  return {
    bills: sum(settlements.map(({ lines }) => lines.length)),
    orders: sum(books.map(({ orders }) => orders.length)),
    trades: sum(books.map((book) => tradesOf(book).length)),
  };
}

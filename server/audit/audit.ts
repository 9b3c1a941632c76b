import { CommunityClient } from "../client/client.ts";
import type { ChainEvent } from "../client/events.ts";
import { History } from "../client/history.ts";
import { KeysOverTime } from "../client/keys.ts";
import type { Holdings } from "../client/reads.ts";
import { isSettled } from "../client/records.ts";
import type { DayRecord } from "../client/records.ts";
import { Replay } from "../client/replay.ts";
import type { Period } from "../client/replay.ts";
import { requireSums } from "../client/sums.ts";
import { tradesOf } from "../client/trades.ts";
import { formatDay, formatInstant } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { CommonwattError, messageOf } from "../core/errors.ts";
import { formatMoney, sum } from "../core/units.ts";
import { LogsMissing } from "../network/logs.ts";
import { isCanonical, latestBlock, RpcRefusal, RpcUnreachable } from "../network/rpc.ts";
import type { BlockHeader, Rpc } from "../network/rpc.ts";
import type { EvidenceSource } from "../state/evidence/formats.ts";
import { checkCode } from "./check-code.ts";
import { checkCover } from "./check-cover.ts";
import { checkDay } from "./check-day.ts";
import { checkEvent } from "./check-event.ts";
import type { Moment } from "./check-lines.ts";
import { adoptBalances, checkMoney, checkSums } from "./check-money.ts";
import {
  checkProgress,
  EmptyPeriod,
  progressOn,
  refuseReversed,
  TAKEN_AS_GIVEN,
} from "./period.ts";
import { PORTABLE_TOOLS } from "./tools.ts";
import type { Tools } from "./tools.ts";

export interface AuditOptions {
  /** The one thing that the audit trusts. */
  rpc: Rpc;
  address: string;
  /** With evidence, every bill is recomputed and every market replayed. */
  evidence?: EvidenceSource | undefined;
  /** Checks only these days. The code and the money are always checked, so every day is still read. */
  days?: readonly Day[] | undefined;
  /** Reads and checks only this period, and takes the balances from the ledger. */
  period?: Period | undefined;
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
  /** How far the tokens fall short of what members are owed, with six places. */
  shortfall: string;
  address: string;
  /** Of the contracts. */
  version: number;
  chainId: number;
  block: number;
  withEvidence: boolean;
  checked: { members: number; bills: number; orders: number; trades: number };
  /** The first and last day with a tariff in the period asked for. Null if no period was read. */
  period: { from: string; to: string } | null;
  /** What was not checked because only a period was read. */
  takenAsGiven: string[];
}

/** One pass over the chain, up to `head`. */
interface Reading extends Moment {
  keys: KeysOverTime;
  head: BlockHeader;
  wanted(day: Day | undefined): boolean;
}

/** Re-derives a community's history from its chain, and reports every promise that it breaks. */
export async function audit(options: AuditOptions): Promise<AuditReport> {
  const { rpc, evidence, period, tools = PORTABLE_TOOLS, history = new History() } = options;
  if (period) refuseReversed(period);
  const client = await CommunityClient.connect(rpc, options.address);
  const { deployment } = client;
  const head = await latestBlock(rpc);
  const wanted = (day: Day | undefined): boolean =>
    day === undefined || (options.days?.includes(day) ?? true);
  const keys = new KeysOverTime(client, history);
  const reading = { client, history, keys, recover: tools.recover, head, wanted };

  const faults = findingsOn(undefined, await checkCode(rpc, deployment));
  // The events of unknown code could mean anything.
  // The holdings are read first: a node may drop this block's state before a long audit ends.
  const holdings = faults.length === 0 && (await holdingsAt(client, head));
  if (holdings) {
    const found = period
      ? checkPeriod(reading, holdings, period)
      : checkEverything(reading, holdings);
    for (const fault of await found.finally(() => refuseReorganised(rpc, head))) faults.push(fault);
  }

  const all = [...history.days.values()].sort((a, b) => a.day - b.day);
  const cover =
    holdings && deployment.money === "token" ? checkCover(history, all, holdings) : undefined;
  faults.push(...findingsOn(undefined, cover?.faults ?? []));
  const notes = findingsOn(undefined, [...(cover?.notes ?? []), ...pendingRecoveries(history)]);
  const records = all.filter(({ day }) => wanted(day));
  for (const [index, record] of records.entries()) {
    const findings = await checkDay(record, evidence, tools);
    for (const fault of findingsOn(record.day, findings.faults)) faults.push(fault);
    notes.push(...findingsOn(record.day, findings.notes));
    options.onProgress?.(index + 1, records.length);
  }
  const dates = period ? records.map(({ day }) => formatDay(day)) : [];
  return {
    ok: faults.length === 0,
    days: records.filter(isSettled).length,
    faults,
    notes,
    shortfall: formatMoney(cover?.shortfallMicros ?? 0n),
    address: deployment.address,
    version: deployment.version,
    chainId: deployment.chainId,
    block: head.number,
    withEvidence: evidence !== undefined,
    checked: { members: history.members.size, ...countChecked(records) },
    period: dates.length > 0 ? { from: dates[0]!, to: dates.at(-1)! } : null,
    takenAsGiven: period ? [...TAKEN_AS_GIVEN] : [],
  };
}

function holdingsAt(client: CommunityClient, { number }: BlockHeader): Promise<Holdings> {
  return client
    .readAt(number)
    .holdings()
    .catch((error: unknown) => {
      if (!(error instanceof RpcRefusal)) throw error;
      throw new RpcUnreachable(
        `the endpoint does not give the balances at block ${number}: ${error.message}`,
      );
    });
}

async function checkEverything(reading: Reading, holdings: Holdings): Promise<Finding[]> {
  const { client, history, head } = reading;
  const replay = new Replay(client.rpc, client.deployment, head.number);
  const faults = await checkEvents(reading, replay.everything(), true);
  requireSums(history, holdings);
  return [...faults, ...findingsOn(undefined, checkMoney(history, holdings))];
}

async function checkPeriod(
  reading: Reading,
  holdings: Holdings,
  period: Period,
): Promise<Finding[]> {
  const { client, history, head } = reading;
  const ledger = client.readAt(head.number);
  const replay = new Replay(client.rpc, client.deployment, head.number);
  const days = await replay.daysIn(period);
  const progress = await progressOn(ledger, days);
  const faults = await checkEvents(reading, replay.only(days), false);
  requireSums(history, { heldMicros: holdings.heldMicros });
  for (const [day, stored] of progress) {
    faults.push(...findingsOn(day, checkProgress(day, stored, history.days.get(day))));
  }
  if (history.days.size === 0 && faults.length === 0) {
    throw new EmptyPeriod(period, await replay.daysWithTariff());
  }
  faults.push(...findingsOn(undefined, checkSums(history, holdings)));
  adoptBalances(history, holdings);
  return faults;
}

async function checkEvents(
  reading: Reading,
  events: AsyncIterable<ChainEvent>,
  knowsBalances: boolean,
): Promise<Finding[]> {
  const faults: Finding[] = [];
  for await (const event of events) {
    const day = "day" in event ? event.day : undefined;
    await reading.keys.moveTo(event);
    try {
      if (reading.wanted(day)) {
        faults.push(...findingsOn(day, checkEvent(reading, event, knowsBalances)));
      }
      reading.history.apply(event);
    } catch (error) {
      throw new LogsMissing(
        `${event.name} in block ${event.origin.block} does not follow from those before it (${messageOf(error)})`,
      );
    }
  }
  return faults;
}

/** Events from two forks prove nothing, whether they passed, failed or did not fit together. */
async function refuseReorganised(rpc: Rpc, head: BlockHeader): Promise<void> {
  if (await isCanonical(rpc, head)) return;
  throw new CommonwattError("the chain reorganised during the audit: run it again");
}

function pendingRecoveries({ members }: History): string[] {
  return [...members.values()].flatMap(({ number, recovery }) =>
    recovery
      ? `member ${number}'s wallet is to be replaced by ${recovery.wallet} from ${formatInstant(recovery.dueAt)}, unless it refuses`
      : [],
  );
}

function findingsOn(day: Day | undefined, messages: readonly string[]): Finding[] {
  return messages.map((message) => ({ day: day === undefined ? null : formatDay(day), message }));
}

function countChecked(records: readonly DayRecord[]): Omit<AuditReport["checked"], "members"> {
  const books = records.flatMap((record) => Object.values(record.books));
  const settlements = records.flatMap((record) => record.settlements);
  return {
    bills: sum(settlements.map(({ lines }) => lines.length)),
    orders: sum(books.map(({ orders }) => orders.length)),
    trades: sum(books.map((book) => tradesOf(book).length)),
  };
}

import { checkBills } from "../audit/check-bills.ts";
import { checkLines } from "../audit/check-lines.ts";
import { NODE_TOOLS } from "../audit/node-tools.ts";
import type { CommunityClient } from "../client/client.ts";
import type { History } from "../client/history.ts";
import { currentKeys } from "../client/keys.ts";
import { goneBefore } from "../client/leaving.ts";
import type { Line, SettlementHeader } from "../client/lines.ts";
import { fillsByOrder } from "../client/orders.ts";
import type { ClearingHeader, Fill } from "../client/orders.ts";
import { commitmentOf, peakOf } from "../client/readings.ts";
import type { SaltedReadings } from "../client/readings.ts";
import { isComplete } from "../client/records.ts";
import type { DayRecord } from "../client/records.ts";
import { parseRules } from "../client/rules.ts";
import { marketBook } from "../client/trades.ts";
import { isUnmetered, owingDelivery } from "../client/undelivered.ts";
import { slotWhAt } from "../core/capacity.ts";
import { auction } from "../mechanisms/markets/auction/market.ts";
import type { Turn } from "../mechanisms/markets/auction/turns.ts";
import { findBreaches } from "../mechanisms/markets/breaches.ts";
import type { Circumstances, MemberNumber } from "../mechanisms/markets/market.ts";
import { withinTradeLimit } from "../mechanisms/markets/trade-limit.ts";
import {
  evidenceHash,
  parseMarketEvidence,
  parseReadingsEvidence,
} from "../state/evidence/formats.ts";
import { clearingTaskOf } from "../state/evidence/lookup.ts";
import { clearInBackground, replayAuctionsInBackground } from "../workers/clearing.ts";
import { Refusal } from "./orchestrator.ts";
import type { AuctionCall, ClearingProposal, SettlementProposal } from "./orchestrator.ts";

interface CheckedSettlement {
  header: SettlementHeader;
  /** Those whose readings are billed. */
  members: Set<MemberNumber>;
  /** The signed lines that it takes out of the bills. */
  voided: Line[];
}

interface CheckedClearing {
  header: ClearingHeader;
  circumstances: Circumstances;
}

interface ReplayedAuctions {
  seed: string;
  turns: Map<MemberNumber, Turn>;
  /** By order: what the auctions gave, and what the chain can take of that on each page. */
  fills: Map<number, Fill[]>;
  firmParts: Map<number, Fill[][]>;
}

/** Checks the oracle's proposals against the chain, with the audit's own code. */
export interface Checker {
  settlement(proposal: SettlementProposal): Promise<CheckedSettlement>;
  clearing(proposal: ClearingProposal): Promise<CheckedClearing>;
  auctions(call: AuctionCall): Promise<ReplayedAuctions>;
}

/** Orchestrators in one process may share a checker, which then checks each proposal once. */
export function createChecker(client: CommunityClient): Checker {
  const once = <Call extends object, Result>(
    check: (client: CommunityClient, call: Call) => Promise<Result>,
  ) => {
    const results = new WeakMap<Call, Promise<Result>>();
    return (call: Call): Promise<Result> => {
      if (!results.has(call)) results.set(call, check(client, call));
      return results.get(call)!;
    };
  };
  return {
    settlement: once(checkSettlement),
    clearing: once(checkClearing),
    auctions: once(replay),
  };
}

function refuseIfAny(faults: readonly string[]): void {
  if (faults.length > 0) throw new Refusal(faults[0]);
}

async function checkSettlement(
  client: CommunityClient,
  proposal: SettlementProposal,
): Promise<CheckedSettlement> {
  const { day, revision, evidence } = proposal;
  const history = await client.sync();
  const record = history.day(day);
  const { lines, signatures } = client.pages.decodeLines(proposal);
  const members = new Set(lines.map((line) => line.member));
  if (revision <= (record.settlements.at(-1)?.header.revision ?? 0)) {
    throw new Refusal(`revision ${revision} does not follow the one on the chain`);
  }
  if (lines.some((line, index) => index > 0 && line.member <= lines[index - 1]!.member)) {
    throw new Refusal("the bills are not in order, one for each member");
  }
  refuseIfAny(
    [...record.posted.keys()]
      .filter((member) => !members.has(member))
      .map((member) => `member ${member} was billed before, and is left out`),
  );
  refuseIfAny(
    owingDelivery(record)
      .filter((member) => !members.has(member))
      .map((member) => `member ${member} has sold energy, and is left out`),
  );
  const gone = await goneBefore(client, record);
  refuseIfAny(
    [...gone]
      .filter((member) => members.has(member))
      .map((member) => `member ${member} was removed before that day`),
  );

  const moment = { client, history, keys: currentKeys(history), recover: NODE_TOOLS.recover };
  refuseIfAny(checkLines(moment, { day, revision, lines, signatures }));
  const totals = {
    supplierMicros: BigInt(proposal.supplierMicros),
    feeMicros: BigInt(proposal.feeMicros),
  };
  const readings = parseReadingsEvidence(evidence);
  refuseIfAny(await checkBills(record, { ...totals, lines, readings }, NODE_TOOLS));
  refuseIfAny(beyondCapacity(history, record, readings));

  const result = { revision, ...totals, evidenceHash: evidenceHash(evidence) };
  return {
    header: client.pages.ofSettlement(record, lines, result).header,
    members: new Set(readings.map(({ member }) => member)),
    voided: lines
      .flatMap((line) => (isUnmetered(record, line) && record.posted.get(line.member)) || [])
      .filter((posted) => !isUnmetered(record, posted)),
  };
}

/**
 * The contracts bound only a day's totals, so this checks each slot. Readings that are already
 * billed are accepted.
 */
function beyondCapacity(
  history: History,
  { tariff, posted }: DayRecord,
  all: readonly SaltedReadings[],
): string[] {
  return all
    .filter((readings) => {
      const { capacityWatts = Infinity } = history.member(readings.member);
      return (
        peakOf(readings) > slotWhAt(capacityWatts / 1000, tariff.slotMinutes) &&
        commitmentOf(readings) !== posted.get(readings.member)?.commitment
      );
    })
    .map(({ member }) => `member ${member} has a reading above their capacity`);
}

async function checkClearing(
  client: CommunityClient,
  proposal: ClearingProposal,
): Promise<CheckedClearing> {
  const { day, gate, revision, evidence } = proposal;
  const record = (await client.sync()).day(day);
  if (isComplete(record.books[gate].clearing)) throw new Refusal("the book is cleared already");
  const circumstances = parseMarketEvidence(evidence);
  if (record.books[gate].inactive && !circumstances.withoutInactive) {
    throw new Refusal("the book is cleared with orders of members who are no longer active");
  }
  const clearing = await clearInBackground(clearingTaskOf(record, gate, evidence));
  refuseIfAny(findBreaches(marketBook(record, gate), clearing));
  const result = { revision, evidenceHash: evidenceHash(evidence) };
  const { header } = client.pages.ofClearing(record.books[gate], clearing, result);
  return { header, circumstances };
}

/** A seller's bidders depend on what earlier sellers sold, so the whole book has to be replayed. */
async function replay(
  client: CommunityClient,
  { day, gate, absent }: AuctionCall,
): Promise<ReplayedAuctions> {
  const record = (await client.sync()).day(day);
  if (record.trading !== "auction") throw new Refusal("that day is not traded by auction");
  const book = marketBook(record, gate, record.books[gate].inactive);
  const settings = auction.settings.parse(parseRules(record.rules).settings);
  const { clearing, turns } = await replayAuctionsInBackground({ book, settings, absent });
  const firm = { ...clearing, trades: withinTradeLimit(clearing.trades) };
  const firmParts = client.pages.partsOf(record.books[gate], firm);
  return { seed: book.seed, turns, fills: fillsByOrder(clearing.trades), firmParts };
}

import { checkBills } from "../audit/check-bills.ts";
import { checkLines } from "../audit/check-lines.ts";
import { NODE_TOOLS } from "../audit/node-tools.ts";
import type { CommunityClient } from "../client/client.ts";
import type { SettlementHeader } from "../client/lines.ts";
import { fillsByOrder } from "../client/orders.ts";
import type { ClearingHeader, Fill } from "../client/orders.ts";
import { isComplete } from "../client/records.ts";
import { parseRules } from "../client/rules.ts";
import { marketBook } from "../client/trades.ts";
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
  members: Set<MemberNumber>;
}

interface CheckedClearing {
  header: ClearingHeader;
  circumstances: Circumstances;
}

interface ReplayedAuctions {
  seed: string;
  turns: Map<MemberNumber, Turn>;
  /** By order: what the auctions gave, and the part of that which the chain can take. */
  fills: Map<number, Fill[]>;
  firmFills: Map<number, Fill[]>;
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

  const moment = { client, history, recover: NODE_TOOLS.recover };
  refuseIfAny(checkLines(moment, { day, revision, lines, signatures }));
  const totals = {
    supplierMicros: BigInt(proposal.supplierMicros),
    feeMicros: BigInt(proposal.feeMicros),
  };
  refuseIfAny(
    await checkBills(
      record,
      { ...totals, lines, readings: parseReadingsEvidence(evidence) },
      NODE_TOOLS,
    ),
  );

  const result = { revision, ...totals, evidenceHash: evidenceHash(evidence) };
  return { header: client.pages.ofSettlement(record, lines, result).header, members };
}

async function checkClearing(
  client: CommunityClient,
  proposal: ClearingProposal,
): Promise<CheckedClearing> {
  const { day, gate, revision, evidence } = proposal;
  const record = (await client.sync()).day(day);
  if (isComplete(record.books[gate].clearing)) throw new Refusal("the book is cleared already");
  const clearing = await clearInBackground(clearingTaskOf(record, gate, evidence));
  refuseIfAny(findBreaches(marketBook(record, gate), clearing));
  const result = { revision, evidenceHash: evidenceHash(evidence) };
  const { header } = client.pages.ofClearing(record.books[gate], clearing, result);
  return { header, circumstances: parseMarketEvidence(evidence) };
}

/** A seller's bidders are those whom earlier sellers left, so it takes the whole book to know them. */
async function replay(
  client: CommunityClient,
  { day, gate, absent }: AuctionCall,
): Promise<ReplayedAuctions> {
  const record = (await client.sync()).day(day);
  if (record.trading !== "auction") throw new Refusal("that day is not traded by auction");
  const book = marketBook(record, gate);
  const settings = auction.settings.parse(parseRules(record.rules).settings);
  const { clearing, turns } = await replayAuctionsInBackground({ book, settings, absent });
  const firmFills = fillsByOrder(withinTradeLimit(clearing.trades));
  return { seed: book.seed, turns, fills: fillsByOrder(clearing.trades), firmFills };
}

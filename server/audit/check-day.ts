import { afterCorrections, billedUnder, isComplete } from "../client/records.ts";
import type { DayRecord, SettlementRecord } from "../client/records.ts";
import { parseRules, tradingUnder } from "../client/rules.ts";
import { GATES } from "../core/community.ts";
import { CommonwattError } from "../core/errors.ts";
import { parseReadingsEvidence } from "../state/evidence/formats.ts";
import type { EvidenceSource } from "../state/evidence/formats.ts";
import { evidenceOf } from "../state/evidence/lookup.ts";
import { checkBills } from "./check-bills.ts";
import { checkDoubts } from "./check-doubts.ts";
import type { DayFindings } from "./check-doubts.ts";
import { checkMarket, checkTrades } from "./check-trades.ts";
import type { Tools } from "./tools.ts";

/** Checks a day's rules and trades. With evidence, also replays its markets and its bills. */
export async function checkDay(
  record: DayRecord,
  evidence: EvidenceSource | undefined,
  tools: Tools,
): Promise<DayFindings> {
  const rules = await faultsOf(() => checkRules(record));
  const markets = await checkMarkets(afterCorrections(record, 0), evidence, tools);
  const doubts = checkDoubts(record);
  const bills = await checkSettlements(record, evidence, tools);
  // Rules that cannot be read stop several checks, each with the same words.
  const faults = [...new Set([...rules, ...markets.faults, ...bills.faults, ...doubts.faults])];
  return { faults, notes: [...markets.notes, ...bills.notes, ...doubts.notes] };
}

/** A check that cannot be made, as for want of evidence, is a fault too. */
async function faultsOf(check: () => string[] | Promise<string[]>): Promise<string[]> {
  try {
    return await check();
  } catch (error) {
    if (error instanceof CommonwattError) return [error.message];
    throw error;
  }
}

function checkRules({ rules, trading }: DayRecord): string[] {
  if (tradingUnder(parseRules(rules)) === trading) return [];
  return ["the tariff's way of trading does not fit its market"];
}

async function checkMarkets(
  record: DayRecord,
  evidence: EvidenceSource | undefined,
  tools: Tools,
): Promise<DayFindings> {
  const faults: string[][] = [];
  const notes: string[] = [];
  for (const gate of GATES) {
    const { clearing } = record.books[gate];
    if (!clearing) continue;
    if (!isComplete(clearing)) {
      notes.push(`the ${gate} clearing is unfinished, so none of its trades count`);
      continue;
    }
    faults.push(await faultsOf(() => checkTrades(record, gate)));
    if (!evidence) continue;
    const replay = async (): Promise<string[]> =>
      checkMarket(record, gate, await evidenceOf(clearing.header, evidence), tools);
    faults.push(await faultsOf(replay));
  }
  return { faults: faults.flat(), notes };
}

async function checkSettlements(
  record: DayRecord,
  evidence: EvidenceSource | undefined,
  tools: Tools,
): Promise<DayFindings> {
  const { settlements } = record;
  const isUnfinished = settlements.length > 0 && !isComplete(settlements.at(-1));
  const notes = isUnfinished ? ["the latest revision is posted only in part"] : [];
  // A revision stands for as long as it is the latest, or any member's line is from it.
  const standing = new Set([...record.posted.values()].map(({ revision }) => revision));
  standing.add(settlements.at(-1)?.header.revision ?? 0);
  if (!evidence) return { faults: [], notes };

  const recompute = async (settlement: SettlementRecord): Promise<string[]> => {
    const { header, lines } = settlement;
    const readings = parseReadingsEvidence(await evidenceOf(header, evidence));
    const then = billedUnder(record, header.revision);
    const claim = { ...header, lines, readings };
    const wrong = await checkBills(then, claim, tools, isComplete(settlement));
    if (standing.has(header.revision) || wrong.length === 0) return wrong;
    notes.push(`revision ${header.revision} was wrong, and has been replaced: ${wrong[0]}`);
    return [];
  };
  const faults: string[][] = [];
  for (const settlement of settlements) faults.push(await faultsOf(() => recompute(settlement)));
  return { faults: faults.flat(), notes };
}

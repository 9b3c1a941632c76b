import type { SettlementHeader } from "../../client/lines.ts";
import type { ClearingHeader } from "../../client/orders.ts";
import type { SaltedReadings } from "../../client/readings.ts";
import type { DayRecord } from "../../client/records.ts";
import { evidenceName } from "../../client/records.ts";
import { marketOf, parseRules } from "../../client/rules.ts";
import { marketBook } from "../../client/trades.ts";
import type { Gate } from "../../core/community.ts";
import { BadEvidence, CommonwattError } from "../../core/errors.ts";
import type { ClearingTask } from "../../mechanisms/markets/clear-by-name.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import {
  evidenceHash,
  parseMarketEvidence,
  parseReadingsEvidence,
  setAsideName,
} from "./formats.ts";
import type { EvidenceSource } from "./formats.ts";

/** The text of the evidence that a result names. Throws if it is missing or is not that text. */
export async function evidenceOf(
  header: SettlementHeader | ClearingHeader,
  source: EvidenceSource,
): Promise<string> {
  const name = evidenceName(header);
  const isNamed = (text: string | undefined): text is string =>
    text !== undefined && evidenceHash(text) === header.evidenceHash;
  const text = await source.read(name);
  if (isNamed(text)) return text;
  const setAside = await source.read(setAsideName(name, header.evidenceHash));
  if (isNamed(setAside)) return setAside;
  const cause =
    text === undefined ? "is missing" : "was altered: its hash is not the one on the chain";
  throw new BadEvidence(`the evidence file ${name} ${cause}`);
}

/** The readings behind the lines that now stand for a day, for all members or for some. */
export async function postedReadings(
  record: DayRecord,
  source: EvidenceSource,
  members: Iterable<MemberNumber> = record.posted.keys(),
): Promise<Map<MemberNumber, SaltedReadings>> {
  const revisions = new Map(
    [...members].map((member) => [member, record.posted.get(member)?.revision]),
  );
  const needed = new Set(revisions.values());
  const found = new Map<MemberNumber, SaltedReadings>();
  for (const { header } of record.settlements) {
    if (!needed.has(header.revision)) continue;
    for (const readings of parseReadingsEvidence(await evidenceOf(header, source))) {
      if (revisions.get(readings.member) === header.revision) found.set(readings.member, readings);
    }
  }
  return found;
}

/** All that a sealed book's clearing follows from. The oracle, signers and the audit each clear this. */
export function clearingTaskOf(record: DayRecord, gate: Gate, evidence: string): ClearingTask {
  const rules = parseRules(record.rules);
  const configured = marketOf(rules);
  if (!configured) throw new CommonwattError("the day's rules name no market");
  const { market, settings } = configured;
  const circumstances = parseMarketEvidence(evidence);
  if (circumstances.plan !== undefined && "plan" in market.ordering) {
    const plan = market.ordering.plan.safeParse(circumstances.plan);
    if (!plan.success) {
      throw new CommonwattError("the evidence holds no plan that this market reads");
    }
    circumstances.plan = plan.data;
  }
  return {
    market: rules.market,
    book: marketBook(record, gate, circumstances.withoutInactive && record.books[gate].inactive),
    settings,
    circumstances,
  };
}

import type { Endorsement } from "../client/endorsements.ts";
import { gateNumber } from "../client/gates.ts";
import { isComplete, isSettled } from "../client/records.ts";
import { billingTariff, positionsOf } from "../client/trades.ts";
import { joinHex } from "../client/contracts/packing/fields.ts";
import { CARRIED_OVER, packLines } from "../client/contracts/packing/lines.ts";
import type { Line } from "../client/contracts/packing/lines.ts";
import { parseRules } from "../client/rules.ts";
import { paginateLines, summarisePages } from "../client/contracts/settlement-pages.ts";
import { digestOf, settlementMessage } from "../client/contracts/typed-data.ts";
import type { SettlementHeader } from "../client/contracts/typed-data.ts";
import type { Day } from "../core/calendar.ts";
import { evidenceHash, evidenceName, formatReadingsEvidence } from "../state/evidence/formats.ts";
import { netOfTrades } from "../state/evidence/readings.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { DayRevision, SettlementProposal } from "../orchestrator/orchestrator.ts";
import { billDayInParallel } from "../workers/billing.ts";
import { Attempt, withFreshRevision } from "./attempts.ts";
import { gatherAttestations, withEarlierReadings } from "./gather-attestations.ts";
import type { SignedReadings } from "./gather-attestations.ts";
import { membersByNumber, spend } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";

export type SignedLine = Line & { signature: string };

/** A day's bills, ready to be signed and sent. */
export interface Draft {
  header: SettlementHeader;
  pages: SignedLine[][];
  evidence: string;
}

export interface SettleOptions {
  /** Also corrects a day whose readings are unchanged, if its bills do not follow from them. */
  recompute?: boolean | undefined;
}

const ORDERS_PER_DELIVERY = 400;

/** Settles a day that is over, or corrects it if readings have changed. Otherwise sends nothing. */
export async function settleDay(
  oracle: Oracle,
  day: Day,
  { recompute }: SettleOptions = {},
): Promise<void> {
  await deliverTrades(oracle, day);
  if (await resume(oracle, day)) return;

  const record = (await oracle.client.sync()).day(day);
  const standing = record.settlements.at(-1)?.header;
  const listed = membersByNumber(oracle);
  await withFreshRevision(oracle, day, standing?.revision ?? 0, async (attempt) => {
    const answers = await gatherAttestations(oracle, record, attempt);
    const leftOut = [...attempt.failures.keys()].filter(
      (member) => listed.has(member) && !record.posted.has(member),
    );
    const unchanged =
      isSettled(record) &&
      [...answers.values()].every(({ signature }) => signature === CARRIED_OVER);
    if (unchanged && !recompute) return !attempt.revisionUsed;

    const draft = await draftSettlement(oracle, attempt, answers);
    if (unchanged && saysTheSame(draft.header, standing!)) return true;
    const proposal = proposalOf(draft);
    const digest = digestOf(settlementMessage(oracle.client.deployment, draft.header));
    const endorsements = await attempt.gatherQuorum(digest, (each) =>
      each.endorseSettlement(proposal),
    );
    await postSettlement(oracle, draft, endorsements);
    attempt.report(leftOut, "is left out until a correction");
    return true;
  });
}

export async function draftSettlement(
  oracle: Oracle,
  { day, revision }: DayRevision,
  answers: ReadonlyMap<MemberNumber, SignedReadings>,
): Promise<Draft> {
  const record = oracle.client.history.day(day);
  const members = await withEarlierReadings(oracle, record, answers);
  const positions = positionsOf(record);
  const rests = members.map(({ readings }) =>
    netOfTrades(readings.netWh, positions.get(readings.member)),
  );
  const { bills, supplierMicros, feeMicros } = await billDayInParallel(
    parseRules(record.rules).sharing,
    billingTariff(record),
    rests,
  );
  const lines = members.map(({ attested, signature }, index) => ({
    ...attested,
    billMicros: bills[index]!,
    signature,
  }));
  const pages = paginateLines(lines, record, oracle.client.deployment.pageSize);
  const evidence = formatReadingsEvidence(
    record.day,
    members.map(({ readings }) => readings),
  );
  const header = {
    day: record.day,
    revision,
    supplierMicros,
    feeMicros,
    evidenceHash: evidenceHash(evidence),
    ...summarisePages(pages),
  };
  return { header, pages, evidence };
}

export function proposalOf({ header, pages, evidence }: Draft): SettlementProposal {
  const lines = pages.flat();
  return {
    day: header.day,
    revision: header.revision,
    evidence,
    lines: packLines(lines),
    signatures: joinHex(lines.map((line) => line.signature)),
    supplierMicros: String(header.supplierMicros),
    feeMicros: String(header.feeMicros),
  };
}

/** Stores the evidence, then sends the pages from `firstPage` on. */
export async function postSettlement(
  oracle: Oracle,
  { header, pages, evidence }: Draft,
  endorsements: Endorsement[],
  firstPage = 0,
): Promise<void> {
  const { contracts, deployment, history } = oracle.client;
  const record = history.day(header.day);
  const posted = paginateLines([...record.posted.values()], record, deployment.pageSize);
  oracle.evidence.write(evidenceName(header), evidence);
  for (let index = firstPage; index < pages.length; index++) {
    const page = {
      lines: packLines(pages[index]!),
      signatures: joinHex(pages[index]!.map((line) => line.signature)),
      postedLines: packLines(posted[index] ?? []),
    };
    await spend(
      oracle,
      "settlement",
      contracts.ledger.settle.populateTransaction(header, index === 0 ? endorsements : [], page),
    );
  }
}

/** Posts the day's trades, and releases what its orders have locked. */
export async function deliverTrades(oracle: Oracle, day: Day): Promise<void> {
  const { exchange } = oracle.client.contracts;
  for (const { gate, orders, ordersDelivered } of Object.values(
    (await oracle.client.sync()).day(day).books,
  )) {
    for (let done = ordersDelivered; done < orders.length; done += ORDERS_PER_DELIVERY) {
      await spend(
        oracle,
        "settlement",
        exchange.deliver.populateTransaction(day, gateNumber(gate), ORDERS_PER_DELIVERY),
      );
    }
  }
}

/** Finishes a settlement that was cut off between its pages, if the members still sign the same. */
async function resume(oracle: Oracle, day: Day): Promise<boolean> {
  const record = (await oracle.client.sync()).day(day);
  const begun = record.settlements.at(-1);
  if (!begun || isComplete(begun)) return false;
  const attempt = new Attempt(oracle, day, begun.header.revision);
  const answers = await gatherAttestations(oracle, record, attempt);
  const draft = await draftSettlement(oracle, attempt, answers);
  if (!saysTheSame(draft.header, begun.header)) return false;
  await postSettlement(oracle, draft, [], begun.pages.length);
  return true;
}

function saysTheSame(one: SettlementHeader, other: SettlementHeader): boolean {
  return (
    one.evidenceHash === other.evidenceHash &&
    one.feeMicros === other.feeMicros &&
    String(one.pageHashes) === String(other.pageHashes)
  );
}

import { modelOf } from "../client/day-model.ts";
import type { Endorsement } from "../client/endorsements.ts";
import { CARRIED_OVER } from "../client/lines.ts";
import type { SettlementHeader, SignedLine } from "../client/lines.ts";
import type { PagedSettlement } from "../client/pages.ts";
import { evidenceName, isComplete, isSettled } from "../client/records.ts";
import type { Day } from "../core/calendar.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { membersByNumber } from "../members/host.ts";
import type { DayRevision, SettlementProposal } from "../orchestrator/orchestrator.ts";
import { evidenceHash, formatReadingsEvidence } from "../state/evidence/formats.ts";
import { PARALLEL_BILLER } from "../workers/billing.ts";
import { Attempt, withFreshRevision } from "./attempts.ts";
import { beginCheck } from "./checked-days.ts";
import { gatherAttestations, withEarlierReadings } from "./gather-attestations.ts";
import type { SignedReadings } from "./gather-attestations.ts";
import type { Oracle } from "./oracle.ts";

/** A day's bills, ready to be signed and sent. */
export interface Draft extends PagedSettlement<SignedLine> {
  evidence: string;
}

export interface SettleOptions {
  /** Also corrects a day whose readings are unchanged, if its bills do not follow from them. */
  recompute?: boolean | undefined;
}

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
    const endCheck = beginCheck(oracle);
    const answers = await gatherAttestations(oracle, record, attempt);
    const leftOut = [...attempt.failures.keys()].filter(
      (member) => listed.has(member) && !record.posted.has(member),
    );
    const unchanged =
      isSettled(record) &&
      [...answers.values()].every(({ signature }) => signature === CARRIED_OVER);
    if (unchanged) await endCheck({ attempt, answers, revision: standing!.revision });
    if (unchanged && !recompute) return !attempt.revisionUsed;

    const draft = await draftSettlement(oracle, attempt, answers);
    if (unchanged && saysTheSame(draft.header, standing!)) return true;
    const proposal = proposalOf(oracle, draft);
    const { digest } = oracle.client.messages.settlement(draft.header);
    const endorsements = await attempt.gatherQuorum(digest, (each) =>
      each.endorseSettlement(proposal),
    );
    await postSettlement(oracle, draft, endorsements);
    attempt.report(leftOut, "is left out until a correction");
    await endCheck({ attempt, answers, revision: attempt.revision });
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
  const readings = members.map((each) => each.readings);
  const { bills, supplierMicros, feeMicros } = await modelOf(record).bill(
    readings,
    PARALLEL_BILLER,
  );
  const lines = members.map(({ attested, signature }, index) => ({
    ...attested,
    billMicros: bills[index]!,
    signature,
  }));

  const evidence = formatReadingsEvidence(record.day, readings);
  const result = { revision, supplierMicros, feeMicros, evidenceHash: evidenceHash(evidence) };
  return { ...oracle.client.pages.ofSettlement(record, lines, result), evidence };
}

export function proposalOf(
  { client }: Oracle,
  { header, pages, evidence }: Draft,
): SettlementProposal {
  return {
    day: header.day,
    revision: header.revision,
    evidence,
    ...client.pages.encodeLines(pages.flat()),
    supplierMicros: String(header.supplierMicros),
    feeMicros: String(header.feeMicros),
  };
}

/** Stores the evidence, then sends the pages from `firstPage` on. */
export async function postSettlement(
  { client, relayer, evidence }: Oracle,
  draft: Draft,
  endorsements: Endorsement[],
  firstPage = 0,
): Promise<void> {
  const calls = client.calls.settle(client.history.day(draft.header.day), draft, endorsements);
  evidence.write(evidenceName(draft.header), draft.evidence);
  for (const call of calls.slice(firstPage)) await relayer.send(call);
}

/** Posts the day's trades, and releases what its orders have locked. */
export async function deliverTrades({ client, relayer }: Oracle, day: Day): Promise<void> {
  const history = await client.sync();
  if (history.days.summary(day)?.isDelivered) return;
  const books = Object.values(history.day(day).books);
  for (const call of books.flatMap((book) => client.calls.deliver(book))) await relayer.send(call);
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

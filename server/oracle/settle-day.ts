import { dueBills } from "../client/due-bills.ts";
import type { Endorsement } from "../client/endorsements.ts";
import { attestsAs, CARRIED_OVER } from "../client/lines.ts";
import type { SettlementHeader, SignedLine } from "../client/lines.ts";
import type { PagedSettlement } from "../client/pages.ts";
import { awaitsRebilling, evidenceName, isComplete, isSettled } from "../client/records.ts";
import { billingTariff, positionsOf } from "../client/trades.ts";
import { isUnmetered, owingDelivery, undeliveredOf, unmeteredLine } from "../client/undelivered.ts";
import type { Day } from "../core/calendar.ts";
import { formatDay } from "../core/calendar.ts";
import { showKwh, showMoney } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { describeHeldBack, heldBackReadings } from "../members/held-back.ts";
import { membersByNumber, nameOf } from "../members/host.ts";
import { Reverted, untriedIfLarge } from "../network/call.ts";
import type { DayRevision, SettlementProposal } from "../orchestrator/orchestrator.ts";
import { evidenceHash, formatReadingsEvidence } from "../state/evidence/formats.ts";
import { PARALLEL_BILLER } from "../workers/billing.ts";
import { Attempt, withFreshRevision } from "./attempts.ts";
import { beginCheck } from "./checked-days.ts";
import { gatherAttestations, withEarlierReadings } from "./gather-attestations.ts";
import type { SignedReadings, Voiding } from "./gather-attestations.ts";
import type { Oracle } from "./oracle.ts";

/** A day's bills, ready to be signed and sent. */
export interface Draft extends PagedSettlement<SignedLine> {
  evidence: string;
}

export interface SettleOptions extends Voiding {
  /** Also corrects a day whose readings are unchanged, if its bills do not follow from them. */
  recompute?: boolean | undefined;
  /** Whether the operator knows already of readings that are held back. */
  hasToldHeldBack?: boolean;
}

/** Settles a day that is over, or corrects it if readings have changed. Otherwise sends nothing. */
export async function settleDay(
  oracle: Oracle,
  day: Day,
  options: SettleOptions = {},
): Promise<void> {
  const { recompute, voids, restores } = options;
  await deliverTrades(oracle, day);
  if ((await resume(oracle, day)) && (voids ?? restores) === undefined) return;

  const record = (await oracle.client.sync()).day(day);
  const standing = record.settlements.at(-1)?.header;
  const listed = membersByNumber(oracle);
  await withFreshRevision(oracle, day, standing?.revision ?? 0, async (attempt) => {
    const endCheck = beginCheck(oracle);
    const answers = await gatherAttestations(oracle, record, attempt, options);
    const leftOut = [...attempt.failures.keys()].filter(
      (member) => listed.has(member) && !record.posted.has(member),
    );
    const unchanged =
      isSettled(record) &&
      !awaitsRebilling(record) &&
      voids === undefined &&
      [...answers.values()].every(({ signature }) => signature === CARRIED_OVER);
    if (unchanged) await endCheck({ attempt, answers, revision: standing!.revision });
    if (unchanged && !recompute) return !attempt.revisionUsed;

    const draft = await draftSettlement(oracle, attempt, answers, voids);
    if (unchanged && saysTheSame(draft.header, standing!)) return true;
    const proposal = proposalOf(oracle, draft);
    const { digest } = oracle.client.messages.settlement(draft.header);
    const endorsements = await attempt.gatherQuorum(digest, (each) =>
      each.endorseSettlement(proposal),
    );
    await postSettlement(oracle, draft, endorsements);
    attempt.report(leftOut, "is left out until a correction");
    tellWhatIsOpen(oracle, draft, answers, options);
    await endCheck({ attempt, answers, revision: attempt.revision });
    return true;
  });
}

/** Tells the operator of what these bills leave for them to settle. */
function tellWhatIsOpen(
  oracle: Oracle,
  { header: { day }, pages }: Draft,
  answers: ReadonlyMap<MemberNumber, SignedReadings>,
  { hasToldHeldBack }: SettleOptions,
): void {
  const { community, client, warn } = oracle;
  const record = client.history.day(day);
  const lines = new Map(pages.flat().map((line) => [line.member, line]));
  const tell = (member: MemberNumber, message: string): void =>
    warn(`${formatDay(day)}: ${nameOf(oracle, member)} ${message}`);
  for (const [member, position] of positionsOf(record)) {
    const [line, netWh] = [lines.get(member), answers.get(member)?.readings.netWh];
    if (line && !netWh && !isUnmetered(record, line)) continue;
    const { wh, micros } = undeliveredOf(billingTariff(record), position, netWh);
    if (wh === 0) continue;
    const outcome = record.billsUndelivered
      ? "It is billed as not delivered until their readings come"
      : `These contracts cannot bill the ${showMoney(micros)} that it costs if it was not delivered`;
    tell(member, `sold ${showKwh(wh)} kWh that no reading shows. ${outcome}`);
  }
  for (const line of record.corrections.length > 0 ? lines.values() : []) {
    if (answers.has(line.member) || isUnmetered(record, line)) continue;
    tell(
      line.member,
      "has not signed for the corrected tariff, and pays at most their earlier ceiling",
    );
  }
  if (hasToldHeldBack) return;
  describeHeldBack(community, heldBackReadings(community, [day], oracle)).forEach(warn);
}

export async function draftSettlement(
  oracle: Oracle,
  { day, revision }: DayRevision,
  answers: ReadonlyMap<MemberNumber, SignedReadings>,
  voids?: MemberNumber,
): Promise<Draft> {
  const record = oracle.client.history.day(day);
  const signed = await withEarlierReadings(oracle, record, answers, voids);
  const readings = signed.map((each) => each.readings);
  const metered = new Set(readings.map(({ member }) => member));
  const unmetered = [...new Set([...record.posted.keys(), ...owingDelivery(record)])]
    .filter((member) => !metered.has(member))
    .map((member) => ({ attested: unmeteredLine(record, member), signature: CARRIED_OVER }));
  const unpriced = [...signed, ...unmetered].map(({ attested, signature }) => ({
    ...attested,
    signature,
  }));
  const { bills, supplierMicros, feeMicros } = await dueBills(
    record,
    unpriced,
    readings,
    PARALLEL_BILLER,
  );
  const lines = unpriced.map((line) => ({ ...line, billMicros: bills.get(line.member)! }));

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
  const record = client.history.day(draft.header.day);
  // The ledger takes these lines only for sales that are proved to it.
  const proofs = draft.pages
    .flat()
    .filter((line) => !attestsAs(line, record.posted.get(line.member)))
    .filter(
      (line) =>
        isUnmetered(record, line) || client.history.member(line.member).status === "removed",
    )
    .flatMap(({ member }) => client.calls.noteSales(record, member));
  const calls = [...proofs, ...client.calls.settle(record, draft, endorsements).slice(firstPage)];
  evidence.write(evidenceName(draft.header), draft.evidence);
  for (const call of calls) await relayer.send(untriedIfLarge(call));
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
  try {
    await postSettlement(oracle, draft, [], begun.pages.length);
  } catch (error) {
    // A new revision can do without the member whose line no longer holds.
    if (error instanceof Reverted && error.member !== undefined) return false;
    throw error;
  }
  return true;
}

function saysTheSame(one: SettlementHeader, other: SettlementHeader): boolean {
  return (
    one.evidenceHash === other.evidenceHash &&
    one.feeMicros === other.feeMicros &&
    String(one.pageHashes) === String(other.pageHashes)
  );
}

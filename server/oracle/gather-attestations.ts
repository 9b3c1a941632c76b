import { ZeroAddress } from "ethers";
import { attestedFor, modelOf } from "../client/day-model.ts";
import { compact } from "../client/endorsements.ts";
import { goneBefore } from "../client/leaving.ts";
import { attestsAs, CARRIED_OVER } from "../client/lines.ts";
import type { Attested } from "../client/lines.ts";
import { peakOf, saltedReadingsSchema } from "../client/readings.ts";
import type { SaltedReadings } from "../client/readings.ts";
import type { DayRecord, MemberRecord } from "../client/records.ts";
import { replacedBy } from "../client/records.ts";
import { isUnmetered, voidedLine } from "../client/undelivered.ts";
import { daysBetween } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { kwFor, LEAST_DEFAULT_KW, slotWhAt } from "../core/capacity.ts";
import { isMemberOn } from "../core/community.ts";
import { CommonwattError } from "../core/errors.ts";
import { showKwh } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { capacityWhOf } from "../members/held-back.ts";
import { membersByNumber } from "../members/host.ts";
import { postedReadings } from "../state/evidence/lookup.ts";
import { signedBy } from "./attempts.ts";
import type { Attempt } from "./attempts.ts";
import { awaitingConsent } from "./differences.ts";
import type { Oracle, ReachableOrchestrator } from "./oracle.ts";

const USUAL_DAYS = 30;

export interface SignedReadings {
  readings: SaltedReadings;
  attested: Attested;
  /** Compact, or `CARRIED_OVER`. */
  signature: string;
}

export interface Voiding {
  /** A member whose readings are to be taken out of the bills. */
  voids?: MemberNumber | undefined;
  /** A member whose readings were voided, and are to be billed after all. */
  restores?: MemberNumber | undefined;
}

/** Asks every member's meter key for the day's readings, and keeps the answers that hold up. */
export async function gatherAttestations(
  oracle: Oracle,
  record: DayRecord,
  attempt: Attempt,
  { voids, restores }: Voiding = {},
): Promise<Map<MemberNumber, SignedReadings>> {
  const { messages, history } = oracle.client;
  const call = { day: record.day, revision: attempt.revision };
  const result = { ...call, replaces: replacedBy(record, call.revision) };
  const gone = await goneBefore(oracle.client, record);
  const model = modelOf(record);
  const listed = membersByNumber(oracle);
  const answers = new Map<MemberNumber, SignedReadings>();

  const attest = async (
    account: MemberRecord,
    orchestrator: ReachableOrchestrator,
  ): Promise<void> => {
    const { number, mandate } = account;
    const answer = await orchestrator.attest(call);
    if (answer === null) return;
    const readings = saltedReadingsSchema.safeParse(answer.readings).data;
    const member = orchestrator.isHosted ? undefined : listed.get(number);
    const objection = member && readings && model.objection?.(readings, member, record.day);
    if (objection) throw new CommonwattError(objection);
    if (readings?.member !== number || !model.fits(readings)) {
      throw new CommonwattError("its readings are not this member's day");
    }
    const attested = attestedFor(model, readings);
    const voided = number === restores ? undefined : voidedLine(record, number);
    if (voided?.importWh === attested.importWh && voided.exportWh === attested.exportWh) return;
    let signature = CARRIED_OVER;
    if (!attestsAs(attested, record.posted.get(number))) {
      signature = answer.signature ?? "";
      if (!orchestrator.isHosted) {
        requireWithinCapacity(oracle, account, record, readings);
        const { digest } = messages.attestation(result, attested);
        signature = signedBy(mandate.meterKey, digest, signature);
      }
      signature = compact(signature);
    }
    answers.set(number, { readings, attested, signature });
  };

  const isExpected = ({ number, status }: MemberRecord): boolean => {
    const member = listed.get(number);
    if (number === voids || gone.has(number)) return false;
    return (
      record.posted.has(number) || (member ? isMemberOn(member, record.day) : status !== "removed")
    );
  };
  await Promise.all(
    [...history.members.values()].filter(isExpected).map(async (member) => {
      if (member.meterConsent !== "given" && member.mandate.meterKey !== ZeroAddress) {
        return void attempt.failures.set(member.number, awaitingConsent(oracle, member.number));
      }
      const orchestrator = oracle.orchestrators(member.number, member.mandate.meterKey);
      return attempt.ask(member.number, orchestrator, (each) => attest(member, each));
    }),
  );
  return answers;
}

/** A member's own device may not know the capacity, or may lie. */
function requireWithinCapacity(
  oracle: Oracle,
  account: MemberRecord,
  { day, tariff }: DayRecord,
  readings: SaltedReadings,
): void {
  const { client, community } = oracle;
  const peakWh = peakOf(readings);
  const member = membersByNumber(oracle).get(account.number);
  const { capacityWatts = LEAST_DEFAULT_KW * 1000 } = account;
  const mostWh = member
    ? capacityWhOf(community, member, account, peakWh)
    : slotWhAt(capacityWatts / 1000, tariff.slotMinutes);
  if (peakWh <= mostWh) return;
  // Where nobody has set a capacity, what a plant has lately been billed for is its default.
  const isUnset = account.capacityWatts === undefined && member?.capacityKw === undefined;
  const isUsual = (earlier: Day): boolean => {
    const line = client.history.days.get(earlier)?.posted.get(account.number);
    return line !== undefined && Math.max(line.importWh, line.exportWh) >= peakWh;
  };
  if (
    isUnset &&
    daysBetween(day - USUAL_DAYS, day - 1)
      .reverse()
      .some(isUsual)
  ) {
    return;
  }
  throw new CommonwattError(
    `a reading of ${showKwh(peakWh)} kWh is above their capacity. If it is right, accept it with \`capacityKw: ${kwFor(peakWh, tariff.slotMinutes)}\` or more in their entry of the community file`,
  );
}

/** Adds the members who were billed before and have not answered now: their readings stand. */
export async function withEarlierReadings(
  oracle: Oracle,
  record: DayRecord,
  answers: ReadonlyMap<MemberNumber, SignedReadings>,
  voids?: MemberNumber,
): Promise<SignedReadings[]> {
  const silent = [...record.posted.values()]
    .filter((line) => !answers.has(line.member) && line.member !== voids)
    .filter((line) => !isUnmetered(record, line))
    .map(({ member }) => member);
  const earlier = [...(await postedReadings(record, oracle.evidence, silent))].map(
    ([member, readings]) => ({
      readings,
      attested: record.posted.get(member)!,
      signature: CARRIED_OVER,
    }),
  );
  return [...answers.values(), ...earlier].sort((a, b) => a.attested.member - b.attested.member);
}

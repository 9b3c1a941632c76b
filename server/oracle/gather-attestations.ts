import { attestedFor, modelOf } from "../client/day-model.ts";
import { compact } from "../client/endorsements.ts";
import { attestsAs, CARRIED_OVER } from "../client/lines.ts";
import type { Attested } from "../client/lines.ts";
import { saltedReadingsSchema } from "../client/readings.ts";
import type { SaltedReadings } from "../client/readings.ts";
import type { DayRecord, MemberRecord } from "../client/records.ts";
import { isMemberOn } from "../core/community.ts";
import { CommonwattError } from "../core/errors.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { membersByNumber } from "../members/host.ts";
import { postedReadings } from "../state/evidence/lookup.ts";
import { signedBy } from "./attempts.ts";
import type { Attempt } from "./attempts.ts";
import type { Oracle, ReachableOrchestrator } from "./oracle.ts";

export interface SignedReadings {
  readings: SaltedReadings;
  attested: Attested;
  /** Compact, or `CARRIED_OVER`. */
  signature: string;
}

/** Asks every member's meter key for the day's readings, and keeps the answers that hold up. */
export async function gatherAttestations(
  oracle: Oracle,
  record: DayRecord,
  attempt: Attempt,
): Promise<Map<MemberNumber, SignedReadings>> {
  const { messages, history } = oracle.client;
  const call = { day: record.day, revision: attempt.revision };
  const model = modelOf(record);
  const listed = membersByNumber(oracle);
  const answers = new Map<MemberNumber, SignedReadings>();

  const attest = async (
    { number, mandate }: MemberRecord,
    orchestrator: ReachableOrchestrator,
  ): Promise<void> => {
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
    let signature = CARRIED_OVER;
    if (!attestsAs(attested, record.posted.get(number))) {
      const { digest } = messages.attestation(call, attested);
      signature = compact(signedBy(mandate.meterKey, digest, answer.signature ?? ""));
    }
    answers.set(number, { readings, attested, signature });
  };

  const isExpected = ({ number, status }: MemberRecord): boolean => {
    const member = listed.get(number);
    return (
      record.posted.has(number) || (member ? isMemberOn(member, record.day) : status !== "removed")
    );
  };
  await Promise.all(
    [...history.members.values()].filter(isExpected).map((member) => {
      const orchestrator = oracle.orchestrators(member.number, member.mandate.meterKey);
      return attempt.ask(member.number, orchestrator, (each) => attest(member, each));
    }),
  );
  return answers;
}

/** Adds the members who were billed before and have not answered now: their readings stand. */
export async function withEarlierReadings(
  oracle: Oracle,
  record: DayRecord,
  answers: ReadonlyMap<MemberNumber, SignedReadings>,
): Promise<SignedReadings[]> {
  const silent = [...record.posted.keys()].filter((member) => !answers.has(member));
  const earlier = [...(await postedReadings(record, oracle.evidence, silent))].map(
    ([member, readings]) => ({
      readings,
      attested: record.posted.get(member)!,
      signature: CARRIED_OVER,
    }),
  );
  return [...answers.values(), ...earlier].sort((a, b) => a.attested.member - b.attested.member);
}

// The operator's part in putting things right: consent to a meter key, a void credit, a corrected
// tariff and a new wallet. All but the first need a quorum too. Each gives a sentence on what was done.
import { ZeroAddress } from "ethers";
import { statementOf, voidingOf } from "../client/decisions.ts";
import type { Decision } from "../client/decisions.ts";
import { requireSafeguards } from "../client/deployment.ts";
import { awaitsRebilling } from "../client/records.ts";
import { formatRules, parseRules } from "../client/rules.ts";
import { isUnmetered, voidedLine } from "../client/undelivered.ts";
import { formatDay, formatInstant } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { nameOf } from "../members/host.ts";
import { Attempt, NoQuorum } from "./attempts.ts";
import { hasOtherTariff } from "./differences.ts";
import type { Oracle } from "./oracle.ts";
import { requirePublishable, rulesOf } from "./publish-tariff.ts";
import { settleDay } from "./settle-day.ts";

/** Too few members have agreed to a decision. */
export class NotAgreed extends NoQuorum {
  /** What they have to put under `agree` in their device files. */
  readonly statement: string;

  constructor({ message }: NoQuorum, statement: string) {
    super(
      `${message}\nAsk members who agree to add this to their device files, and then try again:\nagree:\n  - ${statement}`,
    );
    this.statement = statement;
  }
}

export async function consentToMeterKey(
  oracle: Oracle,
  member: MemberNumber,
  key: string,
): Promise<string> {
  const { client, operator } = oracle;
  requireSafeguards(client.deployment);
  const { meterKey } = (await client.sync()).member(member).mandate;
  const name = nameOf(oracle, member);
  if (key !== ZeroAddress && key !== meterKey) {
    throw new InputError(`${name} has named the meter key ${meterKey}, and not ${key}`);
  }
  await operator.send(client.calls.approveMeterKey(member, key));
  await client.sync();
  return key === ZeroAddress
    ? `${name}'s meter key signs no further readings.`
    : `${key} now signs ${name}'s readings.`;
}

/** Takes a member's readings of a day out of the bills, without their signature. */
export async function voidCredit(oracle: Oracle, member: MemberNumber, day: Day): Promise<string> {
  const { client, keyring, network } = oracle;
  requireSafeguards(client.deployment);
  const record = (await client.sync()).days.get(day);
  const line = record?.posted.get(member);
  const name = nameOf(oracle, member);
  if (!record || !line || isUnmetered(record, line)) {
    const why = record && voidedLine(record, member) ? ": they are void already" : "";
    throw new InputError(`no readings of ${name} are billed on ${formatDay(day)}${why}`);
  }
  const until = await client.read.disputableUntil(day, member);
  if ((await network.now()) >= until) {
    throw new InputError(
      `the dispute window for that bill closed at ${formatInstant(until)}. Only ${name}'s meter key can correct it now`,
    );
  }
  await withQuorum(oracle, voidingOf(day, line), () => settleDay(oracle, day, { voids: member }));

  const done = `${name}'s readings of ${formatDay(day)} are void, and the day is billed without them.`;
  const { mandate, meterConsent } = (await client.sync()).member(member);
  const isOperators =
    mandate.meterKey === keyring.metering?.address ||
    oracle.orchestrators(member, mandate.meterKey)?.isHosted;
  if (isOperators) return `${done} Other readings for that day will be billed as a correction.`;
  // Otherwise the same key could sign much the same again.
  if (meterConsent === "given") await consentToMeterKey(oracle, member, ZeroAddress);
  return `${done} Their meter key signs nothing more until you consent to it again.`;
}

export async function undoVoiding(oracle: Oracle, member: MemberNumber, day: Day): Promise<string> {
  const record = (await oracle.client.sync()).days.get(day);
  const subject = `${nameOf(oracle, member)}'s readings of ${formatDay(day)}`;
  if (!record || !voidedLine(record, member)) throw new InputError(`${subject} are not void`);
  await settleDay(oracle, day, { restores: member });
  if (!voidedLine((await oracle.client.sync()).day(day), member)) {
    return `${subject} are billed again.`;
  }
  throw new InputError(`${subject} stay void: no meter key with your consent has signed them`);
}

/** Replaces a day's tariff with the community file's, and bills the day again. Its trades stand. */
export async function correctTariff(oracle: Oracle, day: Day): Promise<string> {
  const { client, community, network } = oracle;
  requireSafeguards(client.deployment);
  const record = (await client.sync()).days.get(day);
  const date = formatDay(day);
  if (!record) throw new InputError(`${date} has no tariff on the chain`);
  const { market, settings } = parseRules(record.rules);
  const { tradeFeeMicros } = record.tariff;
  const tariff = { ...community.tariffOn(day), tradeFeeMicros };
  const rules = formatRules({ ...rulesOf(community, day), market, settings });
  const differs = hasOtherTariff(record, { tariff, rules });
  if (!differs && !awaitsRebilling(record)) {
    return `${date} has the community file's tariff already.`;
  }

  if (differs) {
    requirePublishable(oracle, day);
    const [now, until] = [await network.now(), await client.read.correctableUntil(day)];
    if (now < tariff.start) {
      throw new InputError(
        `${date} has not begun. Until its gate closes, publish its tariff again in the Operator view`,
      );
    }
    if (now >= until) {
      throw new InputError(`the dispute window for ${date} closed at ${formatInstant(until)}`);
    }
    const replaces = record.corrections.length;
    await decide(oracle, day, { kind: "tariff", tariff, trading: record.trading, rules, replaces });
  }
  if (record.settlements.length === 0) return `${date} now has the community file's tariff.`;
  await settleDay(oracle, day);
  return `${date} now has the community file's tariff, and is billed again.`;
}

/** Proposes a new wallet, or once the old one has had its time to refuse, puts the new one in place. */
export async function replaceWallet(
  oracle: Oracle,
  member: MemberNumber,
  wallet: string,
): Promise<string> {
  const { client, community, network, relayer } = oracle;
  requireSafeguards(client.deployment);
  const history = await client.sync();
  const record = history.member(member);
  const name = nameOf(oracle, member);
  const holder = history.memberByWallet.get(wallet);
  if (holder === record) return `${name}'s wallet is ${wallet}.`;
  if (holder) throw new InputError(`${wallet} is ${nameOf(oracle, holder.number)}'s wallet`);
  if (wallet === ZeroAddress) throw new InputError("nobody holds the zero address");

  const now = await network.now();
  if (record.recovery?.wallet !== wallet) {
    const decision = { kind: "wallet", member, wallet, attempt: record.recoveries } as const;
    await decide(oracle, community.calendar.dayOf(now), decision);
  }
  const { dueAt } = client.history.member(member).recovery!;
  if (now < dueAt) {
    return `${wallet} can become ${name}'s wallet at ${formatInstant(dueAt)}. Until then the old wallet can refuse. After that, do this again.`;
  }
  await relayer.send(client.calls.completeRecovery(member));
  await client.sync();
  return `${name}'s wallet is now ${wallet}.`;
}

/** Takes a proposal back. The old wallet does the same from the app. */
export async function refuseWallet(oracle: Oracle, member: MemberNumber): Promise<string> {
  if (!(await oracle.client.sync()).member(member).recovery) {
    throw new InputError(`no new wallet is proposed for ${nameOf(oracle, member)}`);
  }
  await oracle.operator.send(oracle.client.calls.refuseRecovery(member));
  await oracle.client.sync();
  return `${nameOf(oracle, member)} keeps their wallet.`;
}

async function decide(oracle: Oracle, day: Day, decision: Decision): Promise<void> {
  const { client, operator } = oracle;
  const { digest } = client.messages.decision(decision);
  const endorsements = await withQuorum(oracle, statementOf(decision), () =>
    new Attempt(oracle, day, 0).gatherQuorum(digest, (each) => each.endorseDecision(decision)),
  );
  await operator.send(client.calls.decide(decision, endorsements));
  await client.sync();
}

/**
 * Hosted orchestrators sign on the operator's say. A member's own device needs that member's
 * agreement.
 */
async function withQuorum<T>(
  oracle: Oracle,
  statement: string,
  work: () => Promise<T>,
): Promise<T> {
  oracle.agreed.add(statement);
  try {
    return await work();
  } catch (error) {
    throw error instanceof NoQuorum ? new NotAgreed(error, statement) : error;
  } finally {
    oracle.agreed.delete(statement);
  }
}

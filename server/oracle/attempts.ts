import { Signature } from "ethers";
import { toEndorsement } from "../client/endorsements.ts";
import type { Endorsement } from "../client/endorsements.ts";
import { MAX_REVISION_STEP } from "../client/safeguards.ts";
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { CommonwattError, messageOf } from "../core/errors.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { nameOf, signersOf } from "../members/host.ts";
import { Reverted } from "../network/call.ts";
import { recoverNatively } from "../network/keys/key.ts";
import { RevisionUsed } from "../orchestrator/orchestrator.ts";
import type { Orchestrator } from "../orchestrator/orchestrator.ts";
import { orchestratorOf } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";

/** Too few orchestrators signed a result, so nothing of it was sent. */
export class NoQuorum extends CommonwattError {
  override name = "NoQuorum";
}

const MAX_REASONS = 5;

/** One try at a result, under one revision, and who failed to do their part in it. */
export class Attempt {
  readonly day: Day;
  readonly revision: number;
  readonly failures = new Map<MemberNumber, string>();
  /** Whether a higher revision might get a signature that this one did not. */
  revisionUsed = false;
  readonly #oracle: Oracle;

  readonly #barred: ReadonlyMap<MemberNumber, string>;

  /** @param barred Members who are not asked, each with the reason. */
  constructor(
    oracle: Oracle,
    day: Day,
    revision: number,
    barred = new Map<MemberNumber, string>(),
  ) {
    this.#barred = barred;
    this.#oracle = oracle;
    this.day = day;
    this.revision = revision;
  }

  /** Puts a question to one orchestrator. Whatever goes wrong is noted, and gives undefined. */
  async ask<T>(
    member: MemberNumber,
    orchestrator: Orchestrator | undefined,
    question: (orchestrator: Orchestrator) => Promise<T>,
  ): Promise<T | undefined> {
    try {
      if (this.#barred.has(member)) throw new CommonwattError(this.#barred.get(member));
      if (!orchestrator) throw new CommonwattError("no orchestrator with their key is connected");
      return await question(orchestrator);
    } catch (error) {
      this.revisionUsed ||= error instanceof RevisionUsed;
      this.failures.set(member, messageOf(error));
      return undefined;
    }
  }

  /**
   * Asks orchestrators until a quorum has signed the digest, in the order that the contracts want.
   * The first to be asked changes with the day, so the work goes round.
   */
  async gatherQuorum(
    digest: string,
    sign: (orchestrator: Orchestrator) => Promise<string>,
  ): Promise<Endorsement[]> {
    const { history } = this.#oracle.client;
    const { quorum } = history;
    const active = signersOf(history);
    const first = (this.day * quorum) % Math.max(active.length, 1);
    // Those who have failed once in this attempt are asked last.
    const waiting = [...active.slice(first), ...active.slice(0, first)].sort(
      (a, b) => Number(this.failures.has(a.number)) - Number(this.failures.has(b.number)),
    );

    const signed = new Map<bigint, Endorsement>();
    const refusers: MemberNumber[] = [];
    while (signed.size < quorum && waiting.length > 0) {
      const answers = waiting.splice(0, quorum - signed.size).map(async (member) => {
        const key = member.mandate.orchestrator;
        const signature = await this.ask(
          member.number,
          orchestratorOf(this.#oracle, member),
          async (each) => signedBy(key, digest, await sign(each)),
        );
        if (signature) signed.set(BigInt(key), toEndorsement(member.number, signature));
        else refusers.push(member.number);
      });
      await Promise.all(answers);
    }
    if (signed.size < quorum) throw this.#noQuorum(signed.size, quorum, refusers);
    return [...signed].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, endorsement]) => endorsement);
  }

  /** Names each of these members to the operator, with the reason. */
  report(members: Iterable<MemberNumber>, consequence: string): void {
    for (const member of members) {
      this.#oracle.warn(
        `${formatDay(this.day)}: ${nameOf(this.#oracle, member)} ${consequence}: ${this.failures.get(member)}`,
      );
    }
  }

  #noQuorum(signed: number, quorum: number, refusers: readonly MemberNumber[]): NoQuorum {
    const reasons = refusers
      .slice(0, MAX_REASONS)
      .map((member) => `\n  ${nameOf(this.#oracle, member)}: ${this.failures.get(member)}`);
    if (refusers.length > MAX_REASONS) {
      reasons.push(`\n  and ${refusers.length - MAX_REASONS} more`);
    }
    const signers = signed === 1 ? "1 orchestrator" : `${signed} orchestrators`;
    return new NoQuorum(
      `${formatDay(this.day)}: no quorum, so nothing was committed. ${signers} signed, and ${quorum} must.${reasons.join("")}`,
    );
  }
}

/** Gives the signature back if it is that key's, and throws if not. */
export function signedBy(key: string, digest: string, signature: string): string {
  // The exchange reads only the 65-byte form.
  if (recoverNatively(digest, signature) === key) return Signature.from(signature).serialized;
  throw new CommonwattError("its signature is not valid for this result");
}

/**
 * Works on a result under one revision after another. An orchestrator signs only one result for each
 * revision, so an earlier attempt that came to nothing may have used some up. A member who makes the
 * contracts refuse a result is left out of the next, so that nobody can hold up the others.
 *
 * @param work Gives false to ask for the next revision.
 */
export async function withFreshRevision(
  oracle: Oracle,
  day: Day,
  after: number,
  work: (attempt: Attempt) => Promise<boolean>,
): Promise<void> {
  const barred = new Map<MemberNumber, string>();
  for (let revision = after + 1; revision <= after + MAX_REVISION_STEP; revision++) {
    const attempt = new Attempt(oracle, day, revision, barred);
    const since = oracle.client.head!.number;
    try {
      if (await work(attempt)) return;
    } catch (error) {
      const culprits = error instanceof Reverted ? await culpritsOf(oracle, error, since) : [];
      const isNews = culprits.some(([member]) => !barred.has(member));
      for (const [member, reason] of culprits) barred.set(member, reason);
      const mayRetry = isNews || (error instanceof NoQuorum && attempt.revisionUsed);
      if (!mayRetry || revision === after + MAX_REVISION_STEP) throw error;
    }
  }
  oracle.warn(
    `${formatDay(day)}: some orchestrators refused ${MAX_REVISION_STEP} revisions in a row`,
  );
}

/**
 * A transaction that reverts in a block does not say who caused it, so this also looks for members
 * who changed keys.
 */
async function culpritsOf(
  { client }: Oracle,
  { member, message }: Reverted,
  sinceBlock: number,
): Promise<[MemberNumber, string][]> {
  const culprits = [...(await client.sync()).members.values()]
    .filter(({ keysChangedAt }) => keysChangedAt > sinceBlock)
    .map(({ number }): [MemberNumber, string] => [number, "their keys changed after they signed"]);
  return member === undefined ? culprits : [[member, message], ...culprits];
}

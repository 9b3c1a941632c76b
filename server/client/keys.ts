// Whose signatures the contracts take on a result.
import { ZeroAddress } from "ethers";
import type { Instant } from "../core/calendar.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { CommunityClient } from "./client.ts";
import type { ChainEvent } from "./events.ts";
import type { History } from "./history.ts";
import type { MemberRecord } from "./records.ts";
import { KEY_GRACE_SECONDS } from "./safeguards.ts";

export type KeyKind = "orchestrator" | "meterKey";

export interface Keys {
  accepts(member: MemberNumber, kind: KeyKind, signer: string | undefined): boolean;
}

const KINDS: readonly KeyKind[] = ["orchestrator", "meterKey"];

/** Version 1 keeps only this many hex digits of a meter key's address. */
const TAG_DIGITS = 32;

/** The zero address if they have none, or if the operator has not consented to it. */
export function keyOf({ mandate, meterConsent }: MemberRecord, kind: KeyKind): string {
  return kind === "meterKey" && meterConsent !== "given" ? ZeroAddress : mandate[kind];
}

/** The keys that members name now. A signer has no reason to accept older ones. */
export function currentKeys({ members }: History): Keys {
  return {
    accepts: (member, kind, signer) =>
      members.has(member) && signer === keyOf(members.get(member)!, kind),
  };
}

/** During a replay, the keys that the contracts accepted at the current event. */
export class KeysOverTime implements Keys {
  readonly #client: CommunityClient;
  readonly #history: History;
  #replaced: { member: MemberNumber; kind: KeyKind; key: string; until: Instant }[] = [];

  constructor(client: CommunityClient, history: History) {
    this.#client = client;
    this.#history = history;
  }

  /** Call it with each event, before the history takes that in. */
  async moveTo(event: ChainEvent): Promise<void> {
    if (!this.#history.safeguards) return;
    const replaced = event.name === "MandateSet" ? this.#replacedBy(event) : [];
    if (replaced.length + this.#replaced.length === 0) return;
    const now = await this.#client.timeOf(event.origin.block);
    this.#replaced = [
      ...this.#replaced.filter(({ until }) => now < until),
      ...replaced.map((each) => ({ ...each, until: now + KEY_GRACE_SECONDS })),
    ];
  }

  accepts(member: MemberNumber, kind: KeyKind, signer: string | undefined): boolean {
    const record = this.#history.members.get(member);
    if (!record || !signer) return false;
    const key = keyOf(record, kind);
    if (kind === "meterKey" && !this.#history.safeguards) return tagOf(signer) === tagOf(key);
    return (
      signer === key ||
      this.#replaced.some(
        (each) => each.member === member && each.kind === kind && each.key === signer,
      )
    );
  }

  #replacedBy({ member, mandate }: Extract<ChainEvent, { name: "MandateSet" }>): {
    member: MemberNumber;
    kind: KeyKind;
    key: string;
  }[] {
    return KINDS.map((kind) => ({
      member,
      kind,
      key: keyOf(this.#history.member(member), kind),
    })).filter(({ kind, key }) => key !== ZeroAddress && key !== mandate[kind]);
  }
}

function tagOf(key: string): string {
  return key.slice(-TAG_DIGITS).toLowerCase();
}

import { ZeroAddress } from "ethers";
import type { CommunityClient } from "../client/client.ts";
import type { History } from "../client/history.ts";
import type { MemberRecord } from "../client/records.ts";
import type { Community, Member } from "../core/community.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { GasSpent } from "../network/call.ts";
import type { Keyring } from "../network/keys/keyring.ts";
import type { Network } from "../network/network.ts";
import type { Sender } from "../network/sender.ts";
import type { EvidenceStore } from "../state/evidence/folder.ts";
import type { StateFolder } from "../state/state-folder.ts";

/** The two keys that send the community's transactions, and the gas that they have used. */
export interface Senders {
  network: Network;
  operator: Sender;
  relayer: Sender;
  gas: GasSpent;
}

/** A community as its operator's machine has it open. */
export interface Host extends Senders {
  /** Replace it to take in new readings or members. */
  community: Community;
  state: StateFolder;
  client: CommunityClient;
  keyring: Keyring;
  evidence: EvidenceStore;
  /** The statements of decisions that the operator is taking, for the orchestrators that it hosts. */
  agreed: Set<string>;
  /** Tells the operator of something that went other than planned. */
  warn(message: string): void;
}

export function walletOf({ keyring }: Pick<Host, "keyring">, member: Member): string | undefined {
  return member.address ?? keyring.wallet(member.id)?.address;
}

/** The member's record on the chain, once they are admitted. A wallet that was replaced finds it too. */
export function recordOf(
  host: Pick<Host, "keyring">,
  history: History,
  member: Member,
): MemberRecord | undefined {
  return history.memberWith(walletOf(host, member) ?? "");
}

/** The members of the community file who are on the chain, by their number there. */
export function membersByNumber(
  host: Pick<Host, "keyring" | "community" | "client">,
): Map<MemberNumber, Member> {
  const members = new Map<MemberNumber, Member>();
  for (const member of host.community.members) {
    const record = recordOf(host, host.client.history, member);
    if (record) members.set(record.number, member);
  }
  return members;
}

/** How the operator knows a member: by their id where the community file has them. */
export function nameOf(host: Host, member: MemberNumber): string {
  return membersByNumber(host).get(member)?.id ?? `member ${member}`;
}

/** The members whose orchestrators may order and sign. */
export function signersOf({ members }: History): MemberRecord[] {
  return [...members.values()].filter(
    ({ status, mandate }) => status === "active" && mandate.orchestrator !== ZeroAddress,
  );
}

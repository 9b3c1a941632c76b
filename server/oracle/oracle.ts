import type { History } from "../client/history.ts";
import type { MemberRecord } from "../client/records.ts";
import type { CommunityClient } from "../client/client.ts";
import type { Keyring } from "../network/keys/keyring.ts";
import type { Network } from "../network/network.ts";
import type { Call, Receipt, Sender } from "../network/sender.ts";
import type { Community, Member } from "../core/community.ts";
import type { EvidenceStore } from "../state/evidence/folder.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Orchestrator } from "../orchestrator/orchestrator.ts";
import type { StateFolder } from "../state/state-folder.ts";

/** Gas by what it was spent on. `setup` takes in tariffs, and `settlement` the delivery of trades. */
export interface GasSpent {
  setup: number;
  orders: number;
  clearing: number;
  settlement: number;
}

/** Finds the orchestrator that holds one of a member's keys, if it can be reached. */
export type Directory = (member: MemberNumber, keyAddress: string) => Orchestrator | undefined;

/** Sends transactions, and keeps count of their gas. */
export interface Purse {
  network: Network;
  operator: Sender;
  relayer: Sender;
  gas: GasSpent;
}

/** All that the day's pipeline works with. It computes, gathers signatures and relays. */
export interface Oracle extends Purse {
  /** Replace it to take in new readings or members. */
  community: Community;
  state: StateFolder;
  client: CommunityClient;
  keyring: Keyring;
  evidence: EvidenceStore;
  orchestrators: Directory;
  /** Tells the operator of something that went other than planned. */
  warn(message: string): void;
  close(): Promise<void>;
}

export async function spend(
  purse: Purse,
  purpose: keyof GasSpent,
  call: Call | Promise<Call>,
  sender = purse.relayer,
): Promise<Receipt> {
  const receipt = await sender.send(call);
  purse.gas[purpose] += receipt.gasUsed;
  return receipt;
}

export function walletOf({ keyring }: Pick<Oracle, "keyring">, member: Member): string | undefined {
  return member.address ?? keyring.wallet(member.id)?.address;
}

/** The member's record on the chain, once they are admitted. */
export function recordOf(
  oracle: Pick<Oracle, "keyring">,
  history: History,
  member: Member,
): MemberRecord | undefined {
  return history.memberByWallet.get(walletOf(oracle, member) ?? "");
}

/** The members of the community file who are on the chain, by their number there. */
export function membersByNumber(
  oracle: Pick<Oracle, "keyring" | "community" | "client">,
): Map<MemberNumber, Member> {
  const members = new Map<MemberNumber, Member>();
  for (const member of oracle.community.members) {
    const record = recordOf(oracle, oracle.client.history, member);
    if (record) members.set(record.number, member);
  }
  return members;
}

/** How the operator knows a member: by their id where the community file has them. */
export function nameOf(oracle: Oracle, member: MemberNumber): string {
  return membersByNumber(oracle).get(member)?.id ?? `member ${member}`;
}

/** The member's orchestrator, if they have named one and it can be reached. */
export function orchestratorOf(
  oracle: Oracle,
  { number, mandate }: MemberRecord,
): Orchestrator | undefined {
  return oracle.orchestrators(number, mandate.orchestrator);
}

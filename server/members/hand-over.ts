// The keys that the operator's machine holds for a member, and how it gives up their wallet.
import type { HandOver } from "../client/decisions.ts";
import type { MemberRecord } from "../client/records.ts";
import type { Member } from "../core/community.ts";
import type { Key } from "../network/keys/key.ts";
import type { Host } from "./host.ts";

/** Undefined for a member who came with a wallet of their own, or has one by now. */
export function hostedWalletOf(
  { keyring }: Pick<Host, "keyring">,
  member: Member,
  record: MemberRecord,
): Key | undefined {
  const wallet = member.address === undefined ? keyring.wallet(member.id) : undefined;
  return wallet?.address === record.wallet ? wallet : undefined;
}

/** The address of the orchestrator that is hosted for this member alone, while their mandate names it. */
export function hostedKeyOf(
  { keyring }: Pick<Host, "keyring">,
  member: Member,
  { mandate }: MemberRecord,
): string | undefined {
  const key = member.address === undefined ? keyring.orchestrator(member.id) : undefined;
  return [mandate.orchestrator, mandate.meterKey].find((named) => named === key?.address);
}

/** The community file goes on finding the member by the hosted wallet, which can do nothing more. */
export async function handOver(
  { client, operator }: Host,
  hosted: Key,
  to: HandOver,
  acceptance: string,
): Promise<void> {
  const consent = hosted.sign(client.messages.handOver(to).digest);
  await operator.send(client.calls.handOver(to, consent, acceptance));
  await client.sync();
}

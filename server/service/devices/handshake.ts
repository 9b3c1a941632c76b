import { randomBytes } from "node:crypto";
import type { CommunityClient } from "../../client/client.ts";
import { connectionProof } from "../../client/messages.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { recoverNatively } from "../../network/keys/key.ts";
import { rolesOf } from "../../orchestrator/roles.ts";
import { CLOSE, HANDSHAKE_MS } from "../../orchestrator/wire/protocol.ts";
import type { DeviceMessage } from "../../orchestrator/wire/protocol.ts";
import type { HubChannel } from "./remote-device.ts";

export interface Identity {
  member: MemberNumber;
  key: string;
}

/**
 * Has a new connection prove that it holds a key that a member has named. Closes it, and gives
 * undefined, if it does not. The nonce lives only in this call, so a proof is good only once.
 */
export async function authenticate(
  channel: HubChannel,
  client: CommunityClient,
): Promise<Identity | undefined> {
  const { chainId, address } = client.deployment;
  const nonce = `0x${randomBytes(32).toString("hex")}`;
  const turnAway = (code: number, reason: string): undefined => void channel.close(code, reason);

  const timer = setTimeout(turnAway, HANDSHAKE_MS, CLOSE.unwelcome, "no proof came in time");
  const outOfTurn = channel.onMessage;
  const proof = await new Promise<DeviceMessage | undefined>((resolve) => {
    channel.onMessage = (message) => {
      channel.onMessage = outOfTurn;
      resolve(message);
    };
    void channel.closed.then(() => resolve(undefined));
    channel.send({ type: "challenge", chainId, address, nonce });
  });
  clearTimeout(timer);
  if (proof?.type !== "proof") return turnAway(CLOSE.violation, "a message out of turn");

  const { member } = proof;
  const { digest } = connectionProof(client.deployment, { member, nonce });
  const key = recoverNatively(digest, proof.signature);
  const history = await client.sync().catch(() => undefined);
  if (!history) return turnAway(CLOSE.leaving, "the oracle cannot reach the chain");
  const record = history.members.get(member);
  if (!key || !record || rolesOf(key, record).length === 0) {
    return turnAway(CLOSE.unwelcome, `the proof is not by a key that member ${member} has named`);
  }
  return channel.isOpen ? { member, key } : undefined;
}

import { setTimeout as delay } from "node:timers/promises";
import { WebSocket } from "ws";
import { connectionProof } from "../../client/messages.ts";
import { CommonwattError, messageOf } from "../../core/errors.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Key } from "../../network/keys/key.ts";
import { Answerer } from "./answer-calls.ts";
import type { DeviceChannel, Duty } from "./answer-calls.ts";
import { Channel, Disconnected } from "./channel.ts";
import {
  CLOSE,
  CONTROL_PROTOCOL,
  HANDSHAKE_MS,
  MAX_ORACLE_BYTES,
  oracleMessage,
  PROTOCOL,
} from "./protocol.ts";
import type { OracleMessage, Whereabouts } from "./protocol.ts";

/** A device's work for one member in one community. */
interface Post extends Duty {
  member: MemberNumber;
  welcomed(channel: DeviceChannel): void;
}

export interface DialOptions {
  /** The hub's WebSocket URL. */
  url: URL;
  key: Key;
  /** Says for whom the device acts in the oracle's community. Throws if it will not work there. */
  takeUp(community: Whereabouts): Promise<Post>;
  /** Told once of each reason for which the device is not connected. */
  onTrouble(reason: string): void;
  signal: AbortSignal;
  heartbeatMs?: number;
  /** Whether the device measures its home, and so can take part in live steps. */
  offersControl?: boolean;
}

const FIRST_PAUSE_MS = 250;
const MAX_PAUSE_MS = 10_000;

const HINTS: Record<string, string> = {
  404: "there is no Commonwatt oracle at this URL",
  426: "the oracle speaks another version of the protocol: upgrade the older of the two",
};

/** Keeps a device connected until the signal. Rejects only if another process takes its place. */
export async function stayConnected(options: DialOptions): Promise<void> {
  const { signal } = options;
  const answerer = new Answerer();
  let pauseMs = FIRST_PAUSE_MS;
  let told: string | undefined;
  try {
    while (!signal.aborted) {
      const end = await connectOnce(options, answerer, () => {
        [pauseMs, told] = [FIRST_PAUSE_MS, undefined];
      }).catch((error: unknown) => error);
      if (signal.aborted) return;
      if (end instanceof Disconnected && end.code === CLOSE.replaced) {
        throw new CommonwattError("another process has connected with this key. Run only one");
      }
      const reason = messageOf(end).replace(/^Unexpected server response: (\d+)$/, explainStatus);
      if (reason !== told) options.onTrouble(reason);
      told = reason;
      // The jitter keeps a community's devices from all dialling at once.
      await delay(pauseMs * (0.5 + Math.random() / 2), null, { signal }).catch(() => null);
      pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS);
    }
  } finally {
    await answerer.idle;
  }
}

function explainStatus(_: string, status: string): string {
  return HINTS[status] ?? `the server answered with HTTP status ${status}`;
}

async function connectOnce(
  { url, key, takeUp, signal, heartbeatMs, offersControl }: DialOptions,
  answerer: Answerer,
  onWelcome: () => void,
): Promise<Disconnected> {
  const socket = new WebSocket(url, offersControl ? [CONTROL_PROTOCOL, PROTOCOL] : PROTOCOL, {
    maxPayload: MAX_ORACLE_BYTES,
    perMessageDeflate: false,
  });
  const channel: DeviceChannel = new Channel(socket, oracleMessage, heartbeatMs);
  const leave = (): void => channel.close(CLOSE.leaving, "the device has left");
  signal.addEventListener("abort", leave);
  try {
    const challenge = await receive(channel, "challenge");
    const duty = await takeUp(challenge);
    const { member } = duty;
    const { digest } = connectionProof(challenge, { member, nonce: challenge.nonce });
    channel.send({ type: "proof", member, signature: key.sign(digest) });
    // The first call may come in the same packet as the welcome.
    await receive(channel, "welcome", () => {
      duty.welcomed(channel);
      answerer.serve(channel, duty);
    });
    onWelcome();
    return await channel.closed;
  } finally {
    signal.removeEventListener("abort", leave);
    leave();
  }
}

/** Waits for the next message of the handshake. `atOnce` runs before any later one is taken. */
function receive<Type extends OracleMessage["type"]>(
  channel: DeviceChannel,
  type: Type,
  atOnce?: () => void,
): Promise<Extract<OracleMessage, { type: Type }>> {
  const outOfTurn = channel.onMessage;
  const timer = setTimeout(
    () => channel.close(CLOSE.leaving, `no ${type} came in time`),
    HANDSHAKE_MS,
  );
  return new Promise<Extract<OracleMessage, { type: Type }>>((resolve, reject) => {
    void channel.closed.then(reject);
    channel.onMessage = (message) => {
      channel.onMessage = outOfTurn;
      if (message.type !== type) return outOfTurn(message);
      try {
        atOnce?.();
        resolve(message as Extract<OracleMessage, { type: Type }>);
      } catch (error) {
        reject(error);
      }
    };
  }).finally(() => clearTimeout(timer));
}

import { STATUS_CODES } from "node:http";
import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import type { Day, Instant } from "../../core/calendar.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { membersByNumber } from "../../members/host.ts";
import type { Directory, Oracle } from "../../oracle/oracle.ts";
import type { LiveHome } from "../../orchestrator/control/live-home.ts";
import { rolesOf } from "../../orchestrator/roles.ts";
import type { Role } from "../../orchestrator/roles.ts";
import { Channel } from "../../orchestrator/wire/channel.ts";
import {
  CLOSE,
  CONTROL_PROTOCOL,
  deviceMessage,
  HUB_PATH,
  MAX_DEVICE_BYTES,
  PROTOCOL,
} from "../../orchestrator/wire/protocol.ts";
import { authenticate } from "./handshake.ts";
import type { Identity } from "./handshake.ts";
import { RemoteDevice } from "./remote-device.ts";
import type { Failure, HubChannel, Patience } from "./remote-device.ts";

export interface HubOptions extends Partial<Patience> {
  heartbeatMs?: number;
  onConnect?(member: MemberNumber): void;
  onDisconnect?(member: MemberNumber, reason: string): void;
  /** A device has readings for these days that the chain lacks, so a correction is due. */
  onReadings?(member: MemberNumber, days: Day[]): void;
}

/** The state of one key that a member has named. */
export interface DeviceHealth extends Identity {
  /** Null for a member who is not in the community file. */
  id: string | null;
  roles: Role[];
  /** `hosted` runs in this process. `resting` was too slow, and is not asked for a while. */
  status: "hosted" | "connected" | "resting" | "offline";
  lastSeenAt: Instant | null;
  lastFailure: Failure | null;
}

const DEFAULT_PATIENCE: Patience = { timeoutMs: 60_000, restMs: 10 * 60_000 };

/** Past this many connections without a proof, the oldest makes room. */
const MAX_STRANGERS = 1024;

export function isDeviceUpgrade({ url = "", headers }: IncomingMessage): boolean {
  return url.split("?")[0] === HUB_PATH && headers.upgrade?.toLowerCase() === "websocket";
}

/** Lets devices dial in to a server, and adds those that do to the oracle's directory. */
export function mountHub(server: Server, oracle: Oracle, options: HubOptions = {}): Hub {
  return new Hub(server, oracle, options);
}

export class Hub {
  readonly #server: Server;
  readonly #oracle: Oracle;
  readonly #options: HubOptions;
  readonly #hosted: Directory;
  readonly #devices = new Map<MemberNumber, Map<string, RemoteDevice>>();
  readonly #strangers = new Set<HubChannel>();
  readonly #sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_DEVICE_BYTES,
    handleProtocols: (offered) => (offered.has(CONTROL_PROTOCOL) ? CONTROL_PROTOCOL : PROTOCOL),
  });

  constructor(server: Server, oracle: Oracle, options: HubOptions) {
    this.#server = server;
    this.#oracle = oracle;
    this.#options = options;
    this.#hosted = oracle.orchestrators;
    oracle.orchestrators = (member, key) => {
      const device = this.#devices.get(member)?.get(key);
      return device?.channel.isOpen ? device : this.#hosted(member, key);
    };
    server.on("upgrade", this.#upgrade);
  }

  /** One entry for each key that a member has named, as of the oracle's last look at the chain. */
  health(): DeviceHealth[] {
    const listed = membersByNumber(this.#oracle);
    return [...this.#oracle.client.history.members.values()].flatMap((record) => {
      const { number: member, mandate } = record;
      const keys = [...new Set([mandate.orchestrator, mandate.meterKey])];
      return keys
        .filter((key) => BigInt(key) !== 0n)
        .map((key) => ({
          member,
          id: listed.get(member)?.id ?? null,
          key,
          roles: rolesOf(key, record),
          ...this.#stateOf({ member, key }),
        }));
    });
  }

  /** The home that a key measures, if its device is connected and offers control. */
  homeOf(member: MemberNumber, key: string, timeoutMs: number): LiveHome | undefined {
    return this.#devices.get(member)?.get(key)?.home(timeoutMs);
  }

  /** Sends every device away. A server does not close while they are connected. */
  close(): void {
    this.#server.off("upgrade", this.#upgrade);
    this.#oracle.orchestrators = this.#hosted;
    const devices = [...this.#devices.values()].flatMap((keys) => [...keys.values()]);
    for (const channel of [...this.#strangers, ...devices.map((device) => device.channel)]) {
      channel.close(CLOSE.leaving, "the oracle has stopped");
    }
  }

  #stateOf({ member, key }: Identity): Pick<DeviceHealth, "status" | "lastSeenAt" | "lastFailure"> {
    const device = this.#devices.get(member)?.get(key);
    const connected = device?.isResting ? "resting" : "connected";
    const absent = this.#hosted(member, key) ? "hosted" : "offline";
    return {
      status: device?.channel.isOpen ? connected : absent,
      lastSeenAt: device ? Math.floor(device.channel.heardAt / 1000) : null,
      lastFailure: device?.lastFailure ?? null,
    };
  }

  readonly #upgrade = (request: IncomingMessage, socket: Duplex, head: Buffer): void => {
    if (!isDeviceUpgrade(request)) {
      if (this.#server.listenerCount("upgrade") === 1) refuse(socket, 404);
      return;
    }
    const offered = request.headers["sec-websocket-protocol"]?.split(/\s*,\s*/);
    if (![PROTOCOL, CONTROL_PROTOCOL].some((each) => offered?.includes(each))) {
      return refuse(socket, 426);
    }
    this.#sockets.handleUpgrade(request, socket, head, (webSocket) => {
      void this.#greet(new Channel(webSocket, deviceMessage, this.#options.heartbeatMs));
    });
  };

  async #greet(channel: HubChannel): Promise<void> {
    this.#strangers.add(channel);
    const [oldest] = this.#strangers;
    if (this.#strangers.size > MAX_STRANGERS) oldest!.close(CLOSE.leaving, "the oracle is busy");
    const identity = await authenticate(channel, this.#oracle.client);
    this.#strangers.delete(channel);
    if (!identity) return;

    const device = this.#seat(identity, channel);
    device.onReadings = (days) => {
      const known = days.filter((day) => this.#oracle.client.history.days.has(day));
      this.#options.onReadings?.(identity.member, known);
    };
    channel.send({ type: "welcome" });
    this.#options.onConnect?.(identity.member);
    const { message } = await channel.closed;
    if (device.channel === channel) this.#options.onDisconnect?.(identity.member, message);
  }

  #seat({ member, key }: Identity, channel: HubChannel): RemoteDevice {
    const own = this.#devices.get(member) ?? new Map<string, RemoteDevice>();
    this.#devices.set(member, own);
    for (const [other, device] of own) {
      if (rolesOf(other, this.#oracle.client.history.member(member)).length > 0) continue;
      device.channel.close(CLOSE.unwelcome, "its member has named another key");
      own.delete(other);
    }
    const { timeoutMs = DEFAULT_PATIENCE.timeoutMs, restMs = DEFAULT_PATIENCE.restMs } =
      this.#options;
    if (own.has(key)) own.get(key)!.reconnect(channel);
    else own.set(key, new RemoteDevice(channel, { timeoutMs, restMs }));
    return own.get(key)!;
  }
}

function refuse(socket: Duplex, status: number): void {
  socket.on("error", () => socket.destroy());
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: 0`;
  socket.end(`${head}\r\n\r\n`, () => socket.destroy());
}

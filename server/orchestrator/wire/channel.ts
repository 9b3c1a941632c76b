import type { RawData, WebSocket } from "ws";
import type { ZodType } from "zod";
import { CommonwattError } from "../../core/errors.ts";
import { CLOSE } from "./protocol.ts";

/** Why a connection ended. */
export class Disconnected extends CommonwattError {
  override name = "Disconnected";
  readonly code: number;

  constructor(code: number, reason: string) {
    super(reason);
    this.code = code;
  }
}

const HEARTBEAT_MS = 20_000;
/** Beats are counted and not timed, so a process that was itself busy does not blame its peer. */
const MAX_MISSED_BEATS = 3;
const ABNORMAL = 1006;
/** How long a peer gets to confirm a close. */
const FAREWELL_MS = 1000;

/** One end of a connection: checked messages in, JSON out, and a heartbeat. */
export class Channel<In, Out> {
  /** Resolves once, however the connection ends. */
  readonly closed: Promise<Disconnected>;
  /** When the peer last gave a sign of life, in milliseconds on the wall clock. */
  heardAt = Date.now();
  /** Takes each valid message. Until it is set, none is expected. */
  onMessage: (message: In) => void = () => this.close(CLOSE.violation, "a message out of turn");
  readonly #socket: WebSocket;
  readonly #heartbeat: NodeJS.Timeout;
  #settle!: (end: Disconnected) => void;
  #missedBeats = 0;
  #isOpen = true;

  constructor(socket: WebSocket, schema: ZodType<In>, heartbeatMs = HEARTBEAT_MS) {
    this.#socket = socket;
    this.closed = new Promise((resolve) => (this.#settle = resolve));
    this.#heartbeat = setInterval(() => this.#beat(), heartbeatMs);
    socket.on("pong", () => this.#hear());
    socket.on("error", (error) => this.#end(ABNORMAL, error.message));
    socket.on("close", (code, reason) =>
      this.#end(code, printable(String(reason)) || "the line was cut"),
    );
    socket.on("message", (data, isBinary) => {
      if (!this.#isOpen) return;
      this.#hear();
      const parsed = schema.safeParse(isBinary ? undefined : parseJson(data));
      if (parsed.success) this.onMessage(parsed.data);
      else this.close(CLOSE.violation, "a message that is not in the protocol");
    });
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** The subprotocol that both ends speak. */
  get protocol(): string {
    return this.#socket.protocol;
  }

  send(message: Out): void {
    if (this.#isOpen) this.#socket.send(JSON.stringify(message));
  }

  /** @param reason At most 123 bytes. */
  close(code: number, reason: string): void {
    if (this.#isOpen) this.#socket.close(code, reason);
    this.#end(code, reason);
  }

  #hear(): void {
    this.#missedBeats = 0;
    this.heardAt = Date.now();
  }

  #beat(): void {
    if (this.#missedBeats++ >= MAX_MISSED_BEATS) this.#end(ABNORMAL, "no heartbeat");
    else if (this.#socket.readyState === this.#socket.OPEN) this.#socket.ping();
  }

  #end(code: number, reason: string): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    clearInterval(this.#heartbeat);
    setTimeout(() => this.#socket.terminate(), FAREWELL_MS).unref();
    this.#settle(new Disconnected(code, reason));
  }
}

/** A peer's words go into a log, where they must not pass for lines of its own. */
export function printable(text: string): string {
  return text.replace(/\p{C}/gu, " ");
}

function parseJson(data: RawData): unknown {
  try {
    return JSON.parse(String(data));
  } catch {
    return undefined;
  }
}

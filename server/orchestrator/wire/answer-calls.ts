import { StorageError } from "../../disk/durable.ts";
import { formatDay } from "../../core/calendar.ts";
import { CommonwattError, InputError, messageOf } from "../../core/errors.ts";
import { CONTROL_METHODS } from "../control/live-home.ts";
import type { LiveHome } from "../control/live-home.ts";
import { Refusal, RevisionUsed } from "../orchestrator.ts";
import type { Orchestrator } from "../orchestrator.ts";
import type { Channel } from "./channel.ts";
import { CLOSE, MAX_REASON_LENGTH, METHODS } from "./protocol.ts";
import type { DeviceMessage, Method, OracleMessage, ParamsOf } from "./protocol.ts";

export type DeviceChannel = Channel<OracleMessage, DeviceMessage>;
type Call = Extract<OracleMessage, { type: "call" }>;
type ControlCall = Extract<OracleMessage, { type: "control" }>;

export interface Duty {
  orchestrator: Orchestrator;
  home?: LiveHome | undefined;
  /** Runs before each call but a price round. Throws if the device is in no state to answer. */
  prepare(): Promise<void>;
  /** Tells the member what their device has done. */
  report(line: string): void;
}

/** An honest oracle has a call or two open at a time. */
const MAX_WAITING = 16;

const DEEDS: Partial<Record<Method, string>> = {
  attest: "readings",
  order: "an order",
  runAuctions: "the outcome of its auctions",
  endorseClearing: "the market's result",
  endorseSettlement: "the bills",
  endorseDecision: "a decision",
};

/** Answers the oracle's calls, one at a time over all connections, since they share one engine. */
export class Answerer {
  #queue = Promise.resolve();
  #waiting = 0;

  /** Resolves when no call is under way. */
  get idle(): Promise<void> {
    return this.#queue;
  }

  serve(channel: DeviceChannel, duty: Duty): void {
    channel.onMessage = (call) => {
      // A live step cannot wait behind a day's bills.
      if (call.type === "control" && duty.home) {
        return void controlReplyTo(call, duty.home).then((reply) => channel.send(reply));
      }
      if (call.type !== "call") return channel.close(CLOSE.violation, "a message out of turn");
      if (this.#waiting >= MAX_WAITING) return channel.close(CLOSE.violation, "too many calls");
      this.#waiting += 1;
      this.#queue = this.#queue.then(async () => {
        if (channel.isOpen) channel.send(await replyTo(call, duty));
        this.#waiting -= 1;
      });
    };
  }
}

async function replyTo({ id, method, params: sent }: Call, duty: Duty): Promise<DeviceMessage> {
  const params = METHODS[method].params.safeParse(sent).data;
  const date = params && "day" in params ? `${formatDay(params.day)}: ` : "";
  try {
    if (!params) throw new Refusal(`this call of ${method} is not in the protocol`);
    if (method !== "answer") await duty.prepare();
    const perform = duty.orchestrator[method] as (params: ParamsOf<Method>) => Promise<unknown>;
    const result = (await perform.call(duty.orchestrator, params)) ?? null;
    if (DEEDS[method] && isSigned(result)) duty.report(`${date}signed ${DEEDS[method]}`);
    return { type: "result", id, result };
  } catch (error) {
    duty.report(`${date}refused ${DEEDS[method] ?? method}: ${messageOf(error)}`);
    const reason = publicReason(error).slice(0, MAX_REASON_LENGTH);
    return { type: "refusal", id, reason, revisionUsed: error instanceof RevisionUsed };
  }
}

async function controlReplyTo(
  { id, method, params: sent }: ControlCall,
  home: LiveHome,
): Promise<DeviceMessage> {
  try {
    const params = CONTROL_METHODS[method].params.safeParse(sent).data;
    if (!params) throw new Refusal(`this call of ${method} is not in the protocol`);
    return { type: "result", id, result: await home[method](params as never) };
  } catch (error) {
    const reason = publicReason(error).slice(0, MAX_REASON_LENGTH);
    return { type: "refusal", id, reason, revisionUsed: false };
  }
}

function isSigned(result: unknown): boolean {
  if (Array.isArray(result)) return result.length > 0;
  return result !== null && (result as { signature?: unknown }).signature !== null;
}

/** Other errors may quote the member's files or settings, so they stay on the device. */
function publicReason(error: unknown): string {
  const isPrivate = error instanceof InputError || error instanceof StorageError;
  return error instanceof CommonwattError && !isPrivate
    ? error.message
    : "it failed, and its own log says why";
}

import type { ErrorRequestHandler } from "express";
import type { Logger } from "pino";
import { CommonwattError, InputError, messageOf } from "../core/errors.ts";
import { StorageError } from "../disk/durable.ts";
import { NeedsSetting } from "../meters/advice.ts";
import { Reverted } from "../network/call.ts";
import { RpcRefusal, RpcUnreachable } from "../network/rpc.ts";
import { Displaced } from "../network/sender.ts";
import { RelayFull } from "../service/order-relay.ts";
import type { Failure } from "./api/values.ts";

const STATUS = {
  "bad-request": 400,
  unauthenticated: 401,
  forbidden: 403,
  "not-found": 404,
  "method-not-allowed": 405,
  conflict: 409,
  "too-large": 413,
  "wrong-media-type": 415,
  "too-many": 429,
  internal: 500,
  unavailable: 503,
} as const;

/** A request is refused. The message goes to whoever sent it. */
export class Refused extends CommonwattError {
  override name = "Refused";
  readonly code: keyof typeof STATUS;

  /** The app words a refusal by this, or else by its code, as the message `error.<reason>`. */
  readonly reason: string | undefined;

  constructor(code: keyof typeof STATUS, message: string, reason?: string) {
    super(message);
    this.reason = reason;
    this.code = code;
  }
}

const PASSING = [RpcUnreachable, RpcRefusal, StorageError, Displaced];

/** What the caller is told. The service's own failures name paths and hosts, so those go to the log. */
function refusalFor(error: unknown): Refused {
  if (error instanceof Refused) return error;
  if (error instanceof InputError) return new Refused("bad-request", error.message);
  if (error instanceof RelayFull) return new Refused("too-many", `${error.message}. Try again`);
  if (PASSING.some((kind) => error instanceof kind)) {
    return new Refused("unavailable", "the service cannot reach its chain or its disk. Try again");
  }
  // Express marks its own refusals, as of a path that cannot be decoded.
  const { status = 500 } = (error ?? {}) as { status?: number };
  if (status < 500) return new Refused("bad-request", "this request cannot be read");
  return new Refused("internal", "something went wrong in the service. Its log says what");
}

export function failureOf(error: unknown): Failure & { status: number } {
  if (error instanceof Reverted) {
    const { error: code, message, facts } = error;
    return { status: STATUS.conflict, error: { code, message, ...(facts && { facts }) } };
  }
  if (error instanceof NeedsSetting) {
    const { cause, advice } = error.doubt;
    const settings = advice.map(({ setting }) => `"${setting}"`).join(", ");
    const message = `${cause}${cause.endsWith("?") ? "" : "."} Give the setting ${settings}`;
    const code = "bad-request";
    return { status: STATUS[code], error: { code, message, doubt: { cause, advice } } };
  }
  const { code, message, reason } = refusalFor(error);
  return { status: STATUS[code], error: { code, message, ...(reason && { reason }) } };
}

export function answerFailures(log: Logger): ErrorRequestHandler {
  return (thrown: unknown, request, response, next) => {
    if (response.headersSent) return next(thrown);
    const { status, error } = failureOf(thrown);
    if (status >= 500 && !(thrown instanceof Refused)) {
      const stack = thrown instanceof CommonwattError ? undefined : (thrown as Error).stack;
      log.error({ method: request.method, path: request.path, stack }, messageOf(thrown));
    }
    if (status === STATUS.unavailable) response.set("Retry-After", "2");
    response.status(status).json({ error });
  };
}

// What an endpoint means when it says no. Providers share few codes, so their words count too.

/** The `error` of a JSON-RPC reply. */
export interface RpcErrorBody {
  code: number;
  message: string;
  data?: unknown;
}

const REVERTED = /revert|VM execution|invalid opcode|out of gas|EVM error/i;

const RATE_CODES = [429, -32007, -32016, -32029, -32090];
const RATE = /rate.?limit|too many requests|request (limit|rate|count)|per second|throughput/i;
/** EIP-1474's "limit exceeded" is said of a rate, and of a request for too many logs. */
const SOME_LIMIT = -32005;

const BEHIND =
  /(header|block)\b.* not found|unknown block|beyond .*head|last accepted block|BlockOutOfRange|indexing is in progress/i;

/** Whether a contract ran and failed, as opposed to the endpoint failing to run it. */
export function isRevert({ code, message }: Partial<RpcErrorBody>): boolean {
  return code === 3 || REVERTED.test(message ?? "");
}

/**
 * Why the same request may be answered later. Undefined if waiting will not help.
 *
 * @param isWide Whether it asks for the logs of several blocks, and so could ask for fewer.
 */
export function reasonToWait(error: RpcErrorBody, isWide: boolean): string | undefined {
  const { code, message } = error;
  if (isRevert(error)) return undefined;
  if (RATE_CODES.includes(code) || RATE.test(message) || (code === SOME_LIMIT && !isWide)) {
    return `it limits the rate of requests (${message})`;
  }
  if (BEHIND.test(message) || (!isWide && /block range/i.test(message))) {
    return `it is behind the chain (${message})`;
  }
  return undefined;
}

/** A `Retry-After` header is a number of seconds, or a date. */
export function retryAfterMs(header: string | null, now = Date.now()): number {
  const ms = /^\d+(\.\d+)?$/.test(header ?? "") ? Number(header) * 1000 : Date.parse(header!) - now;
  return ms > 0 ? ms : 0;
}

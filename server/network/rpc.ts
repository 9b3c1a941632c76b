import { CommonwattError, InputError, messageOf } from "../core/errors.ts";
import { reasonToWait, retryAfterMs } from "./refusals.ts";
import type { RpcErrorBody } from "./refusals.ts";

/** A JSON-RPC endpoint in the shape of EIP-1193, so a browser wallet is one too. */
export interface Rpc {
  request(call: { method: string; params?: unknown[] }): Promise<unknown>;
}

/** The endpoint answered, and said no. */
export class RpcRefusal extends CommonwattError {
  override name = "RpcRefusal";
  readonly code: number;
  readonly data: unknown;

  constructor({ code, message, data }: RpcErrorBody) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

/** The endpoint gave no usable answer. */
export class RpcUnreachable extends CommonwattError {
  override name = "RpcUnreachable";
}

/** The endpoint could not give the logs of so many blocks in time. It may give those of fewer. */
export class RangeTooSlow extends RpcUnreachable {}

export interface BlockHeader {
  number: number;
  hash: string;
  timestamp: number;
  baseFeePerGas: bigint | undefined;
  /** Undefined where it cannot be relied on: some chains leave it empty whatever the block holds. */
  logsBloom: string | undefined;
}

export interface HttpOptions {
  timeoutMs?: number;
  attempts?: number;
}

interface Reply {
  id?: unknown;
  result?: unknown;
  error?: RpcErrorBody;
}

/** Why a request is to be sent again. */
interface Setback {
  cause: string;
  /** The endpoint works, and is busy or behind. That is worth a longer wait. */
  isPassing?: boolean;
  isTimeout?: boolean;
  /** How long it asks to be left alone. */
  waitMs?: number;
}

const MAX_PAUSE_MS = 4000;
/** The most that one request waits for an endpoint that asks it to. */
const MAX_WAIT_MS = 120_000;
const TIMEOUT_STATUSES = [408, 413, 504, 524];
/** The pauses in which a node that lacks a block may catch up. */
const CATCH_UP_MS = [50, 150, 400, 800, 1600];

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

export function toQuantity(value: number | bigint): string {
  return `0x${value.toString(16)}`;
}

/** `fetch` refuses a URL with a password, and repeats the password as it does. */
function withoutCredentials(url: string): { endpoint: URL; headers: Record<string, string> } {
  const endpoint = new URL(url);
  const { username, password } = endpoint;
  if (!username && !password) return { endpoint, headers: {} };
  endpoint.username = endpoint.password = "";
  const bytes = `${username}:${password}`.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return { endpoint, headers: { authorization: `Basic ${btoa(bytes)}` } };
}

function isWide(method: string, [filter]: unknown[]): boolean {
  const { fromBlock, toBlock } = Object(filter) as Record<string, unknown>;
  return method === "eth_getLogs" && fromBlock !== toBlock;
}

/**
 * JSON-RPC over HTTP. A call is sent again if it gets no answer or another call's, or if the endpoint
 * is busy or behind: all that this project sends is a read or a signed transaction, and either is safe
 * to repeat.
 */
export function httpRpc(url: string, { timeoutMs = 30_000, attempts = 7 }: HttpOptions = {}): Rpc {
  if (!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol)) {
    throw new InputError("the RPC endpoint must be an http:// or https:// URL");
  }
  const { endpoint, headers } = withoutCredentials(url);
  let lastId = 0;
  /** `Retry-After` holds for every call, and not only for the one that it answered. */
  let quietUntil = 0;

  async function post(method: string, params: unknown[]): Promise<Reply | Setback> {
    const id = ++lastId;
    const response = await fetch(endpoint, {
      method: "POST",
      headers: { ...headers, "content-type": "application/json" },
      body: JSON.stringify({ jsonrpc: "2.0", id, method, params }),
      signal: AbortSignal.timeout(timeoutMs),
    });
    const { status } = response;
    const reply = parseReply(await response.text());
    const waitMs = retryAfterMs(response.headers.get("retry-after"));
    if (status === 429) {
      return { cause: "it limits the rate of requests (HTTP status 429)", isPassing: true, waitMs };
    }
    const isTimeout = TIMEOUT_STATUSES.includes(status);
    if (status > 500 || (isTimeout && !reply)) {
      return { cause: `HTTP status ${status}`, isTimeout, waitMs };
    }
    if (!reply) return { cause: `its reply, with HTTP status ${status}, is not JSON-RPC` };
    if (reply.id !== id && !(reply.error && (reply.id ?? null) === null)) {
      return { cause: "the reply was to another request" };
    }
    const cause = reply.error && reasonToWait(reply.error, isWide(method, params));
    return cause ? { cause, isPassing: true, waitMs } : reply;
  }

  return {
    async request({ method, params = [] }) {
      const deadline = performance.now() + MAX_WAIT_MS;
      for (let attempt = 1; ; attempt++) {
        while (performance.now() < quietUntil) await sleep(quietUntil - performance.now());
        const outcome = await post(method, params).catch(setbackOf);
        if (!("cause" in outcome)) {
          if (outcome.error) throw new RpcRefusal(outcome.error);
          return outcome.result;
        }
        const { cause, isPassing, isTimeout, waitMs = 0 } = outcome;
        // The rest of the URL may hold an access key.
        const message = `no answer from ${endpoint.origin} to ${method}: ${cause}`;
        if (isTimeout && isWide(method, params)) throw new RangeTooSlow(message);
        if (waitMs > 0 && performance.now() + waitMs > deadline) {
          throw new RpcUnreachable(`${message}. It asks to wait ${Math.ceil(waitMs / 1000)} s`);
        }
        quietUntil = Math.max(quietUntil, performance.now() + waitMs);
        if (attempt >= (isPassing ? 2 * attempts - 1 : attempts)) throw new RpcUnreachable(message);
        await sleep(Math.min((isPassing ? 50 : 25) * 2 ** attempt, MAX_PAUSE_MS));
      }
    },
  };
}

function parseReply(text: string): Reply | undefined {
  try {
    const { id, result, error } = JSON.parse(text) as Reply;
    return result === undefined && !error ? undefined : { id, result, error };
  } catch {
    return undefined;
  }
}

function setbackOf(error: unknown): Setback {
  const { name, cause = error } = error as Error;
  return { cause: messageOf(cause), isTimeout: name === "TimeoutError" };
}

export async function requestNumber(
  rpc: Rpc,
  method: string,
  params: unknown[] = [],
): Promise<bigint> {
  return BigInt((await rpc.request({ method, params })) as string);
}

/** Undefined if the chain has no such block. */
export async function blockAt(
  rpc: Rpc,
  block: number | "latest",
): Promise<BlockHeader | undefined> {
  const params = [block === "latest" ? block : toQuantity(block), false];
  const header = (await rpc.request({ method: "eth_getBlockByNumber", params })) as {
    number: string;
    hash: string;
    timestamp: string;
    baseFeePerGas?: string | null;
    logsBloom?: string | null;
    transactions?: unknown[];
  } | null;
  if (!header) return undefined;
  const bloom = header.logsBloom ?? "";
  return {
    number: Number(header.number),
    hash: header.hash,
    timestamp: Number(header.timestamp),
    baseFeePerGas: header.baseFeePerGas ? BigInt(header.baseFeePerGas) : undefined,
    logsBloom:
      header.transactions?.length === 0 ? "0x0" : /^0x0*[^0]/.test(bloom) ? bloom : undefined,
  };
}

/** As `blockAt`, for a block that the chain is known to have had, and that one node may still lack. */
async function knownBlock(rpc: Rpc, number: number): Promise<BlockHeader | undefined> {
  for (const pause of CATCH_UP_MS) {
    const header = await blockAt(rpc, number);
    if (header) return header;
    await sleep(pause);
  }
  return blockAt(rpc, number);
}

export async function requireBlock(rpc: Rpc, number: number): Promise<BlockHeader> {
  const header = await knownBlock(rpc, number);
  if (!header) throw new RpcUnreachable(`the endpoint does not have block ${number}`);
  return header;
}

/** Whether a block that was seen earlier is still on the chain. */
export async function isCanonical(
  rpc: Rpc,
  { number, hash }: Pick<BlockHeader, "number" | "hash">,
): Promise<boolean> {
  return (await knownBlock(rpc, number))?.hash === hash;
}

export async function latestBlock(rpc: Rpc): Promise<BlockHeader> {
  const block = await blockAt(rpc, "latest");
  if (!block) throw new RpcUnreachable("the RPC endpoint has no latest block");
  return block;
}

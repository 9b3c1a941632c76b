import { CommonwattError, InputError, messageOf } from "../core/errors.ts";

/** A JSON-RPC endpoint in the shape of EIP-1193, so a browser wallet is one too. */
export interface Rpc {
  request(call: { method: string; params?: unknown[] }): Promise<unknown>;
}

/** The endpoint answered, and said no. */
export class RpcRefusal extends CommonwattError {
  override name = "RpcRefusal";
  readonly code: number;
  readonly data: unknown;

  constructor({ code, message, data }: { code: number; message: string; data?: unknown }) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

/** The endpoint gave no usable answer. */
export class RpcUnreachable extends CommonwattError {
  override name = "RpcUnreachable";
}

export interface BlockHeader {
  number: number;
  hash: string;
  timestamp: number;
  baseFeePerGas: bigint | undefined;
}

export interface HttpOptions {
  timeoutMs?: number;
  attempts?: number;
}

interface Reply {
  id?: unknown;
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
}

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

/**
 * JSON-RPC over HTTP. A call that gets no answer, or another call's answer, is sent again: all that
 * this project sends is a read or a signed transaction, and either is safe to repeat.
 */
export function httpRpc(url: string, { timeoutMs = 30_000, attempts = 7 }: HttpOptions = {}): Rpc {
  if (!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol)) {
    throw new InputError("the RPC endpoint must be an http:// or https:// URL");
  }
  const { endpoint, headers } = withoutCredentials(url);
  let lastId = 0;

  async function post(method: string, params: unknown[]): Promise<Reply> {
    const id = ++lastId;
    const response = await fetch(endpoint, {
      method: "POST",
      headers: { ...headers, "content-type": "application/json" },
      body: JSON.stringify({ jsonrpc: "2.0", id, method, params }),
      signal: AbortSignal.timeout(timeoutMs),
    });
    if (response.status === 429 || response.status > 500) {
      throw new Error(`HTTP status ${response.status}`);
    }
    const reply = (await response.json().catch(() => undefined)) as Reply | null | undefined;
    if (!reply || (reply.result === undefined && !reply.error)) {
      throw new Error(`its reply, with HTTP status ${response.status}, is not JSON-RPC`);
    }
    if (reply.id !== id && !(reply.error && reply.id === null)) {
      throw new Error("the reply was to another request");
    }
    return reply;
  }

  return {
    async request({ method, params = [] }) {
      for (let attempt = 1; ; attempt++) {
        const reply = await post(method, params).catch((error: unknown) => {
          if (attempt < attempts) return undefined;
          // The rest of the URL may hold an access key.
          const cause = messageOf((error as Error).cause ?? error);
          throw new RpcUnreachable(`no answer from ${new URL(url).origin} to ${method}: ${cause}`);
        });
        if (reply?.error) throw new RpcRefusal(reply.error);
        if (reply) return reply.result;
        await sleep(25 * 2 ** attempt);
      }
    },
  };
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
  } | null;
  if (!header) return undefined;
  return {
    number: Number(header.number),
    hash: header.hash,
    timestamp: Number(header.timestamp),
    baseFeePerGas: header.baseFeePerGas ? BigInt(header.baseFeePerGas) : undefined,
  };
}

export async function latestBlock(rpc: Rpc): Promise<BlockHeader> {
  const block = await blockAt(rpc, "latest");
  if (!block) throw new RpcUnreachable("the RPC endpoint has no latest block");
  return block;
}

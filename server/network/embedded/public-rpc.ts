// The embedded chain as others may see it. Hardhat also answers methods that move the clock, set
// balances and sign for any account, so only those listed here are passed on.
import { z } from "zod";
import { RpcRefusal } from "../rpc.ts";
import type { Rpc } from "../rpc.ts";

/** Enough for a device, an auditor or a wallet to read the chain. */
export const READ_METHODS: ReadonlySet<string> = new Set([
  "eth_blockNumber",
  "eth_call",
  "eth_chainId",
  "eth_estimateGas",
  "eth_feeHistory",
  "eth_gasPrice",
  "eth_getBalance",
  "eth_getBlockByHash",
  "eth_getBlockByNumber",
  "eth_getCode",
  "eth_getLogs",
  "eth_getStorageAt",
  "eth_getTransactionByHash",
  "eth_getTransactionCount",
  "eth_getTransactionReceipt",
  "eth_maxPriorityFeePerGas",
  "net_version",
]);

const requestSchema = z.object({
  id: z.union([z.string(), z.number(), z.null()]).default(null),
  method: z.string(),
  params: z.array(z.unknown()).default([]),
});

export type RpcReply = { jsonrpc: "2.0"; id: string | number | null } & (
  { result: unknown } | { error: { code: number; message: string; data?: unknown } }
);

/** Answers one JSON-RPC request from outside. It never rejects: a failure is part of the reply. */
export async function answerPublicly(
  rpc: Rpc,
  request: unknown,
  allowed = READ_METHODS,
): Promise<RpcReply> {
  const call = requestSchema.safeParse(request).data;
  const head = { jsonrpc: "2.0", id: call?.id ?? null } as const;
  if (!call) return { ...head, error: { code: -32600, message: "this is not a JSON-RPC request" } };
  const { method, params } = call;
  if (!allowed.has(method)) {
    return {
      ...head,
      error: { code: -32601, message: "this endpoint does not offer that method" },
    };
  }
  try {
    return { ...head, result: (await rpc.request({ method, params })) ?? null };
  } catch (error) {
    const { code, message, data } =
      error instanceof RpcRefusal
        ? error
        : new RpcRefusal({ code: -32603, message: "the chain cannot be read just now" });
    return { ...head, error: { code, message, data } };
  }
}

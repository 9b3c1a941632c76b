// Anvil, behind a proxy that behaves as the providers of real networks do.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { resolve } from "node:path";
import { json } from "node:stream/consumers";
import { toQuantity } from "../../server/network/rpc.ts";
import { printed, stop } from "./nodes.ts";

const ANVIL = resolve(import.meta.dirname, "../../node_modules/@foundry-rs/anvil/bin.mjs");
const STATE_READS = ["eth_call", "eth_getBalance", "eth_getCode", "eth_getTransactionCount"];

export const refusal = (code, message) => ({ error: { code, message } });

/**
 * `provider.behave(method, params)` may answer in Anvil's place, with a `result` or an `error`, and
 * an HTTP `status` and `headers`. `ask` and `control` go straight to Anvil.
 */
export async function startProvider(...flags) {
  const anvil = spawn(process.execPath, [ANVIL, "--port", "0", ...flags]);
  const direct = `http://${(await printed(anvil, /Listening on (\S+:\d+)\s/))[1]}`;
  const ask = async (method, params = []) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const headers = { "content-type": "application/json" };
    return (await fetch(direct, { method: "POST", headers, body })).json();
  };
  const control = async (method, ...params) => {
    const { result, error } = await ask(method, params);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  };

  /** What a node says whose head is this block. It cuts a range of logs short without a word. */
  async function askAt(head, method, params) {
    const [first, second] = params;
    if (method === "eth_blockNumber") return { result: toQuantity(head) };
    if (method === "eth_getBlockByNumber") {
      if (Number(first) > head) return { result: null };
      if (first === "latest") return ask(method, [toQuantity(head), second]);
    }
    if (STATE_READS.includes(method)) {
      if (Number(second) > head) return refusal(-32000, "header not found");
      if (second === "latest") return ask(method, [first, toQuantity(head)]);
    }
    if (method === "eth_getLogs") {
      const block =
        first.blockHash && (await control("eth_getBlockByHash", first.blockHash, false));
      if (Number(block?.number) > head) return refusal(-32000, "unknown block");
      const { result } = await ask(method, params);
      return { result: result.filter(({ blockNumber }) => Number(blockNumber) <= head) };
    }
    return ask(method, params);
  }

  const server = createServer(async (request, response) => {
    try {
      const { id, method, params } = await json(request);
      const answer = (await provider.behave?.(method, params)) ?? (await ask(method, params));
      const { status = 200, headers, ...reply } = answer;
      response.writeHead(status, headers).end(JSON.stringify({ ...reply, id }));
    } catch {
      response.destroy();
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const provider = {
    url: `http://127.0.0.1:${server.address().port}`,
    behave: undefined,
    ask,
    askAt,
    control,
    height: async () => Number(await control("eth_blockNumber")),
    stop: () => (server.close().closeAllConnections(), stop(anvil)),
  };
  return provider;
}

/** As Base: a receipt comes at once, and `latest` has its block only some time later. */
export async function earlyReceipts(provider, delayMs = 120) {
  let sealed = await provider.height();
  return async (method, params) => {
    const answer = await provider.askAt(sealed, method, params);
    if (/^eth_send/.test(method)) {
      setTimeout(() => provider.height().then((height) => (sealed = height), String), delayMs);
    }
    return answer;
  };
}

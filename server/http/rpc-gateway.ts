// The embedded chain for wallets, devices and auditors. Its gas is free, and each transaction is kept
// for good, so what gas would ration elsewhere is rationed here.
import { Transaction } from "ethers";
import type { RequestHandler } from "express";
import { z } from "zod";
import { answerPublicly, READ_METHODS } from "../network/embedded/public-rpc.ts";
import { GAS_CAP } from "../network/network.ts";
import { RpcRefusal, toQuantity } from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import { accountOf } from "./access.ts";
import { readJson } from "./body.ts";
import type { Context } from "./context.ts";
import { ExpiringMap } from "./expiring-map.ts";
import { isWalletExtension } from "./guards.ts";

const METHODS = new Set([...READ_METHODS, "eth_sendRawTransaction"]);

const MAX_BODY_BYTES = 256 * 1024;
const MAX_BATCH = 50;
const MAX_LOG_BLOCKS = 2000;
const TRANSACTIONS_PER_HOUR = 120;
/** Precompiles lie below this address, and some can be made to work for seconds. */
const FIRST_ACCOUNT = 0x10000n;

/** JSON-RPC's own, and those of EIP-1474. */
const CODES = { request: -32600, params: -32602, refused: -32003, limit: -32005 };

const trialSchema = z.looseObject({
  to: z.string().refine((to) => /^0x[\da-f]{40}$/i.test(to) && BigInt(to) >= FIRST_ACCOUNT),
});

function refuse(code: keyof typeof CODES, message: string): never {
  throw new RpcRefusal({ code: CODES[code], message });
}

export function rpcGateway(context: Context): RequestHandler {
  const send = transactionGate(context);

  const { rpc } = context.client;
  const guarded: Rpc = {
    async request({ method, params = [] }) {
      if (method === "eth_sendRawTransaction") return send(params[0]);
      if (method === "eth_getLogs") await checkRange(context, params[0]);
      const isTrial = method === "eth_call" || method === "eth_estimateGas";
      // A third parameter could put any code at any address.
      return rpc.request({
        method,
        params: isTrial ? [trialOf(params[0]), params[1] ?? "latest"] : params,
      });
    },
  };
  const answer = (call: unknown): Promise<object> => answerPublicly(guarded, call, METHODS);

  return async (request, response) => {
    if (isWalletExtension(request)) {
      response.vary("Origin").set({
        "Access-Control-Allow-Origin": request.headers.origin,
        "Access-Control-Allow-Headers": "content-type",
        "Cross-Origin-Resource-Policy": "cross-origin",
      });
    }
    if (request.method === "OPTIONS") return void response.status(204).end();
    const body = await readJson(request, MAX_BODY_BYTES);
    if (!Array.isArray(body)) return void response.json(await answer(body));
    if (body.length === 0 || body.length > MAX_BATCH) {
      const error = { code: CODES.request, message: `a batch holds 1 to ${MAX_BATCH} calls` };
      return void response.json({ jsonrpc: "2.0", id: null, error });
    }
    const answers: object[] = [];
    for (const call of body) answers.push(await answer(call));
    response.json(answers);
  };
}

/** Another network, for members whose passkey has no endpoint of its own. Strangers get no share of it. */
export function membersGateway(context: Context): RequestHandler {
  const gateway = rpcGateway(context);
  return (request, response, next) => {
    if (accountOf(context, context.sessions.addressOf(request) ?? "")) {
      return gateway(request, response, next);
    }
    const error = { code: CODES.refused, message: "sign in first" };
    response.status(401).json({ jsonrpc: "2.0", id: null, error });
  };
}

/** Only contracts that are on the chain run, and the fields that could add code are dropped. */
function trialOf(written: unknown): object {
  const call = trialSchema.safeParse(written).data;
  if (!call) refuse("params", "a call needs a contract or an account in `to`");
  const { from, to, data, input, value } = call;
  return { from, to, data: data ?? input, value, gas: toQuantity(GAS_CAP) };
}

async function checkRange({ client }: Context, filter: unknown): Promise<void> {
  const { fromBlock, toBlock } = (filter ?? {}) as Record<string, unknown>;
  await client.refresh();
  const { number: head } = client.head!;
  const numberOf = (tag: unknown): number =>
    tag === "earliest" ? 0 : /^0x[\da-f]+$/i.test(String(tag)) ? Math.min(Number(tag), head) : head;
  if (numberOf(toBlock) - numberOf(fromBlock) < MAX_LOG_BLOCKS) return;
  refuse("limit", `ask for the logs of at most ${MAX_LOG_BLOCKS} blocks at a time`);
}

/** Takes transactions from the community's people to its contracts, if they would succeed. */
function transactionGate(context: Context): (raw: unknown) => Promise<unknown> {
  const { client, liveCommunity, clock } = context;
  const { registry, exchange, ledger, token } = client.deployment;
  const counts = new ExpiringMap<{ sent: number }>(50_000, 3_600_000);
  const belongs = async (from: string): Promise<boolean> =>
    from === client.history.operator ||
    client.history.memberByWallet.has(from) ||
    liveCommunity.records.applications.some(({ wallet }) => wallet === from) ||
    from === (await client.read.pendingOperator());

  return async (raw) => {
    const { from, to, data, value, gasLimit, hash } = decode(raw);
    const { rpc } = client;
    if (await rpc.request({ method: "eth_getTransactionReceipt", params: [hash] })) return hash;
    if (clock.isBehind) {
      refuse("refused", "the service is catching up on past days. Try again soon");
    }
    if (!(await belongs(from!))) {
      refuse("refused", "only the operator, members and applicants may send transactions here");
    }
    if (![registry, exchange, ledger, token].includes(to ?? "")) {
      refuse("refused", "a transaction here must go to one of the community's contracts");
    }
    const count = counts.get(from!) ?? counts.set(from!, { sent: 0 });
    if (from !== client.history.operator && ++count.sent > TRANSACTIONS_PER_HOUR) {
      refuse("limit", `a wallet may send ${TRANSACTIONS_PER_HOUR} transactions an hour`);
    }
    const trial = { from, to, data, value: toQuantity(value), gas: toQuantity(gasLimit) };
    await rpc.request({ method: "eth_call", params: [trial, "pending"] });
    await rpc.request({ method: "eth_sendRawTransaction", params: [raw] });
    await client.refresh();
    return hash;
  };
}

function decode(raw: unknown): Transaction {
  try {
    const transaction = Transaction.from(String(raw));
    // Later types carry blobs, or put code at an account.
    if (transaction.from && transaction.type! <= 2) return transaction;
  } catch {
    // Refused below.
  }
  return refuse("params", "this is not a signed transaction of type 0, 1 or 2");
}

// How much gas a transaction gets, and what it offers for it.
import { GAS_CAP } from "./network.ts";
import type { Network } from "./network.ts";
import { latestBlock, requestNumber, toQuantity } from "./rpc.ts";
import type { Fees, UnsignedTransaction } from "./sign-transaction.ts";

const ESTIMATE_MARGIN = 1.2;

/** Tries a call, and gives its gas limit. */
export async function gasLimitFor(
  { rpc, advanceTo }: Network,
  from: string,
  { to, data, value = 0n }: Pick<UnsignedTransaction, "to" | "data" | "value">,
): Promise<number> {
  const call = { from, to, data, value: toQuantity(value) };
  if (advanceTo) {
    // Where gas is free, one trial does in place of an estimate's many.
    await rpc.request({
      method: "eth_call",
      params: [{ ...call, gas: toQuantity(GAS_CAP) }, "pending"],
    });
    return GAS_CAP;
  }
  const estimate = Number(await requestNumber(rpc, "eth_estimateGas", [call]));
  return Math.min(Math.ceil(estimate * ESTIMATE_MARGIN), GAS_CAP);
}

/**
 * The going rate, and at least a quarter more than the last offer, as nodes ask of a replacement. Where
 * gas is free a key need hold no coin, and a higher offer would buy nothing, so the last one stands.
 */
export async function feesAbove(
  { rpc, advanceTo }: Network,
  last: Fees | undefined,
): Promise<Fees> {
  if (advanceTo) return { type: 0, gasPrice: 0n };
  const raised = (rate: bigint, before = -1n): bigint => {
    const least = before + before / 4n + 1n;
    return rate > least ? rate : least;
  };
  const [gasPrice, { baseFeePerGas }] = await Promise.all([
    requestNumber(rpc, "eth_gasPrice"),
    latestBlock(rpc),
  ]);
  if (last && gasPrice === 0n && !baseFeePerGas) return last;
  if (baseFeePerGas === undefined) {
    return { type: 0, gasPrice: raised(gasPrice, last?.type === 0 ? last.gasPrice : undefined) };
  }
  const before = last?.type === 2 ? last : undefined;
  const tip = raised(gasPrice - baseFeePerGas, before?.maxPriorityFeePerGas);
  return {
    type: 2,
    maxPriorityFeePerGas: tip,
    maxFeePerGas: raised(2n * baseFeePerGas + tip, before?.maxFeePerGas),
  };
}

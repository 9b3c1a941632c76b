import { getBytes, Wallet } from "ethers";
import { requestNumber } from "../../server/client/rpc.ts";
import type { Rpc } from "../../server/client/rpc.ts";

/** Does with a private key what a wallet would do for one of the three signing methods. */
export async function answerWithKey(
  privateKey: string,
  rpc: Rpc,
  { method, params = [] }: Parameters<Rpc["request"]>[0],
): Promise<unknown> {
  const key = new Wallet(privateKey);
  if (method === "personal_sign") return key.signMessage(getBytes(params[0] as string));
  if (method === "eth_signTypedData_v4") {
    const { domain, types, message } = JSON.parse(params[1] as string);
    const { EIP712Domain, ...ownTypes } = types;
    return key.signTypedData(domain, ownTypes, message);
  }

  const [chainId, nonce, gas, gasPrice, tip] = await Promise.all([
    requestNumber(rpc, "eth_chainId"),
    requestNumber(rpc, "eth_getTransactionCount", [key.address, "pending"]),
    requestNumber(rpc, "eth_estimateGas", params),
    requestNumber(rpc, "eth_gasPrice"),
    requestNumber(rpc, "eth_maxPriorityFeePerGas"),
  ]);
  const signed = await key.signTransaction({
    ...(params[0] as { to: string; data: string }),
    chainId,
    nonce: Number(nonce),
    gasLimit: (gas * 5n) / 4n,
    maxFeePerGas: gasPrice * 2n,
    maxPriorityFeePerGas: tip < gasPrice ? tip : gasPrice,
  });
  return rpc.request({ method: "eth_sendRawTransaction", params: [signed] });
}

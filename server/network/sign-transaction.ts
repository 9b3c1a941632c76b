// The same bytes as ethers' `Transaction` gives. Its encoder copies a call's data as an array of
// numbers, three times over, which for a page of orders costs half as much as running them.
import { RLP } from "@ethereumjs/rlp";
import { keccak256 } from "ethers";
import type { Key } from "./keys/key.ts";

export type Fees =
  { type: 0; gasPrice: bigint } | { type: 2; maxFeePerGas: bigint; maxPriorityFeePerGas: bigint };

export interface UnsignedTransaction {
  chainId: number;
  nonce: number;
  gasLimit: number;
  fees: Fees;
  to?: string | undefined;
  data?: string | undefined;
  value?: bigint | undefined;
}

const bytesOf = (hex = "0x"): Buffer => Buffer.from(hex.slice(2), "hex");

/** Type 0 as EIP-155 has it, and type 2 as EIP-1559 does. */
export function signTransaction(
  key: Key,
  { chainId, nonce, gasLimit, fees, to, data, value = 0n }: UnsignedTransaction,
): { serialized: string; hash: string } {
  const call = [gasLimit, bytesOf(to), value, bytesOf(data)];
  const encode = (last: (number | bigint)[]): Buffer => {
    if (fees.type === 0) return Buffer.from(RLP.encode([nonce, fees.gasPrice, ...call, ...last]));
    const head = [chainId, nonce, fees.maxPriorityFeePerGas, fees.maxFeePerGas];
    return Buffer.concat([Buffer.of(fees.type), RLP.encode([...head, ...call, [], ...last])]);
  };
  const signature = key.sign(keccak256(encode(fees.type === 0 ? [chainId, 0, 0] : [])));
  const [r, s, v] = signature
    .slice(2)
    .match(/.{1,64}/g)!
    .map((hex) => BigInt(`0x${hex}`));
  const parity = v! - 27n;
  const signed = encode([fees.type === 0 ? 2n * BigInt(chainId) + 35n + parity : parity, r!, s!]);
  return { serialized: `0x${signed.toString("hex")}`, hash: keccak256(signed) };
}

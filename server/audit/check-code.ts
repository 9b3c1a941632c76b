import { dataLength, dataSlice, getCreateAddress, keccak256 } from "ethers";
import type { Deployment } from "../client/deployment.ts";
import type { Rpc } from "../network/rpc.ts";

/**
 * The creation code of every release of `Commonwatt.sol`, before its arguments. Entries are only
 * ever added, so that a community stays auditable for as long as it runs.
 */
export const KNOWN_CODE: readonly { bytes: number; hash: string }[] = [
  { bytes: 43139, hash: "0x8cb3d8eab600f99888fc7734fffabbbbb1008b105e565a9832e38d5fae2ecb3c" },
];

/** Events mean nothing unless the contracts are the real ones, so this checks how they were made. */
export async function checkCode(rpc: Rpc, { address, foundedAt }: Deployment): Promise<string[]> {
  const creation = (await rpc.request({
    method: "eth_getTransactionByHash",
    params: [foundedAt.transaction],
  })) as {
    from: string;
    to: string | null;
    nonce: string;
    input: string;
  } | null;
  if (!creation) return ["the endpoint does not have the transaction that deployed the contracts"];
  const { from, to, nonce, input } = creation;
  const createdHere = !to && getCreateAddress({ from, nonce }) === address;
  const known = KNOWN_CODE.some(
    ({ bytes, hash }) =>
      dataLength(input) >= bytes && keccak256(dataSlice(input, 0, bytes)) === hash,
  );
  return createdHere && known
    ? []
    : ["the contracts at this address are not a known release of Commonwatt"];
}

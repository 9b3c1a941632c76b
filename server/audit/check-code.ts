import { dataLength, dataSlice, getCreateAddress, keccak256 } from "ethers";
import type { Deployment } from "../client/deployment.ts";
import type { Rpc } from "../network/rpc.ts";
import { minedTransaction } from "../network/transactions.ts";

/**
 * The creation code of every release of `Commonwatt.sol`, before its arguments, and of the parts
 * that it installs. Entries are only ever added,
 * so that a community stays auditable for as long as it runs.
 */
export const KNOWN_CODE: readonly { bytes: number; hash: string; parts: readonly string[] }[] = [
  {
    bytes: 43139,
    hash: "0x8cb3d8eab600f99888fc7734fffabbbbb1008b105e565a9832e38d5fae2ecb3c",
    parts: [],
  },
  {
    bytes: 4544,
    hash: "0xca6d7ff41a67de7d476a915974bf3d3a27bbfabd2ddc052f4f5eabc450493e26",
    parts: [
      "0x9385379e4d828177d7317a230ec9ad1497fdfe0cf323ef8d6d2f3ca4eb38a0d8",
      "0x769fcd2a79a644e0b0ab781f82ec8f449fd7794fa89cd6787f2b4c319a898560",
      "0x378444fb52c763b0686fbd503d08de6da77482f8cfd39ddaeec0ed5aa0cfbe8b",
    ],
  },
];

/** Events mean nothing unless the contracts are the real ones, so this checks how they were made. */
export async function checkCode(rpc: Rpc, deployment: Deployment): Promise<string[]> {
  const { address, foundedAt, partHashes } = deployment;
  const { from, to, nonce, input } = await minedTransaction(rpc, foundedAt);
  const createdHere = !to && getCreateAddress({ from, nonce }) === address;
  const known = KNOWN_CODE.some(
    ({ bytes, hash, parts }) =>
      String(parts) === String(partHashes) &&
      dataLength(input) >= bytes &&
      keccak256(dataSlice(input, 0, bytes)) === hash,
  );
  return createdHere && known
    ? []
    : ["the contracts at this address are not a known release of Commonwatt"];
}

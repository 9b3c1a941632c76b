import { Interface } from "ethers";
import { isOfUndeployedWallet } from "../client/undeployed.ts";
import { recoverNatively } from "../network/keys/key.ts";
import { RpcRefusal, toQuantity } from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import { Refused } from "./failures.ts";

const ERC1271 = new Interface(["function isValidSignature(bytes32, bytes) view returns (bytes4)"]);
const ACCEPTED = ERC1271.getFunction("isValidSignature")!.selector.padEnd(66, "0");

/** Enough for a passkey or a multi-signature wallet. A relayed order costs the operator this much. */
const MAX_GAS = 1_000_000;

const KEY_SIGNATURE_LENGTH = 2 + 2 * 65;

/**
 * Whether a wallet signed a digest: with its key, or if it is a contract, by ERC-1271. A wallet that is
 * not deployed yet is `Refused`, with what to do.
 *
 * @param takesKey False where the contracts will ask only the wallet's code.
 */
export async function isSignedBy(
  rpc: Rpc,
  wallet: string,
  digest: string,
  signature: string,
  takesKey = true,
): Promise<boolean> {
  // The contracts take only the 65-byte form from a key.
  const isKeySignature = takesKey && signature.length === KEY_SIGNATURE_LENGTH;
  if (isKeySignature && recoverNatively(digest, signature) === wallet) return true;
  if (isOfUndeployedWallet(signature)) {
    throw new Refused(
      "forbidden",
      "this smart wallet is not deployed on this chain yet (ERC-6492). Send any transaction from it, which deploys it, and sign again",
      "WalletNotDeployed",
    );
  }
  const data = ERC1271.encodeFunctionData("isValidSignature", [digest, signature]);
  const call = { to: wallet, data, gas: toQuantity(MAX_GAS) };
  try {
    // Compared whole: the identity precompile echoes the selector too, but not the zeros after it.
    return (await rpc.request({ method: "eth_call", params: [call, "latest"] })) === ACCEPTED;
  } catch (error) {
    if (error instanceof RpcRefusal) return false;
    throw error;
  }
}

const ERC6492_SUFFIX = "6492".repeat(16);

/**
 * Whether a signature is that of a smart wallet which is not on the chain yet (ERC-6492). The contracts
 * ask a wallet's code, so they can take none of these.
 */
export function isOfUndeployedWallet(signature: string): boolean {
  return signature.endsWith(ERC6492_SUFFIX);
}

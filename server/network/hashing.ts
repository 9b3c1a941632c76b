// Keccak without ethers' detours through hex and arrays of numbers, for what is hashed in bulk.
import { keccak256 } from "ethers";

type Hasher = (data: Uint8Array) => Uint8Array;

let hasher: Hasher = keccak256._;

/** Has this module and ethers use another implementation. */
export function useHasher(faster: Hasher): void {
  hasher = faster;
  keccak256.register(faster);
}

export function hashBytes(data: Uint8Array): Uint8Array {
  return hasher(data);
}

/** The hash of a text's UTF-8, as ethers' `id` gives it. */
export function hashText(text: string): string {
  return keccak256(new TextEncoder().encode(text));
}

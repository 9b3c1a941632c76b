import { getBytes, isHexString } from "ethers";

/** The value of each hex digit, by its character code. */
export const DIGIT_VALUES = Uint8Array.from({ length: 128 }, (_, code) =>
  parseInt(String.fromCharCode(code), 16),
);

/** As ethers' `getBytes`, which makes a string for each byte. A book has a hundred thousand. */
export function bytesOfHex(hex: string): Uint8Array {
  if (!isHexString(hex, true)) return getBytes(hex);
  const bytes = new Uint8Array(hex.length / 2 - 1);
  for (let index = 0, at = 2; index < bytes.length; index++, at += 2) {
    bytes[index] = 16 * DIGIT_VALUES[hex.charCodeAt(at)]! + DIGIT_VALUES[hex.charCodeAt(at + 1)]!;
  }
  return bytes;
}

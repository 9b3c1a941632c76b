// The EIP-712 struct hash of an order, without the general encoder's detours through hex. A day's
// book can have a hundred thousand legs, and each is hashed by its signer and by the oracle.
import { getBytes, keccak256 } from "ethers";
import { CommonwattError } from "../../core/errors.ts";
import { bytesOfHex } from "./hex.ts";

export interface TypedOrder {
  member: number;
  day: number;
  gate: number;
  nonce: number;
  legs: readonly { slot: number; side: number; wh: number; limitMicros: number }[];
}

/** A whole number of up to 32 bits, and the range of its Solidity type. */
type Word = readonly [value: number, min: number, max: number];

const WORD_BYTES = 32;

const uint = (value: number, bits: number): Word => [value, 0, 2 ** bits - 1];
const int32 = (value: number): Word => [value, -(2 ** 31), 2 ** 31 - 1];

function encode(typeHash: Uint8Array, words: readonly Word[], last?: string): Uint8Array {
  const bytes = new Uint8Array(WORD_BYTES * (words.length + (last ? 2 : 1)));
  const view = new DataView(bytes.buffer);
  bytes.set(typeHash);
  words.forEach(([value, min, max], index) => {
    if (!Number.isInteger(value) || value < min || value > max) {
      throw new CommonwattError(`an order holds ${value} where ${min} to ${max} fits`);
    }
    const end = WORD_BYTES * (index + 2);
    if (value < 0) bytes.fill(0xff, end - WORD_BYTES, end);
    view.setInt32(end - 4, value);
  });
  if (last) bytes.set(getBytes(last), bytes.length - WORD_BYTES);
  return bytes;
}

export function orderHasher(orderType: string, legType: string): (order: TypedOrder) => string {
  const typeHashOf = (type: string): Uint8Array =>
    getBytes(keccak256(new TextEncoder().encode(type)));
  const [orderTypeHash, legTypeHash] = [typeHashOf(orderType), typeHashOf(legType)];
  return ({ member, day, gate, nonce, legs }) => {
    const legHashes = legs.map(({ slot, side, wh, limitMicros }) => {
      const words = [uint(slot, 16), uint(side, 8), uint(wh, 32), int32(limitMicros)];
      return keccak256(encode(legTypeHash, words)).slice(2);
    });
    const words = [uint(member, 24), uint(day, 24), uint(gate, 8), uint(nonce, 24)];
    return keccak256(
      encode(orderTypeHash, words, keccak256(bytesOfHex(`0x${legHashes.join("")}`))),
    );
  };
}

// The EIP-712 struct hash of an order, without the general encoder's detours through hex. A day's
// book can have a hundred thousand legs.
import { getBytes, keccak256 } from "ethers";
import { CommonwattError } from "../../core/errors.ts";
import { hashBytes, hashText } from "../../network/hashing.ts";

export interface TypedOrder {
  member: number;
  day: number;
  gate: number;
  nonce: number;
  legs: readonly { slot: number; side: number; wh: number; limitMicros: number }[];
}

const WORD_BYTES = 32;

/** A struct's encoding: its type's hash, and then a word for each field, numbered from 1. */
class Words {
  readonly bytes: Uint8Array;
  readonly #view: DataView;

  constructor(type: string, fields: number) {
    this.bytes = new Uint8Array(WORD_BYTES * (1 + fields));
    this.#view = new DataView(this.bytes.buffer);
    this.bytes.set(getBytes(hashText(type)));
  }

  /** For up to 32 bits. */
  setUnsigned(field: number, value: number, bits: number): void {
    this.#set(field, value, 0, 2 ** bits - 1);
  }

  setInt32(field: number, value: number): void {
    this.#set(field, value, -(2 ** 31), 2 ** 31 - 1);
    this.bytes.fill(value < 0 ? 0xff : 0, WORD_BYTES * field, WORD_BYTES * (field + 1) - 4);
  }

  #set(field: number, value: number, min: number, max: number): void {
    if (!Number.isInteger(value) || value < min || value > max) {
      throw new CommonwattError(`an order holds ${value} where ${min} to ${max} fits`);
    }
    this.#view.setInt32(WORD_BYTES * (field + 1) - 4, value);
  }
}

export function orderHasher(orderType: string, legType: string): (order: TypedOrder) => string {
  const [order, leg] = [new Words(orderType, 5), new Words(legType, 4)];
  return ({ member, day, gate, nonce, legs }) => {
    const legHashes = new Uint8Array(WORD_BYTES * legs.length);
    legs.forEach(({ slot, side, wh, limitMicros }, index) => {
      leg.setUnsigned(1, slot, 16);
      leg.setUnsigned(2, side, 8);
      leg.setUnsigned(3, wh, 32);
      leg.setInt32(4, limitMicros);
      legHashes.set(hashBytes(leg.bytes), WORD_BYTES * index);
    });
    order.setUnsigned(1, member, 24);
    order.setUnsigned(2, day, 24);
    order.setUnsigned(3, gate, 8);
    order.setUnsigned(4, nonce, 24);
    order.bytes.set(hashBytes(legHashes), WORD_BYTES * 5);
    return keccak256(order.bytes);
  };
}

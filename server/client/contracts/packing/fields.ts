import { CommonwattError } from "../../../core/errors.ts";

/** A whole number as big-endian hex of a fixed width. Refuses one that does not fit. */
export function packField(value: number | bigint, bytes: number, signed = false): string {
  const whole = BigInt(value);
  const bits = bytes * 8;
  if ((signed ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole)) !== whole) {
    throw new CommonwattError(`${whole} does not fit the ${bits} bits that the contracts give it`);
  }
  return BigInt.asUintN(bits, whole)
    .toString(16)
    .padStart(bytes * 2, "0");
}

/** Takes fields from the front of a record, in turn. */
export interface FieldReader {
  hex(bytes: number): string;
  unsigned(bytes: number): number;
  signed(bytes: number): bigint;
}

/** Reads each record of `0x`-prefixed hex. `read` must take a whole record each time. */
export function unpackRecords<T>(packed: string, read: (fields: FieldReader) => T): T[] {
  let position = 2;
  const hex = (bytes: number): string => {
    position += bytes * 2;
    if (position > packed.length) throw new CommonwattError("packed data ends inside a record");
    return `0x${packed.slice(position - bytes * 2, position)}`;
  };
  const fields: FieldReader = {
    hex,
    unsigned: (bytes) => Number(hex(bytes)),
    signed: (bytes) => BigInt.asIntN(bytes * 8, BigInt(hex(bytes))),
  };
  const records: T[] = [];
  while (position < packed.length) records.push(read(fields));
  return records;
}

export function joinHex(parts: readonly string[]): string {
  return `0x${parts.map((part) => part.replace(/^0x/, "")).join("")}`;
}

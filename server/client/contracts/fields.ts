// Records of big-endian fields of fixed widths, end to end, as `0x`-prefixed hex. A book has tens of
// thousands of fields, so a small one is written and read without a string or a BigInt of its own.
import { CommonwattError } from "../../core/errors.ts";
import { DIGIT_VALUES } from "./hex.ts";

const DIGIT_CODES = new TextEncoder().encode("0123456789abcdef");
const decoder = new TextDecoder();

/** Adds fields to the end of a record, in turn. Refuses a number that does not fit. */
class FieldWriter {
  readonly #codes: Uint8Array;
  #position = 0;

  constructor(bytes: number) {
    this.#codes = new Uint8Array(2 * bytes);
  }

  hex(hex: string, bytes: number): void {
    if (hex.length !== 2 + 2 * bytes) throw new CommonwattError(`${hex} is not ${bytes} bytes`);
    for (let at = 2; at < hex.length; at++) this.#codes[this.#position++] = hex.charCodeAt(at);
  }

  unsigned(value: number | bigint, bytes: number): void {
    this.#number(value, bytes, BigInt.asUintN);
  }

  signed(value: number | bigint, bytes: number): void {
    this.#number(value, bytes, BigInt.asIntN);
  }

  toString(): string {
    return `0x${decoder.decode(this.#codes)}`;
  }

  #number(value: number | bigint, bytes: number, wrap: typeof BigInt.asIntN): void {
    const bits = 8 * bytes;
    if (typeof value === "number" && value === (value & (0x7fffffff >> Math.max(0, 32 - bits)))) {
      for (let shift = bits - 4; shift >= 0; shift -= 4) {
        this.#codes[this.#position++] = DIGIT_CODES[shift < 32 ? (value >> shift) & 15 : 0]!;
      }
      return;
    }
    const whole = BigInt(value);
    if (wrap(bits, whole) !== whole) {
      throw new CommonwattError(
        `${whole} does not fit the ${bits} bits that the contracts give it`,
      );
    }
    const digits = BigInt.asUintN(bits, whole).toString(16);
    this.hex(`0x${digits.padStart(2 * bytes, "0")}`, bytes);
  }
}

/** Takes fields from the front of a record, in turn. */
class FieldReader {
  readonly #packed: string;
  #position = 2;

  constructor(packed: string) {
    this.#packed = packed;
  }

  get isAtEnd(): boolean {
    return this.#position >= this.#packed.length;
  }

  hex(bytes: number): string {
    return `0x${this.#packed.slice(this.#take(bytes), this.#position)}`;
  }

  /** For up to 6 bytes. */
  unsigned(bytes: number): number {
    let value = 0;
    for (let at = this.#take(bytes); at < this.#position; at++) {
      value = 16 * value + DIGIT_VALUES[this.#packed.charCodeAt(at)]!;
    }
    return value;
  }

  int32(): number {
    return this.unsigned(4) | 0;
  }

  int64(): bigint {
    return BigInt.asIntN(64, BigInt(this.hex(8)));
  }

  /** Moves past a field, and gives where it began. */
  #take(bytes: number): number {
    this.#position += 2 * bytes;
    if (this.#position > this.#packed.length) {
      throw new CommonwattError("packed data ends inside a record");
    }
    return this.#position - 2 * bytes;
  }
}

/** `write` must give each record just so many bytes. */
export function packRecords<T>(
  records: readonly T[],
  bytesEach: number,
  write: (fields: FieldWriter, record: T) => void,
): string {
  const fields = new FieldWriter(records.length * bytesEach);
  for (const record of records) write(fields, record);
  return fields.toString();
}

/** `read` must take a whole record each time. */
export function unpackRecords<T>(packed: string, read: (fields: FieldReader) => T): T[] {
  const fields = new FieldReader(packed);
  const records: T[] = [];
  while (!fields.isAtEnd) records.push(read(fields));
  return records;
}

// The same bytes as ethers' `encodeFunctionData` gives. That turns a byte string from hex to bytes and
// back at each level of nesting, which for a page of orders costs more than running it. Here the
// nesting is laid out in hex, as are lists of prices, and ethers checks and encodes the rest.
import { AbiCoder, isHexString } from "ethers";
import type { Interface, ParamType } from "ethers";
import { packRecords } from "./fields.ts";

const WORD_DIGITS = 64;

const word = (value: number): string => value.toString(16).padStart(WORD_DIGITS, "0");

/** Gives a contract's `encodeFunctionData`, with its types. */
export function callEncoder<Abi extends Interface>(abi: Abi): Abi["encodeFunctionData"] {
  return (name, values = []) => {
    const { selector, inputs } = typeof name === "string" ? abi.getFunction(name)! : name;
    return selector + encodeList(inputs, values);
  };
}

function isInt32(value: unknown): value is number {
  return typeof value === "number" && value === (value | 0);
}

function isDynamic(type: ParamType): boolean {
  if (type.isTuple()) return type.components.some(isDynamic);
  if (type.isArray()) return type.arrayLength < 0 || isDynamic(type.arrayChildren);
  return type.type === "bytes" || type.type === "string";
}

/** Each value in turn. A dynamic one goes to the end, and leaves its offset in its place. */
function encodeList(types: readonly ParamType[], values: readonly unknown[]): string {
  const parts = types.map((type, index) => ({
    hex: encode(type, values[index]),
    isTail: isDynamic(type),
  }));
  let digits = parts.reduce((sum, { hex, isTail }) => sum + (isTail ? WORD_DIGITS : hex.length), 0);
  let [heads, tails] = ["", ""];
  for (const { hex, isTail } of parts) {
    heads += isTail ? word(digits / 2) : hex;
    if (!isTail) continue;
    tails += hex;
    digits += hex.length;
  }
  return heads + tails;
}

function encode(type: ParamType, value: unknown): string {
  if (type.type === "bytes" && isHexString(value, true)) {
    const hex = value.slice(2).toLowerCase();
    return (
      word(hex.length / 2) + hex.padEnd(Math.ceil(hex.length / WORD_DIGITS) * WORD_DIGITS, "0")
    );
  }
  if (type.isTuple() && isDynamic(type) && !Array.isArray(value)) {
    const fields = type.components.map(({ name }) => (value as Record<string, unknown>)[name]);
    return encodeList(type.components, fields);
  }
  if (type.isArray() && type.arrayLength < 0 && isDynamic(type.arrayChildren)) {
    const items = value as unknown[];
    return word(items.length) + encodeList(new Array(items.length).fill(type.arrayChildren), items);
  }
  if (type.type === "int32[]" && Array.isArray(value) && value.every(isInt32)) {
    const words = packRecords(value, WORD_DIGITS / 2, (fields, price) =>
      fields.signed(price, WORD_DIGITS / 2),
    );
    return word(value.length) + words.slice(2);
  }
  // On its own, a dynamic value is led by its offset.
  const hex = AbiCoder.defaultAbiCoder().encode([type], [value]).slice(2);
  return isDynamic(type) ? hex.slice(WORD_DIGITS) : hex;
}

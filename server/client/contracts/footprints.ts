// The storage that orders and clearings write, as Solidity lays out version 2 of `Exchange`. These two
// calls are nine tenths of a trading day's gas, and the embedded chain would otherwise run each twice.
// A word missed here would spoil only the chain's cache, which is checked against the state root.
import { keccak256, toBeHex } from "ethers";
import { CommonwattError } from "../../core/errors.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Footprint, ReadWord } from "../../network/call.ts";
import { gateNumber } from "../gates.ts";
import type { BookId } from "../gates.ts";

const UINT64S_PER_WORD = 4;
const UINT24S_PER_WORD = 10;

const wordsFor = (items: number | bigint, perWord: number): number =>
  Math.ceil(Number(items) / perWord);

/** Each variable's slot. The first two slots are EIP712's. */
const BOOKS = 2n;
const LOCKED = BOOKS + 1n;
const NONCES = LOCKED + BigInt(wordsFor(2 ** 24, UINT64S_PER_WORD));
const ORDERED_THROUGH = NONCES + BigInt(wordsFor(2 ** 24, UINT24S_PER_WORD));
/** After `deliveriesUnderWay` and `soldWhOf`. */
const SESSIONS = ORDERED_THROUGH + 3n;
const PAUSES = SESSIONS + 1n;

/** How many words each struct has before its array or mapping. */
const PLAIN_WORDS = { book: 1, session: 2, pause: 4 };

export function ordersFootprint(book: BookId, members: readonly MemberNumber[]): Footprint {
  return async (read) => {
    await readBook(read, book, members);
    const orderedThrough = entryOf(ORDERED_THROUGH, gateNumber(book.gate));
    await readItems(read, NONCES, members, UINT24S_PER_WORD);
    await readItems(read, orderedThrough, members, UINT24S_PER_WORD);
  };
}

/** @param members Those with an order in the book. */
export function clearingFootprint(
  book: BookId,
  members: readonly MemberNumber[],
  pages: number,
): Footprint {
  return async (read) => {
    await readBook(read, book, members);
    const salesHashes = await readWords(read, entryFor(SESSIONS, book), PLAIN_WORDS.session);
    for (let page = 0; page < pages; page++) await read(entryOf(salesHashes, page));
    await readArray(read, await readWords(read, entryFor(PAUSES, book), PLAIN_WORDS.pause));
  };
}

async function readBook(
  read: ReadWord,
  book: BookId,
  members: readonly MemberNumber[],
): Promise<void> {
  await readArray(read, await readWords(read, entryFor(BOOKS, book), PLAIN_WORDS.book));
  await readItems(read, LOCKED, members, UINT64S_PER_WORD);
}

/** Gives the slot that follows them. */
async function readWords(read: ReadWord, first: bigint, count: number): Promise<bigint> {
  const end = first + BigInt(count);
  for (let slot = first; slot < end; slot++) await read(slot);
  return end;
}

/** A dynamic array of 64-bit items. */
async function readArray(read: ReadWord, slot: bigint): Promise<void> {
  const length = await read(slot);
  if (length >= 2 ** 32) throw new CommonwattError("the exchange's storage has another layout");
  await readWords(read, hashOf(slot), wordsFor(length, UINT64S_PER_WORD));
}

/** Some items of a fixed array. */
async function readItems(
  read: ReadWord,
  first: bigint,
  indexes: readonly number[],
  perWord: number,
): Promise<void> {
  for (const index of indexes) await read(first + BigInt(Math.floor(index / perWord)));
}

function entryFor(mapping: bigint, { day, gate }: BookId): bigint {
  return entryOf(entryOf(mapping, day), gateNumber(gate));
}

function entryOf(mapping: bigint, key: number): bigint {
  return hashOf(BigInt(key), mapping);
}

function hashOf(...words: bigint[]): bigint {
  return BigInt(keccak256(`0x${words.map((word) => toBeHex(word, 32).slice(2)).join("")}`));
}

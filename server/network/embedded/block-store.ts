// Every block of the chain: the latest in memory, and the rest in the archive, a segment at a time.
import type { Archive, Ref } from "./archive.ts";
import type { Block, Header, Receipt, Transaction } from "./blocks.ts";

/** The blocks that one checkpoint moved to the archive. */
export interface Segment {
  first: number;
  last: number;
  /** The union of their logs' Bloom filters. */
  bloom: string;
  /** Leads to the start of each block's and transaction's hash. */
  hashes: Ref;
  /** Leads to an `Entry` for each block. */
  entries: Ref;
}

interface Entry {
  header: Header;
  transaction?: Ref;
  receipt?: Ref;
}

/** A block whose large parts are read only when they are asked for. */
export interface StoredBlock {
  header: Header;
  transaction(): Transaction | undefined;
  receipt(): Receipt | undefined;
}

const shortHash = (hash: string): string => hash.slice(2, 14);
const hashesIn = ({ hash, transactions }: Header): string[] => [hash, ...transactions];

export class BlockStore {
  readonly #archive: Archive;
  readonly segments: Segment[];
  #head: Header;
  #recent: Block[] = [];
  #lastRead: { segment: Segment; blocks: StoredBlock[] } | undefined;

  constructor(archive: Archive, segments: Segment[], head: Header) {
    this.#archive = archive;
    this.segments = segments;
    this.#head = head;
  }

  get head(): Header {
    return this.#head;
  }

  add(block: Block): void {
    this.#recent.push(block);
    this.#head = block.header;
  }

  /** Moves the blocks in memory to the archive. If it throws, they stay. */
  archiveRecent(): void {
    const headers = this.#recent.map(({ header }) => header);
    if (headers.length === 0) return;
    const bloom = headers.reduce((union, { logsBloom }) => union | BigInt(logsBloom), 0n);
    const segment = this.#archive.append((add) => ({
      first: Number(headers[0]!.number),
      last: Number(this.#head.number),
      bloom: `0x${bloom.toString(16)}`,
      hashes: add(headers.flatMap(hashesIn).map(shortHash)),
      entries: add(
        this.#recent.map(({ header, transaction, receipt }): Entry => ({
          header,
          transaction: transaction && add(transaction),
          receipt: receipt && add(receipt),
        })),
      ),
    }));
    this.segments.push(segment);
    this.#recent = [];
  }

  /** The blocks of a range, in order. Those whose Bloom filter fails `mayHold` are passed over. */
  *between(
    from: number,
    to: number,
    mayHold: (bloom: string) => boolean = () => true,
  ): Generator<StoredBlock> {
    const isWanted = ({ header: { number, logsBloom } }: StoredBlock): boolean =>
      Number(number) >= from && Number(number) <= to && mayHold(logsBloom);
    for (const segment of this.segments) {
      if (segment.last < from || segment.first > to || !mayHold(segment.bloom)) continue;
      yield* this.#blocksOf(segment).filter(isWanted);
    }
    yield* this.#recentBlocks().filter(isWanted);
  }

  /** The block that has this hash, or holds a transaction with it. The search starts at the head. */
  withHash(hash: string): StoredBlock | undefined {
    const hasIt = ({ header }: StoredBlock): boolean => hashesIn(header).includes(hash);
    let found = this.#recentBlocks().find(hasIt);
    for (const segment of this.segments.toReversed()) {
      if (found) break;
      if (!this.#archive.read<string[]>(segment.hashes).includes(shortHash(hash))) continue;
      found = this.#blocksOf(segment).find(hasIt);
    }
    return found;
  }

  #recentBlocks(): StoredBlock[] {
    return this.#recent.map(({ header, transaction, receipt }) => ({
      header,
      transaction: () => transaction,
      receipt: () => receipt,
    }));
  }

  #blocksOf(segment: Segment): StoredBlock[] {
    if (this.#lastRead?.segment === segment) return this.#lastRead.blocks;
    const archive = this.#archive;
    const blocks = archive
      .read<Entry[]>(segment.entries)
      .map(({ header, transaction, receipt }) => ({
        header,
        transaction: () => transaction && archive.read<Transaction>(transaction),
        receipt: () => receipt && archive.read<Receipt>(receipt),
      }));
    this.#lastRead = { segment, blocks };
    return blocks;
  }
}

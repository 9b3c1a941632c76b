import type { Clearing } from "../mechanisms/markets/market.ts";
import { packSignedLines, unpackLines, unpackSignatures } from "./contracts/packing.ts";
import { paginateClearing, paginateLines, summarisePages } from "./contracts/pages.ts";
import type { PagedClearing } from "./contracts/pages.ts";
import type { Deployment } from "./deployment.ts";
import type { Line, SettlementHeader, SignedLine } from "./lines.ts";
import type { ClearingHeader } from "./orders.ts";
import type { BookRecord, DayRecord } from "./records.ts";

export type { PagedClearing };

export interface PagedSettlement<L extends Line = Line> {
  header: SettlementHeader;
  pages: L[][];
}

/** Lays results out as the contracts take them. The oracle and every signer arrive at the same. */
export class Pages {
  readonly #pageSize: number;

  constructor({ pageSize }: Deployment) {
    this.#pageSize = pageSize;
  }

  ofClearing(
    book: BookRecord,
    clearing: Clearing,
    result: Pick<ClearingHeader, "revision" | "evidenceHash">,
  ): PagedClearing {
    return paginateClearing(book, clearing, { ...result, pageSize: this.#pageSize });
  }

  ofSettlement<L extends Line>(
    record: DayRecord,
    lines: readonly L[],
    result: Omit<SettlementHeader, "day" | "pageHashes" | "pageTotalsMicros">,
  ): PagedSettlement<L> {
    const pages = paginateLines(lines, record, this.#pageSize);
    return { header: { day: record.day, ...result, ...summarisePages(pages) }, pages };
  }

  /** Whether these lines are the page that the header commits to. */
  isPageOf(header: SettlementHeader, page: number, lines: Line[]): boolean {
    const { pageHashes, pageTotalsMicros } = summarisePages([lines]);
    return (
      pageHashes[0] === header.pageHashes[page] &&
      pageTotalsMicros[0] === header.pageTotalsMicros[page]
    );
  }

  /** Lines as they travel to a device: all pages in a row. */
  encodeLines(lines: readonly SignedLine[]): { lines: string; signatures: string } {
    return packSignedLines(lines);
  }

  decodeLines(encoded: { lines: string; signatures: string }): {
    lines: Line[];
    signatures: string[];
  } {
    return { lines: unpackLines(encoded.lines), signatures: unpackSignatures(encoded.signatures) };
  }
}

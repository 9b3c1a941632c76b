import type { Clearing } from "../mechanisms/markets/market.ts";
import { pagesOf, paginateClearing } from "./contracts/clearing-pages.ts";
import type { Layout, PagedClearing } from "./contracts/clearing-pages.ts";
import {
  packSignedLines,
  unpackFills,
  unpackLines,
  unpackSignatures,
} from "./contracts/packing.ts";
import { paginateLines, summarisePages } from "./contracts/pages.ts";
import type { Deployment } from "./deployment.ts";
import type { Line, SettlementHeader, SignedLine } from "./lines.ts";
import type { ClearingHeader, Fill } from "./orders.ts";
import { replacedBy } from "./records.ts";
import type { BookRecord, DayRecord } from "./records.ts";

export type { PagedClearing };

export interface PagedSettlement<L extends Line = Line> {
  header: SettlementHeader;
  pages: L[][];
}

/** Lays results out as the contracts take them. The oracle and every signer arrive at the same. */
export class Pages {
  readonly #layout: Layout;

  constructor({ version, pageSize }: Deployment) {
    this.#layout = { version, pageSize };
  }

  ofClearing(
    book: BookRecord,
    clearing: Clearing,
    result: Pick<ClearingHeader, "revision" | "evidenceHash">,
  ): PagedClearing {
    return paginateClearing(book, clearing, { ...result, ...this.#layout });
  }

  /** Each order's fills as the pages hold them, in the order of sending. A seller signs each part. */
  partsOf(book: BookRecord, clearing: Clearing): Map<number, Fill[][]> {
    const orders = pagesOf(book, clearing, this.#layout).flatMap((page) => page.orders);
    return new Map(
      [...Map.groupBy(orders, ({ id }) => id)].map(([id, parts]) => [
        id,
        parts.map(({ fills }) => unpackFills(fills)),
      ]),
    );
  }

  ofSettlement<L extends Line>(
    record: DayRecord,
    lines: readonly L[],
    result: Omit<SettlementHeader, "day" | "replaces" | "pageHashes" | "pageTotalsMicros">,
  ): PagedSettlement<L> {
    const pages = paginateLines(lines, record, this.#layout.pageSize);
    const replaces = replacedBy(record, result.revision);
    return { header: { day: record.day, replaces, ...result, ...summarisePages(pages) }, pages };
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

// A4 pages of headings, paragraphs and tables.
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { PLAIN_FONT, Typesetter } from "./typesetter.ts";
import type { TextStyle } from "./typesetter.ts";

export interface Column {
  title: string;
  /** Its share of the page's width, against the other columns'. */
  width: number;
  align?: "left" | "right";
  /** For hashes. */
  small?: boolean;
}

export interface TableRow {
  cells: readonly string[];
  strong?: boolean;
}

export interface SheetOptions {
  /** Font files for scripts that the built-in fonts lack. */
  fonts: readonly string[];
  /** Stands last in a document in which some letters could not be printed. */
  respeltNote: string;
  pageLabel(page: number, pages: number): string;
  locale?: string;
}

export interface PrintedSheet {
  bytes: Buffer;
  /** Whether some letters were in no font, and were spelt in Latin ones instead. */
  hasRespelt: boolean;
}

/** A square of dark and light cells. */
export interface Matrix {
  getModuleCount(): number;
  isDark(row: number, column: number): boolean;
}

export const MARGIN = 48;
const PADDING = 4;
const [INK, GREY, ACCENT, RULE] = ["#1b2420", "#58645e", "#14684a", "#d5dcd8"];

export const STYLES = {
  title: { size: 20, bold: true, colour: ACCENT },
  heading: { size: 11.5, bold: true, colour: ACCENT },
  lead: { size: 11.5, colour: INK },
  body: { size: 9.5, colour: INK },
  note: { size: 8.5, colour: GREY },
  footer: { size: 7.5, colour: GREY },
} satisfies Record<string, TextStyle>;

export const left = (title: string, width: number): Column => ({ title, width, align: "left" });
export const right = (...titles: string[]): Column[] =>
  titles.map((title) => ({ title, width: 1 }));

export class Sheet {
  readonly width: number;
  /** Where the next thing starts, from the top of the page. */
  y = MARGIN;
  readonly #pdf: PDFKit.PDFDocument;
  readonly #type: Typesetter;
  readonly #title: string;
  readonly #options: SheetOptions;

  constructor(title: string, options: SheetOptions) {
    this.#title = title;
    this.#options = options;
    this.#pdf = new PDFDocument({
      size: "A4",
      margin: MARGIN,
      bufferPages: true,
      font: PLAIN_FONT,
      lang: options.locale,
      info: { Title: title, Creator: "Commonwatt" },
    });
    this.#type = new Typesetter(this.#pdf, options.fonts);
    this.width = this.#pdf.page.width - 2 * MARGIN;
  }

  title(text: string): void {
    this.paragraph(text, STYLES.title);
  }

  /** @param room The height that has to follow it on the same page. */
  heading(text: string, room = 80): void {
    this.#makeRoom(room);
    this.y += 12;
    this.paragraph(text, STYLES.heading);
  }

  lead(text: string): void {
    this.paragraph(text, STYLES.lead);
  }

  note(text: string): void {
    this.paragraph(text, STYLES.note);
  }

  /** `x` counts from the left margin. */
  paragraph(text: string, style: TextStyle, box: { x?: number; width?: number } = {}): void {
    const { x = 0, width = this.width - x } = box;
    const lines = this.#type.wrap(text, style, width);
    const height = this.#type.heightOf(lines, style);
    this.#makeRoom(height);
    this.#type.draw(lines, style, { x: MARGIN + x, y: this.y, width });
    this.y += height + PADDING;
  }

  /** Starts each part at the same height, and goes on below the longest. */
  sideBySide(...parts: (() => void)[]): void {
    const top = this.y;
    const bottoms = parts.map((part) => {
      this.y = top;
      part();
      return this.y;
    });
    this.y = Math.max(...bottoms);
  }

  /** Draws a code as one shape, so that no seam shows between its cells. */
  matrix(code: Matrix, x: number, side: number): void {
    const count = code.getModuleCount();
    const cell = side / count;
    for (let row = 0; row < count; row++) {
      for (let column = 0; column < count; column++) {
        if (!code.isDark(row, column)) continue;
        this.#pdf.rect(MARGIN + x + column * cell, this.y + row * cell, cell, cell);
      }
    }
    this.#pdf.fill("black");
    this.y += side + 4 * cell;
  }

  /** Repeats its head on each page. */
  table(columns: readonly Column[], rows: readonly TableRow[]): void {
    const head = { cells: columns.map(({ title }) => title), strong: true };
    this.#row(columns, head, GREY);
    for (const row of rows) this.#row(columns, row, INK, () => this.#row(columns, head, GREY));
    this.y += 6;
  }

  async finish(): Promise<PrintedSheet> {
    const [pdf, type, style] = [this.#pdf, this.#type, STYLES.footer];
    const title = type.wrap(this.#title, style, this.width - 80);
    const footer = title.length > 1 ? `${title[0]}…` : title[0]!;
    if (type.hasRespelt) this.note(this.#options.respeltNote);
    const { count } = pdf.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      pdf.switchToPage(page);
      const box = { x: MARGIN, y: pdf.page.height - 32, width: this.width };
      type.draw([footer], style, box);
      type.draw([this.#options.pageLabel(page + 1, count)], style, { ...box, align: "right" });
    }
    pdf.end();
    return { bytes: await buffer(pdf), hasRespelt: type.hasRespelt };
  }

  /** Gives whether it began a new page. */
  #makeRoom(height: number): boolean {
    if (this.y + height <= this.#pdf.page.height - MARGIN) return false;
    this.#pdf.addPage();
    this.y = MARGIN;
    return true;
  }

  #row(columns: readonly Column[], row: TableRow, colour: string, onNewPage?: () => void): void {
    const unit = this.width / columns.reduce((total, column) => total + column.width, 0);
    const cells = columns.map(({ width: share, align = "right", small }, index) => {
      const style = { size: small && !row.strong ? 7 : 8.5, bold: row.strong, colour };
      const width = share * unit - PADDING;
      return { style, width, align, lines: this.#type.wrap(row.cells[index] ?? "", style, width) };
    });
    const heights = cells.map(({ lines, style }) => this.#type.heightOf(lines, style));
    const height = Math.max(...heights) + 2 * PADDING - 2;
    if (this.#makeRoom(height)) onNewPage?.();
    let x = MARGIN;
    for (const { lines, style, width, align } of cells) {
      const box = { x: align === "right" ? x + PADDING : x, y: this.y + PADDING - 1, width, align };
      this.#type.draw(lines, style, box);
      x += width + PADDING;
    }
    this.y += height;
    this.#pdf.lineWidth(row.strong ? 0.8 : 0.4).strokeColor(row.strong ? GREY : RULE);
    this.#pdf.moveTo(MARGIN, this.y).lineTo(x, this.y).stroke();
  }
}

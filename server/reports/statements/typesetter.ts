// Sets text in any script. PDFKit draws with one font, from left to right, so this chooses a font for
// each letter, breaks the lines, and orders their parts by the Unicode bidirectional algorithm.
import anyAscii from "any-ascii";
import bidiFactory from "bidi-js";
import type { Bidi } from "bidi-js";
import { openSync } from "fontkit";
import type { Font } from "fontkit";
import { fileURLToPath } from "node:url";
import { InputError, messageOf } from "../../core/errors.ts";

export interface TextStyle {
  size: number;
  bold?: boolean | undefined;
  colour: string;
}

interface Face {
  file: string;
  font: Font;
  /** Which font it is, in a file of several. */
  family?: string | undefined;
}

/** Letters that share a font and a direction. An odd level runs from right to left. */
interface Run {
  text: string;
  face: Face;
  level: number;
}

const packaged = (path: string): string => fileURLToPath(import.meta.resolve(path));
const DEVANAGARI = "@fontsource/noto-sans-devanagari/files/noto-sans-devanagari-devanagari";

/** DejaVu has Latin, Greek, Cyrillic, Hebrew, Arabic, Armenian and Georgian. */
export const PLAIN_FONT = packaged("dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf");
const BUILT_IN = {
  plain: [PLAIN_FONT, packaged(`${DEVANAGARI}-400-normal.woff`)],
  bold: [
    packaged("dejavu-fonts-ttf/ttf/DejaVuSansCondensed-Bold.ttf"),
    packaged(`${DEVANAGARI}-700-normal.woff`),
  ],
};

const LINE_HEIGHT = 1.25;
const ASCENT = 0.93;
const LATIN = /^[ -~\u00a0-\u017f]*$/;
const RIGHT_TO_LEFT = /[\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;
/** Control characters, and the marks with which a name could turn the text after it around. */
const UNPRINTED = /[^\P{Cc}\n]|[\p{Bidi_Control}\u2028\u2029]/gu;

// The package is CommonJS, and its types describe it as an ES module.
const bidi = (bidiFactory as unknown as () => Bidi)();
const letters = new Intl.Segmenter("en", { granularity: "grapheme" });
const lettersOf = (text: string): string[] =>
  LATIN.test(text) ? [...text] : Array.from(letters.segment(text), ({ segment }) => segment);

const faces = new Map<string, Face>();

function faceOf(file: string): Face {
  if (!faces.has(file)) {
    try {
      const opened = openSync(file);
      const font = "fonts" in opened ? opened.fonts[0]! : opened;
      faces.set(file, { file, font, family: font === opened ? undefined : font.postscriptName! });
    } catch (error) {
      throw new InputError(`this is not a font that can be read: ${messageOf(error)}`, { file });
    }
  }
  return faces.get(file)!;
}

export class Typesetter {
  /** Whether some letters were in no font, and were spelt in Latin ones instead. */
  hasRespelt = false;
  readonly #pdf: PDFKit.PDFDocument;
  readonly #fonts: readonly string[];

  /** @param fonts Files to try after the built-in ones. */
  constructor(pdf: PDFKit.PDFDocument, fonts: readonly string[]) {
    this.#pdf = pdf;
    this.#fonts = fonts;
  }

  heightOf(lines: readonly string[], { size }: TextStyle): number {
    return lines.length * size * LINE_HEIGHT;
  }

  /** Breaks text into lines: at spaces and hyphens, and within a word only where it is wider than a line. */
  wrap(text: string, style: TextStyle, width: number): string[] {
    const fits = (line: string): boolean => this.#widthOf(line.trimEnd(), style) <= width;
    return this.#printable(text, style)
      .split("\n")
      .flatMap((paragraph) => {
        if (fits(paragraph)) return [paragraph];
        const words = paragraph.split(/(?<= |\p{L}{4}-)/u);
        const lines = [""];
        for (const piece of words.flatMap((word) => (fits(word) ? [word] : lettersOf(word)))) {
          if (fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
          else lines.push(piece);
        }
        return lines.map((line) => line.trimEnd());
      });
  }

  /** Draws lines that `wrap` gave, downwards from `y`. */
  draw(
    lines: readonly string[],
    style: TextStyle,
    { x, y, width, align }: { x: number; y: number; width: number; align?: "left" | "right" },
  ): void {
    const pdf = this.#pdf.fillColor(style.colour);
    for (const [index, line] of lines.entries()) {
      const baseline = y + style.size * (ASCENT + index * LINE_HEIGHT);
      let left = align === "right" ? x + width - this.#widthOf(line, style) : x;
      for (const run of this.#runsOf(line, style)) {
        const [text, options] = this.#prepare(run, style);
        // Shaping reorders and joins letters, so a reader that copies them needs to be told.
        const isShaped = run.level === 0 && options.features !== undefined;
        if (isShaped) pdf.markContent("Span", { actual: run.text });
        pdf.text(text, left, baseline, { ...options, lineBreak: false, baseline: "alphabetic" });
        if (isShaped) pdf.endMarkedContent();
        left += pdf.widthOfString(text, options);
      }
    }
  }

  #faceFor(letter: string, { bold }: TextStyle): Face | undefined {
    const points = [...letter.replace(/\p{Default_Ignorable_Code_Point}/gu, "")];
    const file = [...(bold ? BUILT_IN.bold : []), ...BUILT_IN.plain, ...this.#fonts].find((each) =>
      points.every((point) => faceOf(each).font.hasGlyphForCodePoint(point.codePointAt(0)!)),
    );
    return file === undefined ? undefined : faceOf(file);
  }

  #printable(written: string, style: TextStyle): string {
    const text = written.normalize().replace(/\t/g, " ").replace(UNPRINTED, "");
    // A word is respelt whole, since half of one in each script helps nobody.
    return text.replace(/[^ -~\n]+/g, (word) => {
      if (lettersOf(word).every((letter) => this.#faceFor(letter, style))) return word;
      this.hasRespelt = true;
      return anyAscii(word) || "?";
    });
  }

  /** From left to right. */
  #runsOf(line: string, style: TextStyle): Run[] {
    if (LATIN.test(line)) return [{ text: line, face: this.#faceFor(" ", style)!, level: 0 }];
    const { levels } = bidi.getEmbeddingLevels(line, "ltr");
    const runs: Run[] = [];
    let index = 0;
    for (const letter of lettersOf(line)) {
      const [level, last] = [levels[index]!, runs.at(-1)];
      const face = this.#faceFor(letter, style) ?? faceOf(PLAIN_FONT);
      if (last?.face === face && last.level === level) last.text += letter;
      else runs.push({ text: letter, face, level });
      index += letter.length;
    }
    return inVisualOrder(runs);
  }

  /** Sets the font. It turns a run around if its script is right to left, whatever its level. */
  #prepare({ text, face, level }: Run, style: TextStyle): [string, PDFKit.Mixins.TextOptions] {
    const pdf = this.#pdf.registerFont(face.file, face.file, face.family);
    pdf.font(face.file).fontSize(style.size);
    if (level === 0 && face === this.#faceFor(" ", style)) return [text, {}];
    const isBackward = level % 2 === 1;
    const parts = lettersOf(text).map(
      (letter) => (isBackward && bidi.getMirroredCharacter(letter)) || letter,
    );
    if (isBackward !== RIGHT_TO_LEFT.test(text)) parts.reverse();
    // Naming features makes PDFKit shape the run whole, and not word by word.
    return [parts.join(""), { features: [] }];
  }

  #widthOf(line: string, style: TextStyle): number {
    return this.#runsOf(line, style).reduce(
      (width, run) => width + this.#pdf.widthOfString(...this.#prepare(run, style)),
      0,
    );
  }
}

/** Rule L2: from the highest level down, reverses each stretch of runs at that level or above. */
function inVisualOrder(logical: readonly Run[]): Run[] {
  let runs = [...logical];
  for (let level = Math.max(...runs.map((run) => run.level)); level > 0; level--) {
    const ordered: Run[] = [];
    let start = 0;
    for (const run of runs) {
      if (run.level >= level) ordered.splice(start, 0, run);
      else start = ordered.push(run);
    }
    runs = ordered;
  }
  return runs;
}

/** Measures and wraps text. */
import { fontFiles, once } from "../assets.ts";
import { plotlyToPlain } from "../escape.ts";

/** Verdana is as wide as DejaVu Sans, and is on the systems that lack it. */
export const FONT_FAMILY = '"DejaVu Sans", Verdana, sans-serif';

/** Plotly's distance between baselines, in ems. */
export const LEADING = 1.3;

/** The width in pixels of one line of plain text. */
export type Measure = (text: string, size: number, bold?: boolean) => number;

interface Face {
  unitsPerEm: number;
  glyphForCodePoint(code: number): { id: number; advanceWidth: number };
}

/** Loads the font's measures. */
export const loadMeasure: () => Promise<Measure> = once(async () => {
  const [fontkit, files] = await Promise.all([import("fontkit"), fontFiles()]);
  const faces = files.map((file) => (fontkit as unknown as { create(file: Uint8Array): Face }).create(file));
  return (text, size, bold = false) => {
    const face = faces[Number(bold)];
    let ems = 0;
    for (const character of text) {
      const glyph = face.glyphForCodePoint(character.codePointAt(0)!);
      // What the font lacks is mostly East Asian, which a browser draws one em wide.
      ems += glyph.id === 0 ? 1 : glyph.advanceWidth / face.unitsPerEm;
    }
    return ems * size;
  };
});

/** A plotly label and the room that it takes. */
export interface Block {
  text: string;
  width: number;
  height: number;
}

/** Text of one size and weight. */
export class Type {
  constructor(readonly measure: Measure, readonly size: number, readonly bold = false) {}

  /** The same type, some pixels larger. */
  larger(pixels: number, bold = false): Type {
    return new Type(this.measure, this.size + pixels, bold);
  }

  /** The width of a plotly label's longest line. */
  width(label: string): number {
    return Math.max(...plotlyToPlain(label).split("\n").map((line) => this.measure(line, this.size, this.bold)));
  }

  /** Breaks a plotly label into lines that fit, at spaces where it can. */
  wrap(label: string, room: number): Block {
    const fits = (line: string): boolean => this.width(line) <= room;
    const lines = label === "" ? [] : label.split("<br>").flatMap((paragraph) => {
      const filled = [""];
      const add = (piece: string, glue: string): void => {
        const last = filled.pop()!;
        filled.push(...last === "" ? [piece] : fits(last + glue + piece) ? [last + glue + piece] : [last, piece]);
      };
      for (const word of paragraph.match(/(<[^>]*>|[^ ])+/g) ?? []) {
        const pieces = fits(word) ? [word] : word.match(/<[^>]*>|&[#\w]+;|./gu)!;
        pieces.forEach((piece, i) => add(piece, i === 0 ? " " : ""));
      }
      return filled;
    });
    const text = lines.join("<br>");
    return { text, width: this.width(text), height: lines.length * this.size * LEADING };
  }
}

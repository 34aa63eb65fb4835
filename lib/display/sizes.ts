import { knownOptions, oneOf } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";

/** A length: pixels (96 to the inch), or a size on paper such as "89mm" or "3.5in". */
export type Length = number | `${number}${"mm" | "cm" | "in"}`;

/** How large to draw a figure. */
export interface FigureOptions {
  /** "screen" (720 pixels, the default), or a journal's "one-column" (85 mm) or "two-column" (175 mm). */
  size?: "screen" | "one-column" | "two-column";
  /** Overrides the size's width. The type keeps its size. */
  width?: Length;
  /** Overrides the height, which otherwise grows to fit the panels, legend and notes. */
  height?: Length;
}

/** The room for a figure, in pixels. */
export interface Page {
  width: number;
  height?: number;
  /** The size of axis titles and legends. Ticks and notes are one pixel smaller. */
  font: number;
  /** Dots of a PNG to each pixel. */
  density: number;
}

const PIXELS: Record<string, number> = { mm: 96 / 25.4, cm: 96 / 2.54, in: 96 };
const SMALLEST = 150, LARGEST = 4000;

// Journals ask for type of at least 7 pt, and line art at 600 dpi. 11 pixels are 8.25 pt.
const PAGES = {
  "screen": { width: 720, font: 13, density: 2 },
  "one-column": { width: 85 * PIXELS.mm, font: 11, density: 600 / 96 },
  "two-column": { width: 175 * PIXELS.mm, font: 11, density: 600 / 96 },
};

function pixels(length: Length, name: string): number {
  const [, amount, unit] = /^([\d.]+) ?(mm|cm|in)$/.exec(String(length)) ?? [];
  const value = typeof length === "number" ? length : Number(amount) * PIXELS[unit];
  if (value >= SMALLEST && value <= LARGEST) return value;
  throw new InputError(
    `${name} is ${show(length)}. Give ${SMALLEST} to ${LARGEST} pixels, or a size on paper such as "89mm" or "3.5in".`,
  );
}

/** The page that the options ask for. `preferred` is the figure's own size, which holds only on the screen. */
export function page(options: FigureOptions, preferred: { width?: number; height?: number } = {}): Page {
  knownOptions(options, "A figure", ["size", "width", "height"]);
  const size = oneOf(options.size ?? "screen", "`size`", ["screen", "one-column", "two-column"]);
  const own = size === "screen" ? preferred : {};
  const height = options.height ?? own.height;
  return {
    ...PAGES[size],
    width: pixels(options.width ?? own.width ?? PAGES[size].width, "`width`"),
    height: height === undefined ? undefined : pixels(height, "`height`"),
  };
}

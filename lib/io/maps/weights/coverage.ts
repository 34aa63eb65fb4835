/**
 * The exact total of a raster within polygons. Let F(x, y) be the total of y's row to the left of x. By Green's theorem the
 * total within a ring is ∮ F dy, so only the cells that its edges cross are visited.
 */
import { forEachEdge, type Rings } from "../../../regions/rings.ts";

/** Some rows and columns of a raster. Coordinates count cells, so that cell (i, j) covers i to i + 1 and j to j + 1. */
export interface Window {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The terms of the integral cancel where there is nothing. What is left below this share of their size is rounding. */
const ROUNDING = 1e-13;

/** Makes the function that gives the total of a window's values, listed row by row, within rings wound either way. */
export function coverageOf({ left, top, width, height }: Window, values: ArrayLike<number>): (rings: Rings) => number {
  const running = new Float64Array((width + 1) * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0, at = row * (width + 1); column < width; column++, at++) {
      running[at + 1] = running[at] + values[row * width + column];
    }
  }

  /** F is linear within a cell, and constant beyond the window. */
  const leftOf = (x: number, row: number): number => {
    const within = Math.min(Math.max(x, 0), width);
    const column = Math.min(Math.floor(within), width - 1);
    return running[row * (width + 1) + column] + (within - column) * values[row * width + column];
  };

  /** The mean of F from one x to a larger. */
  const meanOver = (from: number, to: number, row: number): number => {
    if (from === to) return leftOf(from, row);
    let integral = 0;
    for (let x = from; x < to;) {
      const next = x >= width ? to : Math.min(Math.max(Math.floor(x) + 1, 0), to);
      integral += (next - x) * leftOf((x + next) / 2, row);
      x = next;
    }
    return integral / (to - from);
  };

  return (rings) => {
    let total = 0;
    let size = 0;
    forEachEdge(rings, (x0, y0, x1, y1) => {
      const low = Math.max(Math.min(y0, y1) - top, 0);
      const high = Math.min(Math.max(y0, y1) - top, height);
      const slope = (x1 - x0) / (y1 - y0);
      for (let y = low; y < high;) {
        const row = Math.floor(y);
        const next = Math.min(row + 1, high);
        const start = x0 - left + slope * (y + top - y0);
        const end = x0 - left + slope * (next + top - y0);
        const term = (next - y) * meanOver(Math.min(start, end), Math.max(start, end), row);
        total += y1 > y0 ? term : -term;
        size += term;
        y = next;
      }
    });
    return Math.abs(total) > ROUNDING * size ? Math.abs(total) : 0;
  };
}

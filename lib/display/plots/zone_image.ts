/** Paints many polygons as a picture. As outlines, the zones of a country would take gigabytes to draw. */
import type { Polygon } from "../../regions/polygon.ts";
import { forEachEdge } from "../../regions/rings.ts";

/** The pixels along the longer side: about what a panel has at 300 dpi. */
const PIXELS = 1000;

/** A grid of square pixels, from the bottom row up. */
export interface ZoneImage {
  /** The pixels' edges. */
  x: number[];
  y: number[];
  /** For each row, the zone at the centre of each pixel, or −1. */
  rows: Int32Array[];
}

/** Finds the zone under each pixel of the rectangle from `low` to `high`, by scan lines. */
export function zoneImage(zones: readonly Polygon[], low: readonly number[], high: readonly number[]): ZoneImage {
  const side = Math.max(high[0] - low[0], high[1] - low[1]) / PIXELS;
  const [x, y] = [0, 1].map((k) =>
    Array.from({ length: Math.ceil((high[k] - low[k]) / side) + 1 }, (_, i) => low[k] + i * side)
  );
  const rows = y.slice(1).map(() => new Int32Array(x.length - 1).fill(-1));
  /** The first pixel whose centre is at or past a coordinate. */
  const pixelFrom = (value: number, axis: number): number => Math.max(Math.ceil((value - low[axis]) / side - 0.5), 0);
  zones.forEach(({ rings }, zone) => {
    const crossings = new Map<number, number[]>();
    forEachEdge(rings, (x0, y0, x1, y1) => {
      const end = Math.min(pixelFrom(Math.max(y0, y1), 1), rows.length);
      for (let row = pixelFrom(Math.min(y0, y1), 1); row < end; row++) {
        const column = pixelFrom(x0 + (x1 - x0) * (y[row] + side / 2 - y0) / (y1 - y0), 0);
        crossings.get(row)?.push(column) ?? crossings.set(row, [column]);
      }
    });
    for (const [row, columns] of crossings) {
      columns.sort((a, b) => a - b);
      for (let k = 0; k < columns.length; k += 2) rows[row].fill(zone, columns[k], columns[k + 1]);
    }
  });
  return { x, y, rows };
}

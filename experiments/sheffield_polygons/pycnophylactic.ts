/** Tobler's pycnophylactic interpolation (1979): the smoothest non-negative density that keeps every zone's total. */
import type { Polygon } from "unbin";
import { bounds, forEachEdge } from "../../lib/regions/rings.ts";

/** Square cells in rows. A border of one cell lies outside every zone, so each cell inside has four neighbours. */
interface Raster {
  low: number[];
  cell: number;
  width: number;
  height: number;
}

/** Steps on the finest raster. Each coarser one, a quarter of the size, takes twice as many. */
const STEPS = 30;
/** The rasters, each with cells half as wide as the last. */
const LEVELS = 4;

function rasterOver(zones: readonly Polygon[], cell: number): Raster {
  const { low, high } = bounds(zones.flatMap(({ rings }) => rings));
  const [width, height] = low.map((from, k) => Math.ceil((high[k] - from) / cell) + 2);
  return { low: low.map((from) => from - cell), cell, width, height };
}

/** The zone that holds each cell's centre, or −1. */
function labelled({ low, cell, width, height }: Raster, zones: readonly Polygon[]): Int32Array {
  const labels = new Int32Array(width * height).fill(-1);
  const index = (value: number, k: number, most: number): number =>
    Math.min(Math.max(Math.ceil((value - low[k]) / cell - 0.5), 0), most);
  zones.forEach(({ rings }, z) => {
    const crossings: number[][] = [];
    forEachEdge(rings, (x0, y0, x1, y1) => {
      for (let row = index(Math.min(y0, y1), 1, height); row < index(Math.max(y0, y1), 1, height); row++) {
        const x = x0 + (low[1] + (row + 0.5) * cell - y0) / (y1 - y0) * (x1 - x0);
        (crossings[row] ??= []).push(row * width + index(x, 0, width));
      }
    });
    crossings.forEach((cells) => {
      cells.sort((a, b) => a - b);
      for (let i = 0; i < cells.length; i += 2) labels.fill(z, cells[i], cells[i + 1]);
    });
  });
  return labels;
}

/** The sum of some values over the cells of each zone. */
function sums(labels: Int32Array, count: number, valueOf: (cell: number) => number): Float64Array {
  const totals = new Float64Array(count);
  for (let p = 0; p < labels.length; p++) if (labels[p] >= 0) totals[labels[p]] += valueOf(p);
  return totals;
}

/** Shifts each zone's values, stopping at zero, until they have the wanted sum. Each pass is a step of Newton's method. */
function restore(values: Float64Array, labels: Int32Array, wanted: Float64Array): void {
  const shift = new Float64Array(wanted.length);
  for (let pass = 0; pass < 3; pass++) {
    const total = new Float64Array(wanted.length), free = new Float64Array(wanted.length);
    for (let p = 0; p < labels.length; p++) {
      const z = labels[p];
      if (z < 0 || (pass > 0 && values[p] + shift[z] <= 0)) continue;
      total[z] += values[p];
      free[z]++;
    }
    for (let z = 0; z < shift.length; z++) if (free[z]) shift[z] = (wanted[z] - total[z]) / free[z];
  }
  for (let p = 0; p < labels.length; p++) if (labels[p] >= 0) values[p] = Math.max(values[p] + shift[labels[p]], 0);
}

/**
 * Tobler's iteration, with no slope across the outer edge: move each cell towards its neighbours, then restore the
 * totals. That is projected gradient descent on ∫|∇f|², so Nesterov's momentum speeds it without changing its limit.
 */
function smooth(
  start: Float64Array,
  labels: Int32Array,
  wanted: Float64Array,
  width: number,
  steps: number,
): Float64Array {
  const ahead = start.slice(), offsets = Int32Array.of(-1, 1, -width, width);
  let [last, next]: Float64Array[] = [start, start.slice()];
  for (let step = 0; step < steps; step++) {
    for (let p = 0; p < labels.length; p++) {
      if (labels[p] < 0) continue;
      let pull = 0;
      for (let n = 0; n < 4; n++) if (labels[p + offsets[n]] >= 0) pull += ahead[p + offsets[n]] - ahead[p];
      next[p] = ahead[p] + pull / 8;
    }
    restore(next, labels, wanted);
    for (let p = 0; p < labels.length; p++) ahead[p] = next[p] + step / (step + 3) * (next[p] - last[p]);
    [last, next] = [next, last];
  }
  return last;
}

/**
 * The targets' totals, from those of sources that do not overlap. `cell` is the raster's step in the polygons' units.
 * A cell belongs to the zones that hold its centre, so it should be well under the smallest zone's width.
 */
export function pycnophylactic(
  sources: readonly Polygon[],
  totals: ArrayLike<number>,
  targets: readonly Polygon[],
  { cell = 15 }: { cell?: number } = {},
): Float64Array {
  let coarser: { raster: Raster; labels: Int32Array; density: Float64Array } | undefined;
  for (let level = LEVELS - 1; level >= 0; level--) {
    const raster = rasterOver(sources, cell * 2 ** level), labels = labelled(raster, sources), { width } = raster;
    const start = Float64Array.from(labels, (z, p) => {
      if (z < 0) return 0;
      const above = coarser ? (Math.floor(p / width) + 1 >> 1) * coarser.raster.width + (p % width + 1 >> 1) : 0;
      return coarser && coarser.labels[above] >= 0 ? coarser.density[above] : totals[z] / sources[z].volume;
    });
    // Each zone keeps its mean density, which a coarse raster upsets less than its total.
    const wanted = sums(labels, sources.length, () => 1).map((cells, z) => cells * totals[z] / sources[z].volume);
    coarser = { raster, labels, density: smooth(start, labels, wanted, width, STEPS * 2 ** level) };
  }
  const { raster, labels, density } = coarser!, held = sums(labels, sources.length, (p) => density[p]);
  const lost = held.findIndex((sum, z) => totals[z] > 0 && !(sum > 0));
  if (lost >= 0) throw new Error(`Source ${lost} holds no cell's centre. Give a cell smaller than ${cell}.`);
  const mass = (p: number): number => density[p] > 0 ? density[p] * totals[labels[p]] / held[labels[p]] : 0;
  return sums(labelled(raster, targets), targets.length, mass);
}

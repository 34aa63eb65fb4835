/** The curves that `ungroup` considers along an axis. */
import { ChainField, DenseField, type Field } from "../gp/cells/field.ts";
import { KERNELS, lazyFamily } from "../gp/cells/priors.ts";
import type { Family } from "../gp/cells/problem.ts";
import { covariance } from "../kernels/covariance.ts";
import { range } from "../kernels/rows.ts";
import type { matern12, Stationary } from "../kernels/stationary.ts";
import type { Matrix } from "../linalg/mod.ts";
import type { Design } from "../regions/design.ts";
import { spansOf } from "./edges.ts";

/** Beyond this many bins or cells, a series takes the state-space solver. */
export const DENSE_BINS = 150, DENSE_CELLS = 1500;

/** The means over consecutive cells. */
function cellMeans(edges: Float64Array): Design {
  const { from, to } = spansOf(edges), ones = from.map(() => 1), start = Int32Array.from(edges.keys());
  return {
    size: from.length,
    shapes: { count: from.length, axes: [{ low: from, high: to }] },
    start,
    weight: ones,
    mass: ones,
  };
}

/** The covariance of the means over consecutive cells. */
export function cellCovariance(kernel: typeof matern12, lengthscale: number, edges: Float64Array): Matrix {
  return covariance(kernel({ lengthscale }), cellMeans(edges));
}

/** Doublings from one bin's width to about twice the whole range. */
export function lengthscales(binWidth: number, span: number): number[] {
  return range(Math.max(2, Math.min(12, Math.floor(Math.log2(span / binWidth) + 2.001)))).map((k) => binWidth * 2 ** k);
}

/** A log axis that maps the range of the edges onto 0 to 1, and is nearly straight over the first `straight` of it. */
export function logAxis(edges: Float64Array, straight: number): (x: number) => number {
  const low = edges[0], offset = low + straight;
  return (x) => Math.log1p((x - low) / offset) / Math.log1p((edges.at(-1)! - low) / offset);
}

/** The series of one table share their cells, and so their fields. */
let latest: { key: string; families: Family[] } | undefined;

/**
 * The fields of a line. A variable that starts near zero, as ages and incomes do, often varies fastest there, so it also
 * gets each kernel on a log axis.
 */
export function lineFamilies(edges: Float64Array, binWidth: number, long: boolean): Family[] {
  const key = long ? "" : String([binWidth, edges]), low = edges[0], span = edges.at(-1)! - low;
  if (key && key === latest?.key) return latest.families;
  const axes = [(x: number): number => x];
  if (low >= 0 && low < span && !long) axes.push((x) => span * logAxis(edges, span / 10)(x));
  const families = axes.flatMap((axis) => {
    const placed = edges.map(axis);
    return KERNELS.map((kernel) => {
      const lengths = lengthscales(binWidth, span), cells = long ? cellMeans(placed) : undefined;
      const dense = (k: number): Field => new DenseField(cellCovariance(kernel, lengths[k], placed));
      // A long field is cheap to make and large to keep.
      return cells
        ? {
          size: lengths.length,
          field: (k: number): Field => new ChainField(kernel({ lengthscale: lengths[k] }) as Stationary, cells),
        }
        : lazyFamily(lengths.length, dense);
    });
  });
  latest = { key, families };
  return families;
}

export function degreeFor(bins: number): number {
  return Math.min(3, (bins - 1) >> 1);
}

/**
 * Legendre's polynomials of degree 1 to 3 at places from −1 to 1, each scaled by its coefficient's prior deviation. With
 * them a log density is drawn towards a bell rather than towards a constant, which matters most at its two ends.
 * The degree stays below half the number of bins, or the trend would leave no evidence of how rough the curve is.
 */
export function polynomials(places: Float64Array, scale: number, bins: number): Float64Array[] {
  return [(t: number) => 5 * t, (t: number) => 5 * (t * t - 1 / 3), (t: number) => 12.5 * t * (t * t - 0.6)]
    .slice(0, degreeFor(bins)).map((polynomial) => places.map((t) => scale * polynomial(t)));
}

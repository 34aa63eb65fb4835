/** What `ungroup` assumes before it sees the values: one set of defaults for all data. */
import { ChainField, DenseField, type Field } from "../gp/cells/field.ts";
import type { Family, Problem } from "../gp/cells/problem.ts";
import { gather, scatter, type Sums } from "../gp/cells/sums.ts";
import { covariance } from "../kernels/covariance.ts";
import { range } from "../kernels/rows.ts";
import { matern12, matern32, matern52, type Stationary } from "../kernels/stationary.ts";
import type { Matrix } from "../linalg/mod.ts";
import { average, dot, sum, variance } from "../math/statistics.ts";
import type { Design } from "../regions/design.ts";
import { spansOf } from "./edges.ts";

/** The middling one goes first, as the search starts from it. */
export const KERNELS: readonly typeof matern12[] = [matern32, matern12, matern52];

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

/** A family that makes each field once. */
export function lazyFamily(size: number, make: (index: number) => Field): Family {
  const fields: Field[] = [];
  return { size, field: (index) => fields[index] ??= make(index) };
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

/**
 * Legendre's polynomials of degree 1 to 3 at places from −1 to 1, each scaled by its coefficient's prior deviation. With
 * them a log density is drawn towards a bell rather than towards a constant, which matters most at its two ends.
 */
export function polynomials(places: Float64Array, scale: number): Float64Array[] {
  return [(t: number) => 5 * t, (t: number) => 5 * (t * t - 1 / 3), (t: number) => 12.5 * t * (t * t - 0.6)]
    .map((polynomial) => places.map((t) => scale * polynomial(t)));
}

/** Cells and the observed sums of them, before any assumption. */
export interface Observed extends Pick<Problem, "link" | "sums" | "values" | "noise"> {
  /** What each cell's value is proportional to where f is constant. */
  mass: Float64Array;
  /** Each cell's size, in units of the size at which the prior of the white noise is stated. */
  size: Float64Array;
  /** Whether the values count things, and so have Poisson variation. */
  counts: boolean;
}

/** One event, or for amounts that are not whole counts, a quantum too small to matter. */
function unitOf({ values, noise, counts }: Observed): number {
  // Noise makes counts fractional, but fractions that add up to 1 or 100 are shares.
  const isShares = [1, 100].some((whole) => Math.abs(sum(values) / whole - 1) < 0.015);
  const whole = values.every((value, i) => Number.isInteger(value) || (noise[i] > 0 && !isShares));
  return counts && whole ? 1 : 1e-5 * average(values.map(Math.abs)) || 1e-12;
}

/** Overdispersion as in quasi-Poisson models: a cell's relative variance rises as its count falls, up to a limit. */
function quasiPoisson(sums: Sums, values: Float64Array, size: Float64Array, unit: number): Float64Array {
  const amounts = values.map((value) => Math.max(value, 0) + unit / 2),
    densities = gather(sums, size).map((own, i) => amounts[i] / own);
  const typical = dot(amounts, densities) / sum(amounts), holders = scatter(sums, values.map(() => 1), size.length);
  return scatter(sums, densities, size.length).map((density, j) =>
    Math.min(typical * holders[j] / density || 1, 400) / size[j]
  );
}

/** The problem for some observations. `trends` gives its shapes, at the scale of f. The last `optional` may be dropped. */
export function withPriors(observed: Observed, trends: (scale: number) => Float64Array[], optional: number): Problem {
  const { link, sums, values, noise, mass, size } = observed, masses = gather(sums, mass), constant = mass.map(() => 1);
  const completed = (
    level: number,
    scale: number,
    rest: Pick<Problem, "base" | "unit" | "white" | "priors">,
  ): Problem => {
    const all = [constant.map(() => level), ...trends(scale)];
    return { link, sums, values, noise, trends: all, required: all.length - optional, ...rest };
  };
  if (link === "log") {
    const unit = unitOf(observed), rate = (sum(values.map((value) => Math.max(value, 0))) + unit / 2) / sum(masses);
    // Beyond their Poisson variation, counts of people are smooth to a few per cent. Amounts such as rainfall need not be.
    const rough = observed.counts ? { median: 0.015, spread: 0.9 } : { median: 0.15, spread: 1.5 };
    const white = observed.counts ? quasiPoisson(sums, values, size, unit) : size.map((own) => 1 / own);
    return completed(5, 1, {
      base: mass.map((value) => value * rate),
      unit,
      white,
      priors: { smooth: { median: 0.7, spread: 1.3 }, rough },
    });
  }
  const densities = values.map((value, i) => value / masses[i]), level = Math.abs(average(densities));
  const scale = Math.max(Math.sqrt(variance(densities)), values.length > 1 ? 1e-9 * level : level / 3) ||
    Math.sqrt(average(noise.map((v, i) => v / masses[i] ** 2))) || 1e-12;
  const priors = { smooth: { median: scale, spread: 1.3 }, rough: { median: scale / 10, spread: 1.5 } };
  return completed(100 * (level + scale), scale / 3, {
    base: mass,
    unit: 0,
    white: size.map((own) => 1 / own),
    priors,
  });
}

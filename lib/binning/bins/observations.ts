import { knownOptions, oneOf } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { dot, sum } from "../../math/statistics.ts";
import { mean, type Measurement, total } from "../../regions/measurement.ts";
import type { Region } from "../../regions/region.ts";
import { gridSize } from "./tally.ts";

export interface ObservationOptions {
  /**
   * "fitted" leaves the size of the noise to `fit`, and gives only its weights: 1/n for a mean of n rows, and n for a
   * count or total. "measured" takes it from the rows. By default it is fitted for means, and otherwise measured.
   */
  noise?: "fitted" | "measured";
}

/** The last three arguments of `fit`. */
export interface Observations {
  measurements: Measurement[];
  values: Float64Array;
  options: { noise?: Float64Array; noiseWeights?: Float64Array };
}

interface Bins {
  edges: readonly Float64Array[];
  places: readonly (readonly number[])[];
  count: Float64Array;
  mean: Float64Array;
  variance: Float64Array;
  boxAt(place: readonly number[]): Region;
}

const MOST_WITH_EMPTY = 1_000_000;

function means(bins: Bins, measured: boolean): Observations {
  const { count, variance } = bins, measurements = bins.places.map((place) => mean(bins.boxAt(place)));
  const values = bins.mean.slice();
  if (!measured) return { measurements, values, options: { noiseWeights: count.map((n) => 1 / n) } };
  const freedom = count.map((n) => n - 1), pooled = dot(freedom, variance) / sum(freedom);
  if (Number.isNaN(pooled)) {
    throw new InputError(`No bin has two rows to measure the noise by. Use fewer bins, or \`noise: "fitted"\`.`);
  }
  // A few rows can agree by chance, so each bin's variance is shrunk by four rows' worth of the pooled one.
  const noise = count.map((n, i) => (freedom[i] * variance[i] + 4 * pooled) / (freedom[i] + 4) / n);
  return { measurements, values, options: { noise } };
}

/** Rows are taken to arrive as a Poisson process, so a total has variance Σ y². An empty bin has that of one row. */
function totals(bins: Bins, counting: boolean, measured: boolean): Observations {
  const { edges, count } = bins, size = gridSize(edges);
  if (size > MOST_WITH_EMPTY) {
    throw new InputError(
      `With the empty ones there are ${size} bins, and the most is ${MOST_WITH_EMPTY}. Use fewer bins, or means.`,
    );
  }
  const sums = counting ? count : count.map((n, i) => n * bins.mean[i]);
  const squares = counting ? count : count.map((n, i) => (n - 1) * bins.variance[i] + n * bins.mean[i] ** 2);
  const perRow = sum(squares) / sum(count) || 1;
  const values = new Float64Array(size), spread = new Float64Array(size).fill(measured ? perRow : 1);
  bins.places.forEach((place, i) => {
    const cell = place.reduce((number, at, k) => number * (edges[k].length - 1) + at, 0);
    values[cell] = sums[i];
    spread[cell] = measured ? squares[i] || perRow : count[i];
  });
  const place = edges.map(() => 0);
  const measurements = Array.from(values, () => {
    const measurement = total(bins.boxAt(place));
    for (let k = place.length - 1; k >= 0 && ++place[k] === edges[k].length - 1; k--) place[k] = 0;
    return measurement;
  });
  return { measurements, values, options: measured ? { noise: spread } : { noiseWeights: spread } };
}

export function observe(bins: Bins, kind: string, options: ObservationOptions): Observations {
  oneOf(kind, "The kind of observation", ["count", "total", "mean"]);
  knownOptions(options, "observations", ["noise"]);
  const noise = oneOf(options.noise ?? (kind === "mean" ? "fitted" : "measured"), "`noise`", ["fitted", "measured"]);
  return kind === "mean" ? means(bins, noise === "measured") : totals(bins, kind === "count", noise === "measured");
}

/** Bins of the public positions, and how many there should be. No private value is seen here. */
import { gp, type Posterior, type Prior } from "../../gp/mod.ts";
import { firstWhere } from "../../math/roots.ts";
import { average } from "../../math/statistics.ts";
import { at, interval, mean, type Measurement } from "../../regions/mod.ts";

/** Bins that all have rows. */
export interface Layout {
  edges: number[];
  rows: Float64Array;
  /** What each bin's mean is of: the interval with the mean and the variance of its rows' positions, or a point. */
  measurements: Measurement[];
}

/** The numbers of bins that are tried. The error changes slowly with the number, so the steps widen. */
const BIN_COUNTS = [2, 3, 4, 5, 6, 8, 10, 12, 15, 19, 24, 30, 40, 50, 64, 80];
/** Bins are equal in a blend of their rows and their width. Equal rows even out the noise, and equal widths the blur. */
const ROWS_WEIGHT = 0.85;
/** A bin that is narrower than this share of the range is a point. */
const NARROWEST = 1e-6;
/** The error is judged at so many quantiles of the positions. */
const PROBES = 25;
/** The mean size of a standard normal variate. */
export const MEAN_SIZE = Math.sqrt(2 / Math.PI);

/** The public positions, in rising order, with the running sums that give any bin's moments at once. */
export class Axis {
  readonly from: number;
  readonly to: number;
  readonly #sorted: Float64Array;
  /** Of the first i positions and of their squares, as shares of the range. */
  readonly #sums: Float64Array;
  readonly #squares: Float64Array;

  /** @param positions Finite, and not all the same. */
  constructor(positions: ArrayLike<number>) {
    this.#sorted = Float64Array.from(positions).sort();
    this.from = this.#sorted[0];
    this.to = this.#sorted.at(-1)!;
    this.#sums = new Float64Array(this.size + 1);
    this.#squares = new Float64Array(this.size + 1);
    for (let i = 0; i < this.size; i++) {
      this.#sums[i + 1] = this.#sums[i] + this.#share(i);
      this.#squares[i + 1] = this.#squares[i] + this.#share(i) ** 2;
    }
  }

  get size(): number {
    return this.#sorted.length;
  }

  get span(): number {
    return this.to - this.from;
  }

  /** Points that are spread as the rows are. */
  get probes(): Measurement[] {
    return Array.from({ length: PROBES }, (_, k) => at(this.#sorted[Math.floor((k + 0.5) / PROBES * this.size)]));
  }

  #share(i: number): number {
    return (this.#sorted[i] - this.from) / this.span;
  }

  /** The first row of the run of equal positions that starts nearest to row i. */
  #nearestStart(i: number): number {
    const start = firstWhere(this.size, (j) => this.#sorted[j] >= this.#sorted[i]);
    const next = firstWhere(this.size, (j) => this.#sorted[j] > this.#sorted[i]);
    return start > 0 && (next === this.size || i - start <= next - i) ? start : next;
  }

  /** Halfway to the row before, or at the row itself if it is the first or no number lies between the two. */
  #edgeBefore(i: number): number {
    const halfway = (this.#sorted[i - 1] + this.#sorted[i]) / 2;
    return halfway > this.#sorted[i - 1] ? halfway : this.#sorted[i];
  }

  #measurement(start: number, end: number): Measurement {
    const [centre, square] = [this.#sums, this.#squares].map((sums) => (sums[end] - sums[start]) / (end - start));
    // A uniform law of half-width h has the variance h²/3.
    const half = Math.sqrt(3 * Math.max(0, square - centre ** 2));
    const [low, high] = [centre - half, centre + half].map((share) => this.from + share * this.span);
    return half > NARROWEST && high > low ? mean(interval(low, high)) : at(low + (high - low) / 2);
  }

  /** At most `count` bins. Rows of one position stay together, so there may be fewer. */
  layout(count: number): Layout {
    const blend = (i: number): number => ROWS_WEIGHT * (i + 0.5) / this.size + (1 - ROWS_WEIGHT) * this.#share(i);
    const cuts = Array.from(
      { length: count - 1 },
      (_, k) => firstWhere(this.size - 1, (i) => blend(i) >= (k + 1) / count),
    );
    const starts = [...new Set([0, ...cuts.map((i) => this.#nearestStart(i))])].sort((a, b) => a - b);
    const ends = [...starts.slice(1), this.size];
    const edges = starts.map((start) => this.#edgeBefore(start));
    // A last bin of one position needs an upper edge beyond it, if no number lies between that and the one before.
    const last = edges.at(-1)! < this.to ? this.to : this.to + (this.to - edges.at(-2)!);
    return {
      edges: [...edges, last],
      rows: Float64Array.from(starts, (start, k) => ends[k] - start),
      measurements: starts.map((start, k) => this.#measurement(start, ends[k])),
    };
  }
}

/** What is assumed of a curve and its noise, for planning. */
export interface Assumptions {
  prior: Prior;
  /** The variance of a value about the curve, and that of the privacy noise on a bin's total. */
  scatter: number;
  noise: number;
}

/** The posterior given means of zero in these bins. Its variances are those that any other means would give. */
export function plannedPosterior({ rows, measurements }: Layout, { prior, scatter, noise }: Assumptions): Posterior {
  const variances = rows.map((count) => scatter / count + noise / count ** 2);
  return gp(prior.kernel).condition(measurements, new Float64Array(rows.length), { noise: variances });
}

/** The mean absolute error of that posterior, over the rows. */
export function expectedError(axis: Axis, layout: Layout, assumed: Assumptions): number {
  return MEAN_SIZE * average(plannedPosterior(layout, assumed).predict(axis.probes).sd);
}

/** A finer layout must lower the expected error by this share to be preferred. */
const WORTHWHILE = 0.005;

/** The layout of least expected error. */
export function bestLayout(axis: Axis, assumed: Assumptions): Layout & { error: number } {
  return BIN_COUNTS.map((count) => axis.layout(count))
    .map((layout) => ({ ...layout, error: expectedError(axis, layout, assumed) }))
    .reduce((best, next) => next.error < (1 - WORTHWHILE) * best.error ? next : best);
}

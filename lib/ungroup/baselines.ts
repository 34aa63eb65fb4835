/** The two usual ways to read binned data, against which Smith, Lawrence and Álvarez judge theirs. */
import { knownOptions, nonNegative, perItem } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { fit, type FitOptions, type Posterior, type PredictOptions, type Prior } from "../gp/mod.ts";
import { FIT_OPTIONS } from "../gp/fit/options.ts";
import { type Data, observe } from "../gp/model.ts";
import { Prediction } from "../gp/prediction.ts";
import { rowsOf } from "../kernels/covariance.ts";
import { white } from "../kernels/elementary.ts";
import { centroids } from "../regions/shapes.ts";
import { dot, extent, sum } from "../math/statistics.ts";
import { asMeans, type Design, designOf } from "../regions/design.ts";
import { at, type Measurement } from "../regions/measurement.ts";
import type { Region } from "../regions/region.ts";
import { contains } from "../regions/rings.ts";

/** Bins × questions: a few seconds. */
const MOST_PAIRS = 5e8;
/** Polygons that only touch can share this much of their area through rounding. */
const TOUCHING = 1e-12;

/** A function that is flat in each bin. Shows as a table of the heights. */
export class BinHeights extends Tabular {
  /** Each value per unit of length, area or volume if it is a total, and otherwise the value itself. */
  readonly heights: Float64Array;
  readonly #data: Data;
  readonly #volumes: Float64Array;
  readonly #spans: number[];

  /** @internal */
  constructor(data: Data) {
    super();
    this.#data = data;
    this.heights = data.values.map((value, i) => value / data.design.mass[i]);
    this.#volumes = Float64Array.from(data.measurements, ({ region }) => region.volume);
    this.#spans = data.design.shapes.axes.map(({ low, high }) => extent(high)[1] - extent(low)[0] || 1);
  }

  /** Marks the bins that hold a point. Boxes are closed below and open above, so that neighbours share no point. */
  #holding(x: readonly number[], weights: Float64Array): void {
    const { start, shapes: { axes, rings } } = this.#data.design;
    const holds = (p: number): boolean => {
      for (let k = 0; k < x.length; k++) if (x[k] < axes[k].low[p] || x[k] >= axes[k].high[p]) return false;
      return !rings?.[p] || contains(rings[p]!, x[0], x[1]);
    };
    for (let i = 0; i < weights.length; i++) {
      weights[i] = 0;
      for (let p = start[i]; p < start[i + 1]; p++) if (holds(p)) weights[i]++;
    }
  }

  /** Marks the observations whose bounding boxes lie nearest, with each axis scaled to the data's range. */
  #nearest({ low, high }: Region, weights: Float64Array): void {
    const { start, shapes: { axes } } = this.#data.design;
    weights.fill(Infinity);
    for (let i = 0; i < weights.length; i++) {
      for (let p = start[i]; p < start[i + 1]; p++) {
        let squared = 0;
        for (let k = 0; k < axes.length; k++) {
          squared += (Math.max(0, axes[k].low[p] - high[k], low[k] - axes[k].high[p]) / this.#spans[k]) ** 2;
        }
        weights[i] = Math.min(weights[i], squared);
      }
    }
    const least = extent(weights)[0] * (1 + 1e-9);
    weights.forEach((squared, i) => weights[i] = Number(squared <= least));
  }

  /** The answer to each measurement. The method has no notion of uncertainty. */
  predictMean(measurements: readonly Measurement[]): Float64Array {
    const { design } = this.#data, questions = designOf(measurements, "measurements", design.shapes.axes.length);
    if (questions.shapes.count * design.shapes.count > MOST_PAIRS) {
      throw new InputError(
        `${questions.size} questions of ${design.size} bins are over the limit of ${MOST_PAIRS} pairs. Ask fewer.`,
      );
    }
    // Under the white kernel, two means have the covariance |A ∩ B| / |A| |B|.
    const overlaps = rowsOf(white(), asMeans(questions), asMeans(design)), weights = new Float64Array(design.size);
    return questions.mass.map((mass, q) => {
      const { kind, region } = measurements[q];
      if (kind === "point") this.#holding(region.low, weights);
      else {
        overlaps(q, design.size, weights);
        for (let i = 0; i < weights.length; i++) weights[i] *= this.#volumes[i];
      }
      if (sum(weights) < TOUCHING) this.#nearest(region, weights);
      return mass * dot(weights, this.heights) / sum(weights);
    });
  }

  tabulate(): TableData {
    const { measurements, values } = this.#data;
    return {
      title: "Bin heights",
      columns: ["measurement", "value", "height"],
      rows: measurements.map((item, i) => [String(item), values[i], this.heights[i]]),
    };
  }
}

/**
 * Reads answers off the histogram. A point takes the height of its bin, or the mean height where bins overlap. A region
 * takes the heights of the bins it meets, weighted by how much of it each covers. A question that meets no bin takes
 * the height of the nearest observation.
 *
 * ```ts
 * import { at, binHeights, interval, total } from "unbin";
 * const flat = binHeights([total(interval(0, 10)), total(interval(10, 30))], [40, 120]);
 * flat.predictMean([at(3), total(interval(5, 15))]); // 4 and 50
 * ```
 */
export function binHeights(measurements: readonly Measurement[], values: ArrayLike<number>): BinHeights {
  return new BinHeights(observe(measurements, values, 0));
}

/** The point at the centre of mass of each measurement's region. */
function centresOfMass(design: Design): Measurement[] {
  const { start, weight, shapes } = asMeans(design), axes = centroids(shapes);
  return Array.from(design.mass, (_, i) => {
    const part = (all: Float64Array): Float64Array => all.subarray(start[i], start[i + 1]);
    return at(axes.map((axis) => dot(part(weight), part(axis))));
  });
}

/** A Gaussian process that takes every region for its centroid. Shows as a summary table. */
export class CentroidFit extends Tabular {
  /** @param posterior The process through the heights. Ask it for a total to integrate its curve over the region. */
  constructor(readonly posterior: Posterior) {
    super();
  }

  /** The mean, variance and interval of each measurement. A total is the value at the centroid times the volume. */
  predict(measurements: readonly Measurement[], options: PredictOptions = {}): Prediction {
    knownOptions(options, "predict", ["level", "noise"]);
    const questions = designOf(measurements, "measurements", this.posterior.dimension), { mass } = questions;
    const noise = perItem(options.noise ?? 0, "noise", questions.size, nonNegative);
    const { mean, variance } = this.posterior.predict(centresOfMass(questions));
    return new Prediction(measurements.slice(), {
      mean: mean.map((value, i) => value * mass[i]),
      variance: variance.map((value, i) => value * mass[i] ** 2 + noise[i]),
    }, options.level);
  }

  /** The means alone, which cost far less than the variances. */
  predictMean(measurements: readonly Measurement[]): Float64Array {
    const questions = designOf(measurements, "measurements", this.posterior.dimension);
    return this.posterior.predictMean(centresOfMass(questions)).map((value, i) => value * questions.mass[i]);
  }

  tabulate(): TableData {
    return { ...this.posterior.tabulate(), title: `Gaussian process on centroids (${this.posterior.kernel.name})` };
  }
}

/**
 * As `fit`, but each bin's height is taken as the function's value at the bin's centroid. The known `noise` is that of
 * the values, as in `fit`. A learned noise is that of the heights.
 *
 * ```ts
 * import { at, eq, fitCentroids, gp, interval, total } from "unbin";
 * const bands = [0, 10, 20, 30].map((from) => total(interval(from, from + 10)));
 * const curve = await fitCentroids(gp(eq()), bands, [15, 46, 112, 50], { noise: 0 });
 * curve.predict([at(22), total(interval(20, 25))]);
 * ```
 */
export async function fitCentroids(
  prior: Prior,
  measurements: readonly Measurement[],
  values: ArrayLike<number>,
  options: FitOptions = {},
): Promise<CentroidFit> {
  knownOptions(options, "fitCentroids", FIT_OPTIONS);
  const data = observe(measurements, values, options.noise ?? 0), { mass } = data.design;
  const heights = data.values.map((value, i) => value / mass[i]);
  const noise = options.noise === undefined ? undefined : data.noise.map((variance, i) => variance / mass[i] ** 2);
  return new CentroidFit(await fit(prior, centresOfMass(data.design), heights, { ...options, noise }));
}

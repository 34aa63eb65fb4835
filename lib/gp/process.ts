import { inherit } from "../base/caveats.ts";
import { knownOptions, nonNegative, perItem, whole } from "../base/checks.ts";
import { Tabular } from "../base/tabular.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { addScaled, lowRankRoot, Matrix, multiply } from "../linalg/mod.ts";
import { checkSize } from "../linalg/matrix.ts";
import { Random } from "../math/random.ts";
import { normalQuantile } from "../math/special.ts";
import { asMeans, type Design, designOf } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import { derive, type Derived, type DeriveOptions, type Figures, type SampleOptions } from "./derived.ts";
import type { Limits } from "./intervals.ts";
import type { Model } from "./model.ts";
import { type Answers, Prediction } from "./prediction.ts";

export interface PredictOptions {
  /** The probability that `lower` and `upper` enclose. 0.95 by default. */
  level?: number;
  /** A noise variance to add, one or one per question, to predict new observations rather than the function. */
  noise?: number | ArrayLike<number>;
  /** With a likelihood of counts: asks for the counts that occurred, given those observed, and not their expected values. */
  realised?: boolean;
}

/** Draws from a Gaussian whose covariance may be singular, one per row. The covariance is overwritten. */
export function sampleGaussian(mean: ArrayLike<number>, covariance: Matrix, count: number, random: Random): Matrix {
  checkSize(count, mean.length);
  // A variance that is only rounding, such as that of a total observed exactly, must not serve as a pivot.
  const diagonal = covariance.diagonal(), floor = 1e-4 * diagonal.reduce((a, b) => Math.max(a, b), 0);
  const root = lowRankRoot(covariance, diagonal.map((value) => Math.max(value, floor)), 1e-10);
  const draws = multiply(new Matrix(count, root.rows, random.normals(count * root.rows)), root);
  for (let s = 0; s < count; s++) addScaled(draws.row(s), 1, mean);
  return draws;
}

/** Draws of measurements that are jointly normal. `normal` gives the mean and the covariance of any design. */
export function drawMeasurements(
  questions: Design,
  normal: (design: Design) => [Float64Array, Matrix],
  count: number,
  random: Random,
): Matrix {
  checkSize(questions.size, questions.size);
  // Drawn as means, so that totals and points are in the same units.
  const { mass } = questions;
  const draws = sampleGaussian(...normal(asMeans(questions)), count, random);
  draws.data.forEach((value, p) => draws.data[p] = value * mass[p % mass.length]);
  return draws;
}

/** The answers for new observations. Each side of an interval widens as that of a normal law would. */
function withNoise({ mean, variance, limits }: Answers, noise: Float64Array): Answers {
  const widened = (level: number): Limits => {
    const z = normalQuantile((1 + level) / 2);
    const reach = (end: number, t: number): number => Math.sqrt((end - mean[t]) ** 2 + z * z * noise[t]);
    const { lower, upper } = limits!(level);
    return {
      lower: lower.map((end, t) => mean[t] - reach(end, t)),
      upper: upper.map((end, t) => mean[t] + reach(end, t)),
    };
  };
  return { mean, variance: variance.map((own, t) => own + noise[t]), limits: limits && widened };
}

/** A Gaussian process, before or after seeing data. It answers any measurement. */
export abstract class Process extends Tabular {
  /** @param dimension That of the data, once there are any. */
  protected constructor(/** @internal */ readonly model: Model, readonly dimension?: number) {
    super();
  }

  /** The prior's kernel. */
  get kernel(): Kernel {
    return this.model.kernel;
  }

  protected abstract means(questions: Design): Float64Array;
  protected abstract moments(questions: Design, realised?: boolean): Answers;
  protected abstract covariances(a: Design, b: Design): Matrix;

  protected draws(questions: Design, count: number, random: Random, _realised?: boolean): Matrix {
    return drawMeasurements(questions, (unit) => [this.means(unit), this.covariances(unit, unit)], count, random);
  }

  /** The covariance of each measurement of `a` with each of `b`, or of `a` with itself. */
  covariance(a: readonly Measurement[], b: readonly Measurement[] = a): Matrix {
    const left = designOf(a, "a", this.dimension);
    const right = a === b ? left : designOf(b, "b", this.dimension ?? a[0]?.region.dimension);
    checkSize(left.size, right.size);
    return inherit(this.covariances(left, right), this);
  }

  /** The mean, variance and interval of each measurement. */
  predict(measurements: readonly Measurement[], options: PredictOptions = {}): Prediction {
    knownOptions(options, "predict", ["level", "noise", "realised"]);
    const questions = designOf(measurements, "measurements", this.dimension);
    const noise = perItem(options.noise ?? 0, "noise", questions.size, nonNegative);
    const answers = this.moments(questions, options.realised);
    const noisy = options.noise === undefined ? answers : withNoise(answers, noise);
    return inherit(new Prediction(measurements.slice(), noisy, options.level), this);
  }

  /** The means alone, which cost far less than the variances. */
  predictMean(measurements: readonly Measurement[]): Float64Array {
    return inherit(this.means(designOf(measurements, "measurements", this.dimension)), this);
  }

  /** Joint draws of the measurements, one per row. */
  sample(measurements: readonly Measurement[], options: SampleOptions = {}): Matrix {
    knownOptions(options, "sample", ["count", "random", "realised"]);
    const count = whole(options.count ?? 1, "count");
    const questions = designOf(measurements, "measurements", this.dimension);
    return inherit(this.draws(questions, count, options.random ?? new Random(), options.realised), this);
  }

  /** Intervals for any figures of some measurements, such as a ratio of two, from joint draws. */
  derive(measurements: readonly Measurement[], figures: Figures, options: DeriveOptions = {}): Derived {
    return derive((sampling) => this.sample(measurements, sampling), figures, options);
  }
}

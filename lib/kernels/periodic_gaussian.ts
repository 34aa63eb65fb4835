/** The periodic Gaussian kernel: equation 2.2 of Shi and Yu, "Binning in Gaussian Kernel Regularization". */
import { knownOptions } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { allPoints, type Axis, type Shapes } from "../regions/design.ts";
import type { CosineSeries } from "./axis/fourier.ts";
import { EQ, FAR, Samples } from "./axis/profiles.ts";
import { type Kernel, type Parameter, parameter, revalued, type Rows } from "./kernel.ts";
import { Periodic } from "./periodic.ts";
import { productRows, withVariance } from "./rows.ts";

/** Both forms stop where a term, exp(−z²/2), falls below 3e-18. */
const REACH = 9;
/** Below this ω the series needs over 9,000 terms. */
const NARROWEST = 1e-3;

/** The kernel is Σₕ weights[h] cos hθ, with weights[h] = 2 exp(−h²ω²/2). */
export function gaussianSeries(omega: number): CosineSeries {
  if (omega < NARROWEST) {
    throw new InputError(
      `omega is ${omega}, too small for a cosine series. It is an angle, with 2π to the period: give at least ${NARROWEST}.`,
    );
  }
  const weights = new Float64Array(Math.floor(REACH / omega) + 1).map((_, h) => 2 * Math.exp(-((h * omega) ** 2) / 2));
  return { weights, slopes: weights.map((weight, h) => -((h * omega) ** 2) * weight) };
}

/** How many copies of the bell count on each side of the nearest one. */
function copies(omega: number): number {
  return Math.floor(REACH * omega / (2 * Math.PI) + 0.5);
}

/** Poisson summation turns the series into 1 + √(2π)/ω Σₖ exp(−(θ − 2πk)²/2ω²). Slopes are as in `fourierRows`. */
function wrappedRows(omega: number, period: number, a: Axis, b: Axis): Rows {
  const samples = new Samples(b.low.length), { z, value, slope } = samples, turns = new Float64Array(z.length);
  const height = Math.sqrt(2 * Math.PI) / omega, rate = 2 * Math.PI / omega, side = copies(omega);
  return (i, count, values, slopes) => {
    for (let j = 0; j < count; j++) turns[j] = (a.low[i] - b.low[j]) / period;
    values.fill(1, 0, count);
    slopes?.forEach((row) => row.fill(0, 0, count));
    for (let k = -side; k <= side; k++) {
      for (let j = 0; j < count; j++) {
        z[j] = Math.max(-FAR, Math.min(FAR, (turns[j] - Math.round(turns[j]) - k) * rate));
      }
      EQ.evaluate(samples, count, false);
      for (let j = 0; j < count; j++) values[j] += height * value[j];
      if (!slopes) continue;
      for (let j = 0; j < count; j++) {
        slopes[0][j] += height * (slope[j] - value[j]);
        slopes[1][j] += height * value[j] * z[j] * rate * turns[j];
      }
    }
  };
}

class PeriodicGaussian extends Periodic {
  constructor(parameters: readonly Parameter[]) {
    super("periodicGaussian", parameters, gaussianSeries);
  }

  override with(values: ArrayLike<number>): Kernel {
    return new PeriodicGaussian(revalued(this.parameters, values));
  }

  override rows(a: Shapes, b: Shapes): Rows {
    const [variance, omega, period] = this.parameters.map(({ value }) => value);
    // Regions always take the series: a wave's mean over an interval is one term, however many periods it spans.
    if (2 * copies(omega) + 1 > REACH / omega || !allPoints(a) || !allPoints(b)) return super.rows(a, b);
    const axes = a.axes.map((axis, k) => ({ rows: wrappedRows(omega, period, axis, b.axes[k]), slots: [0, 1] }));
    return withVariance(variance, productRows(axes, b.count));
  }
}

/** Options of `periodicGaussian`. Each is 1 by default. */
export interface PeriodicGaussianOptions {
  /** Multiplies the kernel. The function's variance at a point is this times 2 Σₕ exp(−h²ω²/2). */
  variance?: number;
  /** The width ω of the bell, as an angle with 2π to the period. */
  omega?: number;
  period?: number;
}

/**
 * A Gaussian bell wrapped round a circle: variance × 2 Σₕ exp(−h²ω²/2) cos(2πhr / period) over h ≥ 0, multiplied across
 * axes. Between points it is summed as that series or as copies of the bell, whichever needs fewer terms.
 *
 * ```ts
 * import { at, gp, periodicGaussian } from "unbin";
 * gp(periodicGaussian({ omega: 0.5, period: 24 })).covariance([at(23)], [at(1)]);
 * ```
 */
export function periodicGaussian(options: PeriodicGaussianOptions = {}): Kernel {
  knownOptions(options, "periodicGaussian", ["variance", "omega", "period"]);
  return new PeriodicGaussian([
    parameter("variance", "variance", options.variance),
    parameter("omega", "shape", options.omega),
    parameter("period", "period", options.period),
  ]);
}

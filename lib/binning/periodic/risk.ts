/** What an estimator will cost in accuracy, before any data are drawn. */
import { knownOptions, nonNegative, numbers, positive, whole } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type TableData, Tabular } from "../../base/tabular.ts";
import { average, dot } from "../../math/statistics.ts";
import { decompose, scaledMeans } from "./decompose.ts";
import { type CurveOptions, groupsOf } from "./grouping.ts";
import { evaluate } from "./spectrum.ts";

/** The exact error of an estimator at each x, and its means over them. Shows as a table of the means. */
export class RegularisationRisk extends Tabular {
  readonly meanSquaredBias: number;
  readonly meanVariance: number;
  /** The expected mean squared error: the sum of those two. */
  readonly risk: number;

  /** @internal */
  constructor(readonly x: Float64Array, readonly bias: Float64Array, readonly variance: Float64Array) {
    super();
    this.meanSquaredBias = dot(bias, bias) / bias.length;
    this.meanVariance = average(variance);
    this.risk = this.meanSquaredBias + this.meanVariance;
  }

  tabulate(): TableData {
    return {
      columns: ["squared bias", "variance", "risk"],
      rows: [[this.meanSquaredBias, this.meanVariance, this.risk]],
      notes: [`Exact means over ${this.x.length} points.`],
    };
  }
}

/** Options of `regularisationRisk`. */
export interface RiskOptions extends CurveOptions {
  omega: number;
  /** The penalty, on the scale of unbinned rows. */
  lambda: number;
  /** The noise variance of one row. 1 by default. */
  noise?: number;
}

/**
 * The exact bias and variance of `regularise` at a given ω and λ, if the true curve is `truth` and is observed at `x`.
 * The estimator is linear, ŷ = Sy, so these are Sf − f and σ² diag(S Sᵀ), with no asymptotics.
 *
 * ```ts
 * import { linspace, regularisationRisk } from "unbin";
 * const x = linspace(1 / 120, 1, 120), truth = (x: number) => 10 / (2 - Math.sin(2 * Math.PI * x));
 * (await regularisationRisk(x, truth, { omega: 1, lambda: 0.1, bins: 20 })).risk;
 * ```
 */
export async function regularisationRisk(
  x: ArrayLike<number>,
  truth: ArrayLike<number> | ((x: number) => number),
  options: RiskOptions,
): Promise<RegularisationRisk> {
  knownOptions(options, "regularisationRisk", ["kernel", "period", "bins", "omega", "lambda", "noise"]);
  const omega = positive(options.omega, "`omega`"), lambda = positive(options.lambda, "`lambda`");
  const noise = nonNegative(options.noise ?? 1, "`noise`"), positions = numbers(x, "x");
  const y = numbers(typeof truth === "function" ? positions.map((value) => truth(value)) : truth, "truth");
  const groups = groupsOf({ x: positions, y }, options);
  const { spectra: [spectrum], project } = await decompose(groups, Float64Array.of(omega));
  const { estimate, sampling } = evaluate({ spectrum, lambda, projection: project(scaledMeans(groups))[0] }, positions);
  const bias = estimate.map((value, i) => value - y[i]);
  return new RegularisationRisk(positions, bias, sampling.map((value) => noise * value));
}

/** Options of `suggestBins`. */
export interface SuggestBinsOptions {
  /** How many derivatives k the curve has: at least 1, or Infinity. 2 by default. */
  smoothness?: number;
  /**
   * Q = Σ (1 + h²ᵏ) θₕ² over the curve's Fourier coefficients, in units of the noise variance. For infinite smoothness the
   * weights are exp(h²/2). 100 by default: a sine wave, once a period, whose amplitude is ten noise sds.
   */
  roughness?: number;
}

/**
 * A number of bins for so many rows, at which binning adds little to the risk. It is the larger of two needs, where h is
 * the highest frequency worth estimating, (knQ)^(1/(2k + 1)) by theorem 5 of Shi and Yu. There must be three bins to
 * each cycle of h. And averaging, which shrinks frequency j by (πj/m)²/6, must add at most a tenth of the variance 2h/n.
 *
 * ```ts
 * import { suggestBins } from "unbin";
 * suggestBins(1e6, { smoothness: 1 });
 * ```
 */
export function suggestBins(rows: number, options: SuggestBinsOptions = {}): number {
  knownOptions(options, "suggestBins", ["smoothness", "roughness"]);
  const { smoothness: k = 2 } = options, n = whole(rows, "The number of rows", 2);
  if (typeof k !== "number" || !(k >= 1)) {
    throw new InputError(`\`smoothness\` is ${show(k)}. Give 1 or more, or Infinity.`);
  }
  const signal = n * positive(options.roughness ?? 100, "`roughness`");
  const highest = Math.max(1, k < Infinity ? (k * signal) ** (1 / (2 * k + 1)) : Math.sqrt(2 * Math.log1p(signal)));
  // The most that Σ j⁴ θⱼ² can be, as a multiple of Q.
  const curvature = k < Infinity ? highest ** Math.max(0, 4 - 2 * k) : 16 * Math.exp(-2);
  const bins = Math.ceil(Math.max(3 * highest, Math.PI * (curvature * signal / (7.2 * highest)) ** 0.25));
  if (!(bins < n)) return n;
  // Equal counts let the FFT solve an even design.
  for (let m = bins; m <= 1.25 * bins; m++) if (n % m === 0) return m;
  return bins;
}

/**
 * Noise on the output: the release of a whole function.
 *
 * Proof. The posterior mean is φ(x) · w, where the features φ = L⁻¹ k(z, x), with L Lᵀ = K(z, z), are orthonormal in the
 * kernel's Hilbert space. The anchors z are the inducing points or, for the full model, enough of the data's own
 * measurements to span them. Then w = Σᵢ bᵢ (yᵢ − mᵢ) for public vectors bᵢ and prior means mᵢ, so one value moves w by at
 * most Δ = change × maxᵢ ‖bᵢ‖. That is the exact sensitivity, change × maxᵢ √(aᵢᵀ K aᵢ) over the columns of α = A y.
 * `gaussianMechanism` adds normal noise of standard deviation Δ × `gaussianScale` to w, which is (ε, δ)-private, and no
 * less would be (Balle and Wang, 2018). Every answer is computed from the noisy w. This is the release of Hall, Rinaldo
 * and Wasserman (2013), less the part of their noise that lies outside the features' span and hides nothing.
 */
import { knownOptions } from "../base/checks.ts";
import type { Prior } from "../gp/mod.ts";
import { extent } from "../math/statistics.ts";
import type { Measurement } from "../regions/measurement.ts";
import { checkEpsilon } from "./guarantee.ts";
import { type Influence, influenceOf, limitedSetting } from "./influence.ts";
import {
  type BoundsOptions,
  type PersonOptions,
  rangeOf,
  RELEASE_OPTIONS,
  type ReleaseOptions,
  spend,
} from "./options.ts";
import { type FunctionParts, ReleasedFunction } from "./released_function.ts";
import { sensitivityOf } from "./sensitivity.ts";
import { checkDelta } from "./trusted/gaussian_scale.ts";
import { latticeFor } from "./trusted/lattice.ts";
import { gaussianMechanism } from "./trusted/mechanisms.ts";

/** Options of `releaseFunction`. */
export interface ReleaseFunctionOptions extends ReleaseOptions, BoundsOptions, PersonOptions {
  /** Keep it well below 1 ÷ the number of rows. */
  delta: number;
  /** The model's public noise variance: one, or one per value. More smooths more, and needs less privacy noise. */
  noise: number | ArrayLike<number>;
}

export const FUNCTION_OPTIONS = [...RELEASE_OPTIONS, "delta", "noise", "bounds", "change", "person", "maxRows"];

/** Makes the release, and gives its parts with the public weights that it was made from. */
export function functionParts(
  prior: Prior,
  measurements: readonly Measurement[],
  values: ArrayLike<unknown>,
  options: ReleaseFunctionOptions,
): { parts: FunctionParts; influence: Influence } {
  knownOptions(options, "releaseFunction", FUNCTION_OPTIONS);
  checkEpsilon(options.epsilon);
  const delta = checkDelta(options.delta);
  const range = rangeOf(options);
  const { change } = range;
  const { maxRows } = options;
  const { setting, pick } = limitedSetting(prior, measurements, options);
  const entries = pick(values);
  const influence = influenceOf(setting);
  const { rows, centres, level, basis, spread, design } = influence;
  const sensitivity = sensitivityOf(influence, change * (maxRows ?? 1));
  const spending = spend({ mechanism: "Gaussian", delta, neighbours: "value", change, maxRows }, options);
  const parts = {
    guarantee: spending.guarantee,
    coefficients: gaussianMechanism({ rows, centres, lattice: latticeFor(range), maxRows }, entries, spending),
    sensitivity,
    level,
    basis,
    spread,
    extent: design.shapes.axes.map(({ low, high }) => [extent(low)[0], extent(high)[1]]),
    denoised: false,
  };
  return { parts, influence };
}

/**
 * The posterior mean of private values at public measurements, released as a whole function. The prior, full or with
 * inducing points, must owe nothing to the values.
 *
 * ```ts
 * import { at, eq, gp, interval, linspace, mean, releaseFunction } from "unbin";
 * const ages = linspace(0, 10, 500), prior = gp(eq({ variance: 900, lengthscale: 6 }), { mean: 100, inducing: 4 });
 * const heights = ages.map((age) => 70 + 7 * age), budget = { epsilon: 1, delta: 1e-5 };
 * const curve = releaseFunction(prior, ages.map((x) => at(x)), heights, { bounds: [40, 160], noise: 100, ...budget });
 * curve.predict([at(3), mean(interval(5, 8))]);
 * ```
 */
export function releaseFunction(
  prior: Prior,
  measurements: readonly Measurement[],
  values: ArrayLike<unknown>,
  options: ReleaseFunctionOptions,
): ReleasedFunction {
  return new ReleasedFunction(functionParts(prior, measurements, values, options).parts);
}

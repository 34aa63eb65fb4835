import { knownOptions, positive } from "../base/checks.ts";
import type { Prior } from "../gp/mod.ts";
import { covariance, variances } from "../kernels/covariance.ts";
import { Cholesky, gram, type Matrix, multiply } from "../linalg/mod.ts";
import { extent, sum } from "../math/statistics.ts";
import type { Measurement } from "../regions/measurement.ts";
import { type Influence, influenceOf, observedCovariance, settingOf } from "./influence.ts";

/** How far one person can move a posterior mean, in the norm of the kernel's Hilbert space. */
export interface Sensitivity {
  /** The distance itself: change × maxᵢ √(aᵢᵀ K aᵢ), over the columns of the map α = A y. Releases use this alone. */
  exact: number;
  /** change × ‖A‖∞, from Smith, Zwiessele and Lawrence. With inducing points it sums rows, and need not be a bound. */
  paper: number;
  /** The bound of Varah (1975), or null where the matrix is not diagonally dominant and it does not apply. */
  varah: number | null;
}

const absoluteSums = (a: Matrix): Float64Array => new Float64Array(a.rows).map((_, i) => sum(a.row(i).map(Math.abs)));
const infinityNorm = (a: Matrix): number => extent(absoluteSums(a))[1];

/** ‖J⁻¹‖∞ ≤ 1 / minᵢ (Jᵢᵢ − Σⱼ≠ᵢ |Jᵢⱼ|), if that minimum is positive. */
function varahBound(j: Matrix): number | null {
  const [margin] = extent(absoluteSums(j).map((all, i) => 2 * j.get(i, i) - all));
  return margin > 0 ? 1 / margin : null;
}

/** A = Q⁻¹ K(u, x) D⁻¹ (the paper's equation 8). Varah's bound is on Q⁻¹, times the largest column of the rest. */
function sparseNorms({ solver, basis }: Influence): [number, number | null] {
  const rowSums = new Float64Array(basis.design.size);
  let widest = 0;
  for (const { from, part, v } of solver.blocks) {
    const weights = solver.prior.backSubstituteRows(solver.inner.solveRows(v.clone()));
    absoluteSums(covariance(basis.kernel, part, basis.design)).forEach((size, i) => {
      widest = Math.max(widest, size / solver.diagonal[from + i]);
      weights.row(i).forEach((weight, j) => rowSums[j] += Math.abs(weight) / solver.diagonal[from + i]);
    });
  }
  const bound = varahBound(gram(multiply(solver.prior.lower, solver.inner.lower)));
  return [extent(rowSums)[1], bound && bound * widest];
}

function fullNorms(influence: Influence): [number, number | null] {
  const observed = observedCovariance(influence);
  return [infinityNorm(Cholesky.of(observed).inverse()), varahBound(observed)];
}

export function sensitivityOf(influence: Influence, change: number): Sensitivity {
  const { prior, basis, design } = influence, sparse = prior.model.inducing !== undefined;
  const [paper, varah] = sparse ? sparseNorms(influence) : fullNorms(influence);
  // The paper takes kernels of variance at most 1. For others, each kernel function has the norm √variance.
  const unit = change * Math.sqrt(extent(variances(prior.kernel, sparse ? basis.design : design)[0])[1]);
  return { exact: change * influence.longest, paper: unit * paper, varah: varah && unit * varah };
}

/**
 * The sensitivity that `releaseFunction` would have. It needs no values, so models can be compared at no cost in
 * privacy. `change` is the most that one person can change a value, 1 by default.
 *
 * ```ts
 * import { at, eq, functionSensitivity, gp, linspace } from "unbin";
 * functionSensitivity(gp(eq(), { inducing: 5 }), linspace(0, 4, 401).map((x) => at(x)), { noise: 0.01 });
 * ```
 */
export function functionSensitivity(
  prior: Prior,
  measurements: readonly Measurement[],
  options: { noise: number | ArrayLike<number>; change?: number },
): Sensitivity {
  knownOptions(options, "functionSensitivity", ["noise", "change"]);
  const change = positive(options.change ?? 1, "change");
  return sensitivityOf(influenceOf(settingOf(prior, measurements, options.noise)), change);
}

import { knownOptions, positive } from "../base/checks.ts";
import type { Prior } from "../gp/mod.ts";
import { covariance, variances } from "../kernels/covariance.ts";
import { addScaled, Cholesky, gram, type Matrix, multiply } from "../linalg/mod.ts";
import { extent } from "../math/statistics.ts";
import type { Measurement } from "../regions/measurement.ts";
import { type Influence, influenceOf, observedCovariance, settingOf, sliceRows } from "./influence.ts";

/** How far one person can move a posterior mean, in the norm of the kernel's Hilbert space. */
export interface Sensitivity {
  /** The distance itself: change × maxᵢ √(aᵢᵀ K aᵢ), over the columns of the map α = A y. Releases use this alone. */
  exact: number;
  /** change × ‖A‖∞, from Smith, Zwiessele and Lawrence. With inducing points it sums rows, and need not be a bound. */
  paper: number;
  /** The bound of Varah (1975), or null where the matrix is not diagonally dominant and it does not apply. */
  varah: number | null;
}

/** Σⱼ |aᵢⱼ| for each row i. */
function absoluteSums({ rows, columns, data }: Matrix): Float64Array {
  const sums = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let p = i * columns; p < (i + 1) * columns; p++) sums[i] += Math.abs(data[p]);
  return sums;
}

const infinityNorm = (a: Matrix): number => extent(absoluteSums(a))[1];

/** ‖J⁻¹‖∞ ≤ 1 / minᵢ (Jᵢᵢ − Σⱼ≠ᵢ |Jᵢⱼ|), if that minimum is positive. */
function varahBound(j: Matrix): number | null {
  const [margin] = extent(absoluteSums(j).map((all, i) => 2 * j.get(i, i) - all));
  return margin > 0 ? 1 / margin : null;
}

/** A = Q⁻¹ K(u, x) D⁻¹ (the paper's equation 8). Varah's bound is on Q⁻¹, times the largest column of the rest. */
function sparseNorms({ solver, basis, rows, design }: Influence): [number, number | null] {
  const rowSums = new Float64Array(rows.columns);
  for (const { from, v } of solver.blocks) {
    addScaled(
      rowSums,
      1,
      absoluteSums(solver.prior.backSubstituteRows(sliceRows(rows, from, v.rows).clone()).transpose()),
    );
  }
  const bound = varahBound(gram(multiply(solver.prior.lower, solver.inner.lower)));
  const columnSums = (): Float64Array =>
    absoluteSums(covariance(basis.kernel, design, basis.design)).map((size, i) => size / solver.diagonal[i]);
  return [extent(rowSums)[1], bound && bound * extent(columnSums())[1]];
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

/** The posterior of a basis's coefficients, given noisy sums of the values. It is post-processing. */
import { apply, Cholesky, gram, Matrix, multiply } from "../linalg/mod.ts";

/** The coefficients' estimate, the covariance of its error, and the map from the noisy sums if it is not the identity. */
export interface Belief {
  mean: Float64Array;
  spread: Matrix;
  filter?: Matrix;
}

/** factor × a + diagonal × I. */
export function plusDiagonal(a: Matrix, factor: number, diagonal: number): Matrix {
  return Matrix.of(a.rows, a.rows, (i, j) => factor * a.get(i, j) + (i === j ? diagonal : 0));
}

/** The covariance of the sums Σᵢ weightsᵢ eᵢ, for independent eᵢ with these variances. */
export function scatterOf(weights: Matrix, variances: Float64Array): Matrix {
  return gram(Matrix.of(weights.rows, weights.columns, (i, j) => weights.get(i, j) * Math.sqrt(variances[i])), true);
}

/**
 * The coefficients w are standard normal, and the sums z have the covariance H with them and T with themselves. Then w
 * has the mean Hᵀ T⁻¹ z and the covariance I − Hᵀ T⁻¹ H.
 */
export function beliefGiven(sums: Float64Array, { cross, total }: { cross: Matrix; total: Matrix }): Required<Belief> {
  const filter = Cholesky.of(total).solveRows(cross.transpose());
  return { mean: apply(filter, sums), spread: plusDiagonal(multiply(filter, cross), -1, 1), filter };
}

/** T = H Hᵀ + scatter + σ² I, for sums z = H w + scatter + privacy noise of standard deviation σ. */
export function totalCovariance(cross: Matrix, scatter: Matrix, sd: number): Matrix {
  const total = plusDiagonal(scatter, 1, sd * sd);
  gram(cross).data.forEach((value, p) => total.data[p] += value);
  return total;
}

/** The finite set of functions in which a posterior mean lies. Everything here is public. */
import { covariance, variances } from "../kernels/covariance.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { Cholesky, type Matrix, multiply, rowSquares } from "../linalg/mod.ts";
import { dot } from "../math/statistics.ts";
import { type Design, designOf } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";

/**
 * The features φ(q) = L⁻¹ K(z, q) of some anchors z, with L Lᵀ = K(z, z). They are orthonormal in the kernel's Hilbert
 * space, so the function φ · w has norm ‖w‖, and the prior is φ · w for a standard normal w, plus a remainder.
 */
export class Basis {
  readonly design: Design;
  readonly #factor: Cholesky;

  /** @param nugget The share of each anchor's variance that is added to it. */
  constructor(readonly kernel: Kernel, readonly anchors: readonly Measurement[], readonly nugget: number) {
    this.design = designOf(anchors, "anchors");
    const among = covariance(kernel, this.design);
    among.diagonal().forEach((value, i) => among.set(i, i, value * (1 + nugget)));
    this.#factor = Cholesky.of(among);
  }

  /** φ(q), a row for each question. */
  features(questions: Design): Matrix {
    return this.#factor.whitenRows(covariance(this.kernel, questions, this.design));
  }

  /** The variance of each question if w has the covariance `spread`. The remainder keeps its prior. */
  variances(questions: Design, features: Matrix, spread: Matrix): Float64Array {
    const [result] = variances(this.kernel, questions);
    const captured = rowSquares(features), product = multiply(features, spread);
    return result.map((own, i) => Math.max(0, own - captured[i] + dot(product.row(i), features.row(i))));
  }
}

/** The exact solver for any kernel and design: a Cholesky factor (Rasmussen and Williams, algorithm 2.1). */
import { applyCovariance, contract, covariance, fleetingCovariance, variances } from "../../kernels/covariance.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { addScaled, apply, Cholesky, gram, Matrix, multiply, rowSquares } from "../../linalg/mod.ts";
import { dot } from "../../math/statistics.ts";
import type { Design } from "../../regions/design.ts";
import { reused } from "../../threads/crew.ts";
import { answerInBlocks } from "./blocks.ts";
import type { Answers, Path, Solver } from "./solver.ts";

/** The most observations: the factor and its inverse then take 1.6 GB, and as much again to work in. */
export const DENSE_LIMIT = 10_000;

class DenseSolver implements Solver {
  readonly jitter: number;
  readonly logDeterminant: number;
  readonly #factor: Cholesky;

  constructor(
    private readonly kernel: Kernel,
    private readonly design: Design,
    noise: Float64Array,
    fleeting: boolean,
  ) {
    this.#factor = Cholesky.of(() => {
      const c = fleeting ? fleetingCovariance(kernel, design) : covariance(kernel, design, design, true);
      noise.forEach((variance, i) => c.set(i, i, c.get(i, i) + variance));
      return c;
    });
    this.jitter = this.#factor.jitter;
    this.logDeterminant = this.#factor.logDeterminant();
  }

  solve(b: Float64Array): Float64Array {
    return this.#factor.solve(b);
  }

  inverseDiagonal(): Float64Array {
    return this.#factor.inverse().diagonal();
  }

  gradient(vectors: readonly Float64Array[], noiseSlopes: readonly Float64Array[]): Float64Array {
    const n = this.design.size, data = reused("weights", n * n), weights = this.#factor.inverse(new Matrix(n, n, data));
    for (const v of vectors) {
      for (let i = 0; i < n; i++) for (let j = 0, p = i * n, vi = v[i]; j <= i; j++) data[p + j] -= vi * v[j];
    }
    const diagonal = weights.diagonal();
    // Jitter scales with the diagonal, so it is part of ∂C.
    diagonal.forEach((value, i) => weights.set(i, i, diagonal[i] = value * (1 + this.jitter)));
    const byKernel = contract(this.kernel, this.design, this.design, weights);
    return Float64Array.of(...byKernel, ...noiseSlopes.map((slope) => dot(slope, diagonal))).map((sum) => -sum / 2);
  }

  answer(questions: Design, vectors: readonly Float64Array[], wanted: boolean): Answers {
    const { kernel, design } = this;
    return answerInBlocks(questions, design.size, (part) => {
      if (!wanted) return { projections: vectors.map((v) => applyCovariance(kernel, part, design, v)) };
      const cross = covariance(kernel, part, design), projections = vectors.map((v) => apply(cross, v));
      const [variance] = variances(kernel, part);
      addScaled(variance, -1, rowSquares(this.#factor.whitenRows(cross)));
      return { projections, variance };
    });
  }

  covariance(a: Design, b: Design): Matrix {
    const whitened = (q: Design): Matrix => this.#factor.whitenRows(covariance(this.kernel, q, this.design));
    const result = covariance(this.kernel, a, b);
    addScaled(
      result.data,
      -1,
      (a === b ? gram(whitened(a)) : multiply(whitened(a), whitened(b), { transposeB: true })).data,
    );
    return result;
  }
}

export function densePath(design: Design): Path {
  return {
    name: "dense",
    factor: (kernel, noise, fleeting = false) => new DenseSolver(kernel, design, noise, fleeting),
  };
}

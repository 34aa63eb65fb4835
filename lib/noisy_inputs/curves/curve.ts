/** The curve given the true inputs and the hyperparameters: a Gaussian process, exact or in a finite basis. */
import type { Kernel } from "../../kernels/kernel.ts";
import { Cholesky, Matrix } from "../../linalg/mod.ts";
import type { Random } from "../../math/random.ts";
import type { Design } from "../../regions/design.ts";
import { type Points, shapesOf } from "../inputs.ts";

/** Gaussian answers whose covariance is the prior's, less `explained` explainedᵀ, plus `uncertain` uncertainᵀ. */
export interface Answers {
  /** Without the problem's offset. */
  mean: Float64Array;
  explained: Matrix;
  uncertain: Matrix;
}

/** The curve's posterior at one state. */
export interface Curve {
  /** log p(y | z, hyperparameters), up to a constant. */
  readonly logEvidence: number;
  answer(questions: Design): Answers;
  /** A draw of the curve at each of a few points. The draws need not be joint. */
  glimpse(points: Points, random: Random): Float64Array;
}

/** The curve's prior at one kernel. */
export interface CurvePrior {
  readonly kernel: Kernel;
  /** The variance at a typical input that the prior cannot represent, and so treats as noise. */
  readonly unresolved: number;
  /** @param shared The noise variance to add to each row's known one. */
  condition(z: Points, shared: number): Curve;
}

/** Factors the matrix that `build` makes. Jitter is rarely needed, and being ready for it costs as much as a small factor. */
export function factorOf(build: () => Matrix): Cholesky {
  return Cholesky.overwrite(build()) ?? Cholesky.of(build);
}

/** The kernel between two lists of points. Without `b`, the lower triangle of `a` against itself. */
export function between(kernel: Kernel, a: Points, b?: Points): Matrix {
  const left = shapesOf(a), right = b ? shapesOf(b) : left, rows = kernel.rows(left, right);
  const matrix = new Matrix(left.count, right.count);
  for (let i = 0; i < left.count; i++) rows(i, b ? right.count : i + 1, matrix.row(i));
  return matrix;
}

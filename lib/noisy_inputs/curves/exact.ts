/** The curve with no approximation, at a cost of n³. */
import { covariance, variances } from "../../kernels/covariance.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { apply, type Cholesky, Matrix, rowSquares } from "../../linalg/mod.ts";
import type { Random } from "../../math/random.ts";
import { dot } from "../../math/statistics.ts";
import type { Design } from "../../regions/design.ts";
import { pointDesign, type Points } from "../inputs.ts";
import type { Problem } from "../problem.ts";
import { type Answers, between, type Curve, type CurvePrior, factorOf } from "./curve.ts";

export class ExactCurve implements Curve {
  readonly logEvidence: number;
  /** Each row's whole noise variance. */
  readonly noise: Float64Array;
  /** The factor L of K + diag(noise). */
  readonly factor: Cholesky;
  /** L⁻¹ 1 and L⁻¹ (y − level). */
  readonly #ones: Float64Array;
  readonly #white: Float64Array;
  /** The level's mean and standard deviation, by generalised least squares. Both are zero if it is known. */
  readonly #level: number = 0;
  readonly #levelSd: number = 0;

  constructor({ y, known, level }: Problem, readonly kernel: Kernel, private readonly z: Points, shared: number) {
    this.noise = known.map((variance) => variance + shared);
    this.factor = factorOf(() => {
      const matrix = between(kernel, z);
      for (let i = 0; i < y.length; i++) matrix.data[i * (y.length + 1)] += this.noise[i];
      return matrix;
    });
    const ones = this.#ones = this.factor.whiten(new Float64Array(y.length).fill(1)), white = this.factor.whiten(y);
    if (level) [this.#level, this.#levelSd] = [dot(ones, white) / dot(ones, ones), dot(ones, ones) ** -0.5];
    this.#white = white.map((value, i) => value - this.#level * ones[i]);
    this.logEvidence = -(dot(this.#white, this.#white) + this.factor.logDeterminant()) / 2 +
      (level ? Math.log(this.#levelSd) : 0);
  }

  drawLevel(random: Random): number {
    return random.normal(this.#level, this.#levelSd);
  }

  /** Equations 17 and 18 of Iba and Akaho, with the level's uncertainty added. */
  answer(questions: Design): Answers {
    const { size, mass } = questions;
    const explained = this.factor.whitenRows(covariance(this.kernel, questions, pointDesign(this.z)));
    const mean = apply(explained, this.#white).map((value, j) => value + this.#level * mass[j]);
    const leverage = apply(explained, this.#ones).map((value, j) => (mass[j] - value) * this.#levelSd);
    return { mean, explained, uncertain: new Matrix(size, 1, leverage) };
  }

  glimpse(points: Points, random: Random): Float64Array {
    const questions = pointDesign(points), { mean, explained, uncertain } = this.answer(questions);
    const [prior] = variances(this.kernel, questions), less = rowSquares(explained);
    return mean.map((value, j) =>
      random.normal(value, Math.sqrt(Math.max(0, prior[j] - less[j]) + uncertain.data[j] ** 2))
    );
  }
}

export function exactPrior(problem: Problem, kernel: Kernel): CurvePrior {
  return { kernel, unresolved: 0, condition: (z, shared) => new ExactCurve(problem, kernel, z, shared) };
}

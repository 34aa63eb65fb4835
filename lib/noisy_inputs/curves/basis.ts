/** The curve as level + Σⱼ wⱼ φⱼ(z) with Gaussian weights, at a cost that is linear in the number of rows. */
import { covariance } from "../../kernels/covariance.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { apply, type Cholesky, Matrix } from "../../linalg/mod.ts";
import type { Random } from "../../math/random.ts";
import { dot } from "../../math/statistics.ts";
import type { Design } from "../../regions/design.ts";
import { pointDesign, type Points } from "../inputs.ts";
import type { Problem } from "../problem.ts";
import { type Answers, type Curve, type CurvePrior, factorOf } from "./curve.ts";

/** The normal equations of the weights and, in the last place, the level. Only the lower triangle is read. */
export interface Equations {
  left: Matrix;
  right: Float64Array;
}

/** Basis functions that follow one kernel. They determine the curve from its values at some knots. */
export interface Basis {
  kernel: Kernel;
  knots: Points;
  /** The factor L of the knots' covariance. */
  root: Cholesky;
  unresolved: number;
  /** The weights' prior precision if they are the values at the knots. Without it they are L⁻¹ times those values. */
  precision?: Matrix;
  /** Adds Φᵀ diag(weights) Φ and Φᵀ diag(weights) y, where Φ has a last column of ones. */
  accumulate(z: Points, weights: Float64Array, y: Float64Array, equations: Equations): void;
  /** The function with these weights, without the level. */
  functionOf(weights: Float64Array): (points: Points) => Float64Array;
}

/** The factor of the knots' covariance, of which a smooth kernel's is singular without jitter. */
export function knotRoot(lower: Matrix): Cholesky {
  let trace = 0;
  for (let j = 0; j < lower.rows; j++) trace += lower.get(j, j);
  for (let j = 0; j < lower.rows; j++) lower.data[j * (lower.rows + 1)] += 1e-9 * trace / lower.rows;
  return factorOf(() => lower.clone());
}

/** Each row's noise precision, and the terms of −2 log evidence that do not depend on the inputs. */
interface Noise {
  weights: Float64Array;
  misfit: number;
}

export class BasisCurve implements Curve {
  readonly logEvidence: number;
  /** The factor R of the weights' posterior precision, and Rᵀ times their mean. */
  readonly #factor: Cholesky;
  readonly #white: Float64Array;

  constructor(private readonly problem: Problem, private readonly basis: Basis, z: Points, noise: Noise) {
    const { precision } = basis, m = basis.root.lower.rows, right = new Float64Array(m + 1);
    this.#factor = factorOf(() => {
      const left = new Matrix(m + 1, m + 1), { data } = left;
      for (let j = 0; j < m; j++) {
        if (precision) { for (let k = 0; k <= j; k++) data[j * (m + 1) + k] = precision.data[j * m + k]; }
        else data[j * (m + 2)] = 1;
      }
      basis.accumulate(z, noise.weights, problem.y, { left, right: right.fill(0) });
      if (!problem.level) {
        // A known level is cut off from the data, and from the weights.
        data.fill(0, m * (m + 1)).fill(1, -1);
        right[m] = 0;
      }
      return left;
    });
    this.#white = this.#factor.whiten(right);
    this.logEvidence = -(noise.misfit - dot(this.#white, this.#white) + this.#factor.logDeterminant()) / 2;
  }

  /** A draw of the whole curve. */
  draw(random: Random): (points: Points) => Float64Array {
    const weights = this.#factor.backSubstitute(this.#white.map((value) => value + random.normal()));
    const level = this.problem.level ? weights.at(-1)! : 0, curve = this.basis.functionOf(weights.subarray(0, -1));
    return (points) => {
      const values = curve(points);
      for (let j = 0; j < values.length; j++) values[j] += level;
      return values;
    };
  }

  glimpse(points: Points, random: Random): Float64Array {
    return this.draw(random)(points);
  }

  /** Answers by the kernel from the values at the knots, which also serves beyond them and for regions. */
  answer(questions: Design): Answers {
    const { kernel, knots, root, precision } = this.basis, m = root.lower.rows;
    const explained = root.whitenRows(covariance(kernel, questions, pointDesign(knots)));
    const features = precision ? root.backSubstituteRows(explained.clone()) : explained;
    const uncertain = new Matrix(questions.size, m + 1);
    for (let j = 0; j < questions.size; j++) {
      uncertain.data.set(features.row(j), j * (m + 1));
      if (this.problem.level) uncertain.set(j, m, questions.mass[j]);
    }
    this.#factor.whitenRows(uncertain);
    return { mean: apply(uncertain, this.#white), explained, uncertain };
  }
}

export function basisPrior(problem: Problem, basis: Basis): CurvePrior {
  const { y, known } = problem,
    { kernel, unresolved } = basis,
    start = basis.precision ? basis.root.logDeterminant() : 0;
  const noise = { shared: NaN, weights: new Float64Array(y.length), misfit: 0 };
  function condition(z: Points, shared: number): Curve {
    if (shared !== noise.shared) {
      let misfit = start;
      for (let i = 0, last = NaN, weight = 0, log = 0; i < y.length; i++) {
        if (known[i] !== last) log = -Math.log(weight = 1 / ((last = known[i]) + shared + unresolved));
        misfit += log + (noise.weights[i] = weight) * y[i] * y[i];
      }
      Object.assign(noise, { shared, misfit });
    }
    return new BasisCurve(problem, basis, z, noise);
  }
  return { kernel, unresolved, condition };
}

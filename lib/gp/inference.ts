/**
 * Exact Gaussian conditioning, through any solver. An estimated mean has a flat prior and is integrated out (Rasmussen
 * and Williams, section 2.7), so predictions carry its uncertainty and the likelihood is the restricted one.
 */
import { addScaled, type Matrix } from "../linalg/mod.ts";
import { LOG_2PI } from "../math/special.ts";
import { dot } from "../math/statistics.ts";
import type { Design } from "../regions/design.ts";
import type { Model } from "./model.ts";
import type { Solver } from "./solvers/solver.ts";

/** Means and variances of some measurements. */
export interface Moments {
  mean: Float64Array;
  variance: Float64Array;
}

export class Inference<Questions extends { mass: Float64Array } = Design> {
  /** The constant mean: the one given, or its estimate. */
  readonly level: number;
  /** α = C⁻¹ (y − level × mass). For an estimated mean there follows u = C⁻¹ mass / √(massᵀ C⁻¹ mass). */
  readonly vectors: Float64Array[];
  /** The observations, less one if the mean is estimated. */
  readonly freedom: number;
  /** The residual's squared length under C⁻¹. */
  readonly misfit: number;
  /** massᵀ C⁻¹ mass, for an estimated mean. */
  readonly #precision: number = 1;

  constructor(
    readonly solver: Solver<Questions>,
    mean: Model["mean"],
    { design: { mass }, values }: { design: { mass: Float64Array }; values: Float64Array },
  ) {
    const byLevel = mean === "estimate" ? [solver.solve(mass)] : [];
    if (mean === "estimate") this.#precision = dot(mass, byLevel[0]);
    this.level = mean === "estimate" ? dot(values, byLevel[0]) / this.#precision : mean;
    const residual = values.slice();
    addScaled(residual, -this.level, mass);
    this.vectors = [
      solver.solve(residual),
      ...byLevel.map((u) => u.map((value) => value / Math.sqrt(this.#precision))),
    ];
    this.misfit = dot(residual, this.vectors[0]);
    this.freedom = values.length - byLevel.length;
  }

  /** The log marginal likelihood, were C multiplied by `scale`. */
  logLikelihood(scale = 1): number {
    const logDeterminant = this.solver.logDeterminant + Math.log(this.#precision) + this.freedom * Math.log(scale);
    return -(this.misfit / scale + logDeterminant + this.freedom * LOG_2PI) / 2;
  }

  /** Its gradient, in the order of `Solver.gradient`. */
  gradient(noiseSlopes: readonly Float64Array[], scale = 1): Float64Array {
    const [alpha, ...rest] = this.vectors;
    return this.solver.gradient([alpha.map((value) => value / Math.sqrt(scale)), ...rest], noiseSlopes);
  }

  /** Each question's standard deviation due to the uncertain mean, with its sign, from its projection of u. */
  #levelEffect({ mass }: Questions, projection: Float64Array): Float64Array {
    return mass.map((value, i) => value / Math.sqrt(this.#precision) - projection[i]);
  }

  mean(questions: Questions): Float64Array {
    const [mean] = this.solver.answer(questions, this.vectors.slice(0, 1), false).projections;
    addScaled(mean, this.level, questions.mass);
    return mean;
  }

  moments(questions: Questions): Moments {
    const { projections: [mean, byLevel], variance } = this.solver.answer(questions, this.vectors, true);
    addScaled(mean, this.level, questions.mass);
    const effect = byLevel && this.#levelEffect(questions, byLevel);
    // Rounding can leave a tiny negative variance where the data settle the answer.
    return { mean, variance: variance!.map((value, i) => Math.max(0, value) + (effect ? effect[i] ** 2 : 0)) };
  }

  covariance(a: Questions, b: Questions): Matrix {
    const result = this.solver.covariance(a, b), u = this.vectors.slice(1);
    if (u.length === 0) return result;
    const [left, right] = [a, b].map((q) => this.#levelEffect(q, this.solver.answer(q, u, false).projections[0]));
    left.forEach((effect, i) => addScaled(result.row(i), effect, right));
    return result;
  }

  /** The posterior of a coefficient of the kernel, from its prior variance and its regressor's value in each observation. */
  coefficient(variance: number, regressor: Float64Array): { mean: number; variance: number } {
    const [alpha, u] = this.vectors;
    const explained = dot(regressor, this.solver.solve(regressor)) - (u ? dot(regressor, u) ** 2 : 0);
    return { mean: variance * dot(regressor, alpha), variance: Math.max(0, variance - variance ** 2 * explained) };
  }

  /** Each observation's predictive moments given all the others (Rasmussen and Williams, equation 5.12). */
  leaveOneOut(values: Float64Array): Moments {
    const [alpha, u] = this.vectors, precision = this.solver.inverseDiagonal();
    const variance = values.map((_, i) => 1 / (precision[i] - (u ? u[i] ** 2 : 0)));
    return { mean: values.map((value, i) => value - alpha[i] * variance[i]), variance };
  }
}

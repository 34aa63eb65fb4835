/** Climbs the posterior of the log hyperparameters of a linearised problem, by Newton's method with the average information. */
import { InputError } from "../../base/errors.ts";
import type { Hyperprior } from "../../kernels/kernel.ts";
import { Cholesky, Matrix, vector } from "../../linalg/mod.ts";
import { dot } from "../../math/statistics.ts";
import type { Linearised, SumInference } from "../laplace.ts";
import type { Summit } from "./average.ts";
import { logHyperprior } from "./hyperprior.ts";

/** A hyperparameter that is learned. */
export interface Free {
  /** Its place among all the hyperparameters. */
  slot: number;
  prior?: Hyperprior;
  /** The bounds of its log. */
  lower: number;
  upper: number;
}

/** The hyperparameters at some logs of the free ones, and the log of their posterior density. */
export interface Point {
  x: Float64Array;
  values: Float64Array;
  height: number;
  /** Absent where the model cannot be computed. */
  inference?: SumInference;
}

/** No log hyperparameter moves further than this in a step. */
const LONGEST_STEP = 2.5;
/** The curvature given to a hyperparameter that has no prior, so that steps along a flat direction stay finite. */
const RIDGE = 1e-3;
const HALVINGS = 6;

export class Scoring {
  readonly #slots: number[];

  /** @param held All the hyperparameters, with the values of those that are not free. */
  constructor(readonly free: readonly Free[], private readonly held: Float64Array) {
    this.#slots = free.map(({ slot }) => slot);
  }

  logsOf(values: Float64Array): Float64Array {
    return vector(this.free.length, (i) => Math.log(values[this.#slots[i]]));
  }

  logPrior(x: Float64Array): number {
    return this.free.reduce((sum, { prior }, i) => sum + (prior ? logHyperprior(prior, x[i]).value : 0), 0);
  }

  /** The point nearest to `wanted` within the bounds. */
  at(linear: Linearised, wanted: Float64Array): Point {
    const x = vector(wanted.length, (i) => Math.min(Math.max(wanted[i], this.free[i].lower), this.free[i].upper));
    const values = this.held.slice();
    this.#slots.forEach((slot, i) => values[slot] = Math.exp(x[i]));
    try {
      const inference = linear.infer(values, this.#slots);
      const height = inference.logLikelihood() + this.logPrior(x);
      return Number.isFinite(height) ? { x, values, height, inference } : { x, values, height: -Infinity };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { x, values, height: -Infinity };
    }
  }

  /** Newton's step, the gain that it promises, and the curvature. A hyperparameter pressed against a bound stays. */
  #newton({ x, inference }: Point): { step: Float64Array; promise: number; precision: Matrix } {
    const gradient = inference!.gradient([]);
    const precision = inference!.solver.information(inference!.vectors);
    this.free.forEach(({ prior }, i) => {
      const { slope, curvature } = prior ? logHyperprior(prior, x[i]) : { slope: 0, curvature: RIDGE };
      gradient[i] += slope;
      precision.set(i, i, Math.max(0, precision.get(i, i)) * (1 + 1e-6) + curvature);
    });
    const moves = this.free.map(({ lower, upper }, i) => gradient[i] > 0 ? x[i] < upper : x[i] > lower);
    const within = Matrix.of(x.length, x.length, (a, b) => a === b || (moves[a] && moves[b]) ? precision.get(a, b) : 0);
    const step = Cholesky.of(within).solve(gradient.map((slope, i) => moves[i] ? slope : 0));
    return { step, promise: dot(step, gradient) / 2, precision };
  }

  /** At most `steps` steps from a point, until one promises less than `tolerance`. */
  *climb(
    linear: Linearised,
    start: Point,
    { steps, tolerance }: { steps: number; tolerance: number },
  ): Generator<void, Point & Summit & { converged: boolean }> {
    if (this.free.length === 0) return { ...start, precision: new Matrix(0, 0), converged: true };
    for (let point = start, taken = 1;; taken++) {
      yield;
      const { step, promise, precision } = this.#newton(point);
      if (promise < tolerance) return { ...point, precision, converged: true };
      const { x, height } = point;
      let share = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
      for (let trial = 0; trial < HALVINGS && point.x === x; trial++, share /= 2) {
        const next = this.at(linear, vector(x.length, (i) => x[i] + share * step[i]));
        if (next.height > height) point = next;
      }
      // No step goes up only where the gradient is lost in rounding, which is as high as the climb can get.
      if (point.x === x || taken === steps) return { ...point, precision, converged: point.x === x };
    }
  }
}

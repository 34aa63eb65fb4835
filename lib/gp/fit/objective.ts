import { InputError } from "../../base/errors.ts";
import { addScaled, concatenate, discard, scaled } from "../../linalg/mod.ts";
import type { NonNegative, Virtual } from "../constraint.ts";
import { Inference } from "../inference.ts";
import { type Data, join, type Model, type NoiseTerm } from "../model.ts";
import { choosePath } from "../solvers/choose.ts";
import type { Path } from "../solvers/solver.ts";
import { logHyperprior } from "./hyperprior.ts";
import type { Space } from "./space.ts";

/** The log marginal likelihood at some hyperparameters, plus the log density of those that have priors. */
export interface Likelihood {
  value: number;
  /** By the log of every hyperparameter. It must be asked for before the next likelihood is. */
  gradient(): Float64Array;
  /** The best multiple of all the variances, if the scale is profiled out, and otherwise 1. */
  scale: number;
  virtual?: Virtual;
  /** C⁻¹ times the data about their mean, which is each residual over its noise variance. It lasts as long as `gradient`. */
  alpha?: Float64Array;
}

/** The data of a fit, and their likelihood as a function of the hyperparameters. */
export class Objective {
  readonly path: Path;
  /** Why the last evaluation that failed did so. */
  failure?: InputError;
  #discardLast?: () => void;

  constructor(
    readonly model: Model,
    readonly data: Data,
    readonly terms: readonly NoiseTerm[],
    readonly space: Space,
    readonly constraint?: NonNegative,
  ) {
    this.path = choosePath(model, data.design, [data.noise, ...terms.map(({ weights }) => weights)]);
  }

  /** Each term's part of the noise, which is also the noise's derivative by that term's log variance. */
  #noiseParts(values: Float64Array): Float64Array[] {
    const first = this.model.kernel.parameters.length;
    return this.terms.map(({ weights }, n) => scaled(weights, values[first + n]));
  }

  /** The data with their whole noise. */
  dataAt(values: Float64Array): Data {
    const noise = this.data.noise.slice(), first = this.model.kernel.parameters.length;
    this.terms.forEach(({ weights }, n) => addScaled(noise, values[first + n], weights));
    return { ...this.data, noise };
  }

  /** Frees what the last likelihood holds. */
  release(): void {
    this.#discardLast?.();
    this.#discardLast = undefined;
  }

  /** Minus infinity where the model cannot be computed. */
  at(values: Float64Array): Likelihood {
    this.release();
    try {
      return this.#evaluate(values);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failure = error;
      return { value: -Infinity, gradient: () => values.map(() => NaN), scale: 1 };
    }
  }

  #evaluate(values: Float64Array): Likelihood {
    const { mean } = this.model, kernel = this.space.kernel(values), data = this.dataAt(values);
    let inference = new Inference(this.path.factor(kernel, data.noise, true), mean, data);
    // At EP's fixed point, the gradient is that of the Gaussian model with the sites held as data (Seeger, 2005).
    const virtual = this.constraint?.approximate(inference), padding = new Float64Array(virtual?.values.length ?? 0);
    if (virtual) {
      const all = join(data, virtual);
      inference = new Inference(choosePath(this.model, all.design, [all.noise]).factor(kernel, all.noise), mean, all);
    }
    const scale = this.space.profiled ? inference.misfit / inference.freedom : 1;
    const priors = this.space.priors.map((prior, k) => prior && logHyperprior(prior, Math.log(values[k])));
    const value = priors.reduce(
      (sum, own) => sum + (own?.value ?? 0),
      inference.logLikelihood(scale) + (virtual?.offset ?? 0),
    );
    const parts: Float64Array[] = [];
    const gradient = (): Float64Array => {
      if (parts.length === 0) parts.push(...this.#noiseParts(values));
      return inference.gradient(parts.map((part) => virtual ? concatenate(part, padding) : part), scale)
        .map((slope, k) => slope + (priors[k]?.slope ?? 0));
    };
    this.#discardLast = () => {
      inference.solver.discard?.();
      discard(data.noise, ...inference.vectors, ...parts);
    };
    return { value: Number.isFinite(value) ? value : -Infinity, gradient, scale, virtual, alpha: inference.vectors[0] };
  }
}

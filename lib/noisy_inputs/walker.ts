/** One state, and the sweep that moves all of it. */
import { InputError } from "../base/errors.ts";
import { apply, Cholesky, gram, Matrix } from "../linalg/mod.ts";
import type { Random } from "../math/random.ts";
import { dot } from "../math/statistics.ts";
import { BasisCurve } from "./curves/basis.ts";
import type { Curve, CurvePrior } from "./curves/curve.ts";
import type { ExactCurve } from "./curves/exact.ts";
import type { PriorAt } from "./curves/priors.ts";
import { logHyperprior } from "./hyperpriors.ts";
import { uncertainAxes } from "./inputs.ts";
import { basisSweep } from "./moves/basis.ts";
import { collapsedSweep } from "./moves/collapsed.ts";
import { ibaAkahoSweep } from "./moves/iba_akaho.ts";
import { Line } from "./moves/line.ts";
import { accepts, chance, type Stride, type Sweep, tune } from "./moves/sweep.ts";
import { STRONGEST, warp, WARPS } from "./moves/warps.ts";
import { Population } from "./population.ts";
import type { Method, Problem, State } from "./problem.ts";

/** The sizes of the proposals. They are learned in the warm-up and then held. */
export interface Tuning {
  /** A square root of the covariance of a step in the logs of the free hyperparameters, and how often it was tuned. */
  root: Float64Array;
  tunings: number;
  noise: Stride[];
  /** By axis, then by kind. */
  warps: Stride[][];
}

export function firstTuning({ priors, inputs, y }: Problem): Tuning {
  const free = priors.filter((prior) => prior.free), small = 1 / Math.sqrt(y.length);
  const sizes = free.map(({ role }) => role === "noise" ? 2 * small : role === "period" ? small / 10 : 0.4);
  return {
    root: Matrix.of(free.length, free.length, (a, b) => a === b ? sizes[a] : 0).data,
    tunings: 0,
    noise: [0, 1].map(() => ({ size: 4 * small, tunings: 0 })),
    warps: inputs.centre.map(() => Array.from({ length: WARPS }, () => ({ size: small / 2, tunings: 0 }))),
  };
}

/** What all the walkers of a chain share. */
export interface Setting {
  problem: Problem;
  sampler: Method["sampler"];
  priorAt: PriorAt;
  random: Random;
}

export class Walker {
  /** The curve's posterior at `state`. */
  curve: Curve;
  #prior: CurvePrior;
  #heat = 0;
  readonly #population: Population;
  readonly #axes: number[];
  readonly #free: number[];
  readonly #warps: number;

  constructor(private readonly setting: Setting, readonly state: State) {
    const { inputs, priors } = setting.problem;
    this.#prior = setting.priorAt(state.values);
    this.curve = this.heated(0);
    this.#population = new Population(inputs, state.population);
    this.#axes = uncertainAxes(inputs);
    this.#free = priors.flatMap(({ free }, k) => free ? [k] : []);
    this.#warps = inputs.regions.some(Boolean) ? WARPS : WARPS - 1;
  }

  /** The curve's posterior if every output had this much more noise variance. */
  heated(heat: number, z = this.state.z): Curve {
    return this.#prior.condition(z, this.state.values.at(-1)! + heat);
  }

  /** From now on, samples the posterior that has this much more noise variance. */
  setHeat(heat: number, curve?: Curve): void {
    if (heat !== this.#heat) this.curve = curve ?? this.heated(heat);
    this.#heat = heat;
  }

  /** Moves every unknown once or more. With `learning`, it also adjusts `tuning`. */
  sweep(tuning: Tuning, learning: boolean): void {
    const { problem, sampler, random } = this.setting,
      { state } = this;
    if (this.#axes.length) {
      const axis = this.#axes[random.integer(this.#axes.length)];
      const sweep = { problem, state, population: this.#population, axis, random };
      this.#population.update(state.z, random);
      if (this.curve instanceof BasisCurve) {
        const extra = this.#heat + this.#prior.unresolved;
        basisSweep(sweep, this.curve, tuning.noise.map((stride) => ({ extra, stride, tuning: learning })));
      } else (sampler === "collapsed" ? collapsedSweep : ibaAkahoSweep)(sweep, this.curve as ExactCurve);
      this.curve = this.heated(this.#heat);
      // Off a line, or without a basis, a warp costs as much as the rest of the sweep.
      const count = sampler === "basis" && state.z.length === 1 ? this.#warps : 2;
      if (sampler !== "iba-akaho") this.#warp(sweep, tuning.warps[axis], count, learning);
    }
    for (let k = 0; k < 2 && this.#free.length; k++) this.#moveHyperparameters(tuning, learning);
  }

  #warp(sweep: Sweep, strides: Stride[], count: number, learning: boolean): void {
    const { problem, state, population, axis, random } = sweep, line = new Line(problem, population, state.z, axis);
    for (const kind of random.permutation(this.#warps, count)) {
      const { z, gain } = warp(sweep, line, kind, strides[kind].size);
      const curve = gain > -Infinity ? this.heated(this.#heat, z) : this.curve;
      const ratio = gain + curve.logEvidence - this.curve.logEvidence;
      if (learning) tune(strides[kind], ratio, STRONGEST);
      if (accepts(ratio, random)) [state.z, this.curve] = [z, curve];
    }
  }

  /** A random walk in the logs with the curve integrated out, tuned by robust adaptive Metropolis (Vihola, 2012). */
  #moveHyperparameters(tuning: Tuning, learning: boolean): void {
    const { problem: { priors }, priorAt, random } = this.setting, { state } = this, count = this.#free.length;
    const root = new Matrix(count, count, tuning.root), white = random.normals(count), step = apply(root, white);
    const values = state.values.slice();
    let ratio = 0;
    this.#free.forEach((k, f) => {
      values[k] *= Math.exp(step[f]);
      ratio += logHyperprior(priors[k], values[k]) - logHyperprior(priors[k], state.values[k]);
    });
    try {
      if (ratio > -Infinity) {
        const prior = priorAt(values), curve = prior.condition(state.z, values.at(-1)! + this.#heat);
        ratio += curve.logEvidence - this.curve.logEvidence;
        if (accepts(ratio, random)) [state.values, this.#prior, this.curve] = [values, prior, curve];
      }
    } catch (error) {
      // Values that the kernel refuses are outside the prior.
      if (!(error instanceof InputError)) throw error;
      ratio = -Infinity;
    }
    if (!learning) return;
    const rate = Math.min(1, 2 * count * (++tuning.tunings) ** (-2 / 3)) * (chance(ratio) - 0.28) / dot(white, white);
    const covariance = gram(root);
    tuning.root =
      Cholesky.of(Matrix.of(count, count, (a, b) => covariance.get(a, b) + rate * step[a] * step[b])).lower.data;
  }
}

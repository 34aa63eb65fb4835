/**
 * Laplace's approximation, by Gauss–Newton. Near a mode η̂ the amounts are linear in η, so the observed sums are Gaussian
 * pseudo-observations G η, with G = W diag(slope) and the variance that the likelihood has there. Without a link this is
 * exact.
 */
import { addScaled, scaled, times, vector } from "../linalg/mod.ts";
import {
  averageOverSums,
  evenWeight,
  gather,
  gatherSquares,
  rowTotals,
  scaleCells,
  type Sums,
} from "../linalg/sums.ts";
import { LOG_2PI } from "../math/special.ts";
import { average, dot, sum } from "../math/statistics.ts";
import { Inference } from "./inference.ts";
import { countVariance, logDensity } from "./likelihood.ts";
import { LINKS } from "./link.ts";
import type { Problem } from "./problem.ts";
import { DiagonalField } from "./solvers/sums/field.ts";
import { type Covariance, type SumQuestions, SumSolver } from "./solvers/sums/solver.ts";
import { System } from "./solvers/sums/system.ts";

/** The Gaussian posterior of η given the pseudo-observations. */
export type SumInference = Inference<SumQuestions> & { solver: SumSolver };

/** Under a link, an exact value has this share of the typical value as its error. A total of 0 could not be met otherwise. */
const LEAST_ERROR = 1e-6;

/** Where the variance of the counts enters C, at unit dispersion. */
type Chance = Pick<Covariance, "chance" | "noise">;

/** A problem, made linear around `eta`. */
export class Linearised {
  readonly amounts: Float64Array;
  /** The derivative of each amount by its η. */
  readonly slope: Float64Array;
  readonly system: System;
  /** The pseudo-observations, and what each gives for the constant function 1. */
  readonly data: { design: { mass: Float64Array }; values: Float64Array };
  /** W × amounts. */
  readonly fitted: Float64Array;
  readonly #noise: Float64Array;
  readonly #plain: Chance;
  readonly #overdispersed: Chance;

  constructor(readonly problem: Problem, readonly eta: Float64Array) {
    const { link, base, rows, events } = problem;
    const amounts = this.amounts = problem.amounts(eta);
    this.slope = link === LINKS.log ? amounts : vector(eta.length, (j) => link.slope(amounts[j], base[j]));
    this.system = new System(scaleCells(rows.sums, this.slope), eta.length, problem.model.solver);
    this.fitted = gather(rows.sums, amounts);
    const values = gather(this.system.sums, eta);
    for (let i = 0; i < values.length; i++) values[i] += rows.values[i] - this.fitted[i];
    const mass = rowTotals(this.system.sums);
    this.data = { design: { mass }, values };
    const least = link === LINKS.identity ? 0 : (LEAST_ERROR * (average(rows.values.map(Math.abs)) || 1)) ** 2;
    const hasChance = (i: number): boolean => (problem.inCells || rows.trials[i] > 0) && mass[i] !== 0;
    this.#noise = vector(values.length, (i) => rows.noise[i] + (hasChance(i) ? 0 : least));
    this.#plain = this.#chance();
    this.#overdispersed = events?.weights ? this.#chance(events.weights) : this.#plain;
  }

  #chance(weights?: Float64Array): Chance {
    const { problem, slope } = this;
    const { trials } = problem.rows;
    if (!problem.inCells) {
      return {
        chance: [],
        noise: vector(trials.length, (i) => countVariance(this.fitted[i], trials[i])),
      };
    }
    // Under either link a cell's variance equals its slope, so on the scale of η it is the slope's reciprocal.
    const field = new DiagonalField(vector(slope.length, (j) => slope[j] && (weights?.[j] ?? 1) / slope[j]));
    return { chance: [{ field, scale: 1 }], noise: new Float64Array(trials.length) };
  }

  /** The variance of each cell's events divided by its slope: the dispersion. */
  dispersions(values: Float64Array): Float64Array {
    const { events, inCells } = this.problem;
    const extra = events?.overdispersion ? values.at(-1)! : 0;
    return vector(this.eta.length, (j) => inCells ? events!.unit + extra * (events!.weights?.[j] ?? 1) : 0);
  }

  /** The parts of C at these hyperparameters. */
  #covariance(values: Float64Array): Covariance {
    const { terms, noiseTerms, events, model } = this.problem;
    const noise = this.#noise.slice();
    noiseTerms.forEach(({ weights }, n) => addScaled(noise, values[model.kernel.parameters.length + n], weights));
    const extra = events?.overdispersion ? values.at(-1)! : 0;
    const unit = events?.unit ?? 0;
    const sources: [Chance, number][] = this.#plain === this.#overdispersed
      ? [[this.#plain, unit + extra]]
      : [[this.#plain, unit], [this.#overdispersed, extra]];
    for (const [source, scale] of sources) addScaled(noise, scale, source.noise);
    const chance = sources.flatMap(([source, scale]) => source.chance.map(({ field }) => ({ field, scale })));
    return { terms: terms.at(values).map((term) => this.system.hide(term)), chance, noise };
  }

  /** The derivative of C by the log of hyperparameter k. */
  #slope(values: Float64Array, k: number): Covariance {
    const { terms, noiseTerms, model, rows } = this.problem;
    const n = k - model.kernel.parameters.length;
    if (n < 0) {
      const slopes = terms.slope(values, k).map((term) => this.system.hide(term));
      return { terms: slopes, chance: [], noise: new Float64Array(rows.values.length) };
    }
    const source = n < noiseTerms.length ? { chance: [], noise: noiseTerms[n].weights } : this.#overdispersed;
    const chance = source.chance.map(({ field }) => ({ field, scale: values[k] }));
    return { terms: [], chance, noise: scaled(source.noise, values[k]) };
  }

  /** @param free The hyperparameters whose gradient will be asked for. */
  infer(values: Float64Array, free: readonly number[] = []): SumInference {
    let slopes: Covariance[] | undefined;
    const lazily = (): Covariance[] => slopes ??= free.map((k) => this.#slope(values, k));
    const solver = new SumSolver(this.system, this.#covariance(values), lazily);
    return new Inference(solver, this.problem.model.mean, this.data) as SumInference;
  }

  /** What turns the log likelihood of the pseudo-observations into Laplace's log evidence for the counts themselves. */
  correction(values: Float64Array): number {
    const { rows: { sums, trials, noise, values: counts }, events, inCells } = this.problem;
    if (!events) return 0;
    const variances = inCells ? gatherSquares(sums, times(this.slope, this.dispersions(values))) : undefined;
    return sum(vector(sums.count, (i) => {
      const mean = this.fitted[i];
      const plain = countVariance(mean, trials[i]);
      if (!(plain > 0) || noise[i] > 0) return 0;
      const variance = variances?.[i] ?? plain * (events.unit + (events.overdispersion ? values.at(-1)! : 0));
      const gaussian = -(LOG_2PI + Math.log(variance) + (counts[i] - mean) ** 2 / variance) / 2;
      return logDensity(counts[i], mean, trials[i], variance / plain) - gaussian;
    }));
  }

  /** Sums of amounts, as questions about η. */
  questions(targets: Sums, realised: boolean): SumQuestions {
    const sums = scaleCells(targets, this.slope);
    return { sums, mass: rowTotals(sums), realised, priorVariances: new WeakMap() };
  }
}

/** E[η | the pseudo-observations] = level + K Gᵀ α (Rasmussen and Williams, equation 2.41). */
export function posteriorMean({ solver, vectors: [alpha], level }: SumInference): Float64Array {
  const eta = solver.system.spread(solver.parts.terms, alpha);
  for (let j = 0; j < eta.length; j++) eta[j] += level;
  return eta;
}

/** A first guess at η: each cell has the level of the sums that hold it. */
export function flatGuess({ link, base, rows: { sums, values, noise }, events, model }: Problem): Float64Array {
  const level = typeof model.mean === "number" ? model.mean : 0;
  if (link === LINKS.identity) return vector(base.length, () => level);
  const masses = gather(sums, base);
  // Half an event keeps an empty sum from an infinite level, and so does a share of its noise.
  const least = (events?.unit ?? 0) / 2 + 1e-4 * average(values.map(Math.abs)) || 1e-4;
  const levels = masses.map((mass, i) => {
    const margin = Math.min(least + Math.sqrt(noise[i]) / 4, link.range[1] * mass / 4);
    return link.apply(Math.min(Math.max(values[i], 0) + margin, link.range[1] * mass - margin) / mass);
  });
  // A sum with uneven weights, such as a known mean, says little of any one cell.
  const isLevel = (own: number, i: number): boolean => Number.isFinite(own) && evenWeight(sums, i) > 0;
  const usable = vector(levels.length, (i) => Number(isLevel(levels[i], i)));
  const shares = averageOverSums(sums, usable, base.length);
  const totals = averageOverSums(sums, levels.map((own, i) => usable[i] ? own : 0), base.length);
  const typical = sum(usable) ? average(levels.filter(isLevel)) : level;
  return vector(base.length, (j) => shares[j] ? totals[j] / shares[j] : typical);
}

/** The most that the cells of a sum move in one step, since the linearisation holds only so far. */
const LONGEST_STEP = 1.5;
const LEAST_DAMPING = 0.2;

/** The steps of one search for a mode. */
export class GaussNewton {
  #damping = 1;
  #before?: Float64Array;

  constructor(public linear: Linearised) {}

  /** How far a change of η moves the sums: the greatest log of a sum's weighted mean of exp |change|. */
  #length(change: Float64Array): number {
    const { count, start, cell, weight } = this.linear.system.sums;
    let longest = 1;
    for (let i = 0, p = 0; i < count; i++) {
      let mass = 0;
      let moved = 0;
      for (; p < start[i + 1]; p++) {
        mass += Math.abs(weight[p]);
        moved += Math.abs(weight[p]) * Math.exp(Math.min(Math.abs(change[cell[p]]), 200));
      }
      if (moved > longest * mass) longest = moved / mass;
    }
    return Math.log(longest);
  }

  /** Moves towards the posterior mean, unless that lies within `tolerance`. True if it does. */
  step(inference: SumInference, tolerance: number): boolean {
    const { problem, eta } = this.linear;
    if (problem.link === LINKS.identity) return true;
    const change = posteriorMean(inference);
    addScaled(change, -1, eta);
    const length = this.#length(change);
    if (length < tolerance) return true;
    // Gauss–Newton can swing about the mode where the counts are far from their means.
    const before = this.#before ?? change;
    const turn = dot(change, before) / dot(before, before);
    this.#damping = Math.min(1, Math.max(LEAST_DAMPING, this.#damping * (turn < -0.5 ? 0.5 : turn > 0.5 ? 1.5 : 1)));
    this.#before = change;
    const share = this.#damping * Math.min(1, LONGEST_STEP / length);
    this.linear = new Linearised(problem, vector(eta.length, (j) => eta[j] + share * change[j]));
    return false;
  }
}

export const MOST_STEPS = 80;

export interface Mode {
  linear: Linearised;
  inference: SumInference;
  converged: boolean;
}

/** The posterior mode of η at fixed hyperparameters, from a guess at it. */
export function findMode(start: Linearised, values: Float64Array, tolerance = 1e-4): Mode {
  const search = new GaussNewton(start);
  for (let step = 0;; step++) {
    const { linear } = search;
    const inference = linear.infer(values);
    const converged = search.step(inference, tolerance);
    if (converged || step === MOST_STEPS) return { linear, inference, converged };
  }
}

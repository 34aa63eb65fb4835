import type { Random } from "../../math/random.ts";
import type { Population } from "../population.ts";
import type { Problem, State } from "../problem.ts";

/** What a move of the true inputs works on. It changes `state` in place. */
export interface Sweep {
  problem: Problem;
  state: State;
  population: Population;
  /** The axis that moves along one axis take in this sweep. */
  axis: number;
  random: Random;
}

/** Metropolis's rule. A ratio that is NaN is refused. */
export function accepts(logRatio: number, random: Random): boolean {
  return logRatio >= 0 || random.uniform() < Math.exp(logRatio);
}

/** The size of a proposal. In the warm-up it is steered towards a rate of acceptance (Robbins and Monro). */
export interface Stride {
  size: number;
  tunings: number;
}

/** The chance of accepting. */
export function chance(logRatio: number): number {
  return Math.min(1, Math.exp(logRatio)) || 0;
}

export function tune(stride: Stride, logRatio: number, most: number): void {
  stride.size = Math.min(most, stride.size * Math.exp(2 * (chance(logRatio) - 0.35) / Math.sqrt(++stride.tunings)));
}

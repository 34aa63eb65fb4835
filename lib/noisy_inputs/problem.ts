/** The model and its unknowns, as plain data that threads can exchange. The kernel travels beside it. */
import type { Hyperprior } from "./hyperpriors.ts";
import type { Inputs, Points } from "./inputs.ts";
import type { Component } from "./population.ts";

export interface Problem {
  inputs: Inputs;
  /** The outputs less `offset`. */
  y: Float64Array;
  offset: number;
  /** Whether the curve has an unknown constant level, under a flat prior. */
  level: boolean;
  /** The mean square of `y`. */
  signal: number;
  /** The known noise variance of each output. It is above zero. */
  known: Float64Array;
  priors: Hyperprior[];
  /** How many normals make up the prior on the true inputs. With none, it is uniform. */
  components: number;
  /** Where the curve is watched, to tell whether the chains have mixed. */
  monitors: Points;
}

export const SAMPLERS = ["basis", "collapsed", "iba-akaho"] as const;

/** How to sample. */
export interface Method {
  sampler: typeof SAMPLERS[number];
  /** The number of basis functions, if the sampler has any. */
  size: number;
}

/** One draw of everything but the curve, which is Gaussian given these. */
export interface State {
  z: Points;
  /** The hyperparameters, in the order of `priors`. */
  values: Float64Array;
  population: Component[];
}

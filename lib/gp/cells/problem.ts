import type { Field } from "./field.ts";
import type { Sums } from "./sums.ts";

/** A log-normal prior with heavier tails: its median, and the spread of its log. */
export interface LogPrior {
  median: number;
  spread: number;
}

/**
 * Unknown values of cells, of which only sums were observed. Behind each cell is f = a smooth field + white noise +
 * trends. With the log link the cell is a Poisson count of mean base × exp(f), so the white noise is its
 * overdispersion. With the identity link the cell is base × f.
 */
export interface Problem {
  link: "log" | "identity";
  base: Float64Array;
  /** What one event adds to a count: 1 for whole counts, and nearly 0 for amounts that have no Poisson variation. */
  unit: number;
  sums: Sums;
  values: Float64Array;
  /** Each value's noise variance. A value without noise is kept exactly. */
  noise: Float64Array;
  /** Each cell's share of the white noise's variance. */
  white: Float64Array;
  /** Shapes that enter f with standard normal coefficients. */
  trends: Float64Array[];
  /** So many of the first trends are always used. A candidate may stop anywhere after them. */
  required: number;
  /** The priors of the standard deviations of the smooth field and of the white noise. */
  priors: { smooth: LogPrior; rough: LogPrior };
}

/** Fields of one kernel, in order of lengthscale. They are made when first needed. */
export interface Family {
  size: number;
  field(index: number): Field;
}

/** One choice of hyperparameters, as plain data. */
export interface Candidate {
  family: number;
  length: number;
  /** How many of the trends it uses. */
  trends: number;
  /** The standard deviations of the smooth field and of the white noise. */
  smooth: number;
  rough: number;
}

/** A candidate with its posterior probability, and its posterior mode of f. */
export interface Member extends Candidate {
  weight: number;
  mode: Float64Array;
}

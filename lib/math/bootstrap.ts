/** Scores of errors, and bootstrap intervals for any score. */
import { finite, isList, knownOptions, probability, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { Random } from "./random.ts";
import { dot, quantiles } from "./statistics.ts";

/** Of a list of errors, the RMSE. */
export function rootMeanSquare(errors: ArrayLike<number>): number {
  return Math.sqrt(dot(errors, errors) / errors.length);
}

/** Of a list of errors, the MAE. */
export function meanAbsolute(errors: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < errors.length; i++) total += Math.abs(errors[i]);
  return total / errors.length;
}

/** Options of `bootstrap`. */
export interface BootstrapOptions {
  /** 2,000 by default. */
  resamples?: number;
  /** The probability that `lower` and `upper` enclose. 0.95 by default. */
  level?: number;
  /** Seeded with 0 by default, so that a call always gives the same interval. */
  random?: Random;
}

/** A score with its bootstrap interval. Shows as a table. */
export class Score extends Tabular {
  readonly lower: number;
  readonly upper: number;

  /** @internal */
  constructor(readonly estimate: number, resampled: Float64Array, readonly level: number) {
    super();
    [this.lower, this.upper] = quantiles(resampled, [(1 - level) / 2, (1 + level) / 2]);
  }

  /** Half the interval's width: the figure that follows a ± sign. */
  get margin(): number {
    return (this.upper - this.lower) / 2;
  }

  tabulate(): TableData {
    return {
      columns: ["estimate", "lower", "upper"],
      rows: [[this.estimate, this.lower, this.upper]],
      notes: [`Lower and upper bound a ${Number((100 * this.level).toPrecision(10))}% bootstrap interval.`],
    };
  }
}

/** Items × resamples: about a minute. */
const MOST_DRAWS = 2e9;

/**
 * A score of independent items, with Efron's percentile interval. It runs a little narrow below some 30 items. To
 * compare two methods, make each item the pair of their errors, so that pairs are resampled together.
 *
 * ```ts
 * import { bootstrap, rootMeanSquare } from "unbin";
 * bootstrap([0.3, -1.2, 0.8, 2.1, -0.4, 0.9], rootMeanSquare);
 * ```
 */
export function bootstrap<Item>(
  items: ArrayLike<Item>,
  score: (sample: readonly Item[]) => number,
  options: BootstrapOptions = {},
): Score {
  knownOptions(options, "bootstrap", ["resamples", "level", "random"]);
  if (!isList(items) || items.length < 2) {
    throw new InputError(`bootstrap was given ${show(items)}. Give an array of two or more items.`);
  }
  if (typeof score !== "function") {
    throw new InputError(`The score is ${show(score)}. Give a function of the items, such as rootMeanSquare.`);
  }
  const level = probability(options.level ?? 0.95, "level"), random = options.random ?? new Random();
  const resamples = whole(options.resamples ?? 2000, "resamples", Math.ceil(2 / (1 - level) - 1e-6)), n = items.length;
  if (n * resamples > MOST_DRAWS) {
    throw new InputError(
      `${resamples} resamples of ${n} items are over the limit of ${MOST_DRAWS} draws. Ask for fewer resamples.`,
    );
  }
  const sample = Array.from(items), estimate = finite(score(sample), "The score of the items");
  const resampled = new Float64Array(resamples).map(() => {
    for (let i = 0; i < n; i++) sample[i] = items[random.integer(n)];
    return finite(score(sample), "The score of a resample, in which items repeat,");
  });
  return new Score(estimate, resampled, level);
}

/**
 * Likelihoods of counts. A count of mean μ in n trials has the variance φ μ (1 − μ/n), where n is infinite for a Poisson
 * count and φ is the dispersion.
 */
import { knownOptions, nonNegative, positive } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { Hyperprior } from "../kernels/kernel.ts";
import type { Random } from "../math/random.ts";
import { LOG_2PI } from "../math/special.ts";

export interface PoissonOptions {
  /** What one event adds to a value, which is its dispersion without any overdispersion. 1 by default. */
  unit?: number;
  /** Learns a further dispersion, under a prior with this median and this standard deviation of its log. */
  overdispersion?: Hyperprior;
  /**
   * Whether all the values are sums of the same events, as the bands of one table are. By default each value counts
   * events of its own. The two agree for totals that do not overlap.
   */
  shared?: boolean;
}

export interface BinomialOptions extends PoissonOptions {
  /** The number of trials: one, or one per value. */
  trials: number | ArrayLike<number>;
}

/** How a model's counts vary by chance. */
export interface Events extends Required<Pick<PoissonOptions, "unit" | "shared">> {
  overdispersion?: Hyperprior;
  /** What multiplies the overdispersion in each cell, if they differ. */
  weights?: Float64Array;
}

/** How counts arise from their expected values. Made by `poisson` and `binomial`. */
export class Likelihood {
  /** @internal */
  constructor(
    readonly name: "poisson" | "binomial",
    /** @internal */ readonly events: Events,
    /** @internal */ readonly trials: number | ArrayLike<number>,
  ) {}
}

function eventsOf({ unit = 1, overdispersion, shared = false }: PoissonOptions): Events {
  (overdispersion ? nonNegative : positive)(unit, "`unit`");
  if (!overdispersion) return { unit, shared };
  knownOptions(overdispersion, "`overdispersion`", ["median", "spread"]);
  const median = positive(overdispersion.median, "The median of `overdispersion`");
  const spread = nonNegative(overdispersion.spread, "The spread of `overdispersion`");
  return { unit, shared, overdispersion: { median, spread } };
}

/**
 * Counts of events, for a prior with `link: "log"`. A known `noise` is added to their chance.
 *
 * ```ts
 * import { at, fit, gp, interval, matern52, poisson, total } from "unbin";
 * const bands = [60, 70, 80, 90].map((age) => total(interval(age, age + 10)));
 * const prior = gp(matern52(), { mean: "estimate", link: "log" });
 * const rate = await fit(prior, bands, [21, 48, 90, 37], { likelihood: poisson(), hyperparameters: "average" });
 * rate.predict([at(83), total(interval(80, 85))]);
 * ```
 */
export function poisson(options: PoissonOptions = {}): Likelihood {
  knownOptions(options, "poisson", ["unit", "overdispersion", "shared"]);
  return new Likelihood("poisson", eventsOf(options), Infinity);
}

/** Counts of successes, for a prior with `link: "logit"`. Their chance is the function's mean over the measurement. */
export function binomial(options: BinomialOptions): Likelihood {
  knownOptions(options, "binomial", ["trials", "unit", "overdispersion", "shared"]);
  if (options.trials === undefined) throw new InputError("binomial needs `trials`: one number, or one per value.");
  return new Likelihood("binomial", eventsOf(options), options.trials);
}

export function checkLikelihood(value: unknown): Likelihood | undefined {
  if (value === undefined || value instanceof Likelihood) return value;
  throw new InputError(`\`likelihood\` is ${show(value)}. Call poisson() or binomial({ trials }), or leave it out.`);
}

/** The variance of a count at unit dispersion. With no trials the value is no count, and has none. */
export function countVariance(mean: number, trials: number): number {
  return trials && Math.max(0, mean * (1 - mean / trials));
}

/** log of the Poisson probability of k, with Gosper's form of Stirling's series, which also serves for fractions. */
function logPoisson(k: number, mean: number): number {
  const deviance = k === 0 ? mean : mean - k - k * Math.log1p((mean - k) / k);
  return -deviance - (LOG_2PI + Math.log(k + 1 / 6)) / 2;
}

/** The log density of a count. With a dispersion other than 1, that of so many events of that size. */
export function logDensity(value: number, mean: number, trials: number, dispersion: number): number {
  const events = (count: number, expected: number): number => logPoisson(count / dispersion, expected / dispersion);
  // A binomial count is the first of two Poisson counts, given their sum.
  const failures = trials < Infinity ? events(trials - value, trials - mean) - events(trials, trials) : 0;
  return events(value, mean) + failures - Math.log(dispersion);
}

/** A continuous draw with a count's mean and variance: gamma, or beta where the trials are finite. */
export function drawAmount(mean: number, trials: number, dispersion: number, random: Random): number {
  if (!(dispersion > 0 && mean > 0)) return mean;
  // The floor keeps a sum whose cells all drew nothing from having no shape at all.
  const draw = (own: number): number => Math.max(dispersion * random.gamma(own / dispersion), 1e-30 * own);
  const successes = draw(mean);
  return trials < Infinity ? trials * successes / (successes + draw(Math.max(trials - mean, 1e-30))) : successes;
}

import { isList, nonNegative, perItem, positive } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import type { WorkOptions } from "../../base/work.ts";
import type { Parameter } from "../../kernels/kernel.ts";
import { average } from "../../math/statistics.ts";
import type { Data, NoiseTerm } from "../model.ts";
import type { ConditionOptions } from "../posterior.ts";

export interface FitOptions extends ConditionOptions, WorkOptions {
  /**
   * "best", the default, takes the most likely hyperparameters. "average" averages over them under broad priors, which
   * gives sounder intervals where the data are few.
   */
  hyperparameters?: "best" | "average";
  /** Whether to learn a noise variance shared by all values, on top of the known `noise`. By default, only if neither that nor a likelihood is given. */
  sharedNoise?: boolean;
  /** Multiplies the shared noise variance for each value: 1/n for a mean of n rows. */
  noiseWeights?: ArrayLike<number>;
  /** Hyperparameters to hold: names, which keep the prior's values, or names with values. */
  fixed?: readonly string[] | Record<string, number>;
  /** The least and greatest value of hyperparameters, by name. 0 and Infinity leave that side to the default. */
  bounds?: Record<string, readonly [number, number]>;
  /** How many of the most promising starts to follow. By default 5 for up to 100 values, and 2 for more. */
  restarts?: number;
  /** The most steps from each start. 200 by default. */
  maxIterations?: number;
}

export const FIT_OPTIONS: readonly (keyof FitOptions)[] = [
  "hyperparameters",
  "likelihood",
  "noise",
  "sharedNoise",
  "noiseWeights",
  "nonNegative",
  "fixed",
  "bounds",
  "restarts",
  "maxIterations",
  "onProgress",
  "signal",
];

export const NOT_CONVERGED =
  "The search for hyperparameters did not converge. Raise maxIterations, bound them, or allow some noise.";

export function learnedFrom(observations: number): string {
  return `The hyperparameters were learned from ${observations} of the observations, since each step on all of them ` +
    `would take too long. Predictions use them all.`;
}

/** Totals are in other units than points and means, so where they mix, each kind has its own variance. */
export function noiseTerms({ measurements }: Data, options: FitOptions): NoiseTerm[] {
  const isUnknown = options.noise === undefined && options.likelihood === undefined;
  if (!(options.sharedNoise ?? (isUnknown || options.noiseWeights !== undefined))) return [];
  const weights = perItem(options.noiseWeights ?? 1, "noiseWeights", measurements.length, nonNegative);
  if (average(weights) === 0) return [];
  const isTotal = (i: number): boolean => measurements[i].kind === "total";
  if (measurements.every((_, i) => isTotal(i) === isTotal(0))) return [{ name: "noise", weights }];
  const terms = [
    { name: "noise", weights: weights.map((weight, i) => isTotal(i) ? 0 : weight) },
    { name: "noise[totals]", weights: weights.map((weight, i) => isTotal(i) ? weight : 0) },
  ].filter((term) => average(term.weights) > 0);
  return terms.length === 1 ? [{ name: "noise", weights }] : terms;
}

/** The hyperparameters that a user's name picks: "lengthscale" also means "lengthscale[0]" and "eq.lengthscale". */
function matching(wanted: string, names: readonly string[], option: string): number[] {
  const picks = (name: string): boolean =>
    [name, name.replace(/\[.*\]$/, "")].some((n) => n === wanted || n.endsWith(`.${wanted}`));
  const found = names.flatMap((name, k) => picks(name) ? [k] : []);
  if (found.length) return found;
  throw new InputError(
    `${option} names "${wanted}", which is no hyperparameter of this fit. They are: ${names.join(", ")}.`,
  );
}

/** What the user settled about one hyperparameter. */
export interface Limits {
  fixed?: number;
  lower?: number;
  upper?: number;
}

/** The limits on each hyperparameter: the user's, or those of its prior. The first `inKernel` have values of their own. */
export function userLimits(
  parameters: readonly (Pick<Parameter, "name"> & Partial<Parameter>)[],
  inKernel: number,
  { fixed = [], bounds = {} }: FitOptions,
): Limits[] {
  const names = parameters.map(({ name }) => name);
  const limits = parameters.map(({ prior, value }): Limits => prior?.spread === 0 ? { fixed: value } : {});
  if (typeof fixed !== "object") {
    throw new InputError(`fixed is ${show(fixed)}. Give an array of names, or { name: value }.`);
  }
  for (const [name, range] of Object.entries(bounds)) {
    if (
      !isList(range) || range.length !== 2 ||
      !(range[0] >= 0 && range[0] <= range[1] && range[1] > 0 && range[0] < Infinity)
    ) {
      throw new InputError(`The bounds of ${name} are ${show(range)}. Give [least, greatest], neither negative.`);
    }
    for (const k of matching(name, names, "bounds")) {
      limits[k] = { lower: range[0] || undefined, upper: range[1] < Infinity ? range[1] : undefined };
    }
  }
  const held = Array.isArray(fixed)
    ? fixed.map((name): [string, undefined] => [name, undefined])
    : Object.entries(fixed);
  for (const [name, value] of held) {
    for (const k of matching(name, names, "fixed")) {
      const isNoise = k >= inKernel && !parameters[k].prior;
      if (isNoise && value === undefined) {
        throw new InputError(`The prior has no noise to keep. Give its variance as { noise: … }.`);
      }
      limits[k] = { fixed: (isNoise ? nonNegative : positive)(value ?? parameters[k].value, `The fixed ${name}`) };
    }
  }
  return limits;
}

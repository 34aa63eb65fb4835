/** What is assumed of cells before their sums are seen: one set of defaults for all data. */
import { InputError } from "../../base/errors.ts";
import { matern12, matern32, matern52 } from "../../kernels/stationary.ts";
import { average, dot, sum, variance } from "../../math/statistics.ts";
import type { Field } from "./field.ts";
import type { Family, Problem } from "./problem.ts";
import { averageOverSums, gather, type Sums } from "./sums.ts";

/** The middling one goes first, as the search starts from it. */
export const KERNELS: readonly typeof matern12[] = [matern32, matern12, matern52];

/** A family that makes each field once. */
export function lazyFamily(size: number, make: (index: number) => Field): Family {
  const fields: Field[] = [];
  return { size, field: (index) => fields[index] ??= make(index) };
}

/** Cells and the observed sums of them, before any assumption. */
export interface Observed extends Pick<Problem, "link" | "sums" | "values" | "noise"> {
  /** What each cell's value is proportional to where f is constant. */
  mass: Float64Array;
  /** Each cell's size, in units of the size at which the prior of the white noise is stated. */
  size: Float64Array;
  /** Whether the values count things, and so have Poisson variation. */
  counts: boolean;
  /** Whether they vary greatly from cell to cell, as rainfall does, or people across a map. People by age do not. */
  patchy: boolean;
}

/** One event, or for amounts that are not whole counts, a quantum too small to matter. */
function unitOf({ values, noise, counts }: Observed): number {
  // Noise makes counts fractional, but fractions that add up to 1 or 100 are shares.
  const isShares = [1, 100].some((whole) => Math.abs(sum(values) / whole - 1) < 0.015);
  const whole = values.every((value, i) => Number.isInteger(value) || (noise[i] > 0 && !isShares));
  return counts && whole ? 1 : 1e-5 * average(values.map(Math.abs)) || 1e-12;
}

/** Overdispersion as in quasi-Poisson models: a cell's relative variance rises as its count falls, up to a limit. */
function quasiPoisson(sums: Sums, values: Float64Array, size: Float64Array, unit: number): Float64Array {
  const amounts = values.map((value) => Math.max(value, 0) + unit / 2),
    densities = gather(sums, size).map((own, i) => amounts[i] / own);
  const typical = dot(amounts, densities) / sum(amounts);
  return averageOverSums(sums, densities, size.length).map((density, j) =>
    Math.min(typical / (density || typical), 400) / size[j]
  );
}

/** The problem for some observations. `trends` gives its shapes, at the scale of f. The last `optional` may be dropped. */
export function withPriors(observed: Observed, trends: (scale: number) => Float64Array[], optional: number): Problem {
  const { link, sums, values, noise, mass, size } = observed, masses = gather(sums, mass), constant = mass.map(() => 1);
  const completed = (
    level: number,
    scale: number,
    rest: Pick<Problem, "base" | "unit" | "white" | "priors">,
  ): Problem => {
    const all = [constant.map(() => level), ...trends(scale)];
    return { link, sums, values, noise, trends: all, required: all.length - optional, ...rest };
  };
  if (link === "log") {
    const unit = unitOf(observed), rate = (sum(values.map((value) => Math.max(value, 0))) + unit / 2) / sum(masses);
    const rough = observed.patchy ? { median: 0.4, spread: 0.8 } : { median: 0.015, spread: 0.9 };
    const white = observed.patchy ? size.map((own) => 1 / own) : quasiPoisson(sums, values, size, unit);
    return completed(5, 1, {
      base: mass.map((value) => value * rate),
      unit,
      white,
      priors: { smooth: { median: 0.7, spread: 1.3 }, rough },
    });
  }
  const densities = values.map((value, i) => value / masses[i]), level = Math.abs(average(densities));
  const scale = Math.max(Math.sqrt(variance(densities)), values.length > 1 ? 1e-9 * level : level / 3) ||
    Math.sqrt(average(noise.map((v, i) => v / masses[i] ** 2))) || 1e-12;
  const priors = { smooth: { median: scale, spread: 1.3 }, rough: { median: scale / 10, spread: 1.5 } };
  return completed(100 * (level + scale), scale / 3, {
    base: mass,
    unit: 0,
    white: size.map((own) => 1 / own),
    priors,
  });
}

/** Refuses a negative value that is exact where none can be. `name` says whose it is. */
export function checkSigns(
  values: Float64Array,
  sd: Float64Array,
  name: (i: number) => string,
  eitherSign = "total",
): void {
  const i = values.findIndex((value, i) => value < 0 && sd[i] === 0);
  if (i < 0) return;
  throw new InputError(
    `The value of ${name(i)} is ${
      values[i]
    }, but it cannot be negative. If the values are noisy, give their standard ` +
      `errors (sd, or --error). If they can have either sign, use --kind ${eitherSign}.`,
  );
}

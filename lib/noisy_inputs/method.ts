/** Which sampler to use, with how many basis functions, and what a sweep will cost. Nothing here reads a clock. */
import { InputError } from "../base/errors.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { average, median, quantiles } from "../math/statistics.ts";
import { curvePriors } from "./curves/priors.ts";
import { reach, uncertainAxes } from "./inputs.ts";
import type { Method, Problem, State } from "./problem.ts";

/** What the user settled. */
export interface Wishes {
  sampler: Method["sampler"] | "auto";
  basisSize?: number;
}

const SIZES = [24, 32, 48, 64, 96, 128, 192];
/** The most rows of the exact samplers, whose sweeps cost n³ and more. */
const MOST_ROWS = { "collapsed": 1000, "iba-akaho": 300 };
/** Up to so many rows, the collapsed sampler is the default wherever a small basis will not do. */
const FEW_ROWS = 100;

/** Whether the posterior is a single Gaussian process, so that there is nothing to sample. */
export function isSettled({ inputs, priors }: Problem): boolean {
  return !uncertainAxes(inputs).length && !priors.some(({ free }) => free);
}

/** The method to start with. Its basis is fine enough for any detail that the data could show. */
export function firstMethod(problem: Problem, { sampler, basisSize }: Wishes): Method {
  const { inputs, y: { length: n } } = problem, onLine = inputs.centre.length === 1;
  const exact = isSettled(problem) ? n <= 5000 : n <= FEW_ROWS && !(onLine && uncertainAxes(inputs).length);
  if (sampler === "auto") sampler = exact && !basisSize ? "collapsed" : "basis";
  else if (sampler !== "basis" && n > MOST_ROWS[sampler]) {
    throw new InputError(
      `There are ${n} rows, and the ${sampler} sampler takes at most ${MOST_ROWS[sampler]}. Give \`sampler: "basis"\`.`,
    );
  }
  const [low, high] = reach(inputs, 0, 0);
  const visible = onLine ? Math.min(n, 2 * (high - low) / quantiles(inputs.error[0], [0.25])[0]) : 96;
  return { sampler, size: basisSize ?? SIZES.find((size) => size >= visible) ?? SIZES.at(-1)! };
}

/** What a basis cannot represent, as a share of the noise variance, at the upper quartile of some states. */
export function coarseness(problem: Problem, kernel: Kernel, method: Method, states: readonly State[]): number {
  const priorAt = curvePriors(problem, kernel, method), known = median(problem.known);
  const some = states.filter((_, s) => s % Math.ceil(states.length / 12) === 0);
  const noise = known + average(some.map(({ values }) => values.at(-1)!));
  return quantiles(some.map(({ values }) => priorAt(values).unresolved), [0.75])[0] / noise;
}

/**
 * The smallest basis that suits the hyperparameters seen so far: what it misses is small beside the noise, even when
 * that is averaged over the rows near one knot.
 */
export function refinedMethod(
  problem: Problem,
  { kernel, method, wishes }: { kernel: Kernel; method: Method; wishes: Wishes },
  states: readonly State[],
): Method {
  if (method.sampler !== "basis" || wishes.basisSize || !states.length) return method;
  const n = problem.y.length, strictness = problem.monitors.length === 1 ? 20 : 5;
  const size = SIZES.find((size) =>
    coarseness(problem, kernel, { sampler: "basis", size }, states) * strictness * Math.max(1, n / size / 10) <= 1
  );
  const exact = wishes.sampler === "auto" && n <= FEW_ROWS && !size;
  return { sampler: exact ? "collapsed" : "basis", size: size ?? SIZES.at(-1)! };
}

/** A rough count of the microseconds in a sweep, by which the work is cut into legs and limited. */
export function sweepCost({ inputs, y: { length: n } }: Problem, { sampler, size }: Method): number {
  const moving = uncertainAxes(inputs).length > 0;
  if (sampler !== "basis") {
    const row = sampler === "collapsed" ? 20 + n * n / 250 : 40 + n * n / 50;
    return 200 + n * n / 20 + n ** 3 / 5000 + (moving ? n * row : 0);
  }
  const row = inputs.centre.length === 1 ? 1.4 : size / 3;
  return (250 + size * size / 10 + size ** 3 / 2000 + n * row) / (moving ? 1 : 4);
}

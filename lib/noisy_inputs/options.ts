/** The options of `regress`, and how they and the data become a problem and a plan. */
import { finite, isList, numbers, oneOf, perItem, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { WorkOptions } from "../base/work.ts";
import { checkKernel, type Kernel } from "../kernels/kernel.ts";
import { matern52 } from "../kernels/mod.ts";
import { Random } from "../math/random.ts";
import { average, extent } from "../math/statistics.ts";
import type { Measurement } from "../regions/measurement.ts";
import type { Region } from "../regions/region.ts";
import { hyperpriors } from "./hyperpriors.ts";
import {
  type Inputs,
  pick,
  type Points,
  present,
  readInputs,
  shapesOf,
  standardError,
  uncertainAxes,
} from "./inputs.ts";
import { type Problem, SAMPLERS } from "./problem.ts";
import type { Plan } from "./sampling.ts";

/** For each row, a reading (a number, or one per axis) or the region that holds its true input. */
export type Readings = ArrayLike<number | ArrayLike<number> | Region>;

/** Where to ask about the curve: points (a number, or one per axis), or measurements such as `mean(interval(0, 5))`. */
export type Questions = ArrayLike<number | ArrayLike<number> | Measurement>;

/** Options of `regress`. Errors are standard deviations, in the units of the data. */
export interface RegressOptions extends WorkOptions {
  /** The standard error of x: one number, one per row, one per axis, or an array of them per row. 0 by default. */
  xError?: number | ArrayLike<number> | ArrayLike<ArrayLike<number>>;
  /** The known standard error of y: one number, or one per row. 0 by default. */
  yError?: number | ArrayLike<number>;
  /** Whether y also scatters about the curve by an unknown amount, on top of `yError`. True by default. */
  sharedNoise?: boolean;
  /** The prior on the true inputs: a mixture of normals that is "learned" (the default), one "normal", or "uniform". */
  inputPrior?: "learned" | "normal" | "uniform";
  /** Any kernel, `matern52()` by default. A value given in it becomes the median of that hyperparameter's prior. */
  kernel?: Kernel;
  /** The curve's prior mean. By default it is estimated. */
  mean?: number | "estimate";
  /** Hyperparameters to hold, as in `fit`: names, which keep the kernel's values, or names with values. */
  fixed?: readonly string[] | Record<string, number>;
  /** The least and greatest value of hyperparameters, as in `fit`. */
  bounds?: Record<string, readonly [number, number]>;
  /** Where to report the curve. By default, across the range of x. */
  at?: Questions;
  /** The probability that `lower` and `upper` enclose. 0.95 by default. */
  level?: number;
  /** Whether to fit, for comparison, the curve that takes x as exact. True by default. */
  naive?: boolean;
  /** All three sample the same posterior. By default a fast one is chosen. */
  sampler?: "auto" | "basis" | "collapsed" | "iba-akaho";
  /** The number of basis functions. By default it is fitted to the kernel during the warm-up. */
  basisSize?: number;
  /** 4 by default. */
  chains?: number;
  /** Sweeps that each chain discards. 300 by default. */
  warmup?: number;
  /** Sweeps that each chain keeps. By default they go on until they have mixed, within a limit. */
  draws?: number;
  /** More than 1 turns on replica exchange, for a posterior with several modes. Try 6. */
  temperatures?: number;
  /** Seeded with 0 by default, so that a call always gives the same result. */
  random?: Random;
}

// deno-fmt-ignore
export const REGRESS_OPTIONS: readonly (keyof RegressOptions)[] = [
  "xError", "yError", "sharedNoise", "inputPrior", "kernel", "mean", "fixed", "bounds", "at", "level", "naive",
  "sampler", "basisSize", "chains", "warmup", "draws", "temperatures", "random", "onProgress", "signal",
];

const COMPONENTS = { learned: 4, normal: 1, uniform: 0 };
const MOST_ROWS = 200_000, MOST_AXES = 10;
/** The fewest rows from which anything but the curve is learned. */
const FEWEST_ROWS = 5;

function between(value: unknown, name: string, least: number, most: number): number {
  if (whole(value, name, least) <= most) return value as number;
  throw new InputError(`${name} is ${value}. Give at most ${most}.`);
}

export function readPlan(options: RegressOptions): Plan {
  const { basisSize, draws, random = new Random(), onProgress, signal } = options;
  const sampler = oneOf(options.sampler ?? "auto", "`sampler`", ["auto", ...SAMPLERS]);
  if (!(random instanceof Random)) throw new InputError(`\`random\` is ${show(random)}. Give new Random(seed).`);
  if (basisSize !== undefined && sampler !== "auto" && sampler !== "basis") {
    throw new InputError(`The ${sampler} sampler has no basis. Leave out \`basisSize\`, or give \`sampler: "basis"\`.`);
  }
  return {
    sampler,
    basisSize: basisSize === undefined ? undefined : between(basisSize, "`basisSize`", 8, 1000),
    chains: between(options.chains ?? 4, "`chains`", 1, 64),
    temperatures: between(options.temperatures ?? 1, "`temperatures`", 1, 64),
    warmup: between(options.warmup ?? 300, "`warmup`", 0, 1e6),
    draws: draws === undefined ? undefined : between(draws, "`draws`", 10, 1e5),
    random,
    onProgress,
    signal,
  };
}

/** The readings at some quantiles of the first axis. */
function monitorsOf({ centre }: Inputs): Points {
  const order = Array.from(centre[0].keys()).sort((i, j) => centre[0][i] - centre[0][j]);
  const rows = [0.05, 0.25, 0.5, 0.75, 0.95].map((share) => order[Math.floor(share * order.length)]);
  return pick(centre, rows.filter((i, r) => r === 0 || centre.some((axis) => axis[i] !== axis[rows[r - 1]])));
}

function refuseFew(count: number, least: number): never {
  throw new InputError(
    `There ${count === 1 ? "is 1 row" : `are ${count} rows`}, too few to learn a curve from. Give at least ${least}.`,
  );
}

/** Checks the data and the options that define the model. */
export function readProblem(
  x: Readings,
  outputs: ArrayLike<number>,
  options: RegressOptions,
): { problem: Problem; kernel: Kernel } {
  if (!isList(x)) throw new InputError(`x is ${show(x)}. Give an array with a number, point or region for each row.`);
  if (x.length > MOST_ROWS) {
    throw new InputError(`There are ${x.length} rows, and the limit is ${MOST_ROWS}. Give a random sample of them.`);
  }
  const values = numbers(outputs, "y", present), n = values.length;
  if (x.length !== n) throw new InputError(`x has ${x.length} rows and y has ${n}. Give one of each per row.`);
  if (n < (options.fixed ? 2 : FEWEST_ROWS)) refuseFew(n, FEWEST_ROWS);
  for (const name of ["sharedNoise", "naive"] as const) {
    if (typeof (options[name] ?? true) !== "boolean") {
      throw new InputError(`\`${name}\` is ${show(options[name])}. Give true or false.`);
    }
  }
  const inputs = readInputs(x, options.xError ?? 0),
    errors = perItem(options.yError ?? 0, "`yError`", n, standardError);
  if (inputs.centre.length > MOST_AXES) {
    throw new InputError(`x has ${inputs.centre.length} axes, and the limit is ${MOST_AXES}. Give one array per row.`);
  }
  const { mean = "estimate" } = options,
    level = typeof mean === "string" && !!oneOf(mean, "`mean`, if not a number,", ["estimate"]);
  const offset = level ? average(values) : finite(mean, "`mean`"), y = values.map((value) => value - offset);
  const [least, greatest] = extent(values), signal = average(y.map((value) => value * value));
  if (least === greatest) throw new InputError(`Every y is ${least}, so there is no curve to find. Check the column.`);
  if (!(signal > 1e-100 && signal < 1e100 && extent(errors)[1] < 1e50)) {
    throw new InputError(`y runs from ${least} to ${greatest}. Use units that bring it and its errors nearer to 1.`);
  }

  const kernel = checkKernel(options.kernel ?? matern52(), "`kernel`").suitedTo(shapesOf(inputs.centre));
  const priors = hyperpriors(kernel, { inputs, signal }, options), shared = priors.at(-1)!;
  const prior = oneOf(options.inputPrior ?? "learned", "`inputPrior`", ["learned", "normal", "uniform"]);
  const uncertain = uncertainAxes(inputs).length > 0, components = uncertain ? COMPONENTS[prior] : 0;
  if (n < FEWEST_ROWS && (components || priors.some(({ free }) => free))) refuseFew(n, FEWEST_ROWS);
  if (uncertain && shared.centre === 0 && errors.includes(0)) {
    throw new InputError(
      `Row ${errors.indexOf(0)} has no noise in y at all, which would pin its input to the curve. ` +
        `Give \`yError\` above zero, or allow shared noise.`,
    );
  }
  const known = errors.map((error) => Math.max(error * error, 1e-10 * signal));
  return {
    problem: { inputs, y, offset, level, signal, known, priors, components, monitors: monitorsOf(inputs) },
    kernel,
  };
}

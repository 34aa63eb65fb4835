import { knownOptions, probability, whole } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";
import type { SampleOptions } from "../gp/derived.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { checkSize, type Matrix } from "../linalg/matrix.ts";
import { Random } from "../math/random.ts";
import { average, median, variance } from "../math/statistics.ts";
import type { Measurement } from "../regions/measurement.ts";
import { coarseness } from "./method.ts";
import type { Questions } from "./options.ts";
import { CurvePosterior, readQuestions } from "./posterior.ts";
import type { Problem } from "./problem.ts";
import { ChainDiagnostics, CurveEstimate, TrueInputs, type Watched } from "./results.ts";
import type { Draws } from "./sampling.ts";

function diagnose({ monitors, priors }: Problem, { traces, mixing, method, exchangeRates }: Draws): ChainDiagnostics {
  const places = Array.from(monitors[0], (_, j) => monitors.map((axis) => Number(axis[j].toPrecision(4))).join(", "));
  const names = [
    ...places.map((place) => `curve at ${place}`),
    ...priors.filter(({ free }) => free).map(({ name }) => name),
  ];
  const quantities = traces.map((chains, q): Watched => ({
    name: names[q],
    kind: q < places.length ? "curve" : "hyperparameter",
    median: median(chains.flatMap((chain) => Array.from(chain))),
    ...mixing[q],
    chains,
  }));
  return new ChainDiagnostics(
    quantities,
    method.sampler,
    method.sampler === "basis" ? method.size : undefined,
    exchangeRates,
  );
}

function mixingWarning({ unmixed }: ChainDiagnostics): string[] {
  if (!unmixed.length) return [];
  const curve = unmixed.filter(({ kind }) => kind === "curve"), blamed = curve.length ? curve : unmixed;
  const { name, rHat, effectiveSize } = blamed.reduce((a, b) => b.rHat > a.rHat ? b : a);
  return [
    `The chains have not mixed, so the ${curve.length ? "curve and its intervals" : "hyperparameters"} may be wrong. ` +
    `For the ${name}, R-hat is ${rHat.toFixed(2)} (it should be at most 1.05) and the effective sample size is ` +
    `${
      Math.floor(effectiveSize)
    } (at least 100). Raise \`draws\` or, if the traces stay apart, give \`temperatures: 6\`.`,
  ];
}

function modelWarnings(problem: Problem, kernel: Kernel, { method, states }: Draws): string[] {
  const { centre, error, regions } = problem.inputs, warnings: string[] = [];
  centre.forEach((axis, k) => {
    const share = average(error[k].map((sd, i) => regions[i] ? 0 : sd * sd)) / variance(axis);
    if (share < 0.9) return;
    warnings.push(
      `The errors of x${centre.length > 1 ? ` on axis ${k}` : ""} account for ${
        share < 1 ? "nearly " : ""
      }all of its ` +
        `spread, so the data say little about the curve. Check that they are standard errors, in the units of x.`,
    );
  });
  if (coarseness(problem, kernel, method, states) > 0.5) {
    warnings.push(
      `The curve has detail that ${method.size} basis functions cannot follow, which was treated as noise. ` +
        'Choose a smoother `kernel`, give `sampler: "collapsed"`, or in the library raise `basisSize`.',
    );
  }
  return warnings;
}

/** What `regress` found. As a table, and in its `x`, `estimate`, `lower` and `upper`, it is the curve. */
export class Regression extends CurveEstimate {
  /** The curve that takes each x as exact, and each region as its middle. Absent if x is exact, or if not asked for. */
  readonly naive?: Regression;
  readonly diagnostics: ChainDiagnostics;
  /** Everything that deserves a second look, in sentences. */
  readonly warnings: string[];
  /** The posterior median of each hyperparameter. "noise" is the shared noise variance. */
  readonly hyperparameters: Record<string, number>;
  /** @internal */
  readonly problem: Problem;
  readonly #posterior: CurvePosterior;

  /** @internal */
  constructor(
    { problem, kernel }: { problem: Problem; kernel: Kernel },
    draws: Draws,
    { at, level, naive }: { at: readonly Measurement[]; level: number; naive?: Regression },
  ) {
    const posterior = new CurvePosterior(problem, kernel, draws.method, draws.states);
    super(at, posterior.summarise(at, level), level);
    [this.problem, this.#posterior, this.naive] = [problem, posterior, naive];
    this.diagnostics = diagnose(problem, draws);
    this.warnings = [...mixingWarning(this.diagnostics), ...modelWarnings(problem, kernel, draws)];
    this.hyperparameters = Object.fromEntries(problem.priors.map(({ name, centre }) => {
      return [name, this.diagnostics.quantities.find((quantity) => quantity.name === name)?.median ?? centre];
    }));
  }

  /** The number of axes of x. */
  get dimension(): number {
    return this.problem.monitors.length;
  }

  /** The curve at other points, or its mean or total over regions. */
  predict(x: Questions, options: { level?: number } = {}): CurveEstimate {
    knownOptions(options, "predict", ["level"]);
    const level = probability(options.level ?? this.level, "`level`"), at = readQuestions(x, "x", this.dimension);
    return new CurveEstimate(at, this.#posterior.summarise(at, level), level);
  }

  /** Joint draws of the curve, one per row, from which follows the interval of a slope, a difference or a peak. */
  sample(x: Questions, options: SampleOptions = {}): Matrix {
    knownOptions(options, "sample", ["count", "random"]);
    const count = whole(options.count ?? 1, "`count`"), at = readQuestions(x, "x", this.dimension);
    checkSize(Math.max(count, at.length), at.length);
    return this.#posterior.sample(at, count, options.random ?? new Random());
  }

  /** Where each row's input really was, given its output and all the other rows. Axes count from 0. */
  trueInputs(axis = 0): TrueInputs {
    if (whole(axis, "axis", 0) >= this.dimension) {
      throw new InputError(`axis is ${axis}, and x has ${this.dimension}. Count them from 0.`);
    }
    const draws = this.#posterior.states.map(({ z }) => z[axis]);
    return new TrueInputs(this.problem.inputs.centre[axis].slice(), draws, this.level);
  }

  override tabulate(): TableData {
    const { notes, ...table } = super.tabulate();
    return { ...table, notes: [...notes!, ...this.warnings] };
  }
}

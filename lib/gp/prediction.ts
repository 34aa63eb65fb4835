import { caveatsOf, withCaveats } from "../base/caveats.ts";
import { probability } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { LOG_2PI, normalQuantile } from "../math/special.ts";
import { average } from "../math/statistics.ts";
import type { Measurement } from "../regions/measurement.ts";
import type { Moments } from "./inference.ts";
import type { Limits } from "./intervals.ts";

/** Means and variances, with the intervals of any probability unless the answers are normal. */
export interface Answers extends Moments {
  limits?(level: number): Limits;
}

/** Answers to a list of questions, on the data's scale. Shows as a table. */
export class Prediction extends Tabular {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  readonly sd: Float64Array;
  /** The ends of the central interval that holds the answer with probability `level`. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor(
    readonly measurements: readonly Measurement[],
    { mean, variance, limits }: Answers,
    readonly level: number = 0.95,
  ) {
    super();
    const z = -normalQuantile((1 - probability(level, "level")) / 2);
    const broken = mean.findIndex((value, i) => !Number.isFinite(value + variance[i]));
    if (broken >= 0) {
      throw new InputError(
        `The answer for ${measurements[broken]} overflows. Use units that bring the numbers nearer to 1.`,
      );
    }
    this.mean = mean;
    this.variance = variance;
    this.sd = variance.map(Math.sqrt);
    const ends = limits?.(level);
    this.lower = ends?.lower ?? mean.map((value, i) => value - z * this.sd[i]);
    this.upper = ends?.upper ?? mean.map((value, i) => value + z * this.sd[i]);
  }

  tabulate(): TableData {
    return withCaveats({
      columns: ["measurement", "mean", "sd", "lower", "upper"],
      rows: this.measurements.map((item, i) => [String(item), this.mean[i], this.sd[i], this.lower[i], this.upper[i]]),
      notes: [`Lower and upper bound a ${Number((100 * this.level).toPrecision(10))}% interval.`],
    }, caveatsOf(this));
  }
}

/** Each observation as predicted from all the others, noise included, and scores of those predictions. */
export class LeaveOneOut extends Prediction {
  /** The mean log density of the observed values. Higher is better. */
  readonly logScore: number;
  readonly rmse: number;
  /** The share of the observed values inside their intervals. */
  readonly coverage: number;

  constructor(measurements: readonly Measurement[], readonly observed: Float64Array, moments: Moments, level?: number) {
    super(measurements, moments, level);
    const squares = observed.map((value, i) => (value - this.mean[i]) ** 2);
    this.logScore =
      -average(squares.map((square, i) => square / this.variance[i] + Math.log(this.variance[i]) + LOG_2PI)) / 2;
    this.rmse = Math.sqrt(average(squares));
    this.coverage = average(observed.map((value, i) => Number(value >= this.lower[i] && value <= this.upper[i])));
  }

  override tabulate(): TableData {
    const { columns, rows, notes } = super.tabulate();
    const scores = `RMSE ${this.rmse.toPrecision(4)}, mean log density ${this.logScore.toPrecision(4)}, ` +
      `coverage ${Math.round(100 * this.coverage)}%.`;
    return withCaveats({
      title: "Leave-one-out",
      columns: [...columns, "observed"],
      rows: rows.map((row, i) => [...row, this.observed[i]]),
      notes: [...notes!, scores],
    }, caveatsOf(this));
  }
}

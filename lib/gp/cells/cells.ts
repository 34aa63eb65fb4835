import { caveatsOf, inherit, withCaveats } from "../../base/caveats.ts";
import { knownOptions, probability, whole } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type TableData, Tabular } from "../../base/tabular.ts";
import type { SampleOptions } from "../process.ts";
import { Matrix } from "../../linalg/mod.ts";
import { Random } from "../../math/random.ts";
import { median, quantiles } from "../../math/statistics.ts";
import type { Ensemble, Estimates } from "./ensemble.ts";
import { gather, type Sums } from "./sums.ts";

/** Fitted cells, as a method reports them: sums of cells, or ratios of those sums to known weights. */
export class Cells {
  /** The estimate of each cell's count or total. */
  readonly amounts: Float64Array;

  /**
   * @param weights What amounts are divided by, for rates and means.
   * @param adjust Applied in place to the estimate and to each draw.
   */
  constructor(
    readonly ensemble: Ensemble,
    readonly weights?: Float64Array,
    private readonly adjust?: (cells: Float64Array) => unknown,
  ) {
    this.amounts = ensemble.cells.slice();
    adjust?.(this.amounts);
  }

  #divider(targets: Sums): (amounts: Float64Array) => Float64Array {
    const weights = this.weights && gather(targets, this.weights);
    return (amounts) => weights ? amounts.map((amount, t) => amount / weights[t]) : amounts;
  }

  answer(targets: Sums, level: number): Estimates {
    const { estimate, lower, upper } = this.ensemble.answer(targets, level, this.amounts),
      divide = this.#divider(targets);
    if (![estimate, lower, upper].every((values) => values.every(Number.isFinite))) {
      throw new InputError("The estimates overflow. Use units that bring the values nearer to 1.");
    }
    return { estimate: divide(estimate), lower: divide(lower), upper: divide(upper) };
  }

  /** Joint draws of the targets, one per row. */
  sample(targets: Sums, options: SampleOptions): Matrix {
    knownOptions(options, "sample", ["count", "random"]);
    const draws = new Matrix(whole(options.count ?? 1, "count"), targets.count), divide = this.#divider(targets);
    for (let s = 0, random = options.random ?? new Random(); s < draws.rows; s++) {
      const cells = this.ensemble.draw(random);
      this.adjust?.(cells);
      draws.row(s).set(divide(gather(targets, cells)));
    }
    return draws;
  }
}

/** Options of `derive`. `count` is 1,000 by default. */
export interface DeriveOptions extends SampleOptions {
  level?: number;
}

/** Named figures of a set of values. */
export type Figures = (values: Float64Array) => Record<string, number>;

/** Figures derived from joint draws: the median of each, and its interval. Shows as a table. */
export class Derived extends Tabular {
  readonly figures: Record<string, { estimate: number; lower: number; upper: number }>;

  /** @internal */
  constructor(sample: (options: SampleOptions) => Matrix, figures: Figures, options: DeriveOptions) {
    super();
    knownOptions(options, "derive", ["count", "random", "level"]);
    const tail = (1 - probability(options.level ?? 0.95, "level")) / 2;
    const draws = sample({ count: options.count ?? 1000, random: options.random });
    inherit(this, draws);
    const results = Array.from({ length: draws.rows }, (_, s) => figures(draws.row(s)));
    if (typeof results[0] !== "object") {
      throw new InputError(`The function gave ${show(results[0])}. Return named figures, as in { share: … }.`);
    }
    this.figures = Object.fromEntries(
      Object.keys(results[0]).map((name) => {
        const values = results.map((result) => result[name]), [lower, upper] = quantiles(values, [tail, 1 - tail]);
        if (!values.every(Number.isFinite)) {
          throw new InputError(`"${name}" is not a finite number in some draws. Guard its divisions.`);
        }
        return [name, { estimate: median(values), lower, upper }];
      }),
    );
  }

  tabulate(): TableData {
    const rows = Object.entries(this.figures).map((
      [name, { estimate, lower, upper }],
    ) => [name, estimate, lower, upper]);
    return withCaveats({ columns: ["figure", "estimate", "lower", "upper"], rows }, caveatsOf(this));
  }
}

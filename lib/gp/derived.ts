import { caveatsOf, inherit, withCaveats } from "../base/caveats.ts";
import { knownOptions, probability } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import type { Matrix } from "../linalg/mod.ts";
import type { Random } from "../math/random.ts";
import { quantiles } from "../math/statistics.ts";

export interface SampleOptions {
  /** How many draws. 1 by default. */
  count?: number;
  /** Seeded with 0 by default, so that a call always gives the same draws. */
  random?: Random;
  /** With a likelihood of counts: draws the counts that occurred, and not their expected values. */
  realised?: boolean;
}

/** Options of `derive`. `count` is 1,000 by default. */
export interface DeriveOptions extends SampleOptions {
  level?: number;
}

/** Named figures of a set of values. */
export type Figures = (values: Float64Array) => Record<string, number>;

/** Named figures, each with its interval. Shows as a table. */
export class Derived extends Tabular {
  /** @internal */
  constructor(readonly figures: Record<string, { estimate: number; lower: number; upper: number }>) {
    super();
  }

  tabulate(): TableData {
    const rows = Object.entries(this.figures).map(([name, own]) => [name, own.estimate, own.lower, own.upper]);
    return withCaveats({ columns: ["figure", "estimate", "lower", "upper"], rows }, caveatsOf(this));
  }
}

/** The median and the interval of each figure, over joint draws. */
export function derive(sample: (options: SampleOptions) => Matrix, figures: Figures, options: DeriveOptions): Derived {
  knownOptions(options, "derive", ["count", "random", "level", "realised"]);
  const { level = 0.95, count = 1000, ...sampling } = options;
  const tail = (1 - probability(level, "level")) / 2;
  const draws = sample({ count, ...sampling });
  const results = Array.from({ length: draws.rows }, (_, s) => figures(draws.row(s)));
  if (typeof results[0] !== "object") {
    throw new InputError(`The function gave ${show(results[0])}. Return named figures, as in { share: … }.`);
  }
  const summaries = Object.keys(results[0]).map((name) => {
    const values = results.map((result) => result[name]);
    if (!values.every(Number.isFinite)) {
      throw new InputError(`"${name}" is not a finite number in some draws. Guard its divisions.`);
    }
    const [lower, estimate, upper] = quantiles(values, [tail, 0.5, 1 - tail]);
    return [name, { estimate, lower, upper }];
  });
  return inherit(new Derived(Object.fromEntries(summaries)), draws);
}

/** A regression on known step functions, as a kernel: k(x, y) = variance × Σₖ fₖ(x) fₖ(y). */
import { isList, knownOptions, numbers } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { scaled } from "../linalg/vectors.ts";
import { average, variance } from "../math/statistics.ts";
import type { Shapes } from "../regions/design.ts";
import type { Region } from "../regions/region.ts";
import { Steps, type StepsJSON } from "../regions/steps.ts";
import { Kernel, type KernelJSON, type Parameter, parameter, revalued, type Rows } from "./kernel.ts";
import { featureRows, withVariance } from "./rows.ts";

/** Named columns with one entry for each region: numbers, or the names of categories. */
export type Columns = Record<string, ArrayLike<number | string>>;

export interface CovariatesOptions {
  /** The prior variance of each coefficient. They share it, so learning it shrinks them together. */
  variance?: number;
  /** Whether numbers are centred and scaled to a standard deviation of 1. True by default. */
  standardise?: boolean;
}

/** One column of the regression. */
export interface Regressor {
  name: string;
  values: Float64Array;
  /** What the user's values were divided by. */
  scale: number;
}

/** More categories than this are names, and explain nothing. */
const MOST_CATEGORIES = 200;

export class Covariates extends Kernel {
  readonly name = "covariates";

  constructor(
    readonly steps: Steps,
    readonly labels: readonly Omit<Regressor, "values">[],
    readonly parameters: readonly Parameter[],
  ) {
    super();
  }

  static fromJSON(json: KernelJSON): Kernel {
    const variance = parameter("variance", "variance", json.variance as number);
    return new Covariates(Steps.fromJSON(json.steps as StepsJSON, "the covariates"), json.labels as [], [variance]);
  }

  with(values: ArrayLike<number>): Kernel {
    return new Covariates(this.steps, this.labels, revalued(this.parameters, values));
  }

  override features(shapes: Shapes): Float64Array[] {
    return this.steps.over(shapes).map((column) => scaled(column, Math.sqrt(this.parameters[0].value)));
  }

  rows(a: Shapes, b: Shapes): Rows {
    return withVariance(this.parameters[0].value, featureRows(this.steps.over(a), this.steps.over(b)));
  }

  toJSON(): KernelJSON {
    return { type: this.name, ...this.hyperparameters, labels: this.labels, steps: this.steps.toJSON() };
  }
}

/** The regression on some columns with one value for each shape. */
export function regressionOn(shapes: Shapes, columns: Record<string, Float64Array>): Kernel {
  const labels = Object.keys(columns).map((name) => ({ name, scale: 1 }));
  const steps = new Steps(shapes, Object.values(columns), "the covariates");
  return new Covariates(steps, labels, [parameter("variance", "variance", 1)]);
}

/** A regressor for each column of numbers, and an indicator for each category of the others. */
export function regressorsOf(columns: Columns, standardise: boolean): Regressor[] {
  if (typeof columns !== "object" || columns === null || isList(columns) || Object.keys(columns).length === 0) {
    throw new InputError(`The covariates are ${show(columns)}. Give named columns, as in { slope: [0.1, 0.4] }.`);
  }
  return Object.entries(columns).flatMap(([name, column]): Regressor[] => {
    const entries = isList(column) ? Array.from(column) : [];
    if (entries.length === 0 || !entries.every((entry) => typeof entry === "string")) {
      const values = numbers(column, `The covariate ${show(name)}`);
      if (!standardise) return [{ name, values, scale: 1 }];
      const centre = average(values);
      const scale = Math.sqrt(variance(values)) || 1;
      return [{ name, values: values.map((value) => (value - centre) / scale), scale }];
    }
    const categories = [...new Set(entries)].sort();
    if (categories.length > MOST_CATEGORIES) {
      throw new InputError(
        `The covariate ${show(name)} has ${categories.length} categories, and the limit is ${MOST_CATEGORIES}. ` +
          `Merge some, or give numbers as numbers.`,
      );
    }
    return categories.map((category) => ({
      name: `${name} = ${category}`,
      values: Float64Array.from(entries, (entry) => Number(entry === category)),
      scale: 1,
    }));
  });
}

/**
 * A regression on quantities that are known for each of some regions. `effects()` of the posterior reports it.
 *
 * ```ts
 * import { covariates, interval } from "unbin";
 * covariates([interval(0, 1), interval(1, 2), interval(2, 3)], { rain: [3, 9, 4], day: ["work", "work", "rest"] });
 * ```
 */
export function covariates(regions: readonly Region[], columns: Columns, options: CovariatesOptions = {}): Kernel {
  knownOptions(options, "covariates", ["variance", "standardise"]);
  const regressors = regressorsOf(columns, options.standardise ?? true);
  const steps = Steps.on(regions, regressors.map(({ values }) => values), "the covariates");
  const labels = regressors.map(({ name, scale }) => ({ name, scale }));
  return new Covariates(steps, labels, [parameter("variance", "variance", options.variance)]);
}

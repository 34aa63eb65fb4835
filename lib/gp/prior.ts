import { finite, knownOptions, oneOf, whole } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";
import { covariance, variances } from "../kernels/covariance.ts";
import { checkKernel, type Kernel } from "../kernels/kernel.ts";
import type { Matrix } from "../linalg/mod.ts";
import { type Design, designOf } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import type { Moments } from "./inference.ts";
import { type Model, observe } from "./model.ts";
import { conditioned, type ConditionOptions, type Posterior } from "./posterior.ts";
import { Process } from "./process.ts";

export interface GpOptions {
  /** The function's constant mean, 0 by default. "estimate" learns it, and carries its uncertainty into predictions. */
  mean?: number | "estimate";
  /** By default the solver is chosen from the data's size and structure. "dense" insists on the plain exact one. */
  solver?: "auto" | "dense";
  /** Makes the model sparse (FITC), with these inducing measurements, or with so many points spread over the data. */
  inducing?: number | readonly Measurement[];
}

const MOST_INDUCING = 5000;

/** A Gaussian process that has seen no data. */
export class Prior extends Process {
  /** @internal */
  constructor(model: Model) {
    super(model);
  }

  protected means({ mass }: Design): Float64Array {
    const { mean } = this.model;
    if (mean !== "estimate") return mass.map((value) => value * mean);
    throw new InputError(
      `A prior with mean: "estimate" has no mean to predict yet. Condition it on data, or give a number.`,
    );
  }

  protected moments(questions: Design): Moments {
    return { mean: this.means(questions), variance: variances(this.kernel, questions)[0].map((v) => Math.max(0, v)) };
  }

  protected covariances(a: Design, b: Design): Matrix {
    return covariance(this.kernel, a, b);
  }

  /** The posterior given these values, at the prior's own hyperparameters. `fit` learns them instead. */
  condition(
    measurements: readonly Measurement[],
    values: ArrayLike<number>,
    options: ConditionOptions = {},
  ): Posterior {
    knownOptions(options, "condition", ["noise", "nonNegative"]);
    return conditioned(this.model, observe(measurements, values, options.noise ?? 0), options.nonNegative);
  }

  tabulate(): TableData {
    const { columns, rows } = this.kernel.tabulate();
    return {
      title: `Gaussian process prior (${this.kernel.name})`,
      columns,
      rows: [...rows, ["mean", this.model.mean]],
    };
  }
}

/**
 * A Gaussian process prior.
 *
 * ```ts
 * import { at, eq, gp, interval, total } from "unbin";
 * const posterior = gp(eq({ lengthscale: 5 })).condition([total(interval(0, 10))], [12], { noise: 0.1 });
 * posterior.predict([at(3)]);
 * ```
 */
export function gp(kernel: Kernel, options: GpOptions = {}): Prior {
  checkKernel(kernel, "The first argument of gp");
  knownOptions(options, "gp", ["mean", "solver", "inducing"]);
  const { mean = 0, inducing } = options, solver = oneOf(options.solver ?? "auto", "solver", ["auto", "dense"]);
  if (typeof mean === "string") oneOf(mean, "mean, if not a number,", ["estimate"]);
  else finite(mean, "mean");
  if (inducing !== undefined) {
    const count = typeof inducing === "number" ? inducing : designOf(inducing, "inducing").size;
    if (whole(count, "The number of inducing points") > MOST_INDUCING) {
      throw new InputError(`${count} inducing points are over the limit of ${MOST_INDUCING}. Give fewer.`);
    }
    if (solver === "dense") {
      throw new InputError(`solver: "dense" and inducing contradict each other. Give one of them.`);
    }
  }
  return new Prior({ kernel, mean, solver, inducing: typeof inducing === "object" ? inducing.slice() : inducing });
}

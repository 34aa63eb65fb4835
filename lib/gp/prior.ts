import { finite, knownOptions, nonNegative, numbers, oneOf, positive, whole } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";
import { covariance, variances } from "../kernels/covariance.ts";
import { checkKernel, type Kernel } from "../kernels/kernel.ts";
import type { Matrix } from "../linalg/mod.ts";
import type { Random } from "../math/random.ts";
import { type Design, designOf } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import { type StepFunction, Steps } from "../regions/steps.ts";
import { checkLikelihood } from "./likelihood.ts";
import { constrained, refuseLikelihood } from "./members/gaussian.ts";
import { LinkedMember, refuseConstraint } from "./members/linked.ts";
import type { Evidence, Member } from "./members/member.ts";
import { Mixture } from "./members/mixture.ts";
import { type Data, type Model, needsCells, observe, type OffsetFunction } from "./model.ts";
import { CONDITION_OPTIONS, type ConditionOptions, Posterior } from "./posterior.ts";
import type { Answers } from "./prediction.ts";
import { emptyProblem } from "./problem.ts";
import { Process } from "./process.ts";

export interface GpOptions {
  /** The function's constant mean, 0 by default. "estimate" learns it, and carries its uncertainty into predictions. */
  mean?: number | "estimate";
  /**
   * By default the solver is chosen from the data's size and structure. "dense" insists on the plain exact one. "sparse"
   * cuts the regions into cells, and gives each Matérn or EQ term a sparse precision, which suits large maps.
   */
  solver?: "auto" | "dense" | "sparse";
  /** Makes the model sparse (FITC), with these inducing measurements, or with so many points spread over the data. */
  inducing?: number | readonly Measurement[];
  /** Makes the function exp(η), or the logistic function of η. The kernel and `mean` then describe η. */
  link?: "log" | "logit";
  /** A known factor of the function, such as the population at risk per unit of x: a number, steps or a function. */
  offset?: number | StepFunction | OffsetFunction;
  /** With a link or an offset, regions are cut into cells no wider than this, or these. By default an eighth of a region. */
  cellWidth?: number | readonly number[];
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

  protected moments(questions: Design): Answers {
    return { mean: this.means(questions), variance: variances(this.kernel, questions)[0].map((v) => Math.max(0, v)) };
  }

  protected covariances(a: Design, b: Design): Matrix {
    return covariance(this.kernel, a, b);
  }

  protected member(data: Data, { likelihood, nonNegative }: Evidence): Member {
    refuseLikelihood(likelihood);
    return constrained(this.model, data, nonNegative);
  }

  /** The posterior given these values, at the prior's own hyperparameters. `fit` learns them instead. */
  condition(
    measurements: readonly Measurement[],
    values: ArrayLike<number>,
    options: ConditionOptions = {},
  ): Posterior {
    knownOptions(options, "condition", CONDITION_OPTIONS);
    const data = observe(measurements, values, options.noise ?? 0);
    return new Posterior(
      Mixture.of(this.member(data, { ...options, likelihood: checkLikelihood(options.likelihood) })),
    );
  }

  tabulate(): TableData {
    const { columns, rows } = this.kernel.tabulate();
    return {
      title: `Gaussian process prior (${this.kernel.name})`,
      columns,
      rows: [...rows, ["mean", this.model.mean], ...this.model.link ? [["link", this.model.link]] : []],
    };
  }
}

/** A prior with a link or an offset. It answers as the posterior of no data. */
class LinkedPrior extends Prior {
  #unconditioned(questions: Design): Mixture {
    if (this.model.mean === "estimate") super.means(questions);
    const values = Float64Array.from(this.kernel.parameters, ({ value }) => value);
    return Mixture.of(LinkedMember.at(emptyProblem(this.model, questions), values));
  }

  protected override means(design: Design): Float64Array {
    return this.#unconditioned(design).means({ design });
  }

  protected override moments(design: Design): Answers {
    return this.#unconditioned(design).answers({ design });
  }

  protected override covariances(a: Design, b: Design): Matrix {
    return this.#unconditioned(a).covariance(a, b);
  }

  protected override draws(design: Design, count: number, random: Random): Matrix {
    return this.#unconditioned(design).draws({ design }, count, random);
  }

  protected override member(data: Data, { likelihood, nonNegative }: Evidence): Member {
    refuseConstraint(nonNegative);
    const problem = emptyProblem(this.model, data.design).withData(data, likelihood);
    return LinkedMember.at(problem, Float64Array.from(problem.parameters, ({ value }) => value));
  }
}

function checkOffset(offset: GpOptions["offset"]): Model["offset"] {
  if (offset === undefined || typeof offset === "function") return offset;
  if (typeof offset !== "object") return positive(offset, "`offset`");
  knownOptions(offset, "`offset`", ["regions", "values"]);
  return Steps.on(offset.regions, [numbers(offset.values, "The values of `offset`", nonNegative)], "the offset");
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
  knownOptions(options, "gp", ["mean", "solver", "inducing", "link", "offset", "cellWidth"]);
  const { mean = 0, inducing } = options,
    solver = oneOf(options.solver ?? "auto", "solver", ["auto", "dense", "sparse"]);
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
  const model: Model = { kernel, mean, solver, inducing: typeof inducing === "object" ? inducing.slice() : inducing };
  if (options.link !== undefined) model.link = oneOf(options.link, "`link`", ["log", "logit"] as const);
  if (options.offset !== undefined) model.offset = checkOffset(options.offset);
  if (!needsCells(model)) return new Prior(model);
  if (inducing !== undefined) {
    throw new InputError(
      "`inducing` is for a prior with no link, offset or sparse solver. Leave it out, and raise `cellWidth`.",
    );
  }
  return new LinkedPrior({ ...model, cellWidth: options.cellWidth });
}

import { caveatNotes, caveatsOf, inherit, withCaveats } from "../base/caveats.ts";
import { knownOptions } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";
import type { Matrix } from "../linalg/mod.ts";
import type { Design } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import { NonNegative, type NonNegativeOptions, type Virtual } from "./constraint.ts";
import { Inference, type Moments } from "./inference.ts";
import { type Data, join, type Model, type Observations, observe } from "./model.ts";
import { LeaveOneOut } from "./prediction.ts";
import { Process } from "./process.ts";
import type { PropagationReport } from "./propagation.ts";
import { type ModelJSON, modelToJSON, type Search } from "./saved.ts";
import { choosePath } from "./solvers/choose.ts";
import type { Path } from "./solvers/solver.ts";

export interface ConditionOptions {
  /** The known noise variance: one, or one per value. */
  noise?: number | ArrayLike<number>;
  /** Keeps the function from going negative, by expectation propagation. */
  nonNegative?: boolean | NonNegativeOptions;
}

/** How a posterior was computed, and whether to trust it. */
export interface Report {
  solver: Path["name"];
  /** False if the search for hyperparameters, or expectation propagation, stopped short. */
  converged: boolean;
  /** The share of each observation's variance that was added to it to make the covariance positive definite. */
  jitter: number;
  /** Present under a non-negative constraint. */
  propagation?: PropagationReport;
  /** Everything that deserves a second look, in sentences. */
  warnings: string[];
}

/** A Gaussian process that has seen data. Shows as a summary table. */
export class Posterior extends Process {
  /** What was observed, with each value's whole noise variance. */
  readonly data: Observations;
  readonly logMarginalLikelihood: number;
  readonly report: Report;
  /** @internal */
  readonly inference: Inference;
  readonly #data: Data;
  readonly #virtual?: Virtual;
  readonly #search?: Search;

  /** @internal */
  constructor(
    model: Model,
    data: Data,
    { virtual, search, path }: { virtual?: Virtual; search?: Search; path?: Path } = {},
  ) {
    super(model, data.design.shapes.axes.length);
    const all = join(data, virtual), { measurements, values, noise } = data;
    path ??= choosePath(model, all.design, [all.noise]);
    this.inference = new Inference(path.factor(model.kernel, all.noise), model.mean, all);
    this.data = { measurements, values, noise };
    inherit(this, values);
    [this.#data, this.#virtual, this.#search] = [data, virtual, search];
    this.logMarginalLikelihood = this.inference.logLikelihood() + (virtual?.offset ?? 0);
    if (!Number.isFinite(this.logMarginalLikelihood)) {
      throw new InputError("The likelihood overflows. Give the kernel a variance that suits the values, or use fit.");
    }
    const { solver } = this.inference, propagation = virtual?.report;
    const warnings = [
      ...caveatNotes(this),
      ...search?.warnings ?? [],
      solver.jitter > 0 && `The covariance was singular, so a jitter of ${solver.jitter} of each variance was added. ` +
        `Some observations repeat or nearly determine others: allow some noise.`,
      propagation?.converged === false &&
      `Expectation propagation had not converged after ${propagation.sweeps} sweeps. ` +
        `Raise damping, softness or maxSweeps.`,
      solver.approximation?.(),
    ].filter((warning) => typeof warning === "string");
    const converged = (search?.converged ?? true) && (propagation?.converged ?? true);
    this.report = {
      solver: path.name,
      converged,
      jitter: solver.jitter,
      ...propagation && { propagation },
      warnings: [...new Set(warnings)],
    };
  }

  /** The kernel's hyperparameters, with the shared noise variance if `fit` had one, and the mean unless it is zero. */
  get hyperparameters(): Record<string, number> {
    return {
      ...this.kernel.hyperparameters,
      ...this.#search?.noise,
      ...this.model.mean !== 0 && { mean: this.inference.level },
    };
  }

  /** The points that carry a non-negative constraint. */
  get virtualPoints(): readonly Measurement[] {
    return this.#virtual?.measurements ?? [];
  }

  protected means(questions: Design): Float64Array {
    return this.inference.mean(questions);
  }

  protected moments(questions: Design): Moments {
    return this.inference.moments(questions);
  }

  protected covariances(a: Design, b: Design): Matrix {
    return this.inference.covariance(a, b);
  }

  /**
   * The posterior after more data, at the same hyperparameters. The sites of a non-negative constraint stay as they are,
   * unless `nonNegative` is given again.
   */
  condition(
    measurements: readonly Measurement[],
    values: ArrayLike<number>,
    options: ConditionOptions = {},
  ): Posterior {
    knownOptions(options, "condition", ["noise", "nonNegative"]);
    const data = join(this.#data, observe(measurements, values, options.noise ?? 0, this.dimension));
    if (options.nonNegative !== undefined) return conditioned(this.model, data, options.nonNegative);
    return new Posterior(this.model, data, { virtual: this.#virtual });
  }

  /** Each observation as predicted from the others, in closed form and at the same hyperparameters. */
  leaveOneOut(options: { level?: number } = {}): LeaveOneOut {
    knownOptions(options, "leaveOneOut", ["level"]);
    const { measurements, values } = this.data;
    if (this.inference.freedom === 0) {
      throw new InputError(
        "Leaving out the only observation leaves nothing to estimate the mean from. Give two or more.",
      );
    }
    return inherit(new LeaveOneOut(measurements, values, this.inference.leaveOneOut(values), options.level), this);
  }

  /** The model and its data as versioned plain data. `modelFromJSON` reads it back. */
  toJSON(): ModelJSON {
    return modelToJSON({ model: this.model, data: this.data, virtual: this.#virtual, search: this.#search });
  }

  tabulate(): TableData {
    return withCaveats({
      title: `Gaussian process posterior (${this.kernel.name})`,
      columns: ["quantity", "value"],
      rows: [
        ...Object.entries(this.hyperparameters),
        ["log marginal likelihood", this.logMarginalLikelihood],
        ["observations", this.data.values.length],
        ...this.#virtual ? [["virtual points", this.virtualPoints.length]] : [],
        ["solver", this.report.solver],
      ],
      notes: this.report.warnings,
    }, caveatsOf(this));
  }
}

/** Conditions a model on data, under a constraint if one is asked for. */
export function conditioned(model: Model, data: Data, nonNegative: ConditionOptions["nonNegative"]): Posterior {
  const plain = new Posterior(model, data);
  if (!nonNegative) return plain;
  const constraint = new NonNegative(nonNegative, data);
  const impose = (): Posterior => new Posterior(model, data, { virtual: constraint.approximate(plain.inference) });
  let posterior = constraint.points.length ? impose() : plain;
  while (constraint.place(posterior.inference)) posterior = impose();
  return posterior;
}

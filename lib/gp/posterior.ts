import { caveatNotes, caveatsOf, inherit, withCaveats } from "../base/caveats.ts";
import { knownOptions, probability } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";
import { summands } from "../kernels/composite.ts";
import type { Kernel } from "../kernels/kernel.ts";
import type { Matrix } from "../linalg/mod.ts";
import type { Random } from "../math/random.ts";
import type { Design } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import type { NonNegativeOptions } from "./constraint.ts";
import type { Derived } from "./derived.ts";
import { effectsOf } from "./effects.ts";
import type { Inference } from "./inference.ts";
import { pooled } from "./intervals.ts";
import { checkLikelihood, type Likelihood } from "./likelihood.ts";
import { GaussianMember } from "./members/gaussian.ts";
import { LinkedMember } from "./members/linked.ts";
import type { Member } from "./members/member.ts";
import type { Mixture } from "./members/mixture.ts";
import { type Observations, observe } from "./model.ts";
import { type Answers, LeaveOneOut } from "./prediction.ts";
import { Process } from "./process.ts";
import type { PropagationReport } from "./propagation.ts";
import { type ModelJSON, modelToJSON, type Search } from "./saved.ts";
import type { Path } from "./solvers/solver.ts";

export interface ConditionOptions {
  /** The known noise variance: one, or one per value. */
  noise?: number | ArrayLike<number>;
  /** Keeps the function from going negative, by expectation propagation. */
  nonNegative?: boolean | NonNegativeOptions;
  /** `poisson()` or `binomial({ trials })`, for values that are counts. By default they are the measurements plus noise. */
  likelihood?: Likelihood;
}

export const CONDITION_OPTIONS: readonly (keyof ConditionOptions)[] = ["noise", "nonNegative", "likelihood"];

/** How a posterior was computed, and whether to trust it. */
export interface Report {
  solver: Path["name"];
  /** False if the search for hyperparameters or for the mode, or expectation propagation, stopped short. */
  converged: boolean;
  /** The share of each observation's variance that was added to it to make the covariance positive definite. */
  jitter: number;
  /** Present under a non-negative constraint. */
  propagation?: PropagationReport;
  /** Everything that deserves a second look, in sentences. */
  warnings: string[];
}

/** A process that has seen data: one model, or an average over several. Shows as a summary table. */
export class Posterior extends Process {
  /** The log probability of the data. For an average, that is over its hyperparameters too. */
  readonly logMarginalLikelihood: number;
  readonly report: Report;
  readonly #search?: Search;

  /** @internal */
  constructor(/** @internal */ readonly mixture: Mixture, search?: Search) {
    const { leader } = mixture;
    super(leader.model, leader.dimension);
    this.#search = search;
    inherit(this, leader instanceof LinkedMember ? leader.problem.rows.values : leader.data.values);
    this.logMarginalLikelihood = search?.logEvidence ?? leader.logEvidence;
    if (!Number.isFinite(this.logMarginalLikelihood)) {
      throw new InputError("The likelihood overflows. Give the kernel a variance that suits the values, or use fit.");
    }
    const { solver, jitter, converged, propagation, warnings } = leader.diagnostics;
    this.report = {
      solver,
      converged: converged && (search?.converged ?? true),
      jitter,
      ...propagation && { propagation },
      warnings: [...new Set([...caveatNotes(this), ...search?.warnings ?? [], ...warnings])],
    };
  }

  /** What was observed, with each value's noise variance. */
  get data(): Observations {
    const { measurements, values, noise } = this.mixture.leader.data;
    return { measurements, values, noise };
  }

  /** The Gaussian inference of a model without a link. @internal */
  get inference(): Inference {
    return (this.mixture.leader as GaussianMember).inference;
  }

  /**
   * The kernel's hyperparameters, with the shared noise variance if `fit` had one, and the mean unless it is zero. An
   * average gives their geometric means.
   */
  get hyperparameters(): Record<string, number> {
    const parts = this.mixture.each((member) => member.hyperparameters);
    if (parts.length === 1) return parts[0].item;
    return Object.fromEntries([...new Set(parts.flatMap(({ item }) => Object.keys(item)))].map((name) => {
      const own = parts.filter(({ item }) => name in item);
      const mean = (of: (value: number) => number): number =>
        own.reduce((sum, { weight, item }) => sum + weight * of(item[name]), 0) /
        own.reduce((sum, { weight }) => sum + weight, 0);
      return [name, name === "mean" ? mean(Number) : Math.exp(mean(Math.log))];
    }));
  }

  /** The parts of the kernel's sum, by name. `refit` changes them. */
  get terms(): Record<string, Kernel> {
    const kernelOf = (member: Member): Kernel =>
      member instanceof LinkedMember ? member.problem.model.kernel : member.model.kernel;
    const kernels = new Set([...this.mixture.members.map(({ item }) => item), this.mixture.leader].map(kernelOf));
    return Object.fromEntries([...kernels].flatMap(summands).map((part) => [part.name, part]));
  }

  /** The points that carry a non-negative constraint. */
  get virtualPoints(): readonly Measurement[] {
    const { leader } = this.mixture;
    return (leader instanceof GaussianMember && leader.parts.virtual?.measurements) || [];
  }

  protected means(design: Design, realised?: boolean): Float64Array {
    return this.mixture.means({ design, realised });
  }

  protected moments(design: Design, realised?: boolean): Answers {
    return this.mixture.answers({ design, realised });
  }

  protected covariances(a: Design, b: Design): Matrix {
    return this.mixture.covariance(a, b);
  }

  protected override draws(design: Design, count: number, random: Random, realised?: boolean): Matrix {
    return this.mixture.draws({ design, realised }, count, random);
  }

  /**
   * The posterior after more data, at the same hyperparameters. A value with no noise and no likelihood then holds
   * exactly. The sites of a non-negative constraint stay as they are, unless `nonNegative` is given again.
   */
  condition(
    measurements: readonly Measurement[],
    values: ArrayLike<number>,
    options: ConditionOptions = {},
  ): Posterior {
    knownOptions(options, "condition", CONDITION_OPTIONS);
    const data = observe(measurements, values, options.noise ?? 0, this.dimension);
    const evidence = { likelihood: checkLikelihood(options.likelihood), nonNegative: options.nonNegative };
    const { mixture, logEvidence } = this.mixture.condition(data, evidence);
    if (this.#search?.logEvidence === undefined) return new Posterior(mixture);
    return new Posterior(mixture, { ...this.#search, logEvidence: this.#search.logEvidence + logEvidence });
  }

  /** Each observation as predicted from the others, in closed form and at the same hyperparameters. */
  leaveOneOut(options: { level?: number } = {}): LeaveOneOut {
    knownOptions(options, "leaveOneOut", ["level"]);
    const { measurements, values } = this.data;
    const moments = pooled(this.mixture.each((member) => member.leaveOneOut()));
    return inherit(new LeaveOneOut(measurements, values, moments, options.level), this);
  }

  /** The coefficient of each covariate, on the link's scale and per unit of the covariate, with its interval. */
  effects(options: { level?: number } = {}): Derived {
    knownOptions(options, "effects", ["level"]);
    return inherit(effectsOf(this.mixture, probability(options.level ?? 0.95, "level")), this);
  }

  /** The model and its data as versioned plain data. `modelFromJSON` reads it back. */
  toJSON(): ModelJSON {
    return modelToJSON(this.mixture, this.#search);
  }

  tabulate(): TableData {
    const { length } = this.mixture.members;
    return withCaveats({
      title: `Gaussian process posterior (${this.kernel.name})`,
      columns: ["quantity", "value"],
      rows: [
        ...Object.entries(this.hyperparameters),
        ["log marginal likelihood", this.logMarginalLikelihood],
        ["observations", this.data.values.length],
        ...this.model.link ? [["link", this.model.link]] : [],
        ...length > 1 ? [["models averaged", length]] : [],
        ...this.virtualPoints.length ? [["virtual points", this.virtualPoints.length]] : [],
        ["solver", this.report.solver],
      ],
      notes: this.report.warnings,
    }, caveatsOf(this));
  }
}

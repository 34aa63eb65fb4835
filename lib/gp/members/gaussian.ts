/** The member without a link: exact integrals over the regions, through whichever solver suits them. */
import { InputError } from "../../base/errors.ts";
import { type Matrix, vector } from "../../linalg/mod.ts";
import type { Random } from "../../math/random.ts";
import { type Design, type Shapes, sumShapes } from "../../regions/design.ts";
import { NonNegative, type Virtual } from "../constraint.ts";
import { Inference, type Moments } from "../inference.ts";
import { type Data, join, type Model } from "../model.ts";
import { drawMeasurements } from "../process.ts";
import { choosePath } from "../solvers/choose.ts";
import type { Path } from "../solvers/solver.ts";
import { type Diagnostics, type Evidence, jitterWarning, type Member, type Questions, withLevel } from "./member.ts";

export interface GaussianParts {
  /** The sites of a non-negative constraint. */
  virtual?: Virtual;
  path?: Path;
  /** The shared noise variances that were learned, by name. They are already part of the data's noise. */
  noise?: Record<string, number>;
}

function designIn(questions: Questions): Design {
  return (questions as { design: Design }).design;
}

export class GaussianMember implements Member {
  readonly inference: Inference;
  readonly logEvidence: number;
  readonly diagnostics: Diagnostics;
  readonly #all: Data;

  constructor(readonly model: Model, readonly data: Data, readonly parts: GaussianParts = {}) {
    const all = this.#all = join(data, parts.virtual);
    const path = parts.path ?? choosePath(model, all.design, [all.noise]);
    const solver = path.factor(model.kernel, all.noise);
    this.inference = new Inference(solver, model.mean, all);
    this.logEvidence = this.inference.logLikelihood() + (parts.virtual?.offset ?? 0);
    const propagation = parts.virtual?.report;
    const warnings = [
      ...jitterWarning(solver.jitter),
      propagation?.converged === false &&
      `Expectation propagation had not converged after ${propagation.sweeps} sweeps. ` +
        `Raise damping, softness or maxSweeps.`,
      solver.approximation?.(),
    ].filter((warning) => typeof warning === "string");
    const converged = propagation?.converged ?? true;
    this.diagnostics = { solver: path.name, jitter: solver.jitter, converged, propagation, warnings };
  }

  get dimension(): number {
    return this.data.design.shapes.axes.length;
  }

  get hyperparameters(): Record<string, number> {
    return withLevel(this.model.kernel, this.parts.noise ?? {}, this.model, this.inference.level);
  }

  means(questions: Questions): Float64Array {
    return this.inference.mean(designIn(questions));
  }

  marginals(questions: Questions): Moments {
    return this.inference.moments(designIn(questions));
  }

  covariance(a: Questions, b: Questions): Matrix {
    return this.inference.covariance(designIn(a), designIn(b));
  }

  draws(questions: Questions, count: number, random: Random): Matrix {
    const { inference } = this;
    const normal = (unit: Design): [Float64Array, Matrix] => [inference.mean(unit), inference.covariance(unit, unit)];
    return drawMeasurements(designIn(questions), normal, count, random);
  }

  /** The sites of a non-negative constraint stay as they are, unless it is asked for again. */
  condition(more: Data, { likelihood, nonNegative }: Evidence): Member {
    refuseLikelihood(likelihood);
    const data = join(this.data, more);
    if (nonNegative !== undefined) return constrained(this.model, data, nonNegative);
    return new GaussianMember(this.model, data, { virtual: this.parts.virtual });
  }

  leaveOneOut(): Moments {
    if (this.inference.freedom === 0) refuseLeavingOut();
    return this.inference.leaveOneOut(this.data.values);
  }

  coefficients(functions: (shapes: Shapes) => readonly Float64Array[], variance: number): Moments {
    const { design } = this.#all;
    const each = functions(design.shapes).map((means) =>
      this.inference.coefficient(variance, sumShapes(design, means))
    );
    return { mean: vector(each.length, (k) => each[k].mean), variance: vector(each.length, (k) => each[k].variance) };
  }
}

export function refuseLeavingOut(): never {
  throw new InputError("Leaving out the only observation leaves nothing to estimate the mean from. Give two or more.");
}

export function refuseLikelihood(likelihood: Evidence["likelihood"]): void {
  if (!likelihood) return;
  const link = likelihood.name === "poisson" ? "log" : "logit";
  throw new InputError(
    `The likelihood ${likelihood.name} needs a prior with \`link: "${link}"\`. Give gp that option.`,
  );
}

/** Conditions a model on data, under a constraint if one is asked for. */
export function constrained(model: Model, data: Data, nonNegative: Evidence["nonNegative"]): GaussianMember {
  const plain = new GaussianMember(model, data);
  if (!nonNegative) return plain;
  const constraint = new NonNegative(nonNegative, data);
  const impose = (): GaussianMember =>
    new GaussianMember(model, data, { virtual: constraint.approximate(plain.inference) });
  let member = constraint.points.length ? impose() : plain;
  while (constraint.place(member.inference)) member = impose();
  return member;
}

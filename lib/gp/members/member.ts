/** A posterior is a mixture of members: one for each choice of prior and hyperparameters that it averages over. */
import type { OnProgress } from "../../base/work.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import type { Matrix } from "../../linalg/mod.ts";
import type { Sums } from "../../linalg/sums.ts";
import type { Random } from "../../math/random.ts";
import type { Design, Shapes } from "../../regions/design.ts";
import type { NonNegativeOptions } from "../constraint.ts";
import type { Moments } from "../inference.ts";
import type { Likelihood } from "../likelihood.ts";
import type { Data, Model, Observations } from "../model.ts";
import type { PropagationReport } from "../propagation.ts";
import type { Path } from "../solvers/solver.ts";

/** Measurements, or sums of the amounts in the model's own cells. */
export type Questions = ({ design: Design } | { sums: Sums }) & {
  /** Whether they are about the counts that occurred, and not their expected values. */
  realised?: boolean;
  /** Told how far a slow answer has come. */
  onProgress?: OnProgress;
};

/** One member's answers. They are normal unless it gives their quantiles. */
export interface Marginals extends Moments {
  /** The quantile of answer t at the normal score z. */
  quantile?(t: number, z: number): number;
  /** For counts: the least and the most that each can be, and the probability that they are whole numbers. */
  counts?: { least: Float64Array; most: Float64Array; whole: number; noisiness: number };
}

/** How more data arose, and what else is known. */
export interface Evidence {
  likelihood?: Likelihood;
  nonNegative?: boolean | NonNegativeOptions;
}

/** How a member was computed. */
export interface Diagnostics {
  solver: Path["name"];
  jitter: number;
  converged: boolean;
  propagation?: PropagationReport;
  warnings: string[];
}

export interface Member {
  /** The prior, at this member's hyperparameters. */
  readonly model: Model;
  readonly dimension: number;
  readonly hyperparameters: Record<string, number>;
  readonly logEvidence: number;
  readonly data: Observations;
  readonly diagnostics: Diagnostics;
  means(questions: Questions): Float64Array;
  marginals(questions: Questions): Marginals;
  covariance(a: Questions, b: Questions): Matrix;
  /** Joint draws, one per row. */
  draws(questions: Questions, count: number, random: Random): Matrix;
  condition(data: Data, evidence: Evidence): Member;
  /** Each observation as predicted from the others. */
  leaveOneOut(): Moments;
  /** The posterior of the coefficients of some functions that the kernel holds with this prior variance. */
  coefficients(functions: (shapes: Shapes) => readonly Float64Array[], variance: number): Moments;
}

export interface Weighted<Item> {
  weight: number;
  item: Item;
}

/** The hyperparameters of a kernel, with the constant mean unless it is zero. */
export function withLevel(kernel: Kernel, others: object, model: Model, level: number): Record<string, number> {
  return { ...kernel.hyperparameters, ...others, ...model.mean !== 0 && { mean: level } };
}

export function jitterWarning(jitter: number): string[] {
  if (jitter === 0) return [];
  return [
    `The covariance was singular, so a jitter of ${jitter} of each variance was added. ` +
    `Some observations repeat or nearly determine others: allow some noise.`,
  ];
}

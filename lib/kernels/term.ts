import { knownOptions, nonNegative, positive } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { Shapes } from "../regions/design.ts";
import { checkKernel, Kernel, type KernelJSON, type Parameter, revalued, type Rows } from "./kernel.ts";
import { withVariance } from "./rows.ts";

export interface TermOptions {
  /** The prior's median for the standard deviation that multiplies the kernel. 1 by default. */
  sd?: number;
  /** The standard deviation of its log: 0.7 allows about a factor of two either way. 0, the default, holds it. */
  spread?: number;
}

/** A kernel of fixed shape, times a variance that has a prior. */
export class Term extends Kernel {
  constructor(
    readonly name: string,
    readonly shape: Kernel,
    readonly parameters: readonly Parameter[],
    readonly isUnseen = false,
  ) {
    super();
  }

  override get portable(): boolean {
    return this.shape.portable;
  }

  override get stationary(): boolean {
    return this.shape.stationary;
  }

  with(values: ArrayLike<number>): Kernel {
    return new Term(this.name, this.shape, revalued(this.parameters, values), this.isUnseen);
  }

  rows(a: Shapes, b: Shapes): Rows {
    const rows = this.shape.rows(a, b);
    return withVariance(this.parameters[0].value, (i, count, values) => rows(i, count, values));
  }

  toJSON(): KernelJSON {
    const [{ value, prior }] = this.parameters;
    const belief = { sd: Math.sqrt(prior!.median), spread: prior!.spread / 2 };
    return {
      type: "term",
      name: this.name,
      parts: [this.shape.toJSON()],
      variance: value,
      ...belief,
      ...this.isUnseen && { unseen: true },
    };
  }
}

/**
 * A named term of a sum. Its kernel keeps its own lengthscales. Only its size is learned, under the prior that `sd` and
 * `spread` state, which is what a few totals can tell.
 *
 * ```ts
 * import { constant, kernelSum, matern52, term } from "unbin";
 * kernelSum([term("level", constant(), { sd: 5 }), term("smooth", matern52({ lengthscale: 20 }), { sd: 0.5, spread: 1 })]);
 * ```
 */
export function term(name: string, kernel: Kernel, options: TermOptions = {}): Kernel {
  if (typeof name !== "string" || name === "") {
    throw new InputError(`A term's name is ${show(name)}. Give a word first, as in term("smooth", matern52()).`);
  }
  knownOptions(options, "term", ["sd", "spread"]);
  const median = positive(options.sd ?? 1, "`sd`") ** 2;
  const prior = { median, spread: 2 * nonNegative(options.spread ?? 0, "`spread`") };
  const variance: Parameter = { name: "variance", role: "variance", value: median, given: true, prior };
  return new Term(name, checkKernel(kernel, `The kernel of the term "${name}"`), [variance]);
}

/**
 * Marks a regression that only moves amounts within each observed sum, as a season does within yearly totals. Under a
 * link the sums would otherwise see a trace of it through their own curvature, and many sums would make much of that.
 */
export function unseen(own: Kernel): Kernel {
  const { name, shape, parameters } = own as Term;
  return new Term(name, shape, parameters, true);
}

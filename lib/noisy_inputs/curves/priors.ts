import type { Kernel } from "../../kernels/kernel.ts";
import type { Method, Problem } from "../problem.ts";
import { basisPrior } from "./basis.ts";
import type { CurvePrior } from "./curve.ts";
import { exactPrior } from "./exact.ts";
import { Inducing } from "./inducing.ts";
import { Spline } from "./spline.ts";

/** Gives the curve's prior at some values of the hyperparameters. */
export type PriorAt = (values: Float64Array) => CurvePrior;

/** The curve as a method represents it. The last prior is kept, since often only the noise changes. */
export function curvePriors(problem: Problem, kernel: Kernel, { sampler, size }: Method): PriorAt {
  const { inputs } = problem;
  const knots = sampler !== "basis" ? undefined : new (inputs.centre.length === 1 ? Spline : Inducing)(inputs, size);
  let last: CurvePrior | undefined;
  return (values) => {
    if (last?.kernel.parameters.every(({ value }, k) => value === values[k])) return last;
    const current = kernel.with(values);
    return last = knots ? basisPrior(problem, knots.basis(current)) : exactPrior(problem, current);
  };
}

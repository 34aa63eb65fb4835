import { knownOptions, oneOf, whole } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { runSteps, type WorkOptions } from "../../base/work.ts";
import { kernelSum, summands } from "../../kernels/composite.ts";
import { checkKernel, type Kernel } from "../../kernels/kernel.ts";
import type { Measurement } from "../../regions/measurement.ts";
import { NonNegative } from "../constraint.ts";
import { checkLikelihood } from "../likelihood.ts";
import { refuseLikelihood } from "../members/gaussian.ts";
import { LinkedMember, refuseConstraint } from "../members/linked.ts";
import { needsCells, observe } from "../model.ts";
import { Posterior } from "../posterior.ts";
import { Prior } from "../prior.ts";
import { emptyProblem, Problem } from "../problem.ts";
import { fitProblems } from "./linked.ts";
import { Objective } from "./objective.ts";
import { FIT_OPTIONS, type FitOptions, noiseTerms, userLimits } from "./options.ts";
import { fitPlain } from "./plain.ts";
import { Space } from "./space.ts";

/** The members of an average. More data settle the hyperparameters better, and make each member dearer. */
function membersFor(observations: number): number {
  return observations <= 200 ? 32 : observations <= 1000 ? 12 : 2;
}

/**
 * The posterior at the hyperparameters of greatest marginal likelihood, or averaged over them. Look at its `report` for
 * warnings.
 *
 * ```ts
 * import { at, eq, fit, gp, interval, total } from "unbin";
 * const legs = [[0, 8], [2.5, 3.5], [4, 6], [7, 8]].map(([s, t]) => total(interval(s, t)));
 * const speed = await fit(gp(eq()), legs, [33.47, 3.49, 9.56, 8.27], { bounds: { lengthscale: [1, 20] } });
 * speed.predict([at(5)]);
 * ```
 */
export async function fit(
  prior: Prior,
  measurements: readonly Measurement[],
  values: ArrayLike<number>,
  options: FitOptions = {},
): Promise<Posterior> {
  if (!(prior instanceof Prior)) {
    const found = (prior as unknown) instanceof Posterior ? "a posterior" : show(prior);
    throw new InputError(`The first argument of fit is ${found}, not a prior. Make one with gp(kernel).`);
  }
  knownOptions(options, "fit", FIT_OPTIONS);
  for (const name of ["restarts", "maxIterations"] as const) {
    if (options[name] !== undefined) whole(options[name], name);
  }
  const hyperpriors = oneOf(options.hyperparameters ?? "best", "`hyperparameters`", ["best", "average"]) === "average";
  const likelihood = checkLikelihood(options.likelihood);
  const data = observe(measurements, values, options.noise ?? 0);
  const terms = noiseTerms(data, options);
  const model = { ...prior.model, kernel: prior.kernel.suitedTo(data.design.shapes) };
  const members = hyperpriors ? membersFor(data.design.size) : 1;
  if (needsCells(model)) {
    refuseConstraint(options.nonNegative);
    const problem = emptyProblem(model, data.design).withData(data, likelihood, terms);
    return await runSteps(fitProblems([problem], { ...options, members, hyperpriors, ownModes: true }), options);
  }
  refuseLikelihood(likelihood);
  const constraint = options.nonNegative ? new NonNegative(options.nonNegative, data) : undefined;
  const limits = userLimits([...model.kernel.parameters, ...terms], model.kernel.parameters.length, options);
  const space = new Space(model, data, terms, { limits, hyperpriors, mayProfile: !constraint });
  return await runSteps(fitPlain(new Objective(model, data, terms, space, constraint), options, members), options);
}

/**
 * A model with a link, or one that `ungroup` or `areal` gave, fitted again with other terms. Each name in `terms`
 * replaces the term of that name, or adds one. `null` removes it.
 *
 * ```ts
 * import { matern52, refit, term, ungroup } from "unbin";
 * const { model } = await ungroup({ from: [0, 10, 20], to: [10, 20, 30], values: [150, 160, 210] });
 * await refit(model, { smooth: term("smooth", matern52({ lengthscale: 40 }), { sd: 1, spread: 1 }), rough: null });
 * ```
 */
export async function refit(
  posterior: Posterior,
  terms: Record<string, Kernel | null>,
  options: WorkOptions = {},
): Promise<Posterior> {
  knownOptions(options, "refit", ["onProgress", "signal"]);
  if (!(posterior instanceof Posterior && posterior.mixture.leader instanceof LinkedMember)) {
    throw new InputError("refit takes a model with a link, or the model of a result. For any other, call fit again.");
  }
  const known = Object.keys(posterior.terms);
  const added = Object.entries(terms).flatMap(([name, kernel]) => {
    if (kernel !== null) return [checkKernel(kernel, `The term ${show(name)}`)];
    if (known.includes(name)) return [];
    throw new InputError(`There is no term ${show(name)} to remove. The terms are: ${known.join(", ")}.`);
  });
  const members = posterior.mixture.members.map(({ item }) => item as LinkedMember);
  const problems = [...new Set(members.map(({ problem }) => problem))].map((problem) => {
    const kept = summands(problem.model.kernel).filter(({ name }) => !Object.hasOwn(terms, name));
    return new Problem({ ...problem, model: { ...problem.model, kernel: kernelSum([...kept, ...added]) } });
  });
  const count = members.length > problems.length ? membersFor(problems[0].rows.values.length) / 2 : 1;
  return await runSteps(fitProblems(problems, { members: count, hyperpriors: true, ownModes: false }), options);
}

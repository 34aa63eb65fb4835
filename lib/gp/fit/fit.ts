import { knownOptions, whole } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { runSteps } from "../../base/work.ts";
import type { Measurement } from "../../regions/measurement.ts";
import { NonNegative } from "../constraint.ts";
import { observe } from "../model.ts";
import { Posterior } from "../posterior.ts";
import { Prior } from "../prior.ts";
import { Objective } from "./objective.ts";
import { FIT_OPTIONS, type FitOptions, noiseTerms, userLimits } from "./options.ts";
import { climb, type Peak, search } from "./search.ts";
import { Space } from "./space.ts";

function posteriorAt(objective: Objective, peak: Peak | undefined): Posterior {
  if (!peak) {
    throw objective.failure ??
      new InputError("The likelihood overflows everywhere. Use units that bring the values nearer to 1.");
  }
  const { model, space, terms } = objective, first = model.kernel.parameters.length;
  const values = peak.values.map((value, k) => space.parameters[k].role === "variance" ? value * peak.scale : value);
  const warnings = space.warnings(values), learned = space.free.length + Number(space.profiled);
  if (!peak.converged) {
    warnings.unshift(
      "The search for hyperparameters did not converge. Raise maxIterations, bound them, or allow some noise.",
    );
  }
  if (peak.size < objective.data.design.size) {
    warnings.push(
      `The hyperparameters were learned from ${peak.size} of the observations, since each step on all of them would ` +
        `take too long. Predictions use them all.`,
    );
  }
  if (objective.data.values.length < learned) {
    warnings.push(
      `There are fewer observations than the ${learned} hyperparameters, so the intervals mean little. Fix some.`,
    );
  }
  const noise = Object.fromEntries(terms.map(({ name }, n) => [name, values[first + n]]));
  const virtual = objective.constraint && objective.at(values).virtual;
  objective.release();
  return new Posterior({ ...model, kernel: space.kernel(values) }, objective.dataAt(values), {
    virtual,
    search: { converged: peak.converged, noise, warnings },
    path: virtual ? undefined : objective.path,
  });
}

function* fitting(objective: Objective, options: FitOptions): Generator<void, Posterior> {
  let [peak] = yield* search(objective, options);
  yield;
  let posterior = posteriorAt(objective, peak);
  while (objective.constraint?.place(posterior.inference)) {
    peak = yield* climb(objective, peak.values, options);
    posterior = posteriorAt(objective, peak);
  }
  return posterior;
}

/**
 * The posterior at the hyperparameters of greatest marginal likelihood. Look at its `report` for warnings.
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
  const data = observe(measurements, values, options.noise ?? 0), terms = noiseTerms(data, options);
  const kernel = prior.kernel.suitedTo(data.design.shapes), model = { ...prior.model, kernel };
  const names = [...kernel.parameters, ...terms].map(({ name }) => name);
  const limits = userLimits(names, kernel.parameters.map(({ value }) => value), options);
  const constraint = options.nonNegative ? new NonNegative(options.nonNegative, data) : undefined;
  const steps = fitting(
    new Objective(model, data, terms, new Space(model, data, terms, limits, !constraint), constraint),
    options,
  );
  return await runSteps(steps, options);
}

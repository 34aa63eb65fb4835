/** Fits models without a link, through whichever exact solver suits them. */
import { InputError } from "../../base/errors.ts";
import { Matrix, symmetricEigen, vector } from "../../linalg/mod.ts";
import { GaussianMember } from "../members/gaussian.ts";
import { Mixture } from "../members/mixture.ts";
import { Posterior } from "../posterior.ts";
import { averageAround, logVolume, type Summit } from "./average.ts";
import type { Objective } from "./objective.ts";
import { type FitOptions, learnedFrom, NOT_CONVERGED } from "./options.ts";
import { climb, type Peak, searchThoroughly } from "./search.ts";

/** The step in a log hyperparameter by which the gradient is differenced. It is long, to see the peak's whole shape. */
const STEP = 0.1;

function memberAt(objective: Objective, values: Float64Array): GaussianMember {
  const { model, space, terms } = objective;
  const noise = Object.fromEntries(terms.map(({ name }, n) => [name, values[model.kernel.parameters.length + n]]));
  const virtual = objective.constraint && objective.at(values).virtual;
  objective.release();
  const parts = { virtual, noise, path: virtual ? undefined : objective.path };
  return new GaussianMember({ ...model, kernel: space.kernel(values) }, objective.dataAt(values), parts);
}

/** The hyperparameters at a peak, with the scale that was profiled out. */
function valuesAt({ space, failure }: Objective, peak: Peak | undefined): Float64Array {
  if (!peak) {
    throw failure ??
      new InputError("The likelihood overflows everywhere. Use units that bring the values nearer to 1.");
  }
  return peak.values.map((value, k) => space.parameters[k].role === "variance" ? value * peak.scale : value);
}

function warningsAt(objective: Objective, peak: Peak): string[] {
  const { space, data } = objective;
  const learned = space.free.filter((k) => !space.priors[k]).length + Number(space.profiled);
  return [
    !peak.converged && NOT_CONVERGED,
    ...space.warnings(valuesAt(objective, peak)),
    peak.size < data.design.size &&
    learnedFrom(peak.size),
    data.values.length < learned &&
    `There are fewer observations than the ${learned} hyperparameters, so the intervals mean little. Fix some, or ` +
      `use \`hyperparameters: "average"\`.`,
    space.meanWarning,
  ].filter((warning) => typeof warning === "string");
}

/** The curvature at a peak, by differences of the gradient. No direction is left flatter than the broadest prior. */
function* summitAt(objective: Objective, values: Float64Array): Generator<void, Summit> {
  const { free, priors } = objective.space;
  const changes: Float64Array[] = [];
  for (const k of free) {
    yield;
    const [up, down] = [STEP, -STEP].map((step) => objective.at(values.with(k, values[k] * Math.exp(step))).gradient());
    changes.push(vector(free.length, (i) => (down[free[i]] - up[free[i]]) / (2 * STEP) || 0));
  }
  const size = free.length;
  const { values: curvatures, vectors } = symmetricEigen(
    Matrix.of(size, size, (a, b) => (changes[a][b] + changes[b][a]) / 2),
  );
  const least = Math.max(...free.map((k) => priors[k]!.spread)) ** -2 / 2;
  const precision = Matrix.of(
    size,
    size,
    (a, b) => curvatures.reduce((sum, own, e) => sum + Math.max(own, least) * vectors.get(e, a) * vectors.get(e, b), 0),
  );
  return { x: vector(size, (i) => Math.log(values[free[i]])), precision };
}

/** The average of about `count` members around a peak. */
function* averaged(objective: Objective, peak: Float64Array, count: number): Generator<void, [Mixture, number]> {
  const { space } = objective;
  const summit = yield* summitAt(objective, peak);
  const logEvidence = logVolume(summit, objective.at(peak).value);
  const points = yield* averageAround(summit, count, (wanted) => {
    const values = peak.slice();
    space.free.forEach((k, i) => {
      const [low, high] = space.range(k, peak);
      values[k] = Math.min(Math.max(Math.exp(wanted[i]), low), high);
    });
    return { x: wanted, values, height: objective.at(values).value };
  });
  return [
    new Mixture(points.map(({ weight, item }) => ({ weight, item: memberAt(objective, item.values) }))),
    logEvidence,
  ];
}

/** @param members About how many members to average. 1 takes the peak. */
export function* fitPlain(objective: Objective, options: FitOptions, members: number): Generator<void, Posterior> {
  let peak = yield* searchThoroughly(objective, options);
  yield;
  let best = memberAt(objective, valuesAt(objective, peak));
  while (objective.constraint?.place(best.inference)) {
    peak = yield* climb(objective, peak.values, options);
    best = memberAt(objective, valuesAt(objective, peak));
  }
  const search = { converged: peak.converged, warnings: warningsAt(objective, peak) };
  if (members === 1 || objective.space.free.length === 0) return new Posterior(Mixture.of(best), search);
  const [mixture, logEvidence] = yield* averaged(objective, peak.values, members);
  return new Posterior(mixture, { ...search, logEvidence });
}

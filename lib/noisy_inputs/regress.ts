import { knownOptions, probability } from "../base/checks.ts";
import { fit, gp } from "../gp/mod.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { linspace, median } from "../math/statistics.ts";
import { at } from "../regions/measurement.ts";
import { type Inputs, reach, uncertainAxes } from "./inputs.ts";
import { type Readings, readPlan, readProblem, REGRESS_OPTIONS, type RegressOptions } from "./options.ts";
import { readQuestions } from "./posterior.ts";
import type { Problem } from "./problem.ts";
import { Regression } from "./regression.ts";
import { type Plan, sample } from "./sampling.ts";

/** Points across the range of one axis, with the other axes at their medians. */
export function profile(inputs: Inputs, axis: number, count: number): number[][] {
  const medians = inputs.centre.map(median);
  return linspace(...reach(inputs, axis, 0), count).map((value) => medians.with(axis, value));
}

/** 101 points on a line, a grid in the plane, and beyond that a profile along each axis. */
function defaultPoints(inputs: Inputs): number[][] {
  const d = inputs.centre.length;
  if (d !== 2) return inputs.centre.flatMap((_, axis) => profile(inputs, axis, d === 1 ? 101 : 21));
  return profile(inputs, 0, 15).flatMap(([u]) => profile(inputs, 1, 15).map(([, v]) => [u, v]));
}

/** A random walk would never find a period, so the prior of one that was not given is centred by an ordinary fit. */
async function findPeriods({ inputs, y, priors }: Problem, kernel: Kernel, options: RegressOptions): Promise<void> {
  const unknown = priors.filter(({ role, free }, k) => role === "period" && free && !kernel.parameters[k].given);
  if (!unknown.length) return;
  const rows = linspace(0, y.length - 1, Math.min(y.length, 200)).map(Math.round);
  const bounds = Object.fromEntries(unknown.map(({ name, lower, upper }) => [name, [lower, upper] as const]));
  const points = rows.map((i) => at(inputs.centre.map((axis) => axis[i])));
  const found = await fit(gp(kernel, { mean: "estimate" }), points, rows.map((i) => y[i]), {
    bounds,
    signal: options.signal,
  });
  for (const prior of unknown) prior.centre = found.hyperparameters[prior.name];
}

/** The problem of someone who takes x as exact, and so must put all the scatter down to y. */
function naiveProblem(problem: Problem): Problem {
  const { inputs, priors, signal } = problem, error = inputs.error.map((axis) => new Float64Array(axis.length));
  return {
    ...problem,
    inputs: { ...inputs, error, regions: inputs.regions.map(() => undefined) },
    priors: priors.map((prior) =>
      prior.role === "noise"
        ? { ...prior, centre: signal, lower: 0, upper: Infinity, free: true }
        : { ...prior, blur: 0 }
    ),
    components: 0,
  };
}

/**
 * The curve of y against the true inputs, when x is read with error or known only by its bin or region. An ordinary
 * regression flattens that curve. This one samples the true inputs with it (Iba and Akaho, 2010). Look at `warnings`.
 *
 * ```ts
 * import { Random, regress } from "unbin";
 *
 * const random = new Random(1), truth = random.normals(40);
 * const x = truth.map((z) => random.normal(z, 0.3)), y = truth.map((z) => random.normal(Math.sin(2 * z), 0.2));
 * const curve = await regress(x, y, { xError: 0.3, at: [-1, 0, 1] });
 * console.log(curve);
 * ```
 */
export async function regress(x: Readings, y: ArrayLike<number>, options: RegressOptions = {}): Promise<Regression> {
  knownOptions(options, "regress", REGRESS_OPTIONS);
  const plan = readPlan(options), model = readProblem(x, y, options), { problem, kernel } = model, { inputs } = problem;
  const level = probability(options.level ?? 0.95, "`level`");
  const questions = readQuestions(options.at ?? defaultPoints(inputs), "at", inputs.centre.length);
  await findPeriods(problem, kernel, options);
  const draws = await sample(problem, kernel, plan);
  let naive: Regression | undefined;
  if ((options.naive ?? true) && uncertainAxes(inputs).length) {
    // With no inputs to move, a short run will do.
    const plain = naiveProblem(problem), random = plan.random.stream("naive");
    const brief: Plan = {
      sampler: "auto",
      chains: 2,
      temperatures: 1,
      warmup: 100,
      draws: 200,
      random,
      signal: plan.signal,
    };
    naive = new Regression({ problem: plain, kernel }, await sample(plain, kernel, brief), { at: questions, level });
  }
  return new Regression(model, draws, { at: questions, level, naive });
}

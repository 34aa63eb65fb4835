import { finite, isList, knownOptions, nonNegative, numbers, positive } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import type { WorkOptions } from "../../base/work.ts";
import type { BinSummary } from "../bins/mod.ts";
import { RegularisedCurve } from "./curve.ts";
import { decompose, scaledMeans } from "./decompose.ts";
import { type CurveOptions, groupsOf } from "./grouping.ts";
import { leastCp } from "./spectrum.ts";

/** The grid of section 5.1 of Shi and Yu: ω from 0.2 to 2.9, and λ from 735 down to 2e-6. */
export const OMEGAS: Float64Array = new Float64Array(10).map((_, k) => (3 * k + 2) / 10);
export const LAMBDAS: Float64Array = new Float64Array(50).map((_, k) => Math.exp(7 - 0.4 * (k + 1)));

/** Options of `regularise`. */
export interface RegulariseOptions extends CurveOptions, WorkOptions {
  /** The kernel's width as an angle, or candidates for it. By default 0.2, 0.5, …, 2.9. */
  omega?: number | ArrayLike<number>;
  /** The penalty on the scale of unbinned rows, or candidates for it. By default 50, from 735 down to 2e-6. */
  lambda?: number | ArrayLike<number>;
  /** The noise variance of one row. By default it is estimated from neighbouring rows, or from within the bins. */
  noise?: number;
  /** The level that the penalty pulls the curve towards. 0 by default. */
  mean?: number;
}

function candidates(given: unknown, name: string): Float64Array {
  if (!isList(given)) return Float64Array.of(positive(given, name));
  if (given.length === 0) throw new InputError(`${name} is empty. Give a number, or a list of them to choose from.`);
  return numbers(given, name, positive);
}

/**
 * Fits a curve by Gaussian kernel regularisation, to rows or to their bins (Shi and Yu, "Binning in Gaussian Kernel
 * Regularization"). It minimises Σ nⱼ (ȳⱼ − f(x̄ⱼ))² + λ‖f‖², and chooses ω and λ by Mallows' Cp.
 *
 * ```ts
 * import { Random, regularise } from "unbin";
 * const random = new Random(1), x = Array.from({ length: 240 }, (_, i) => i / 10);
 * const y = x.map((hour) => 5 * Math.sin(2 * Math.PI * hour / 24) + random.normal());
 * (await regularise({ x, y }, { period: 24, bins: 24 })).predict([6, 18]);
 * ```
 */
export async function regularise(
  data: { x: ArrayLike<number>; y: ArrayLike<number> } | BinSummary,
  options: RegulariseOptions = {},
): Promise<RegularisedCurve> {
  const names = ["kernel", "period", "bins", "omega", "lambda", "noise", "mean", "onProgress", "signal"];
  knownOptions(options, "regularise", names);
  const omegas = candidates(options.omega ?? OMEGAS, "`omega`"),
    lambdas = candidates(options.lambda ?? LAMBDAS, "`lambda`");
  const groups = groupsOf(data, options), mean = finite(options.mean ?? 0, "`mean`");
  const noise = options.noise === undefined ? groups.noise() : nonNegative(options.noise, "`noise`");
  const decomposition = await decompose(groups, omegas, options);
  const solution = leastCp(decomposition, scaledMeans(groups, mean), { lambdas, noise });
  if (!solution) throw new InputError("The squares of y overflow. Use units that bring the values nearer to 1.");
  return new RegularisedCurve(groups, solution, { solver: decomposition.solver, noise, mean });
}

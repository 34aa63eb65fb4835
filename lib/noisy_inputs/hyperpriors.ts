/** Priors on the hyperparameters. Each is set from a scale of the data, so a change of units changes nothing else. */
import type { FitOptions } from "../gp/fit/options.ts";
import { userLimits } from "../gp/fit/options.ts";
import { buffers, type Kernel, type Parameter } from "../kernels/kernel.ts";
import { linspace, quantiles } from "../math/statistics.ts";
import { type Inputs, pick, shapesOf } from "./inputs.ts";

/** The prior of one hyperparameter. The kernel's come first, and the shared noise variance is last. */
export interface Hyperprior {
  name: string;
  role: Parameter["role"] | "noise";
  /** The median of a log-normal prior, or the value if it is not free. For the noise, its prior mean. */
  centre: number;
  /** The standard deviation of the log. */
  width: number;
  /** For a lengthscale, the size of the inputs' errors, under which its prior falls away. Otherwise zero. */
  blur: number;
  lower: number;
  upper: number;
  free: boolean;
}

const WIDTHS = { variance: 2, length: 1.2, shape: 1, period: 0.2, held: 0, noise: 0 };
/** The prior median of a lengthscale, in standard deviations of the true inputs. */
const LENGTH = 1.5;

/**
 * The density of the log of a value, up to a constant. The noise variance is exponential, and so nearly flat: along a
 * slope the data give only its sum with the inputs' errors, and a prior that leant towards zero would steepen the curve.
 */
export function logHyperprior({ role, centre, width, blur, lower, upper }: Hyperprior, value: number): number {
  if (!(value >= lower && value <= upper && value > 0 && value < Infinity)) return -Infinity;
  const ratio = value / centre;
  return role === "noise" ? Math.log(ratio) - ratio : -((Math.log(ratio) / width) ** 2) / 2 - 2 * (blur / value) ** 2;
}

/** How much each parameter's term makes the function vary among the inputs. For a constant term, its variance. */
function variations(kernel: Kernel, { centre }: Inputs): number[] {
  const n = centre[0].length, count = Math.min(n, 32);
  const order = Array.from(centre[0].keys()).sort((i, j) => centre[0][i] - centre[0][j]);
  const probes = shapesOf(pick(centre, linspace(0, n - 1, count).map((place) => order[Math.round(place)])));
  const rows = kernel.rows(probes, probes), [values, ...slopes] = buffers(1 + kernel.parameters.length, count);
  const own = slopes.map(() => 0), shared = slopes.map(() => 0);
  for (let i = 0; i < count; i++) {
    rows(i, count, values, slopes);
    slopes.forEach((slope, k) => {
      own[k] += slope[i] / count;
      for (const value of slope) shared[k] += value / count ** 2;
    });
  }
  return own.map((total, k) => total - shared[k] > 1e-12 * total ? total - shared[k] : total);
}

/** @param signal The variance of the outputs. */
export function hyperpriors(
  kernel: Kernel,
  { inputs, signal }: { inputs: Inputs; signal: number },
  { fixed, bounds, sharedNoise = true }: Pick<FitOptions, "fixed" | "bounds" | "sharedNoise">,
): Hyperprior[] {
  const { parameters } = kernel, names = [...parameters.map(({ name }) => name), "noise"];
  const limits = userLimits(names.map((name, k) => ({ ...parameters[k], name })), parameters.length, { fixed, bounds });
  if (!sharedNoise) limits[parameters.length].fixed ??= 0;
  const within = (value: number, k: number): number =>
    limits[k].fixed ?? Math.min(Math.max(value, limits[k].lower ?? 0), limits[k].upper ?? Infinity);
  const centres = parameters.map(({ role, given, value, axes }, k) => {
    const spread = Math.max(...axes?.map((axis) => inputs.spread[axis] ?? 1) ?? inputs.spread);
    return within(role === "length" && !given ? LENGTH * spread : value, k);
  });
  const varies = variations(kernel.with(centres), inputs);
  parameters.forEach(({ role, given }, k) => {
    if (role === "variance" && !given && varies[k] > 0) centres[k] = within(centres[k] * signal / varies[k], k);
  });
  centres.push(within(signal, parameters.length));
  return names.map((name, k) => {
    const role = parameters[k]?.role ?? "noise", { fixed, lower = 0, upper = Infinity } = limits[k];
    const free = fixed === undefined && role !== "held" && lower < upper;
    // Detail finer than the errors cannot be told from noise, and would only stand in for it.
    const axes = role === "length" && !parameters[k].given ? parameters[k].axes ?? [...inputs.error.keys()] : [];
    const blurs = axes.map((axis) => quantiles(inputs.error[axis], [0.25])[0]);
    const blur = axes.length ? Math.min(...blurs, upper) : 0;
    return { name, role, centre: centres[k], width: WIDTHS[role], blur, lower, upper, free };
  });
}

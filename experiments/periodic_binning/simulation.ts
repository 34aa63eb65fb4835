/** Section 5.1 of the paper: its four functions, and the error of each estimator on the same simulated data. */
import { decompose, scaledMeans } from "../../lib/binning/periodic/decompose.ts";
import { groupsOf } from "../../lib/binning/periodic/grouping.ts";
import { LAMBDAS, OMEGAS } from "../../lib/binning/periodic/regularise.ts";
import { evaluate, leastCp } from "../../lib/binning/periodic/spectrum.ts";
import { average, variance } from "../../lib/math/statistics.ts";
import type { Replicate } from "../mod.ts";

const sin = (x: number): number => Math.sin(2 * Math.PI * x), cos = (x: number): number => Math.cos(2 * Math.PI * x);

export const FUNCTIONS: { name: string; f: (x: number) => number }[] = [
  { name: "f₁, second order", f: (x) => x <= 0.5 ? 10 * sin(x) ** 2 : 0 },
  { name: "f₂, first order", f: (x) => 10 * (-x + 2 * Math.max(0, x - 0.25) - 2 * Math.max(0, x - 0.75)) },
  { name: "f₃, infinitely smooth", f: (x) => 10 / (2 - sin(x)) },
  {
    name: "f₄, finite series",
    f: (x) => 2 + sin(x) + 2 * cos(x) + 3 * sin(x) ** 2 + 4 * cos(x) ** 3 + 5 * sin(x) ** 3,
  },
];

/** The paper's design: the middles of n equal parts of the period. */
export function design(n: number): Float64Array {
  return new Float64Array(n).map((_, i) => (i + 0.5) / n);
}

export interface Estimator {
  kernel: "periodic" | "gaussian";
  perBin: number;
}

/**
 * The mean squared error of every run of every function. It is `regularise` with noise: 1, taken apart so that all the
 * runs share the design's decompositions.
 */
export async function errors(
  { kernel, perBin }: Estimator,
  { shared: samples }: Replicate<Float64Array[][]>,
): Promise<number[][]> {
  const x = design(samples[0][0].length), options = { kernel, bins: x.length / perBin };
  const decomposition = await decompose(groupsOf({ x, y: x }, options), OMEGAS);
  return samples.map((runs, k) => {
    const truth = x.map(FUNCTIONS[k].f);
    return runs.map((y) => {
      const solution = leastCp(decomposition, scaledMeans(groupsOf({ x, y }, options)), {
        lambdas: LAMBDAS,
        noise: 1,
      })!;
      return average(evaluate(solution, x).estimate.map((value, i) => (value - truth[i]) ** 2));
    });
  });
}

/** Two-sided p-values for equal means: the paper's two-sample test, and the paired one that shared data allow. */
export async function tTests(a: number[], b: number[]): Promise<{ twoSample: number; paired: number }> {
  const { studentt } = (await import("jstat")).default as { studentt: { cdf(t: number, freedom: number): number } };
  const n = a.length, gaps = a.map((value, i) => value - b[i]);
  const p = (spread: number, freedom: number): number =>
    2 * studentt.cdf(-Math.abs(average(gaps)) / Math.sqrt(spread / n), freedom);
  return { twoSample: p(variance(a) + variance(b), 2 * n - 2), paired: p(variance(gaps), n - 1) };
}

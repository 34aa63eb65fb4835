/** The methods of table 2, and their scores on one noisy release of the age bands. */
import { at, bin, eq, fit, type FitOptions, gp, linspace, type Measurement, type Prior, type Random } from "unbin";
import type { Posterior, Prediction } from "unbin";
import { rootMeanSquare } from "../../lib/math/bootstrap.ts";
import { average } from "../../lib/math/statistics.ts";
import { binHeights, type CentroidFit, fitCentroids } from "../../lib/ungroup/baselines.ts";
import type { Replicate } from "../mod.ts";

export const AGES: number[] = linspace(0, 100, 101);
/** The paper compares the count at each age with the curve at that birthday. */
export const BIRTHDAYS: Measurement[] = AGES.map((age) => at(age));

/** Counts in bands of age, with the known variance of the noise in each. */
export interface Bands {
  measurements: Measurement[];
  values: Float64Array;
  noise: number;
}

export function bandsOf(counts: readonly number[], width = 10): Bands {
  const bins = Math.ceil(AGES.length / width);
  const { measurements, values } = bin({ x: AGES, y: counts }, { bins, range: [0, bins * width] }).observations(
    "total",
  );
  return { measurements, values, noise: 0 };
}

/** The Laplace mechanism. Its noise is seeded so that the study repeats, which no real release may be. */
export function release({ measurements, values }: Bands, epsilon: number, random: Random): Bands {
  const noisy = values.map((count) => count + Math.log(random.uniform() / random.uniform()) / epsilon);
  return { measurements, values: noisy, noise: 2 / epsilon ** 2 };
}

/** The paper subtracts the mean density. */
function centredPrior({ measurements, values }: Bands): Prior {
  return gp(eq(), { mean: average(values) / measurements[0].mass });
}

export function centroid(bands: Bands, options: FitOptions = {}): Promise<CentroidFit> {
  return fitCentroids(centredPrior(bands), bands.measurements, bands.values, { noise: bands.noise, ...options });
}

export function integral(bands: Bands, options: FitOptions = {}): Promise<Posterior> {
  return fit(centredPrior(bands), bands.measurements, bands.values, { noise: bands.noise, ...options });
}

/** With the author's settings: zero mean, negative counts set to zero, one more unit of noise, and l from 1 to 15. */
export function nonNegative({ measurements, values, noise }: Bands): Promise<Posterior> {
  return fit(gp(eq()), measurements, values.map((count) => Math.max(count, 0)), {
    noise: noise + 1,
    nonNegative: { count: 50, softness: 1 },
    bounds: { lengthscale: [1 / Math.SQRT2, 15 / Math.SQRT2] },
  });
}

export function rmse(estimates: Float64Array, counts: readonly number[]): number {
  return rootMeanSquare(estimates.map((estimate, age) => estimate - counts[age]));
}

/** The percentage of the counts that lie outside their intervals. */
function outside({ lower, upper }: Prediction, counts: readonly number[]): number {
  return 100 * average(counts.map((count, age) => Number(count < lower[age] || count > upper[age])));
}

export interface Scores {
  rmse: number;
  /** Percentages outside the curve's 95% interval, and outside that interval with a variance of 1 added. */
  outside?: { curve: number; widened: number };
}

type Method = (bands: Bands, counts: readonly number[]) => Scores | Promise<Scores>;

function scored(method: (bands: Bands) => Promise<Posterior | CentroidFit>): Method {
  return async (bands, counts) => {
    const model = await method(bands), [curve, widened] = [0, 1].map((noise) => model.predict(BIRTHDAYS, { noise }));
    return {
      rmse: rmse(curve.mean, counts),
      outside: { curve: outside(curve, counts), widened: outside(widened, counts) },
    };
  };
}

export function heights({ measurements, values }: Bands): Float64Array {
  return binHeights(measurements, values).predictMean(BIRTHDAYS);
}

export const METHODS = {
  "Simple, as printed": (bands, counts) => ({
    // The printed column compares every age's count with every age's estimate.
    rmse: rootMeanSquare(heights(bands).map((height) => rootMeanSquare(counts.map((count) => height - count)))),
  }),
  "Simple": (bands, counts) => ({ rmse: rmse(heights(bands), counts) }),
  "Centroid": scored(centroid),
  "Integral": scored(integral),
  "Non-negative": scored(nonNegative),
  "Centroid, noise learned": scored((bands) => centroid(bands, { sharedNoise: true })),
  "Integral, noise learned": scored((bands) => integral(bands, { sharedNoise: true })),
} satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;

/** One release, scored by each of the methods. An ε of null is no noise. */
export async function scoreRelease(
  { epsilon, methods }: { epsilon: number | null; methods: MethodName[] },
  { shared: counts, random }: Replicate<number[]>,
): Promise<Partial<Record<MethodName, Scores>>> {
  const bands = release(bandsOf(counts), epsilon ?? Infinity, random), scores: Partial<Record<MethodName, Scores>> = {};
  for (const name of methods) scores[name] = await METHODS[name](bands, counts);
  return scores;
}

/** The RMSE of the bin heights, and of both Gaussian processes at each of the papers' lengthscales l, on one release. */
export async function scoreLengthscales(
  epsilon: number,
  { shared: { counts, lengths }, random }: Replicate<{ counts: number[]; lengths: number[] }>,
): Promise<Record<"Simple" | "Centroid" | "Integral", number[]>> {
  const bands = release(bandsOf(counts), epsilon, random);
  const sweep = (method: typeof centroid | typeof integral): Promise<number[]> =>
    Promise.all(lengths.map(async (l) => {
      const model = await method(bands, { sharedNoise: true, fixed: { lengthscale: l / Math.SQRT2 } });
      return rmse(model.predictMean(BIRTHDAYS), counts);
    }));
  const flat = rmse(heights(bands), counts);
  return { Simple: lengths.map(() => flat), Centroid: await sweep(centroid), Integral: await sweep(integral) };
}

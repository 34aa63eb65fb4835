/** Each method's forecast of the last survey of a set, from the counts of the others. */
import { eq, fit, gp, type Posterior, type Prediction } from "unbin";
import { binHeights, fitCentroids } from "../../lib/ungroup/baselines.ts";
import type { Replicate } from "../mod.ts";
import { audienceOf, type Member, simulateSurveys, type Survey } from "./panel.ts";

/** The paper's two methods come first. An averaged one averages over its hyperparameters, and does not take the best. */
export const METHODS = [
  "Integral",
  "Centroid",
  "Integral, averaged",
  "Integral, Poisson noise",
  "Integral, Poisson noise, averaged",
  "Simple",
] as const;
export type Method = typeof METHODS[number];

/** A count, with the 95% interval of a new observation if the method has one. */
export interface Forecast {
  mean: number;
  interval?: [number, number];
  converged: boolean;
}

export interface Outcome {
  actual: number;
  /** The noise variance that the paper's integral method learned. */
  learnedNoise: number;
  forecasts: Record<Method, Forecast>;
}

function forecast({ mean, lower, upper }: Prediction, { converged }: { converged: boolean }): Forecast {
  return { mean: mean[0], interval: [lower[0], upper[0]], converged };
}

export async function forecastLast(surveys: readonly Survey[]): Promise<Outcome> {
  const past = surveys.slice(0, -1), boxes = past.map(audienceOf), counts = past.map(({ count }) => count);
  const next = surveys.at(-1)!, asked = [audienceOf(next)], prior = gp(eq());
  const integral = await fit(prior, boxes, counts), centroid = await fitCentroids(prior, boxes, counts);
  // The centroid method's noise is that of a density.
  const centroidNoise = centroid.posterior.hyperparameters.noise * asked[0].mass ** 2;
  const poissonNoise = (count: number): number => Math.max(count, 1);
  const noise = counts.map(poissonNoise);
  const averaged = { hyperparameters: "average" } as const;
  const withLearnedNoise = (model: Posterior): Forecast =>
    forecast(model.predict(asked, { noise: model.hyperparameters.noise }), model.report);
  const withPoissonNoise = (model: Posterior): Forecast =>
    forecast(model.predict(asked, { noise: model.predictMean(asked).map(poissonNoise) }), model.report);
  return {
    actual: next.count,
    learnedNoise: integral.hyperparameters.noise,
    forecasts: {
      "Integral": withLearnedNoise(integral),
      "Centroid": forecast(centroid.predict(asked, { noise: centroidNoise }), centroid.posterior.report),
      "Integral, averaged": withLearnedNoise(await fit(prior, boxes, counts, averaged)),
      "Integral, Poisson noise": withPoissonNoise(await fit(prior, boxes, counts, { noise })),
      "Integral, Poisson noise, averaged": withPoissonNoise(await fit(prior, boxes, counts, { noise, ...averaged })),
      "Simple": { mean: binHeights(boxes, counts).predictMean(asked)[0], converged: true },
    },
  };
}

/** One set of from `fewest` to `most` surveys. */
export function forecastSet([fewest, most]: number[], { shared, random }: Replicate<Member[]>): Promise<Outcome> {
  return forecastLast(simulateSurveys(shared, fewest + random.integer(most - fewest + 1), random));
}

/** Each method's forecast of the last survey of a set, from the counts of the others. */
import { eq, fit, gp, type Prediction } from "unbin";
import { binHeights, fitCentroids } from "../../lib/ungroup/baselines.ts";
import type { Replicate } from "../mod.ts";
import { audienceOf, type Member, simulateSurveys, type Survey } from "./panel.ts";

export const METHODS = ["Integral", "Centroid", "Integral, Poisson noise", "Simple"] as const;
export type Method = typeof METHODS[number];

/** A count, with the 95% interval of a new observation if the method has one. */
export interface Forecast {
  mean: number;
  interval?: [number, number];
  converged: boolean;
}

export interface Outcome {
  actual: number;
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
  const poisson = await fit(prior, boxes, counts, { noise: counts.map(poissonNoise) });
  return {
    actual: next.count,
    forecasts: {
      "Integral": forecast(integral.predict(asked, { noise: integral.hyperparameters.noise }), integral.report),
      "Centroid": forecast(centroid.predict(asked, { noise: centroidNoise }), centroid.posterior.report),
      "Integral, Poisson noise": forecast(
        poisson.predict(asked, { noise: poisson.predictMean(asked).map(poissonNoise) }),
        poisson.report,
      ),
      "Simple": { mean: binHeights(boxes, counts).predictMean(asked)[0], converged: true },
    },
  };
}

/** One set of from `fewest` to `most` surveys. */
export function forecastSet([fewest, most]: number[], { shared, random }: Replicate<Member[]>): Promise<Outcome> {
  return forecastLast(simulateSurveys(shared, fewest + random.integer(most - fewest + 1), random));
}

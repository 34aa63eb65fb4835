/** One cell of table 3: bin a sample of trips, fit to the bins alone, and score on other trips. */
import { at, bin, eq, fit, gp } from "unbin";
import { meanAbsolute } from "../../lib/math/bootstrap.ts";
import { average } from "../../lib/math/statistics.ts";
import { binHeights, fitCentroids } from "../../lib/ungroup/baselines.ts";
import type { Replicate } from "../mod.ts";

/** Columns of start longitude, start latitude, end longitude and end latitude, and the duration in seconds. */
export interface Trips {
  x: number[][];
  y: number[];
}

/** Trips to bin, of which a cell takes the first so many, and different trips to predict. */
export interface Split {
  training: Trips;
  test: Trips;
}

export interface Cell {
  split: number;
  trips: number;
  /** Along each axis. */
  bins: number;
  /**
   * Follows the author's code for the printed table: one bin fewer on each axis than is labelled, the end longitude in
   * place of the start longitude, and a fixed lengthscale.
   */
  asPrinted: boolean;
}

/** Mean absolute errors in seconds. "Constant" predicts the mean duration for every trip. */
export type Errors = Record<"Constant" | "Simple" | "Centroid" | "Integral", number>;

/** The paper's l, in degrees. */
export const PRINTED_L = 0.0149;

export async function scoreCell(
  { split, trips, bins, asPrinted }: Cell,
  { shared }: Replicate<Split[]>,
): Promise<Errors> {
  const { training, test } = shared[split], axes = asPrinted ? [2, 1, 2, 3] : [0, 1, 2, 3];
  const rows = { x: axes.map((k) => training.x[k].slice(0, trips)), y: training.y.slice(0, trips) };
  // A few bins cannot tell noise from signal, so the noise comes from the spread of the trips within them.
  const { measurements, values, options } = bin(rows, { bins: asPrinted ? bins - 1 : bins })
    .observations("mean", { noise: "measured" });
  const mean = average(rows.y), prior = gp(eq({ lengthscale: PRINTED_L / Math.SQRT2 }), { mean });
  const settings = { ...options, fixed: asPrinted ? ["lengthscale"] : [] };

  const journeys = test.y.map((_, i) => at(axes.map((k) => test.x[k][i])));
  const error = (seconds: ArrayLike<number>): number => meanAbsolute(test.y.map((actual, i) => seconds[i] - actual));
  return {
    Constant: error(journeys.map(() => mean)),
    Simple: error(binHeights(measurements, values).predictMean(journeys)),
    Centroid: error((await fitCentroids(prior, measurements, values, settings)).predictMean(journeys)),
    Integral: error((await fit(prior, measurements, values, settings)).predictMean(journeys)),
  };
}

/** The fits without privacy noise: figure 3, and how much the answer depends on the noise that is assumed. */
import { at, chart, type Figure, interval, type Layer, linspace, panels, type Posterior, table, total } from "unbin";
import { binHeights } from "../../lib/ungroup/baselines.ts";
import type { Context } from "../mod.ts";
import { AGES, type Bands, bandsOf, BIRTHDAYS, centroid, integral, nonNegative, rmse } from "./methods.ts";

export const AXES = { x: "Age (years)", y: "People per year of age" };
export const BAND = "95% interval";
export const COLOURS = { "Simple": "black", "Centroid": 0, "Integral": 1, "Non-negative": 2 } as const;

/** The edges and heights of bands, as the layers `bins` and `steps` take them. */
export function histogram({ measurements, values }: Bands): Record<"from" | "to" | "height", number[]> {
  return {
    from: measurements.map(({ region }) => region.low[0]),
    to: measurements.map(({ region }) => region.high[0]),
    height: measurements.map(({ mass }, i) => values[i] / mass),
  };
}

/** A model's mean from age 0 to `end`, with its interval if that is given a name. */
export function curve(
  name: keyof typeof COLOURS,
  model: Pick<Posterior, "predict">,
  end: number,
  band?: string,
): Layer {
  const x = linspace(0, end, 2 * end + 1), { mean, lower, upper } = model.predict(x.map((age) => at(age)));
  return {
    kind: "line",
    name,
    x,
    y: mean,
    colour: COLOURS[name],
    dash: name === "Centroid",
    ...band && { lower, upper, band },
  };
}

export async function exactCounts(context: Context, counts: number[]): Promise<void> {
  const bands = bandsOf(counts);
  const fits = { "Centroid": await centroid(bands), "Integral": await integral(bands) };
  const constrained = await nonNegative(bands);
  const panel = (layer: Layer): Figure =>
    chart({ ...AXES, title: layer.name, xRange: [0, 101], yRange: [-4.5, Math.max(...counts) + 1] }, [
      { kind: "bins", name: "Census", from: AGES, to: AGES.map((age) => age + 1), height: counts, colour: "grey" },
      { ...layer, legend: false },
    ]);
  const figure = panels([
    panel({ kind: "steps", name: "Simple", ...histogram(bands), colour: COLOURS.Simple }),
    panel(curve("Centroid", fits.Centroid, 101, BAND)),
    panel(curve("Integral", fits.Integral, 101, BAND)),
    panel(curve("Non-negative", constrained, 101, BAND)),
  ]).withNote("Lines are estimates from the ten-year totals, and bands are their 95% intervals.");
  context.figure("fits", figure, {
    caption: "Figure 3. Four readings of the ten-year totals, over the single years that none of them saw.",
  });

  const years = AGES.map((age) => total(interval(age, age + 1)));
  const models = { "Simple": binHeights(bands.measurements, bands.values), ...fits, "Non-negative": constrained };
  const errors = Object.entries(models).map(([method, model]) => ({
    method,
    "RMSE at birthdays": rmse(model.predictMean(BIRTHDAYS), counts),
    "RMSE of yearly totals": rmse(model.predictMean(years), counts),
  }));
  context.table("errors", table(errors), {
    caption: "Without privacy noise. The paper reads the curve at each birthday, but the people aged 20 are its " +
      "total from 20 to 21.",
  });

  const ridge = await Promise.all([0, 1, 50, 100, 200, undefined].map(async (noise) => {
    const posterior = await integral(bands, { noise }), { variance, lengthscale } = posterior.hyperparameters;
    return {
      "noise": noise === undefined ? "learned" : "held",
      "noise variance": posterior.data.noise[0],
      "kernel variance": variance,
      "l (years)": Math.SQRT2 * lengthscale,
      "log likelihood": posterior.logMarginalLikelihood,
      "RMSE": rmse(posterior.predictMean(BIRTHDAYS), counts),
    };
  }));
  const best = ridge.at(-1)!["log likelihood"];
  const rows = ridge.map(({ "log likelihood": own, ...row }) => ({ ...row, "log likelihood lost": best - own }));
  context.table("ridge", table(rows), {
    caption: "The integral method on the exact totals, under several noise variances. The likelihood can hardly " +
      "tell them apart.",
  });
}

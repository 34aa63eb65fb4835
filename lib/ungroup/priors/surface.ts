/** What is assumed of any surface over a table's two axes: a curve along each, and what they do together. */
import { type CellPrior, countEvents, type Observed, scaleOf, typicalAmount } from "../../gp/recipe.ts";
import { kernelProduct } from "../../kernels/composite.ts";
import { regressionOn } from "../../kernels/covariates.ts";
import { white } from "../../kernels/elementary.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern32, matern52 } from "../../kernels/stationary.ts";
import { term } from "../../kernels/term.ts";
import { mapped } from "../../kernels/transformed.ts";
import { median } from "../../math/statistics.ts";
import { centroids } from "../../regions/shapes.ts";
import { CURVE, polynomials, resized } from "./curve.ts";

export interface GridAxis {
  cuts: Float64Array;
  binWidth: number;
  bins: number;
}

/** How far a cell's total or mean strays from the surface, as a share of the values' spread. */
const SCATTER = { sd: 0.1, spread: 1.5 };

export function surfacePrior(observed: Observed, axes: readonly GridAxis[], isCount: boolean): CellPrior {
  const { shapes, volume } = observed.cells;
  const scale = isCount ? 1 : scaleOf(observed, volume);
  const centres = centroids(shapes);
  const trends = axes.flatMap(({ cuts, bins }, k) => {
    const place = (x: number): number => 2 * (x - cuts[0]) / (cuts.at(-1)! - cuts[0]) - 1;
    return Object.entries(polynomials(place, bins)).map(([name, shape]) => [`${name} ${k}`, centres[k].map(shape)]);
  });
  const across = (kernel: typeof matern12, widths: number): Kernel =>
    kernelProduct(axes.map(({ binWidth }) => kernel({ lengthscale: widths * binWidth })));
  const along = (name: string, k: number): Kernel =>
    term(name, mapped(matern32({ lengthscale: 3 * axes[k].binWidth }), [[1 - k, k]]), resized(CURVE.smooth, scale));
  const terms = [
    ...trends.length
      ? [term("trend", regressionOn(shapes, Object.fromEntries(trends)), resized(CURVE.trend, scale))]
      : [],
    along("rows", 0),
    along("columns", 1),
    term("smooth", across(matern52, 4), resized(CURVE.smooth, scale)),
    term("rough", across(matern12, 3), resized(CURVE.rough, scale)),
  ];
  const typical = median(volume);
  if (!isCount) {
    const scatter = term("scatter", white({ variance: typical }), resized(SCATTER, scale));
    return { name: "level", probability: 1, mass: volume, terms: [...terms, scatter] };
  }
  const { sd, spread } = CURVE.scatter;
  const events = countEvents(observed, {
    median: sd ** 2 * typicalAmount(observed, volume) * typical,
    spread: 2 * spread,
  });
  return { name: "log", probability: 1, link: "log", mass: volume, terms, events };
}

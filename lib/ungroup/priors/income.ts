/** Incomes, and other sizes whose bins widen or end open. Their density is nearer a bell on a log axis. */
import type { CellPrior } from "../../gp/recipe.ts";
import { matern12, matern32 } from "../../kernels/stationary.ts";
import { term } from "../../kernels/term.ts";
import { logAxis } from "../../kernels/transformed.ts";
import type { Layout } from "../layout.ts";
import { CURVE, lineEvents, polynomials, shapeTerm } from "./curve.ts";

/** Each term's sd on the log scale. */
const INCOME = {
  trend: { sd: 5, spread: 0.5 },
  smooth: { sd: 0.3, spread: 1.2 },
};

export function incomePrior(layout: Layout): CellPrior {
  const { low, span, bins, cells } = layout;
  // The log axis is nearly straight over the first half of the first bin.
  const origin = Math.min(0, low) - (bins.to[0] - low) / 2;
  const place = (x: number): number =>
    2 * Math.log((x - origin) / (low - origin)) / Math.log1p(span / (low - origin)) - 1;
  const terms = [
    shapeTerm("trend", layout, polynomials(place, Math.max(3, bins.values.length)), INCOME.trend),
    term("smooth", logAxis(matern32({ lengthscale: 1.5 }), { origin }), INCOME.smooth),
    term("rough", logAxis(matern12({ lengthscale: 1 }), { origin }), CURVE.rough),
  ];
  return { name: "income", probability: 1, link: "log", mass: cells.volume, terms, events: lineEvents(layout) };
}

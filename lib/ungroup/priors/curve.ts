/** What is assumed of any curve along a line, and the pieces that the priors of particular fields are built from. */
import type { Events } from "../../gp/likelihood.ts";
import { type CellPrior, countEvents, typicalAmount } from "../../gp/recipe.ts";
import { regressionOn } from "../../kernels/covariates.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern32, matern52 } from "../../kernels/stationary.ts";
import { term, type TermOptions } from "../../kernels/term.ts";
import { logAxis } from "../../kernels/transformed.ts";
import { vector } from "../../linalg/mod.ts";
import type { Layout } from "../layout.ts";

/** Each term's sd on the log scale, or as a share of the values' own spread where there is no link. */
export const CURVE = {
  trend: { sd: 4, spread: 0.7 },
  smooth: { sd: 0.3, spread: 1.3 },
  local: { sd: 0.08, spread: 1.3 },
  rough: { sd: 0.04, spread: 1.3 },
  early: { sd: 0.1, spread: 1.5 },
  /** How far a typical cell's count strays from the curve, beyond Poisson chance. */
  scatter: { sd: 0.015, spread: 0.9 },
};

/** The sizes that differ for a curve that is rough at every scale. */
export const JAGGED = { rough: { sd: 0.12, spread: 1.2 }, scatter: { sd: 0.04, spread: 1.3 } };

/** The same belief at another size. */
export function resized({ sd, spread }: Required<TermOptions>, factor: number): Required<TermOptions> {
  return { sd: sd * factor, spread };
}

/** A term that is a regression on some functions of the cells' centres. */
export function shapeTerm(
  name: string,
  { cells, centres }: Pick<Layout, "cells" | "centres">,
  shapes: Record<string, (x: number) => number>,
  belief: TermOptions,
): Kernel {
  const columns = Object.entries(shapes).map((
    [label, shape],
  ) => [label, vector(centres.length, (j) => shape(centres[j]))]);
  return term(name, regressionOn(cells.shapes, Object.fromEntries(columns)), belief);
}

/**
 * Legendre's polynomials in a place from −1 to 1. With them a log density is drawn towards a bell rather than towards a
 * constant, which matters most at its ends. The degree stays below half the number of bins, or the trend would leave
 * no evidence of how rough the curve is.
 */
export function polynomials(place: (x: number) => number, bins: number): Record<string, (x: number) => number> {
  const all = Object.entries({
    slope: (x: number): number => place(x),
    bend: (x: number): number => place(x) ** 2 - 1 / 3,
    twist: (x: number): number => place(x) * (place(x) ** 2 - 0.6),
  });
  return Object.fromEntries(all.slice(0, (bins - 1) >> 1));
}

/** A trend, and Matérn terms at the scales of the whole range and of one bin. The evidence decides the size of each. */
export function curveTerms(layout: Layout, scale = 1): Kernel[] {
  const { low, span, binWidth, bins } = layout;
  const trend = polynomials((x) => 2 * (x - low) / span - 1, bins.values.length);
  const wide = Math.min(Math.max(span / 3, 3 * binWidth), 12 * binWidth);
  return [
    ...Object.keys(trend).length ? [shapeTerm("trend", layout, trend, resized(CURVE.trend, scale))] : [],
    term("smooth", matern52({ lengthscale: wide }), resized(CURVE.smooth, scale)),
    term("local", matern52({ lengthscale: 1.3 * binWidth }), resized(CURVE.local, scale)),
    term("rough", matern12({ lengthscale: 3 * binWidth }), resized(CURVE.rough, scale)),
  ];
}

/** A variable that starts at about zero often varies fastest there. The term fades as the start moves away from zero. */
export function earlyTerms({ low, span }: Layout): Kernel[] {
  const nearness = 1 - Math.abs(low) / span;
  if (nearness <= 0.01) return [];
  return [
    term("early", logAxis(matern32({ lengthscale: 1 }), { origin: low - span / 10 }), resized(CURVE.early, nearness)),
  ];
}

/** The chance in counts along a line. A cell's relative variance rises as its count falls, as in a quasi-Poisson model. */
export function lineEvents(
  { observed, cells, binWidth, span }: Layout,
  scatter = CURVE.scatter,
): Omit<Events, "shared"> {
  // The scatter is stated for a fifth of a bin, or a hundredth of the range if that is less.
  const typical = typicalAmount(observed, cells.volume) * Math.min(binWidth / 5, span / 100);
  return countEvents(observed, { median: scatter.sd ** 2 * typical, spread: 2 * scatter.spread });
}

/**
 * Counts of anything. What varies from bin to bin may be smooth within the bins, or rough at every scale. The bins
 * can hardly tell, and each belief has its own peak, so they are rivals.
 */
export function curvePriors(layout: Layout, mass: Float64Array): CellPrior[] {
  const terms = [...curveTerms(layout), ...earlyTerms(layout)];
  const smooth: CellPrior = { name: "curve", probability: 0.5, link: "log", mass, terms, events: lineEvents(layout) };
  const rough = term("rough", matern12({ lengthscale: 6 * layout.binWidth }), JAGGED.rough);
  const broad = terms.filter(({ name }) => name !== "local" && name !== "rough");
  return [smooth, {
    ...smooth,
    name: "rough curve",
    terms: [...broad, rough],
    events: lineEvents(layout, JAGGED.scatter),
  }];
}

/** Whatever makes one cell's count stray, such as the size of a cohort, cancels in a share. Only this much is left. */
const SHARES_SCATTER = 0.05;

/** Proportions, on the logit scale. */
export function sharePriors(layout: Layout, trials: Float64Array): CellPrior[] {
  return curvePriors(layout, trials).map((prior) => {
    const { unit, overdispersion } = prior.events!;
    const events = { unit, overdispersion: { ...overdispersion!, median: SHARES_SCATTER * overdispersion!.median } };
    return { ...prior, link: "logit", events };
  });
}

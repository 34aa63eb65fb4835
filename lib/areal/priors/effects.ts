/**
 * Of the covariates that someone has to hand, a few matter and most do not. So each has a variance of its own, small
 * and with a long tail, as in the horseshoe (Carvalho, Polson and Scott, 2010).
 */
import { Covariates, type Regressor } from "../../kernels/covariates.ts";
import { type Kernel, parameter } from "../../kernels/kernel.ts";
import { term } from "../../kernels/term.ts";
import { scaled } from "../../linalg/mod.ts";
import { cellsOf } from "../../linalg/sums.ts";
import { average, variance } from "../../math/statistics.ts";
import { Steps } from "../../regions/steps.ts";
import { type Layout, onCells } from "../layout.ts";

/** The effect of one standard deviation, on the link's scale, for a covariate with no pattern and one with the most. */
const EFFECT = { patternless: 0.02, patterned: 0.18, spread: 0.9 };
/** Each variance costs a matrix of the sources. Past these many, the covariates share one. */
const OWN_VARIANCES = { sources: 400, regressors: 30 };

/**
 * How far a covariate's values within a source are alike, from 0 to 1: the intraclass correlation. What shapes a map has
 * a pattern on it, and totals can hardly tell the effect of a covariate that has none.
 */
function patternOf(values: Float64Array, { inSources }: Layout): number {
  let squares = 0;
  let freedom = 0;
  for (let i = 0; i < inSources.count; i++) {
    const own = Array.from(cellsOf(inSources, i), (j) => values[j]);
    const mean = average(own);
    for (const value of own) squares += (value - mean) ** 2;
    freedom += Math.max(0, own.length - 1);
  }
  return Math.max(0, 1 - (squares / freedom / variance(values) || 0));
}

/** Makes the function that gives the covariates' terms, for values whose terms have the size `scale`. */
export function effectTerms(layout: Layout, regressors: readonly Regressor[]): (scale: number) => Kernel[] {
  const columns = regressors.map(({ name, values, scale }) => {
    const own = onCells(layout, values);
    const sd = EFFECT.patternless + (EFFECT.patterned - EFFECT.patternless) * Math.sqrt(patternOf(own, layout));
    return { values: scaled(own, sd), label: { name, scale: scale / sd } };
  });
  const regression = (some: typeof columns): Kernel => {
    const steps = new Steps(layout.cells.shapes, some.map(({ values }) => values), "the covariates");
    return new Covariates(steps, some.map(({ label }) => label), [parameter("variance", "variance", 1)]);
  };
  const isShared = layout.inSources.count > OWN_VARIANCES.sources || columns.length > OWN_VARIANCES.regressors;
  const groups = isShared && columns.length ? [columns] : columns.map((column) => [column]);
  return (scale) =>
    groups.map((group) => {
      const name = isShared ? "covariates" : `effect of ${group[0].label.name}`;
      return term(name, regression(group), { sd: scale, spread: EFFECT.spread });
    });
}

/**
 * Of the covariates that someone has to hand, a few matter and most do not. So each has a variance of its own, small
 * and with a long tail, as in the horseshoe (Carvalho, Polson and Scott, 2010). What shapes a map has a pattern on it,
 * and totals can hardly tell the effect of a covariate that has none, so that one needs stronger evidence.
 */
import { Covariates } from "../../kernels/covariates.ts";
import { type Kernel, parameter } from "../../kernels/kernel.ts";
import { term } from "../../kernels/term.ts";
import { scaled } from "../../linalg/mod.ts";
import { Steps } from "../../regions/steps.ts";
import type { Covariate } from "../covariates.ts";
import { type Layout, onCells } from "../layout.ts";

/** The effect of one standard deviation, on the link's scale, for a covariate with no pattern on the map and with one. */
const EFFECT = { patternless: 0.01, patterned: 0.22, spread: 0.6 };
/** From this correlation between neighbours, a covariate has a pattern in full. */
const PATTERNED = 0.4;
/** Each variance costs a matrix of the sources. Past these many, the covariates share one. */
const OWN_VARIANCES = { sources: 400, regressors: 30 };

/** Makes the function that gives the covariates' terms, for values whose terms have the size `scale`. */
export function effectTerms(layout: Layout, regressors: readonly Covariate[]): (scale: number) => Kernel[] {
  const columns = regressors.map(({ name, values, scale, pattern }) => {
    const own = onCells(layout, values);
    const sd = EFFECT.patternless + (EFFECT.patterned - EFFECT.patternless) * Math.min(1, pattern / PATTERNED);
    // A smaller median comes with a longer tail, so that a large effect is never out of reach.
    const spread = EFFECT.spread + Math.log(EFFECT.patterned / sd) / 4;
    return { values: scaled(own, sd), label: { name, scale: scale / sd }, spread };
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
      return term(name, regression(group), { sd: scale, spread: Math.max(...group.map(({ spread }) => spread)) });
    });
}

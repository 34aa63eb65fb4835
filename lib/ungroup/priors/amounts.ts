/** Totals and means, which have no Poisson chance and may have either sign. A level and a log model are both tried. */
import { type CellPrior, scaleOf, typicalAmount } from "../../gp/recipe.ts";
import { regressionOn, regressorsOf } from "../../kernels/covariates.ts";
import { white } from "../../kernels/elementary.ts";
import { term } from "../../kernels/term.ts";
import type { Layout } from "../layout.ts";
import type { Side } from "../side.ts";
import { curveTerms, resized } from "./curve.ts";
import { withReference } from "./help.ts";

/** How far a fifth of a bin strays from the curve: as a share of the values' spread, and on the log scale. */
const SCATTER = { level: { sd: 0.1, spread: 1.5 }, log: { sd: 0.1, spread: 1.5 } };
/** An indicator's coefficient, in the values' spreads for each of its own. */
const INDICATOR = { sd: 2, spread: 1 };

export function levelPrior(layout: Layout, { mass, references }: Side): CellPrior {
  const scale = scaleOf(layout.observed, mass);
  const scatter = term("scatter", white({ variance: layout.binWidth / 5 }), resized(SCATTER.level, scale));
  const terms = [...curveTerms(layout, scale), scatter];
  if (references.length) {
    // An indicator is a regressor, as in Chow and Lin (1971).
    const heights = references.map((
      { name, amounts },
    ) => [name, amounts.map((amount, j) => amount / layout.cells.volume[j])]);
    const columns = regressorsOf(Object.fromEntries(heights), true).map(({ name, values }) => [name, values]);
    terms.push(
      term("indicators", regressionOn(layout.cells.shapes, Object.fromEntries(columns)), resized(INDICATOR, scale)),
    );
  }
  return { name: "level", probability: 0.5, mass, terms };
}

export function logPrior(layout: Layout, side: Side): CellPrior {
  const typical = typicalAmount(layout.observed, layout.cells.volume) * layout.binWidth / 5;
  const overdispersion = { median: SCATTER.log.sd ** 2 * typical, spread: 2 * SCATTER.log.spread };
  const events = { unit: 0, overdispersion };
  const prior: CellPrior = {
    name: "log",
    probability: 0.5,
    link: "log",
    mass: side.mass,
    terms: curveTerms(layout),
    events,
  };
  return side.references.length ? { ...withReference(prior, layout, side), name: "log" } : prior;
}

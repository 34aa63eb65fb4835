/**
 * The series of one table share what they say about the tail, the heaps and the survey's weights. A first pass fits some
 * of them alone. The mean and the spread of their answers are then the prior for all (empirical Bayes).
 */
import { InputError } from "../../base/errors.ts";
import { finishSteps } from "../../base/work.ts";
import { effectsOf } from "../../gp/effects.ts";
import type { LinkedMember } from "../../gp/members/linked.ts";
import { fitRecipe } from "../../gp/recipe.ts";
import { normalCdf } from "../../math/special.ts";
import { linspace, sum } from "../../math/statistics.ts";
import { frameOf, layOut } from "../layout.ts";
import type { Table } from "../periods.ts";
import { INCOME, incomePriors, onIncomeCells } from "../priors/income.ts";
import { type Belief, type Shared, SHARED_TERMS } from "../series.ts";
import { variablesOf } from "../variable.ts";
import { hasOwnCells, ownSettings } from "./fit.ts";

/** The first pass takes at most so many series, of all sizes. */
const MOST_FITTED = 100;
/** The curve uses up about so many of a table's degrees of freedom. */
const CURVE_FREEDOM = 6;
/** The prior for one series counts as so many series. */
const PRIOR_SERIES = 5;

/** The mean and the spread of a mixture of some posteriors and the prior, whose mean is 0. It is one step of EM. */
function pooled(posteriors: readonly Belief[], priorSd: number): Belief {
  const count = posteriors.length + PRIOR_SERIES;
  const mean = sum(posteriors.map((own) => own.mean)) / count;
  const square = (sum(posteriors.map((own) => own.mean ** 2 + own.sd ** 2)) + PRIOR_SERIES * priorSd ** 2) / count;
  return { mean, sd: Math.sqrt(square - mean ** 2) };
}

/** What a series says alone. One that is refused says nothing here, and is reported when it is fitted. */
function posteriorsOf(table: Table): Shared | undefined {
  try {
    const settings = ownSettings(table);
    const frame = frameOf(table.source, settings);
    const layout = layOut(frame, frame.cells.volume, settings);
    const prior = onIncomeCells(incomePriors(layout, settings)[0], layout);
    const { mixture } = finishSteps(fitRecipe(layout.observed, [prior], 1));
    const { figures } = effectsOf(mixture, 2 * normalCdf(1) - 1, ["outline"]);
    const terms = SHARED_TERMS.map((name) => {
      const { estimate, upper } = figures[name];
      return [name, { mean: INCOME[name] * estimate, sd: INCOME[name] * (upper - estimate) }];
    });
    // The log of a variance that has f degrees of freedom has the precision f / 2.
    const precision = Math.max(0, frame.sums.count - CURVE_FREEDOM) / 2 + INCOME.survey.spread ** -2;
    const mean = Math.log((mixture.leader as LinkedMember).values.at(-1)! / prior.events!.overdispersion!.median);
    return { ...Object.fromEntries(terms), weight: { mean, sd: precision ** -0.5 } };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Gives each series of incomes the beliefs that they share, and returns a note if there are several. */
export function shareAmongIncomes(tables: readonly Table[]): string[] {
  const incomes = tables.filter((table) =>
    hasOwnCells(table) && variablesOf(table.source, table.settings).income > 0.5 && sum(table.source.values) > 0
  );
  if (incomes.length < 2) return [];
  const bySize = incomes.map((table) => ({ table, size: sum(table.source.values) })).sort((a, b) => a.size - b.size);
  const batch = {};
  const posteriors = linspace(0, incomes.length - 1, Math.min(incomes.length, MOST_FITTED)).flatMap((rank) => {
    const { source, settings } = bySize[Math.round(rank)].table;
    return posteriorsOf({ source, settings: { ...settings, batch } }) ?? [];
  });
  const terms = SHARED_TERMS.map((name) => [name, pooled(posteriors.map((own) => own[name]), INCOME[name])]);
  const weight = pooled(posteriors.map((own) => own.weight), INCOME.survey.spread);
  const shared: Shared = { ...Object.fromEntries(terms), weight };
  for (const { settings } of incomes) settings.shared = shared;
  return [`The ${incomes.length} series share what they say about the tail, and about the size of the survey.`];
}

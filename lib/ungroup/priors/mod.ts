/** The priors that are tried for a series. Where the variable or the help is in doubt, each rival is one of them. */
import type { CellPrior } from "../../gp/recipe.ts";
import type { Layout } from "../layout.ts";
import type { Settings } from "../series.ts";
import type { Side } from "../side.ts";
import { agePriors } from "./ages.ts";
import { amountPriors, timeShare } from "./amounts.ts";
import { curvePriors, sharePriors } from "./curve.ts";
import { followingClosely, withExamples, withReference } from "./help.ts";
import { incomePriors, onIncomeCells } from "./income.ts";

/** Before the table is seen, help that a user gives is taken to be so many times as likely to apply as not. */
export const ODDS = { reference: 10, examples: 1 };

function weighted(priors: readonly CellPrior[], factor: number): CellPrior[] {
  return priors.map((prior) => ({ ...prior, probability: factor * prior.probability }));
}

/** Counts, before any help. Rates by age need not be of deaths, so any curve is their rival. */
function countPriors(layout: Layout, { mass, exposure }: Side, settings: Settings): CellPrior[] {
  const { age, income, other, time } = layout.variables;
  const anyCurve = other + time + (exposure ? income + age / 2 : 0);
  return [
    ...age > 0 ? weighted(agePriors(layout, exposure), age) : [],
    ...income > 0 && !exposure ? weighted(incomePriors(layout, settings), income) : [],
    ...anyCurve > 0 ? weighted(curvePriors(layout, mass), anyCurve) : [],
  ].map((prior) => onIncomeCells(prior, layout));
}

export function priorsFor(layout: Layout, side: Side, settings: Settings): CellPrior[] {
  const { kind } = settings;
  if (kind === "share") return sharePriors(layout, side.mass);
  if (kind !== "count") return amountPriors(layout, side, settings);
  // Counts over time have a prior of their own, unless examples show their shape.
  if (timeShare(layout, settings) === 1 && !side.shape) return amountPriors(layout, side, settings);
  const plain = countPriors(layout, side, settings);
  // Help replaces a prior's own curve, so the first prior's terms serve for all.
  const first = { ...plain[0], probability: 1 };
  const referred = side.references.length ? withReference(first, layout, side) : undefined;
  return [
    ...referred ? weighted([referred, followingClosely(referred)], ODDS.reference / 2) : [],
    ...side.shape ? weighted([withExamples(first, layout, side.mass, side.shape)], ODDS.examples) : [],
    ...plain,
  ];
}

/**
 * Totals and means, which have no Poisson chance and may have either sign, and counts over time. The rivals differ in
 * three ways: a level or a log model, a series over time or any curve, and how the series follows its indicators.
 */
import { effectsOf } from "../../gp/effects.ts";
import type { Posterior } from "../../gp/posterior.ts";
import { type CellPrior, countEvents, LEVEL_SD, probabilityOf, scaleOf, typicalAmount } from "../../gp/recipe.ts";
import { white } from "../../kernels/elementary.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern52 } from "../../kernels/stationary.ts";
import { term } from "../../kernels/term.ts";
import { gather } from "../../linalg/sums.ts";
import { average, extent, sum } from "../../math/statistics.ts";
import type { Layout } from "../layout.ts";
import type { Settings } from "../series.ts";
import type { Side } from "../side.ts";
import { type Wave, wavesOf } from "../time/cycles.ts";
import { polynomials, resized, shapeTerm } from "./curve.ts";
import {
  following,
  type Indicator,
  indicatorsOf,
  learnability,
  type Relation,
  RELATIONS,
  termName,
} from "./indicators.ts";
import { likeTime, seasonTerms, TIME, timeTerms, typicalChange } from "./time.ts";

/** Along any other axis: each term's sd on the log scale, or as a share of the values' spread. */
export const AMOUNT = {
  trend: { sd: 4, spread: 0.7 },
  smooth: { sd: 0.3, spread: 1.3 },
  local: { sd: 0.08, spread: 1.3 },
  rough: { sd: 0.04, spread: 1.3 },
  /** The noise in the mean of one bin. */
  scatter: { sd: 0.02, spread: 1.5 },
};

/** On the log scale a bin counts as at least this share of the typical one, when the sizes of terms are chosen. */
const LEAST_HEIGHT = 0.02;

/** The terms move the overall level by about so many times their own scale. */
const WANDERING = 2;

/** A prior, with the mean that it gives each indicator's power. */
export interface AmountPrior extends CellPrior {
  powers?: number[];
}

/** One choice of each thing that is in doubt. */
interface Rival {
  probability: number;
  isLog: boolean;
  isTime: boolean;
  relation?: keyof typeof RELATIONS;
}

/** What the rivals of one series share. */
interface Known {
  layout: Layout;
  side: Side;
  settings: Settings;
  waves: Wave[];
  indicators: Indicator[];
  /** The typical size of the values per unit of mass, and each source bin's as a multiple of that. */
  typical: number;
  heights: Float64Array;
}

function curveTerms(layout: Layout, scale: number): Kernel[] {
  const { low, span, binWidth, bins } = layout;
  const trend = polynomials((x) => 2 * (x - low) / span - 1, bins.values.length);
  const wide = Math.min(Math.max(span / 3, 3 * binWidth), 12 * binWidth);
  return [
    ...Object.keys(trend).length ? [shapeTerm("trend", layout, trend, resized(AMOUNT.trend, scale))] : [],
    term("smooth", matern52({ lengthscale: wide }), resized(AMOUNT.smooth, scale)),
    term("local", matern52({ lengthscale: 1.3 * binWidth }), resized(AMOUNT.local, scale)),
    term("rough", matern12({ lengthscale: 3 * binWidth }), resized(AMOUNT.rough, scale)),
  ];
}

function priorOf({ probability, isLog, isTime, relation }: Rival, known: Known): AmountPrior {
  const { layout, side, settings, waves, indicators, typical } = known;
  const { observed, cells, binWidth } = layout;
  const heights = isLog ? known.heights.map((height) => Math.log(Math.max(height, 0) + LEAST_HEIGHT)) : known.heights;
  const unit = isLog ? 1 : typical;
  const way: Relation | undefined = relation && RELATIONS[relation];
  const help = way && following(way, indicators, layout, { heights, isLog, unit });
  const mass = help ? side.mass.map((own, j) => own * Math.exp(help.shape[j])) : side.mass;
  const change = typicalChange(heights);
  const errors = way?.errors ?? 1;
  const size = errors *
    (isTime ? unit * (help && way.powers ? help.change : change) : isLog ? 1 : scaleOf(observed, mass));
  const indicator = help && { size: help.season, errors, binWidth: Math.min(...indicators.map((own) => own.binWidth)) };
  const isFlow = settings.kind !== "mean" || settings.variable !== "time";
  const terms = [
    ...isTime ? timeTerms(layout, size) : curveTerms(layout, size),
    ...isTime ? seasonTerms(layout, waves, { isFlow, change, indicator }, unit) : [],
    ...help?.terms ?? [],
  ];
  const name = [isLog ? "log" : "level", isTime && "over time", relation].filter(Boolean).join(", ");
  const prior = { name, probability, mass, terms, powers: help?.powers };
  const scatter = resized(isTime ? TIME.scatter : AMOUNT.scatter, size);
  // A stock is seen in one new bin, and its scatter is that bin's.
  const width = settings.spacing ? average(gather(layout.sums, cells.volume)) : binWidth;
  if (!isLog) {
    // The evidence rewards the narrower prior on the overall level, which says nothing about the link. This undoes that.
    const levelSd = Math.hypot(LEVEL_SD.plain * scaleOf(observed, mass), WANDERING * size) / typical;
    const fair = probability * levelSd / LEVEL_SD.linked;
    return { ...prior, probability: fair, terms: [...terms, term("scatter", white({ variance: width }), scatter)] };
  }
  // Under the log link the scatter is that of events, so that a bin of zero stays possible.
  const extra = { median: scatter.sd ** 2 * typicalAmount(observed, cells.volume) * width, spread: 2 * scatter.spread };
  const events = settings.kind === "count" ? countEvents(observed, extra) : { unit: 0, overdispersion: extra };
  return { ...prior, link: "log", events };
}

/** The probabilities of the log and the level model, and how far each may be proportional to an indicator. */
function linksOf(
  { layout: { positive }, settings, heights }: Known,
): { isLog: boolean; odds: number; scales: number }[] {
  if (settings.kind === "count" || settings.nonNegative) return [{ isLog: true, odds: 1, scales: 1 }];
  // A level model cannot keep above zero where the values come nearer to it than they move from bin to bin.
  const clearance = Math.min(Math.max(extent(heights)[0] / typicalChange(heights), 0), 1);
  return [
    { isLog: true, odds: positive, scales: 1 },
    // Proportion is the log model's, so the level model takes it only in that one's absence, and for values of one sign.
    { isLog: false, odds: 1 - positive * (1 - clearance ** 4), scales: (1 - positive) * average(heights) ** 20 },
  ];
}

/** The probability that the axis is time. */
export function timeShare(layout: Layout, settings: Settings): number {
  const { time, other } = layout.variables;
  return time + other * likeTime(layout, settings);
}

/** The priors of totals or means. For counts, only those over time. */
export function amountPriors(layout: Layout, side: Side, settings: Settings): AmountPrior[] {
  const time = timeShare(layout, settings);
  const axes = [{ isTime: true, share: time }, { isTime: false, share: settings.kind === "count" ? 0 : 1 - time }];
  if (axes.every(({ share }) => share === 0)) return [];
  const waves = time > 0 ? wavesOf(layout) : [];
  const indicators = indicatorsOf(layout, side, waves);
  const levels = gather(layout.sums, side.mass).map((mass, i) => layout.observed.values[i] / mass);
  const typical = average(levels.map(Math.abs)) || 1e-12;
  const known = { layout, side, settings, waves, indicators, typical, heights: levels.map((level) => level / typical) };
  const positive = Math.max(...indicators.map((indicator) => indicator.positive));
  const learnable = learnability(indicators, layout);
  const rivals = axes.flatMap(({ isTime, share }) =>
    linksOf(known).flatMap(({ isLog, odds, scales }): Rival[] => {
      if (indicators.length === 0) return [{ probability: share * odds, isLog, isTime }];
      return Object.entries<Relation>(RELATIONS).map(([relation, { probability, powers }]) => ({
        probability: share * odds * probability * (powers ? scales * positive : learnable),
        isLog,
        isTime,
        relation: relation as Rival["relation"],
      }));
    })
  ).filter(({ probability }) => probability > 1e-12);
  const whole = sum(rivals.map(({ probability }) => probability)) / sum(axes.map(({ share }) => share));
  return rivals.map((rival) => priorOf({ ...rival, probability: rival.probability / whole }, known));
}

/** Each indicator's learned weight, if the priors that follow indicators have most of the probability. */
export function notesOnIndicators(model: Posterior, priors: readonly AmountPrior[], { references }: Side): string[] {
  const helped = priors.filter(({ powers }) => powers);
  const weights = helped.map(({ name }) => probabilityOf(model, name));
  if (sum(weights) < 0.5) return [];
  const { figures } = effectsOf(model.mixture, 0.95, references.map(({ name }) => termName(name)));
  return references.map(({ name }, k) => {
    const power = figures[name].estimate + sum(helped.map(({ powers }, p) => weights[p] * powers![k]));
    const which = references.length > 1 ? `The indicator "${name}"` : "The reference";
    return `${which} has the weight ${power.toFixed(2)}: the series moves by so many per cent for each per cent of it.`;
  });
}

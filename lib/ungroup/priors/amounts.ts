/**
 * Totals and means, which have no Poisson chance and may have either sign, and counts over time. The rivals differ in
 * three ways: a level or a log model, a series over time, any curve or plain noise, and how the series follows its indicators.
 */
import { effectsOf } from "../../gp/effects.ts";
import type { Posterior } from "../../gp/posterior.ts";
import { type CellPrior, countEvents, LEVEL_SD, probabilityOf, scaleOf, typicalAmount } from "../../gp/recipe.ts";
import { white } from "../../kernels/elementary.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern52 } from "../../kernels/stationary.ts";
import { term, type TermOptions } from "../../kernels/term.ts";
import { gather } from "../../linalg/sums.ts";
import { average, extent, sum } from "../../math/statistics.ts";
import type { Layout } from "../layout.ts";
import type { Settings } from "../series.ts";
import type { Side } from "../side.ts";
import { periodsShown, seasonShown, type Wave, wavesOf } from "../time/cycles.ts";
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
import { likeTime, roughness, seasonTerms, TIME, timeTerms, typicalChange } from "./time.ts";

/** Along any other axis: each term's sd on the log scale, or as a share of the values' spread. */
export const AMOUNT = {
  trend: { sd: 2, spread: 1.3 },
  smooth: { sd: 0.5, spread: 1.3 },
  local: { sd: 0.08, spread: 1.3 },
  rough: { sd: 0.03, spread: 1.5 },
  /** The noise in the mean of one bin. */
  scatter: { sd: 0.02, spread: 1.5 },
};

/** A series such as rainfall is mostly noise from cell to cell. Sizes are in units of its bins' roughness. */
export const NOISE = {
  probability: 0.15,
  trend: { sd: 0.4, spread: 1.2 },
  scatter: { sd: 0.6, spread: 0.4 },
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
  form: "time" | "curve" | "noise";
  relation?: keyof typeof RELATIONS;
}

/** What the rivals of one series share. */
interface Known {
  layout: Layout;
  side: Side;
  settings: Settings;
  /** The probability that the axis is time. */
  time: number;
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

/** A form's own terms, the belief in its scatter, and the scale of those. `heights` are those that it must explain. */
function termsOf(
  form: Rival["form"],
  layout: Layout,
  { heights, unit, curveScale }: { heights: Float64Array; unit: number; curveScale: number },
): { terms: Kernel[]; scatter: Required<TermOptions>; size: number } {
  if (form === "curve") {
    return { terms: curveTerms(layout, curveScale), scatter: resized(AMOUNT.scatter, curveScale), size: curveScale };
  }
  const size = unit * typicalChange(heights);
  const rough = unit * roughness(heights);
  if (form === "time") return { terms: timeTerms(layout, size, rough), scatter: resized(TIME.scatter, rough), size };
  const slow = matern52({ lengthscale: Math.max(layout.span / 2, 3 * layout.binWidth) });
  return { terms: [term("trend", slow, resized(NOISE.trend, rough))], scatter: resized(NOISE.scatter, rough), size };
}

function priorOf({ probability, isLog, form, relation }: Rival, known: Known): AmountPrior {
  const { layout, side, settings, waves, indicators, typical } = known;
  const { observed, cells, binWidth } = layout;
  const heights = isLog ? known.heights.map((height) => Math.log(Math.max(height, 0) + LEAST_HEIGHT)) : known.heights;
  const unit = isLog ? 1 : typical;
  const way: Relation | undefined = relation && RELATIONS[relation];
  const help = way && following(way, indicators, layout, { heights, isLog, unit });
  const mass = help ? side.mass.map((own, j) => own * Math.exp(help.shape[j])) : side.mass;
  const errors = way?.errors ?? 1;
  const curveScale = errors * (isLog ? 1 : scaleOf(observed, mass));
  const own = termsOf(form, layout, { heights: help?.heights ?? heights, unit: errors * unit, curveScale });
  const indicator = help && { size: help.season, errors, binWidth: Math.min(...indicators.map((own) => own.binWidth)) };
  const isFlow = settings.kind !== "mean" || settings.variable !== "time";
  const hints = {
    isFlow,
    change: roughness(heights),
    shown: seasonShown(help?.heights ?? heights, layout, waves),
    indicator,
  };
  const season = form === "curve" ? [] : seasonTerms(layout, waves, hints, unit * Math.sqrt(known.time));
  const terms = [...own.terms, ...season, ...help?.terms ?? []];
  const name = [isLog ? "log" : "level", form, relation].filter(Boolean).join(", ");
  const prior = { name, probability, mass, terms, powers: help?.powers };
  // A stock is seen in one new bin, and its scatter is that bin's.
  const width = settings.spacing ? average(gather(layout.sums, cells.volume)) : binWidth;
  // A series is seldom much smoother than its indicators.
  const irregular = help ? errors * unit * help.irregular * Math.sqrt(indicator!.binWidth / width) : 0;
  const scatter = {
    ...own.scatter,
    sd: Math.hypot(own.scatter.sd * (settings.spacing ? TIME.ofStock : 1), TIME.borrowed * irregular),
  };
  if (!isLog) {
    // The evidence rewards the narrower prior on the overall level, which says nothing about the link. This undoes that.
    const levelSd = Math.hypot(LEVEL_SD.plain * scaleOf(observed, mass), WANDERING * own.size) / typical;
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

/** The priors of totals or means. Counts come here only if they lie along time. */
export function amountPriors(layout: Layout, side: Side, settings: Settings): AmountPrior[] {
  const time = timeShare(layout, settings);
  // Indicators bring their own noise, counts have Poisson's, and a stock carries over from one moment to the next.
  const noise = side.references.length || settings.kind === "count" || settings.spacing ? 0 : NOISE.probability;
  const forms: [Rival["form"], number][] = [["time", time * (1 - noise)], ["curve", (1 - time) * (1 - noise)], [
    "noise",
    noise,
  ]];
  const waves = time > 0 ? wavesOf(layout) : [];
  const indicators = indicatorsOf(layout, side, waves);
  const levels = gather(layout.sums, side.mass).map((mass, i) => layout.observed.values[i] / mass);
  const typical = average(levels.map(Math.abs)) || 1e-12;
  const known = {
    layout,
    side,
    settings,
    time,
    waves,
    indicators,
    typical,
    heights: levels.map((level) => level / typical),
  };
  const positive = Math.max(...indicators.map((indicator) => indicator.positive));
  const learnable = learnability(indicators, layout);
  const rivals = forms.flatMap(([form, share]) =>
    linksOf(known).flatMap(({ isLog, odds, scales }): Rival[] => {
      if (indicators.length === 0) return [{ probability: share * odds, isLog, form }];
      return Object.entries<Relation>(RELATIONS).map(([relation, { probability, powers }]) => ({
        probability: share * odds * probability * (powers ? scales * positive : learnable),
        isLog,
        form,
        relation: relation as Rival["relation"],
      }));
    })
  ).filter(({ probability }) => probability > 1e-12);
  const whole = sum(rivals.map(({ probability }) => probability));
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
    return `${which} has the weight ${
      power.toFixed(2)
    }: the per cent by which the table moves for each per cent of it.`;
  });
}

/** Warns of a cycle that neither the table nor an indicator shows. */
export function notesOnSeasons(layout: Layout, { references }: Side): string[] {
  if (references.length > 0 || layout.variables.time < 1) return [];
  const isHidden = periodsShown(layout).some(([, period]) => period <= 1.05 * layout.binWidth);
  if (!isHidden) return [];
  return [
    "The table cannot show a season or other pattern that repeats within its bins. The estimates have none, and the " +
    "intervals allow for a moderate one. An indicator, as `reference`, would supply it.",
  ];
}

/**
 * What is assumed of a series over time, or of its departure from its indicators. It is a structural model (Harvey, 1989)
 * whose terms are the errors of the classical methods: a random walk (Denton, 1971; Fernández, 1981), a walk whose
 * steps persist (Litterman, 1983), and errors that are soon forgotten (Chow and Lin, 1971). Their sizes are averaged over.
 */
import { regressionOn } from "../../kernels/covariates.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern32 } from "../../kernels/stationary.ts";
import { term, type TermOptions, unseen } from "../../kernels/term.ts";
import { scaled } from "../../linalg/vectors.ts";
import { average, sum, variance } from "../../math/statistics.ts";
import { widthsOf } from "../edges.ts";
import type { Layout } from "../layout.ts";
import type { Settings } from "../series.ts";
import { areYears } from "../time/calendar.ts";
import type { Wave } from "../time/cycles.ts";
import { resized, shapeTerm } from "./curve.ts";

/** Sizes are in units of the series' typical change from one bin to the next, and lengths are in bins. */
export const TIME = {
  /** The steady change in one bin. */
  drift: { sd: 0.7, spread: 0.5 },
  trend: { sd: 1.2, spread: 1.2, length: 12 },
  swings: { sd: 0.35, spread: 1.2, length: 1.5 },
  walk: { sd: 1.5, spread: 1, length: 20 },
  /** The noise in the mean of one bin. */
  scatter: { sd: 0.2, spread: 1.1 },
  /** What multiplies that for a stock, which carries over from one moment to the next. */
  ofStock: 0.3,
  /** The share of an indicator's irregular part that is added to that noise. */
  borrowed: 0.5,
  /** The typical relative change, which counts for as much as `weight` observed ones. */
  change: { typical: 0.04, weight: 2 },
};

/**
 * Totals cannot see a season, so its size is all prior. It is stated for a series of typical change, and grows with the
 * root of that. Flows such as sales and births mostly have one; the levels of prices, rates and stocks often do not.
 */
export const SEASON = {
  flow: 0.085,
  level: 0.012,
  spread: 0.8,
  /** Where the bins show a season, as quarters do, the prior leaves its size to them. */
  seenSpread: 2,
  /** The share of that season which sizes the shorter waves. They are often weaker than the longer ones imply. */
  ofShown: 0.5,
  /** Past about this relative change, the season grows no more. */
  mostChange: 0.12,
  /** Beside an indicator: the share of that which is left, and the share of the indicator's own season that is added. */
  unexplained: 0.38,
  ofIndicator: 0.25,
};

/** An unnamed axis of equal bins is time with this probability, if its values are totals or means. */
const UNNAMED = 0.25;

/** The part of the probability of "other" that goes to time, by what the edges are like. */
export function likeTime({ bins }: Layout, { variable, kind }: Settings): number {
  if (variable) return 0;
  if (areYears(bins)) return 1;
  const widths = widthsOf(bins);
  const unevenness = Math.sqrt(variance(widths)) / average(widths);
  return kind === "count" ? 0 : UNNAMED * Math.max(0, 1 - 5 * unevenness);
}

/** The typical change between neighbours among some relative heights, drawn towards the usual one if they are few. */
export function typicalChange(heights: Float64Array): number {
  const { typical, weight } = TIME.change;
  const changes = heights.slice(1).map((height, i) => height - heights[i]);
  const freedom = Math.max(changes.length - 1, 0);
  return Math.sqrt(((freedom && freedom * variance(changes)) + weight * typical ** 2) / (freedom + weight));
}

/** The same for a random walk, judged by second differences. A smooth curve has much change and little roughness. */
export function roughness(heights: Float64Array): number {
  return typicalChange(heights.slice(1).map((height, i) => (height - heights[i]) / Math.SQRT2));
}

/** The terms that the bins can see, but for the scatter. Both sizes are on the scale of the link. */
export function timeTerms(layout: Layout, change: number, rough: number): Kernel[] {
  const { low, span, binWidth } = layout;
  const { drift, trend, swings, walk } = TIME;
  return [
    shapeTerm("drift", layout, { drift: (x) => (x - low - span / 2) / binWidth }, resized(drift, change)),
    term("trend", matern32({ lengthscale: trend.length * binWidth }), resized(trend, change)),
    term("swings", matern32({ lengthscale: swings.length * binWidth }), resized(swings, change)),
    term("walk", matern12({ lengthscale: walk.length * binWidth }), resized(walk, rough)),
  ];
}

/** A term that the table cannot see. A stock is one new bin's value, and so sees every term. */
export function hiddenIn({ sums }: Layout, own: Kernel): Kernel {
  return sums.cell.length > sums.count ? unseen(own) : own;
}

/** What is known of a season's size. */
export interface SeasonHints {
  isFlow: boolean;
  /** The series' typical relative change. */
  change: number;
  /** The relative size of the season that the source bins show. The waves that they hide are of a piece with it. */
  shown: number;
  /** The relative size of the season that indicators bring, the `errors` of the relation, and the width of their bins. */
  indicator?: { size: number; errors: number; binWidth: number };
}

/** The waves that the bins show, and those that they hide, as a term each. `unit` turns relative sizes into those of the link's scale. */
export function seasonTerms(layout: Layout, waves: readonly Wave[], hints: SeasonHints, unit: number): Kernel[] {
  const { isFlow, change, shown, indicator } = hints;
  const felt = change / Math.hypot(1, change / SEASON.mostChange);
  const alone = Math.hypot(
    (isFlow ? SEASON.flow : SEASON.level) * Math.sqrt(felt / TIME.change.typical),
    SEASON.ofShown * shown,
  );
  const column = ({ name, period, harmonic, values }: Wave): [string, Float64Array] => {
    // A harmonic's size falls as its number rises, and each comes as a sine and a cosine.
    const whole = Math.sqrt(sum(waves.map((wave) => wave.period === period ? wave.harmonic ** -2 / 2 : 0)));
    const isShown = indicator && period / harmonic > 1.9 * indicator.binWidth;
    const borrowed = SEASON.ofIndicator * (indicator?.size ?? 0);
    const size = isShown
      ? indicator.errors * Math.hypot(SEASON.unexplained * alone, borrowed)
      : Math.hypot(alone, borrowed);
    return [name, scaled(values, size / harmonic / whole)];
  };
  const termOf = (name: string, own: Wave[], belief: TermOptions): Kernel[] =>
    own.length ? [term(name, regressionOn(layout.cells.shapes, Object.fromEntries(own.map(column))), belief)] : [];
  const belief = { sd: unit, spread: SEASON.spread };
  // A long series is fitted at one size, which must then stand for the larger ones too.
  const hidden = layout.isLong ? { sd: unit * Math.exp(SEASON.spread ** 2 / 2) } : belief;
  return [
    ...termOf("season", waves.filter(({ isSeen }) => isSeen), { sd: unit, spread: SEASON.seenSpread }),
    ...termOf("hidden season", waves.filter(({ isSeen }) => !isSeen), hidden).map((own) => hiddenIn(layout, own)),
  ];
}

/**
 * Incomes, and other sizes whose bands widen or end open. On a log axis their density is near Dagum's curve, and falls
 * along a straight line at the top, as Pareto (1896) found.
 */
import type { Events } from "../../gp/likelihood.ts";
import { type CellPrior, countEvents } from "../../gp/recipe.ts";
import { regressionOn } from "../../kernels/covariates.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern32 } from "../../kernels/stationary.ts";
import { term, type TermOptions } from "../../kernels/term.ts";
import { logAxis } from "../../kernels/transformed.ts";
import { addScaled, pick, scaled, times, vector } from "../../linalg/mod.ts";
import { cellsOf } from "../../linalg/sums.ts";
import { normalCdf, normalQuantile } from "../../math/special.ts";
import { dot, sum } from "../../math/statistics.ts";
import { lineThrough, pastTop, softplus } from "../incomes/outline.ts";
import type { Layout } from "../layout.ts";
import { hasKnownMean } from "../means.ts";
import type { Settings, Shared } from "../series.ts";

/** The sd of each part of the log density. They were chosen on the tuning half of the scoreboard. */
export const INCOME = {
  /** The outline's place, its width and its slope among the poor. */
  place: 0.7,
  width: 0.7,
  poor: 0.7,
  /** The tail's index, as a share of the outline's. */
  tail: 0.2,
  /** A further change of the index past the last edge, which no count can show. */
  beyond: 0.15,
  smooth: { sd: 0.1, spread: 0.9, length: 0.8 },
  /** People report round incomes, and bands start at them. This is how far that moves a band's mean, as a share of it. */
  heaps: 0.004,
  /** The lowest band may hold many who have nothing. This is how far that moves its mean, as a share of its width. */
  lowest: 0.05,
  /** A survey of N people or households has a weight of about `weight` × √N, within a factor of exp(spread). */
  survey: { weight: 0.1, spread: 1.2 },
  /** The prior probability that a table of top incomes follows Pareto's law from its first band. */
  pareto: 0.3,
};

const LOG_NORMAL = {
  /** It is rare enough that only a table that fits it closely makes it likely. */
  probability: 0.08,
  /** The reciprocal of the sd of log income: where the table shows none, and at the least. */
  usualSlope: 1.4,
  leastSlope: 0.3,
  /** The sd of the coefficients of the normal score and of its square. Scores below −`farthest` count as that. */
  place: 0.5,
  width: 0.08,
  farthest: 6,
};

/** Fading a Pareto tail out where so many people are drawn from beyond gives about the median of a sample's mean. */
export const RAREST = 0.4;

/** The chance in the counts. Most are a survey's weighted estimates, so one person drawn stands for several. */
function surveyEvents(layout: Layout, { shared }: Pick<Settings, "shared">): Omit<Events, "shared"> {
  const { values, sampleSize } = layout.bins;
  const total = sum(values.map(Math.abs)) || 1;
  if (sampleSize !== undefined) return { unit: 0, overdispersion: { median: total / sampleSize, spread: 0 } };
  const { weight, spread } = INCOME.survey;
  const { unit } = countEvents(layout.observed, { median: 1, spread });
  const events = countEvents(layout.observed, { median: unit * weight * Math.sqrt(total), spread });
  if (!shared) return events;
  const median = events.overdispersion!.median * Math.exp(shared.weight.mean);
  return { unit, overdispersion: { median, spread: shared.weight.sd } };
}

/**
 * A known mean is met as if the chance in each cell were normal. Beyond the richest person whom a survey is likely to
 * draw, that would let a fraction of a person explain any mean, so the chance fades there.
 */
function incomeEvents(layout: Layout, settings: Settings): Omit<Events, "shared"> {
  const events = surveyEvents(layout, settings);
  const { bins, sums, incomes } = layout;
  if (!incomes!.hasTail || !hasKnownMean(bins)) return events;
  const { median, spread } = events.overdispersion!;
  const person = events.unit + median;
  const tail = cellsOf(sums, sums.count - 1);
  const shares = pick(incomes!.mass, tail);
  const drawn = Math.max(bins.values.at(-1)! / person, 1);
  const weights = new Float64Array(layout.centres.length).fill(1);
  tail.forEach((j, k) => {
    const above = drawn * sum(shares.subarray(k)) / sum(shares);
    weights[j] = (1 + RAREST / drawn) * above / (RAREST + above);
  });
  return { unit: 0, overdispersion: { median: person, spread }, weights };
}

/** A slope within each closed band that changes no count, and lowers the band's mean by `shift` to first order. */
function slopes({ bins, sums, isOpen, incomes }: Layout, shift: (band: number) => number): Float64Array {
  const { places, mass, tilt } = incomes!;
  const column = new Float64Array(places.length);
  const closed = sums.count - Number(isOpen);
  for (let i = 0; i < closed; i++) {
    const width = bins.to[i] - bins.from[i];
    const cells = cellsOf(sums, i);
    const shares = times(pick(mass, cells), pick(tilt, cells));
    const middle = dot(shares, pick(places, cells)) / sum(shares);
    // A slope s across a band moves its mean by s × width / 12.
    const slope = 12 * shift(i) / width;
    for (const j of cells) column[j] = slope * (middle - places[j]) / width;
  }
  return column;
}

/** Heaps move a band's mean in proportion to its income, but by no more than about a tenth of its width. */
function heaps(layout: Layout): Float64Array {
  const { from, to } = layout.bins;
  return slopes(layout, (i) => Math.min(Math.abs(from[i]), 0.1 * (to[i] - from[i]) / INCOME.heaps));
}

function regression(name: string, { cells }: Layout, columns: Record<string, Float64Array>, size: TermOptions): Kernel {
  return term(name, regressionOn(cells.shapes, columns), size);
}

/** The fall in the log density past the last edge, were the index greater there by all of itself. */
function beyond({ incomes, bins, isOpen }: Layout): Float64Array {
  const { logs, outline: { origin, index } } = incomes!;
  const edge = isOpen ? Math.log(bins.from.at(-1)! - origin) : Infinity;
  return logs.map((log) => -index * Math.max(0, log - edge));
}

function dagumPrior(layout: Layout, settings: Settings): CellPrior {
  const { logs, mass, outline: { origin, centre, index } } = layout.incomes!;
  const { from, to } = layout.bins;
  const z = logs.map((log) => index * (log - centre));
  const above = z.map((own) => 1 / (1 + Math.exp(-own)));
  const shapes = {
    place: above.map((own) => 2 * own - 1),
    width: above.map((own) => 4 * own * (1 - own)),
    poor: z.map((own) => softplus(-own) / 2),
    tail: z.map((own) => pastTop(own) - softplus(own)),
    beyond: beyond(layout),
    heaps: heaps(layout),
    lowest: slopes(layout, (i) => from[i] <= 0 && to[i] > 0 ? to[i] - from[i] : 0),
  };
  const logMass = mass.map(Math.log);
  const columns = Object.entries(shapes).map(([name, shape]) => {
    const { mean, sd } = settings.shared?.[name as keyof Shared] ??
      { mean: 0, sd: INCOME[name as keyof typeof shapes] };
    addScaled(logMass, mean, shape);
    return [name, scaled(shape, sd)];
  });
  const { length, ...smooth } = INCOME.smooth;
  const terms = [
    regression("outline", layout, Object.fromEntries(columns), { sd: 1 }),
    term("smooth", logAxis(matern32({ lengthscale: length }), { origin }), smooth),
  ];
  const events = incomeEvents(layout, settings);
  return { name: "income", probability: 1, link: "log", mass: logMass.map(Math.exp), terms, events };
}

/** Pareto's law throughout. Its index is 2.2 ± 1. */
function paretoPrior(layout: Layout, settings: Settings): CellPrior {
  const { logs, places, outline: { origin } } = layout.incomes!;
  const index = 2.2;
  const above = layout.cuts.map((cut) => ((cut - origin) / (layout.low - origin)) ** -index);
  const terms = [
    regression("index", layout, { index: logs.map((log) => logs[0] - log) }, { sd: 1 }),
    regression("beyond", layout, { beyond: beyond(layout) }, { sd: INCOME.beyond }),
  ];
  const mass = vector(places.length, (j) => above[j] - above[j + 1]);
  return { name: "Pareto", probability: 1, link: "log", mass, terms, events: incomeEvents(layout, settings) };
}

/** Gibrat's (1931) log-normal law, which spending and the wages of one trade often follow. Its tail is much lighter. */
function logNormalPrior(layout: Layout, settings: Settings): CellPrior {
  const { bins, cuts, incomes } = layout;
  const line = lineThrough(bins, { origin: 0, straighten: normalQuantile, usual: LOG_NORMAL.usualSlope });
  const slope = Math.hypot(line.slope, LOG_NORMAL.leastSlope);
  const score = (x: number): number => line.height + slope * (Math.log(x) - line.place);
  const z = incomes!.places.map((place) => Math.max(score(place), -LOG_NORMAL.farthest));
  const mass = z.map((own, j) => {
    const side = own > 0 ? -1 : 1;
    return Math.max(side * (normalCdf(side * score(cuts[j + 1])) - normalCdf(side * score(cuts[j]))), 1e-30);
  });
  const columns = {
    place: scaled(z, LOG_NORMAL.place),
    width: z.map((own) => LOG_NORMAL.width * own * own),
    beyond: scaled(beyond(layout), INCOME.beyond),
    heaps: scaled(heaps(layout), INCOME.heaps),
  };
  const terms = [regression("outline", layout, columns, { sd: 1 })];
  return { name: "log-normal", probability: 1, link: "log", mass, terms, events: incomeEvents(layout, settings) };
}

/** The usual prior comes first. A table that starts well above zero may be of top incomes alone. */
export function incomePriors(layout: Layout, settings: Settings): CellPrior[] {
  const { low, binWidth, sums } = layout;
  const pareto = INCOME.pareto * Math.min(Math.max(low / binWidth, 0), 1);
  const logNormal = low >= 0 && sums.count > 1 ? LOG_NORMAL.probability : 0;
  return [
    { ...dagumPrior(layout, settings), probability: 1 - pareto - logNormal },
    ...pareto > 0 ? [{ ...paretoPrior(layout, settings), probability: pareto }] : [],
    ...logNormal > 0 ? [{ ...logNormalPrior(layout, settings), probability: logNormal }] : [],
  ];
}

/** Any prior for counts, on the cells of incomes. Only those of incomes have anyone in the tail beyond the new bins. */
export function onIncomeCells(prior: CellPrior, { incomes, bins, centres }: Layout): CellPrior {
  if (!incomes) return prior;
  const end = ["income", "Pareto", "log-normal"].includes(prior.name) || !incomes.hasTail ? Infinity : bins.to.at(-1)!;
  return { ...prior, mass: prior.mass.map((own, j) => centres[j] < end ? own * incomes.tilt[j] : 0) };
}

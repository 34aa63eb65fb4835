/** The recipe for tables of several periods, which are fitted together on the plane of their variable and the year. */
import { InputError, rethrowAt } from "../base/errors.ts";
import { findMode, flatGuess, Linearised, posteriorMean } from "../gp/laplace.ts";
import type { Posterior } from "../gp/posterior.ts";
import { contradictionIn, Readout, sliceOf } from "../gp/readout.ts";
import { type CellPrior, fitRecipe, type Observed, probabilityOf, problemOf, scaleOf } from "../gp/recipe.ts";
import { range } from "../kernels/rows.ts";
import { concatenate, vector } from "../linalg/mod.ts";
import { gather, stack, type Sums } from "../linalg/sums.ts";
import { average, median } from "../math/statistics.ts";
import { cellsFrom } from "../regions/cells.ts";
import type { Shapes } from "../regions/design.ts";
import { cellEdges, cellsWithin, newEdges, spansOf } from "./edges.ts";
import { closeBins, frameOf, type Layout, layOut } from "./layout.ts";
import { type Line, notesOnFit, observedIn, refiner, reporter } from "./line.ts";
import { breakSizes, breakTerms, changeTerms, cohortTerms, inEveryYear, LEXIS, shockTerms } from "./priors/lexis.ts";
import { priorsFor } from "./priors/mod.ts";
import type { Bins, Settings } from "./series.ts";
import { type Side, sideOf } from "./side.ts";

/** One table and its options. */
export interface Table {
  source: Bins;
  settings: Settings;
}

/** One period: its table, or for a period that has none, the nearest table, whose values are not used. */
interface Period {
  year: number;
  hasTable: boolean;
  layout: Layout;
  side: Side;
  settings: Settings;
}

/**
 * Long runs are fitted in windows of at most so many periods, so that time grows linearly. A window reaches MARGIN tables
 * beyond those that it answers for, and also takes the two nearest that are in much finer bins.
 */
const WINDOW = 26;
const MARGIN = 4;
/** The most cells of one period. */
const MOST_ALONG = 400;
/** Where the tables are few, their hyperparameters are in doubt, and are averaged over. */
const FEW_BINS = 200;
/** How closely the first estimate must reach its mode. */
const ROUGH_MODE = 0.05;

function* periodsOf(tables: readonly Table[], wanted: readonly number[]): Generator<void, Period[]> {
  const closed = tables.map(({ source, settings }) => closeBins(source, settings, []));
  const [from, to] = (["from", "to"] as const).map((key) => closed.map((bins) => bins[key]).reduce(concatenate));
  const order = Array.from(from.keys()).sort((a, b) => from[a] - from[b]);
  const all = { from: vector(order.length, (k) => from[order[k]]), to: vector(order.length, (k) => to[order[k]]) };
  const edges = newEdges(all, tables[0].settings);
  const cuts = cellEdges(all, edges);
  if (cuts.length > MOST_ALONG) {
    throw new InputError(
      `Each period has ${cuts.length} cells, and the limit is ${MOST_ALONG}. Use a larger \`step\`.`,
    );
  }
  const periods: Period[] = [];
  for (const { source, settings } of tables) {
    try {
      const frame = frameOf(source, settings, { edges, cuts });
      const side = yield* sideOf(source, frame, settings, refiner(settings));
      periods.push({
        year: source.period!,
        hasTable: true,
        layout: layOut(frame, side.mass, settings),
        side,
        settings,
      });
    } catch (error) {
      rethrowAt(`In the period ${source.period}`, error);
    }
  }
  const between = wanted.filter((year) => !periods.some((period) => period.year === year)).map((year): Period => {
    const nearest = periods.reduce((best, other) =>
      Math.abs(other.year - year) < Math.abs(best.year - year) ? other : best
    );
    return { ...nearest, year, hasTable: false };
  });
  return [...periods, ...between].sort((a, b) => a.year - b.year);
}

/** The same sums, of the cells of period p. */
function inPeriod(sums: Sums, p: number, cells: number): Sums {
  return { ...sums, cell: sums.cell.map((j) => j + p * cells) };
}

/** The tables as sums of cells that run along the variable, period after period, and each period's span of time. */
function observedOn(periods: readonly Period[]): { observed: Observed; years: Shapes } {
  const { cuts } = periods[0].layout;
  const along = cuts.length - 1;
  const gaps = periods.slice(1).map(({ year }, p) => year - periods[p].year);
  const length = Math.min(1, ...gaps);
  const starts = Float64Array.from(periods, ({ year }) => year);
  const everywhere = (value: (j: number, p: number) => number): Float64Array =>
    vector(along * periods.length, (c) => value(c % along, Math.floor(c / along)));
  const axes = [
    { low: everywhere((j) => cuts[j]), high: everywhere((j) => cuts[j + 1]) },
    { low: everywhere((_, p) => starts[p]), high: everywhere((_, p) => starts[p] + length) },
  ];
  const tables = periods.flatMap(({ hasTable, layout }, p) => hasTable ? [{ ...layout.observed, p }] : []);
  const observed = {
    cells: cellsFrom({ count: along * periods.length, axes }),
    sums: tables.map(({ sums, p }) => inPeriod(sums, p, along)).reduce(stack),
    values: tables.map(({ values }) => values).reduce(concatenate),
    noise: tables.map(({ noise }) => noise).reduce(concatenate),
  };
  return {
    observed,
    years: { count: periods.length, axes: [{ low: starts, high: starts.map((start) => start + length) }] },
  };
}

/** The period whose table has the usual number of bins, and lies nearest the middle. Its priors stand for all. */
function typicalPeriod(periods: readonly Period[]): Period {
  const tables = periods.filter(({ hasTable }) => hasTable);
  const counts = tables.map(({ layout }) => layout.sums.count).sort((a, b) => a - b);
  const usual = tables.filter(({ layout }) => layout.sums.count === counts[(counts.length - 1) >> 1]);
  return usual[usual.length >> 1];
}

/** Each table's log values in the typical table's bins, where its own bins add up to those. */
function logsInCommonBins(periods: readonly Period[], { layout: typical }: Period): (Float64Array | undefined)[] {
  const edges = concatenate(typical.bins.from, typical.bins.to.slice(-1));
  return periods.map(({ hasTable, layout: { bins } }) => {
    const ends = new Set([...bins.from, bins.to.at(-1)]);
    if (!hasTable || !edges.every((edge) => ends.has(edge))) return undefined;
    const sums = cellsWithin(concatenate(bins.from, bins.to.slice(-1)), typical.bins);
    return gather(sums, bins.values).map((value) =>
      Math.log(Math.max(value, 0) + 1e-3 * average(bins.values.map(Math.abs)))
    );
  });
}

/** A prior for one table, spread over the periods, with the terms that tie them together. */
function overPeriods(
  prior: CellPrior,
  periods: readonly Period[],
  { observed, years }: ReturnType<typeof observedOn>,
): CellPrior {
  const typical = typicalPeriod(periods);
  const { layout, side, settings } = typical;
  const mass = periods.map((period) =>
    (priorsFor(period.layout, period.side, period.settings).find(({ name }) => name === prior.name) ?? prior).mass
  ).reduce(concatenate);
  const isAge = layout.variables.age > 0.5;
  const isLiving = isAge && settings.kind === "count" && !side.exposure && !prior.name.endsWith("deaths");
  // With an exposure, a mean or a share, the sizes of the cohorts cancel.
  const sizeMatters = settings.kind === "count" && !side.exposure;
  const scale = prior.link ? 1 : scaleOf(observed, mass);
  const unit = isAge ? 1 : layout.span / 100;
  const breaks = prior.link
    ? breakSizes(logsInCommonBins(periods, typical), periods.map(({ year }) => year))
    : undefined;
  const terms = [
    ...prior.terms.filter(({ name }) => name !== "scatter").map((own) =>
      inEveryYear(own, isLiving ? LEXIS.byAge.living : LEXIS.byAge.dying)
    ),
    ...changeTerms(unit, scale),
    ...isAge ? cohortTerms(layout, scale * (sizeMatters ? 1 : 0.2)) : [],
    ...breaks ? breakTerms(breaks, years, unit) : [],
  ];
  const { events } = prior;
  if (!isLiving || !events) return { ...prior, mass, terms, probability: 1 };
  // One event is a person if the counts are whole. Otherwise the table's own overdispersion stands for it.
  const person = events.unit + (1 - events.unit) * events.overdispersion!.median;
  const overdispersion = { median: LEXIS.turnover.median * person, spread: LEXIS.turnover.spread };
  return { ...prior, mass, terms, probability: 1, events: { unit: 0, overdispersion } };
}

/** The prior with a term for the cohorts that stand out in a first estimate, made at the medians of its hyperparameters. */
function withShocks(prior: CellPrior, periods: readonly Period[], observed: Observed): CellPrior {
  if (prior.link !== "log" || !prior.terms.some(({ name }) => name === "births")) return prior;
  const problem = problemOf(observed, prior);
  const medians = Float64Array.from(problem.parameters, ({ value }) => value);
  const { inference } = findMode(new Linearised(problem, flatGuess(problem)), medians, ROUGH_MODE);
  const shocks = shockTerms(periods[0].layout, periods.map(({ year }) => year), posteriorMean(inference));
  return { ...prior, terms: [...prior.terms, ...shocks] };
}

function* fitWindow(periods: readonly Period[]): Generator<void, Posterior> {
  const { layout, side, settings } = typicalPeriod(periods);
  const priors = priorsFor(layout, side, settings);
  // One table tells cheaply which priors are out of the question.
  const alone = yield* fitRecipe(layout.observed, priors, 1);
  const plane = observedOn(periods);
  const likely = priors.map((prior) => ({ ...prior, probability: probabilityOf(alone, prior.name) }))
    .filter(({ probability }) => probability > 0)
    .map((prior) => ({
      ...withShocks(overPeriods(prior, periods, plane), periods, plane.observed),
      probability: prior.probability,
    }));
  const model = yield* fitRecipe(plane.observed, likely, plane.observed.sums.count <= FEW_BINS ? 12 : 1);
  if (contradictionIn(model) === undefined) return model;
  throw new InputError(
    "Some bins of one period contradict those that overlap them. Fit each period alone to see which.",
  );
}

/** The windows that cover the periods: which each one answers for, and which it is fitted to. */
function windowsOf(periods: readonly Period[]): { own: number[]; all: number[] }[] {
  const tables = range(periods.length).filter((p) => periods[p].hasTable);
  const usual = median(tables.map((p) => periods[p].layout.sums.count));
  const fine = tables.filter((p) => periods[p].layout.sums.count > 2 * usual);
  const margins = tables.length <= WINDOW ? 0 : 2 * MARGIN;
  const count = Math.ceil((tables.length - margins) / (WINDOW - margins));
  const cutAt = (w: number): number =>
    w === 0 ? 0 : w === count ? periods.length : tables[Math.round(MARGIN + w * (tables.length - margins) / count)];
  return range(count).map((w) => {
    const own = range(cutAt(w + 1) - cutAt(w), cutAt(w));
    const before = tables.filter((p) => p < own[0]).slice(-MARGIN);
    const after = tables.filter((p) => p > own.at(-1)!).slice(0, MARGIN);
    const middle = own[own.length >> 1];
    const finest = fine.toSorted((a, b) => Math.abs(a - middle) - Math.abs(b - middle)).slice(0, 2);
    return { own, all: [...new Set([...before, ...own, ...after, ...finest])].sort((a, b) => a - b) };
  });
}

/** A line for each of the wanted periods, in order. */
export function* fitPeriods(tables: readonly Table[], wanted: readonly number[]): Generator<void, Line[]> {
  const periods = yield* periodsOf(tables, wanted);
  const { edges, cuts } = periods[0].layout;
  const targets = cellsWithin(cuts, spansOf(edges));
  const { kind, underlying } = tables[0].settings;
  const lines: Line[] = [];
  for (const { own, all } of windowsOf(periods)) {
    const model = yield* fitWindow(all.map((p) => periods[p]));
    const asked = own.filter((p) => wanted.includes(periods[p].year));
    if (asked.length === 0) continue;
    const reports = asked.map((p) => reporter(periods[p].layout, periods[p].side, kind, targets));
    const whole = new Readout(
      model,
      asked.map((p) => inPeriod(targets, all.indexOf(p), cuts.length - 1)).reduce(stack),
      {
        realised: !(underlying && (kind === "count" || kind === "share")),
        report: (amount, t) => reports[Math.floor(t / targets.count)](amount, t % targets.count),
      },
    );
    asked.forEach((p, k) => {
      const { year, hasTable, layout, side } = periods[p];
      const observed = observedIn(layout, side, kind);
      const none = new Float64Array(0);
      lines.push({
        group: tables[0].source.group,
        period: year,
        edges,
        reading: sliceOf(whole, k * targets.count, (k + 1) * targets.count),
        observed: hasTable ? observed : { from: none, to: none, values: none },
        exposure: side.exposure && gather(targets, side.exposure),
        notes: hasTable ? [...layout.notes, ...notesOnFit(model, layout, side, kind)] : [],
      });
    });
  }
  return lines;
}

/** The cells of one series, and the sums of them that its table gives. */
import { InputError } from "../base/errors.ts";
import { checkSigns, type Observed } from "../gp/recipe.ts";
import { concatenate, vector } from "../linalg/mod.ts";
import { gather, stack, type Sums, sumsOf } from "../linalg/sums.ts";
import { formatEdge } from "../math/calendar.ts";
import { average, extent, median } from "../math/statistics.ts";
import { type Cells, cellsFrom } from "../regions/cells.ts";
import { intervalsBetween } from "../regions/shapes.ts";
import { cellEdges, cellsWithin, newEdges, notesOnLeftOut, widthsOf } from "./edges.ts";
import { type IncomeCells, incomeCells } from "./incomes/cells.ts";
import { hasParetoTail, incomeCuts, tailNote } from "./incomes/cuts.ts";
import { withKnownMeans } from "./means.ts";
import { binName, type Bins, type Settings } from "./series.ts";
import { type Variables, variablesOf } from "./variable.ts";

/** Where a series' cells lie. */
export interface Frame {
  /** The source bins, with an open one closed. */
  bins: Bins;
  isOpen: boolean;
  /** The new bins' edges. */
  edges: readonly number[];
  /** The cells' edges. */
  cuts: Float64Array;
  cells: Cells;
  centres: Float64Array;
  /** The cells of each source bin. */
  sums: Sums;
  low: number;
  span: number;
  /** The typical width of a closed source bin. */
  binWidth: number;
  /** Whether there are so many bins or cells that the hyperparameters' mode must serve for their average. */
  isLong: boolean;
  variables: Variables;
  /** Present if the counts may be of incomes. */
  incomes?: IncomeCells;
  notes: string[];
}

export interface Layout extends Frame {
  observed: Observed;
  /** What was added to the values, per unit of mass, so that a log link can take them. */
  lift: number;
  /** How plausible it is that totals or means cannot be negative, from 0 to 1. */
  positive: number;
}

const LONG = { bins: 150, cells: 3000 };
/** The most bins that may overlap, since those need the dense solver. */
const MOST_OVERLAPPING = 1500;
/** The log model fades out as the most negative value reaches this share of the typical one. */
const SLIGHTLY_NEGATIVE = 0.05;
/** Its floor then lies so many times as far below zero as that value. */
const FLOOR = 3;

export function closeBins(source: Bins, { upper, reason }: Settings, notes: string[]): Bins {
  const last = source.from.length - 1;
  const edge = source.from[last];
  const [start, end] = [edge, upper!].map((own) => formatEdge(own, source.dateUnit));
  if (source.to[last] < Infinity) {
    if (upper !== undefined && upper !== source.to[last] && !reason) {
      notes.push("No bin is open, so the upper limit was not used.");
    }
    return source;
  }
  if (!(upper! > edge)) {
    throw new InputError(`The upper limit is ${end}, but the open bin starts at ${start}. Give a larger \`upper\`.`);
  }
  if (reason) {
    const remedy = reason.endsWith("looks like") ? "Say if it is not with `variable`, or set" : "Set";
    notes.push(
      `The open bin from ${start} is spread up to ${end}, ${reason}. ${remedy} another limit with \`upper\`.`,
    );
  }
  return { ...source, to: source.to.with(last, upper!) };
}

function uncoveredNote(sums: Sums, cuts: Float64Array, { from, to, dateUnit }: Bins): string[] {
  const holders = new Int32Array(cuts.length - 1);
  for (const j of sums.cell) holders[j]++;
  if (sums.count > MOST_OVERLAPPING && holders.some((count) => count > 1)) {
    throw new InputError(
      `These ${sums.count} bins overlap, and the limit for bins that do is ${MOST_OVERLAPPING}. Drop the overlaps, or ` +
        `use fit in the library.`,
    );
  }
  const gap = holders.findIndex((count, j) => count === 0 && cuts[j] > from[0]);
  if (gap < 0 || cuts[gap + 1] > extent(to)[1]) return [];
  return [
    `No bin covers some of the range, first from ${formatEdge(cuts[gap], dateUnit)}. ` +
    `The values there are inferred from their neighbours.`,
  ];
}

function cellsBetween(cuts: Float64Array, { batch = {} }: Settings): Cells {
  const isSame = batch.cuts?.length === cuts.length && batch.cuts.every((cut, j) => cut === cuts[j]);
  if (!isSame) Object.assign(batch, { cuts, cells: cellsFrom(intervalsBetween(cuts)) });
  return batch.cells!;
}

/** @param shared The edges and the cuts, where several periods must have the same. */
export function frameOf(source: Bins, settings: Settings, shared?: Pick<Frame, "edges" | "cuts">): Frame {
  const notes = [...settings.notes ?? []];
  const { mean = settings.mean, sampleSize = settings.sampleSize } = source;
  const table = { ...source, mean, sampleSize };
  const variables = variablesOf(source, settings);
  const isIncome = variables.income > 0 && settings.kind === "count";
  const hasTail = isIncome && hasParetoTail(source, settings);
  const bins = closeBins(table, settings, hasTail ? [] : notes);
  if (hasTail) notes.push(tailNote(source, settings));
  const isOpen = bins !== table;
  const edges = shared?.edges ?? newEdges(bins, settings);
  notes.push(...notesOnLeftOut(bins, edges));
  const step = Number((edges[1] - edges[0]).toPrecision(6));
  if (!settings.edges && settings.step === undefined && step !== 1) {
    notes.push(`A step of 1 does not suit these bins, so it is ${step}. Set another with \`step\`.`);
  }
  const needed = shared?.cuts ?? cellEdges(bins, edges);
  const cuts = isIncome && !shared ? incomeCuts(source, needed, settings) : needed;
  const sums = cellsWithin(cuts, source);
  if (!settings.spacing) notes.push(...uncoveredNote(sums, cuts, bins));
  const closed = widthsOf(bins).subarray(0, Math.max(1, sums.count - Number(isOpen)));
  return {
    bins,
    isOpen,
    edges,
    cuts,
    cells: cellsBetween(cuts, settings),
    centres: vector(cuts.length - 1, (j) => (cuts[j] + cuts[j + 1]) / 2),
    sums,
    low: cuts[0],
    span: needed.at(-1)! - cuts[0],
    binWidth: settings.spacing ?? median(closed),
    isLong: sums.count > LONG.bins || cuts.length > LONG.cells,
    variables,
    incomes: isIncome ? incomeCells(table, cuts, sums, hasTail) : undefined,
    notes,
  };
}

/** One more exact sum, over all the cells. */
function withRow(observed: Observed, weights: Float64Array, value: number): Observed {
  const sums = stack(observed.sums, sumsOf([Array.from(weights.keys())], [weights]));
  return { ...observed, sums, values: concatenate(observed.values, [value]), noise: concatenate(observed.noise, [0]) };
}

/** Whether a share's values are the events among its exposure, and not proportions. */
export function countsEvents({ values }: Bins, hasExposure: boolean): boolean {
  return hasExposure && (values.every(Number.isInteger) || values.some((value) => value > 1));
}

/** The greatest that a proportion can be: 100 if the values are evidently per cent. */
export function fullShare(bins: Bins, hasExposure: boolean): number {
  return !countsEvents(bins, hasExposure) && bins.values.some((value) => value > 1) ? 100 : 1;
}

function checkShares(bins: Bins, events: Float64Array, trials: Float64Array): void {
  const i = events.findIndex((count, i) => count > trials[i] * (1 + 1e-9) && bins.sd[i] === 0);
  if (i < 0) return;
  throw new InputError(
    `The value of ${binName(bins, i)} is ${bins.values[i]}, which is more than all. A share is a proportion, a ` +
      `percentage, or a count within its exposure. For a rate, use \`kind: "count"\`.`,
  );
}

/** How plausible it is that some values cannot be negative, and how far below zero their floor then lies. */
export function signOf(heights: Float64Array): { positive: number; floor: number } {
  const deficit = Math.max(0, -extent(heights)[0]);
  const negativity = deficit && deficit / average(heights.map(Math.abs)) / SLIGHTLY_NEGATIVE;
  return { positive: Math.max(0, 1 - negativity) ** 2, floor: FLOOR * deficit };
}

/** The table as sums of the cells' amounts. Means and proportions are weighted by `mass`, and fitted as totals. */
export function layOut(frame: Frame, mass: Float64Array, settings: Settings): Layout {
  const { bins, sums, cells } = frame;
  const { kind, nonNegative } = settings;
  const hasExposure = mass !== cells.volume;
  const masses = gather(sums, mass);
  const isAverage = kind === "mean" || (kind === "share" && !countsEvents(bins, hasExposure));
  const full = kind === "share" ? fullShare(bins, hasExposure) : 1;
  const factors = masses.map((own) => isAverage ? own / full : 1);
  const values = bins.values.map((value, i) => value * factors[i]);
  const noise = bins.sd.map((sd, i) => (sd * factors[i]) ** 2);
  const isCount = kind === "count" || kind === "share";
  if (isCount || nonNegative) checkSigns(bins.values, bins.sd, (i) => binName(bins, i));
  if (kind === "share") checkShares(bins, values, masses);

  const sign = isCount || nonNegative ? { positive: 1, floor: 0 } : signOf(values.map((value, i) => value / masses[i]));
  const positive = nonNegative === false ? 0 : sign.positive;
  const lift = positive > 0 ? sign.floor : 0;
  const isUncounted = kind === "share" && !hasExposure;
  let observed: Observed = {
    cells,
    sums,
    values: values.map((value, i) => value + lift * masses[i]),
    noise,
    isUncounted,
  };
  if (bins.total !== undefined) observed = withRow(observed, frame.centres.map(() => 1), bins.total);
  return { ...frame, lift, positive, observed: withKnownMeans(observed, frame) };
}

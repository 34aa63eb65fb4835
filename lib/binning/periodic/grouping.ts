/** From rows, or from a summary of bins, to the centres, counts and means that are regularised. */
import { numbers, oneOf, positive, whole } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { average, dot, extent, sum } from "../../math/statistics.ts";
import { bin } from "../bins/mod.ts";
import { BinSummary } from "../bins/summary.ts";

/** Options that say where the curve lives and how rows are binned. */
export interface CurveOptions {
  /** "periodic" (the default) joins the ends of the curve, and "gaussian" does not. */
  kernel?: "periodic" | "gaussian";
  /**
   * The length of a cycle. It may be left out if x lies within 0 to 1, and is then 1. For the "gaussian" kernel it is the
   * length that ω counts as 2π, by default the extent of the data.
   */
  period?: number;
  /** How many bins of equal width. Rows are not binned by default. */
  bins?: number;
}

/** Rows in groups, in order of position. */
export interface Groups {
  periodic: boolean;
  period: number;
  /** One period, or the extent of the data. */
  range: [number, number];
  centres: Float64Array;
  counts: Float64Array;
  means: Float64Array;
  /** The width of a bin, or 0 if the rows were not binned. */
  width: number;
  /** Estimates the noise variance of one row. */
  noise(): number;
}

/** Positions closer than this share of the period are the same. */
export const SAME = 1e-9;
/** The most rows that the noise is estimated from. */
const MOST_FOR_NOISE = 100_000;

function inOrder(x: Float64Array, y: Float64Array): [Float64Array, Float64Array] {
  if (x.every((value, i) => i === 0 || value >= x[i - 1])) return [x, y];
  const order = Uint32Array.from(x.keys()).sort((i, j) => x[i] - x[j]);
  return [x.map((_, i) => x[order[i]]), y.map((_, i) => y[order[i]])];
}

/** The variance of each point about the line through its neighbours (Gasser, Sroka and Jennen-Steinmetz, 1986). */
function localNoise(positions: Float64Array, values: Float64Array): number {
  if (values.length < 3) {
    throw new InputError(`${values.length} rows are too few to estimate the noise. Give its variance as \`noise\`.`);
  }
  const size = Math.min(values.length, MOST_FOR_NOISE);
  const thinned = (list: Float64Array): Float64Array =>
    new Float64Array(size).map((_, i) => list[Math.floor(i * list.length / size)]);
  const [x, y] = inOrder(thinned(positions), thinned(values));
  return average(new Float64Array(size - 2).map((_, i) => {
    const gap = x[i + 2] - x[i], a = gap > 0 ? (x[i + 2] - x[i + 1]) / gap : 0.5, b = 1 - a;
    return (a * y[i] + b * y[i + 2] - y[i + 1]) ** 2 / (a * a + b * b + 1);
  }));
}

/** Rows at one position are one group, which loses nothing, and makes readings over many cycles a small problem. */
function mergeTies(positions: Float64Array, values: Float64Array, tolerance: number): Pick<Groups, Summary> {
  const [x, y] = inOrder(positions, values), [centres, counts, means] = [0, 1, 2].map(() => new Float64Array(x.length));
  let j = -1;
  for (let i = 0; i < x.length; i++) {
    if (j < 0 || x[i] - centres[j] > tolerance) centres[++j] = x[i];
    means[j] += (y[i] - means[j]) / ++counts[j];
  }
  return { centres: centres.slice(0, j + 1), counts: counts.slice(0, j + 1), means: means.slice(0, j + 1) };
}

type Summary = "centres" | "counts" | "means";

function summarise(bins: BinSummary): Pick<Groups, Summary | "width"> {
  const [low, high] = extent(bins.edges[0]), centres = Float64Array.from(bins.centres, ([centre]) => centre);
  const width = bins.rows > bins.length ? (high - low) / (bins.edges[0].length - 1) : 0;
  return { centres, counts: bins.count, means: bins.mean, width };
}

/** The period, and the range: the data's extent with a margin at each end, or one period from its start. */
function frame(
  [low, high]: [number, number],
  margin: number,
  options: CurveOptions,
): Pick<Groups, "periodic" | "period" | "range"> {
  const periodic = oneOf(options.kernel ?? "periodic", "`kernel`", ["periodic", "gaussian"]) === "periodic";
  if (options.period === undefined && periodic && (low < 0 || high > 1)) {
    throw new InputError(
      `x runs from ${low} to ${high}, and no period is given. Give the length of a cycle, such as \`period: 24\`, or ` +
        `\`kernel: "gaussian"\` for a curve that does not repeat.`,
    );
  }
  const length = high - low + 2 * margin;
  if (length === Infinity || !(periodic || length > 0)) {
    throw new InputError(`x runs from ${low} to ${high}. Give positions that differ, by less than 1e308.`);
  }
  const period = positive(options.period ?? (periodic ? 1 : length), "`period`");
  const start = low - (periodic ? Math.min(margin, margin * period / length || 0) : margin);
  return { periodic, period, range: [start, start + (periodic ? period : length)] };
}

function fromSummary(bins: BinSummary, options: CurveOptions): Groups {
  if (bins.dimension !== 1 || bins.length === 0) {
    throw new InputError(`There are ${bins.length} bins with rows, on ${bins.dimension} axes. Give rows on one axis.`);
  }
  if (options.bins !== undefined) throw new InputError("The rows are already binned. Leave out `bins`.");
  const summary = summarise(bins), freedom = bins.count.map((count) => count - 1);
  const noise = (): number =>
    sum(freedom) > 0 ? dot(freedom, bins.variance) / sum(freedom) : localNoise(summary.centres, summary.means);
  return { ...frame(extent(bins.edges[0]), 0, options), ...summary, noise };
}

/** Checks the data, and groups them. */
export function groupsOf(data: unknown, options: CurveOptions): Groups {
  if (data instanceof BinSummary) return fromSummary(data, options);
  if (typeof data !== "object" || data === null || !("x" in data && "y" in data)) {
    throw new InputError(`The data are ${show(data)}. Give { x, y } with arrays of numbers, or a result of bin.`);
  }
  const x = numbers(data.x, "x"), y = numbers(data.y, "y"), n = x.length;
  if (n !== y.length || n < 2) {
    throw new InputError(`x has ${n} entries and y has ${y.length}. Give equally many, and at least two.`);
  }
  // Half a step of margin keeps evenly spaced rows off the edges of the bins.
  const [low, high] = extent(x), place = frame([low, high], (high - low) / (n - 1) / 2, options);
  const { periodic, period, range } = place;
  if (periodic) x.forEach((value, i) => x[i] -= period * Math.floor((value - range[0]) / period));
  const noise = (): number => localNoise(x, y);
  if (options.bins === undefined) return { ...place, ...mergeTies(x, y, SAME * period), width: 0, noise };
  // Folding can round a position to just outside the period.
  x.forEach((value, i) => x[i] = Math.min(Math.max(value, range[0]), range[1]));
  return { ...place, ...summarise(bin({ x, y }, { bins: whole(options.bins, "`bins`", 2), range })), noise };
}

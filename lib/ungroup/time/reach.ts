/** The new bins of a series over time: at its indicator's frequency, past its last total, and around its stocks. */
import { inherit } from "../../base/caveats.ts";
import { InputError } from "../../base/errors.ts";
import { formatEdge } from "../../math/calendar.ts";
import { firstWhere } from "../../math/roots.ts";
import { extent, median } from "../../math/statistics.ts";
import { defaultStep, newEdges, tidy, widthsOf } from "../edges.ts";
import type { Table } from "../periods.ts";
import { binName, type Bins, type Settings, type Stock } from "../series.ts";

/** What the user asked of a series over time. */
export interface Wanted {
  stock?: Stock;
  extend?: boolean;
  /** Whether the table was given in plain years, which are split as its indicators are. */
  wasYears: boolean;
}

/** Each indicator has a variance to learn, and a few totals cannot weigh more than these. */
const MOST_INDICATORS = 20;

type Range = [low: number, high: number];

function rangeOf({ from, to }: Bins): Range {
  return [from[0], extent(to)[1]];
}

/** The range that all the indicators cover, widened to the table's own if need be. */
function reachOf(source: Bins, references: readonly Bins[]): Range {
  const [low, high] = rangeOf(source);
  const ranges = references.map(rangeOf);
  const end = Math.min(...ranges.map(([, end]) => end));
  return [Math.min(low, Math.max(...ranges.map(([start]) => start))), end < Infinity ? Math.max(high, end) : high];
}

/** The edges of the finest indicator within a range. */
function indicatorEdges(references: readonly Bins[], [low, high]: Range): number[] {
  const finest = references.reduce((best, other) => median(widthsOf(other)) < median(widthsOf(best)) ? other : best);
  const slack = 1e-6 * median(widthsOf(finest));
  const all = new Float64Array([...finest.from, ...finest.to]).sort();
  return [
    low,
    ...all.filter((edge, k) => edge > low + slack && edge < high - slack && !(edge - all[k - 1] < slack)),
    high,
  ];
}

/** Even steps over a range, one of which starts where the table does. */
function steppedEdges(source: Bins, step: number, [low, high]: Range): number[] {
  const start = tidy(source.from[0] - step * Math.floor((source.from[0] - low) / step + 1e-9));
  return [...newEdges({ ...source, from: Float64Array.of(start), to: Float64Array.of(high) }, { step })];
}

/** A stock is the value of the first or the last new bin within its own. */
function stockBins(source: Bins, edges: readonly number[], stock: Stock): Bins {
  const slack = 1e-9 * median(widthsOf(source));
  const after = (moment: number): number => firstWhere(edges.length, (k) => edges[k] > moment);
  const from = source.from.slice();
  const to = source.to.slice();
  for (let i = 0; i < from.length; i++) {
    const k = after(stock === "first" ? from[i] + slack : to[i] - slack);
    if (k > 0 && edges[k] - edges[k - 1] > 1.5 * (to[i] - from[i])) {
      throw new InputError(
        `The new bins are wider than ${binName(source, i)}, whose stock is then no new bin's. Use a smaller \`step\`.`,
      );
    }
    const width = edges[1] - edges[0];
    if (stock === "first") to[i] = Math.min(to[i], k > 0 && k < edges.length ? edges[k] : from[i] + width);
    else from[i] = Math.max(from[i], k > 0 && k < edges.length ? edges[k - 1] : to[i] - width);
  }
  return inherit({ ...source, from, to }, source);
}

function checkReach({ source, settings }: Table, { stock, extend }: Wanted): void {
  const option = stock ? `\`kind: "${stock}"\`` : "`extend`";
  if (source.to.at(-1) === Infinity) {
    throw new InputError(`The last bin is open, but ${option} needs bins that end. Give it an end, or leave it out.`);
  }
  if (source.period !== undefined || settings.sums || settings.heaped) {
    throw new InputError(`${option} is for a series over time. Use it without \`period\`, \`sums\` and \`heaped\`.`);
  }
  if (extend && !settings.edges && settings.references.length === 0) {
    throw new InputError(
      "`extend` goes as far as the indicators do. Give one as `reference`, or give the new `edges`.",
    );
  }
}

/** Says how far the indicators run beyond the table, and what became of that part. */
function notesOnReach(source: Bins, references: readonly Bins[], extend = false): string[] {
  const own = rangeOf(source);
  const reach = reachOf(source, references);
  // A week that straddles the end of a year is not left over.
  const least = 0.9 * Math.min(...references.map((bins) => median(widthsOf(bins))));
  const parts = [[reach[0], own[0]], [own[1], reach[1]]].filter(([from, to]) => to - from > least)
    .map((ends) => `from ${ends.map((edge) => formatEdge(edge, source.dateUnit)).join(" to ")}`).join(", and ");
  if (!parts) return extend ? ["The indicators end where the table does, so there is nothing to `extend` to."] : [];
  return [
    extend
      ? `No value of the table holds the estimates ${parts}, so they rest on the indicators.`
      : `The reference's values ${parts} were not used. Go on that far with \`extend: true\`.`,
  ];
}

/** The series and its settings, with the new bins that were asked for. Stocks become means of single new bins. */
export function overTime(table: Table, wanted: Wanted): Table {
  const { source, settings } = table;
  const { references, step } = settings;
  const { stock, extend, wasYears } = wanted;
  if (references.length > MOST_INDICATORS) {
    throw new InputError(
      `The reference has ${references.length} series, and the limit is ${MOST_INDICATORS}. Keep the most relevant.`,
    );
  }
  const isTime = wasYears || settings.variable === "time";
  if (stock || extend) checkReach(table, wanted);
  else if (!isTime || references.length === 0 || source.to.at(-1) === Infinity) return table;

  const notes = references.length && !settings.edges ? notesOnReach(source, references, extend) : [];
  const follows = wasYears && references.length > 0 && step === undefined;
  if (!stock && !extend && !follows) return { source, settings: { ...settings, notes } };
  const range = extend && references.length ? reachOf(source, references) : rangeOf(source);
  const edges = settings.edges
    ? extend ? settings.edges : [...newEdges(source, settings)]
    : follows
    ? indicatorEdges(references, range)
    : steppedEdges(source, step ?? defaultStep(source), range);
  if (edges.at(-1) === Infinity) throw new InputError("With `extend`, the `edges` must end. Give a last edge.");
  const spacing = median(widthsOf(source));
  const placed: Settings = { ...settings, step: undefined, edges, reaches: true, notes };
  return stock
    ? { source: stockBins(source, edges, stock), settings: { ...placed, spacing } }
    : { source, settings: placed };
}

/** The cells of incomes: fine on a log axis whatever the new bins are, and far into the tail if the top band is open. */
import { median } from "../../math/statistics.ts";
import type { Spans } from "../edges.ts";
import type { Bins, Settings } from "../series.ts";

/** The tail ends this many times as far out as it starts. Under a Pareto index of 1.5, 1% of its income lies beyond. */
const REACH = 1e4;
/** The widest cell on the log axis within the bands, and how fast the cells of the tail widen from there. */
const WIDEST = { within: 0.14, growth: 0.25 };
/** A band has at least so many cells, so that the curve can slope within it, and more if it has a mean to meet. */
const LEAST_CELLS = { plain: 2, withMean: 4 };
/** Past this many bands they are fine enough themselves, unless each has a mean to meet. */
const FINE_BANDS = 60;

/** Where the log axis starts: at zero, or far enough below the first band to be nearly straight over it. */
export function originOf({ from, to }: Spans): number {
  const low = from[0];
  const typical = median(from) - low || (to[0] < Infinity ? to[0] - low : Math.abs(low) || 1);
  return Math.min(0, low - typical / 8);
}

/** Whether a series has no help, whose own range and cells would have to be followed. */
export function standsAlone(source: Bins, settings: Settings): boolean {
  const { references, exposure, examples, shape, sums, heaped, kind } = settings;
  const help = references[0] ?? exposure ?? examples ?? shape ?? sums ?? source.exposure ?? source.period;
  return kind === "count" && help === undefined && !heaped;
}

/** Whether an open band of incomes goes on without a limit. One that the user gives is a true limit. */
export function hasParetoTail(source: Bins, settings: Settings): boolean {
  return source.to.at(-1) === Infinity && settings.reason !== undefined && standsAlone(source, settings);
}

export function tailNote({ from }: Spans, { edges, upper }: Settings): string {
  const start = `The open bin from ${from.at(-1)}`;
  const remedy = "If it has a true limit, give that as `upper`.";
  return edges && edges.at(-1) !== upper
    ? `${start} has a Pareto tail, as incomes do. ${remedy}`
    : `${start} is spread up to ${upper}, and the last new bin also holds the Pareto tail beyond that. ${remedy}`;
}

/** Where the tail of an open band ends. */
export function tailEnd(source: Spans): number {
  const origin = originOf(source);
  return origin + REACH * (source.from.at(-1)! - origin);
}

/** The source's own cuts, as places on the log axis. `end` closes an open band. */
function ownPlaces(source: Bins, end: number, place: (x: number) => number): number[] {
  const edges = [...new Set([...source.from, ...source.to])].sort((a, b) => a - b);
  const least = source.binMeans ? LEAST_CELLS.withMean : edges.length > FINE_BANDS ? 1 : LEAST_CELLS.plain;
  const places: number[] = [];
  edges.slice(1).forEach((to, i) => {
    const start = place(edges[i]);
    const length = place(Math.min(to, end)) - start;
    // In an open band a cell's width is `within` + `growth` × its distance from the edge.
    const stretch = to < Infinity ? 0 : Math.log1p(WIDEST.growth * length / WIDEST.within);
    const count = Math.max(least, Math.ceil((stretch ? stretch / WIDEST.growth : length / WIDEST.within) - 1e-6));
    for (let k = 1; k < count; k++) {
      places.push(start + length * (stretch ? Math.expm1(stretch * k / count) / Math.expm1(stretch) : k / count));
    }
  });
  return places;
}

/**
 * Adds the source's own cuts to those that the new bins need, except where those are as fine already.
 *
 * @param needed The edges of the old bins and of the new, in order.
 */
export function incomeCuts(source: Bins, needed: Float64Array, settings: Settings): Float64Array {
  if (!standsAlone(source, settings)) return needed;
  const hasTail = hasParetoTail(source, settings);
  const origin = originOf(source);
  const place = (x: number): number => Math.log(x - origin);
  const end = Math.max(needed.at(-1)!, hasTail ? tailEnd(source) : -Infinity);
  const own = ownPlaces(source, end, place);
  const cuts = Array.from(needed);
  let next = 0;
  own.forEach((at, k) => {
    while (next < needed.length && place(needed[next]) < at) next++;
    const spacing = Math.min(at - (own[k - 1] ?? -Infinity), (own[k + 1] ?? Infinity) - at);
    const nearest = Math.min(at - place(needed[next - 1]), next < needed.length ? place(needed[next]) - at : Infinity);
    if (nearest > spacing / 4) cuts.push(origin + Math.exp(at));
  });
  if (end > needed.at(-1)!) cuts.push(end);
  return new Float64Array(cuts).sort();
}

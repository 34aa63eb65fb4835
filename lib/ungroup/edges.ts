/** Where the new bins lie, and the cells: the common refinement of the old bins and the new. */
import { finite, numbers, positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type Sums, sumsOf } from "../linalg/sums.ts";
import { range } from "../kernels/rows.ts";
import { type DateUnit, formatEdge } from "../math/calendar.ts";
import { firstWhere } from "../math/roots.ts";
import { extent, median } from "../math/statistics.ts";

/** The most new bins of one series. */
export const MOST_BINS = 1_000_000;

/** Intervals, as their two ends. */
export interface Spans {
  from: Float64Array;
  to: Float64Array;
  /** What the ends count, if they are dates. */
  dateUnit?: DateUnit;
}

export function spansOf(edges: ArrayLike<number>): Spans {
  const all = new Float64Array(edges);
  return { from: all.slice(0, -1), to: all.slice(1) };
}

export function widthsOf({ from, to }: Spans): Float64Array {
  return to.map((end, i) => end - from[i]);
}

/** A number without the last digits that sums of decimals pick up. */
export function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(14));
}

/** The greatest of 1, 2 and 5 times a power of ten that is at most `value`. */
export function roundNumber(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value) + 1e-9);
  return tidy(power * ([5, 2].find((digit) => digit * power <= value * (1 + 1e-9)) ?? 1));
}

/** 1 for ages, years and days. For bins of another scale, such as incomes, a round fraction of a bin. */
export function defaultStep(bins: Spans): number {
  const widths = widthsOf(bins), typical = median(widths), span = extent(bins.to)[1] - bins.from[0];
  if (typical <= 400 && bins.from.every(Number.isInteger) && bins.to.every(Number.isInteger)) return 1;
  const wanted = Math.max(typical / 5, span / Math.max(300, 10 * widths.length)),
    power = 10 ** Math.floor(Math.log10(wanted));
  // Best is a step that every source edge falls on, so that the new bins add up to the old.
  const fits = (step: number): boolean =>
    bins.from.every((edge) => Math.abs((edge - bins.from[0]) / step % 1 - 0.5) > 0.5 - 1e-6);
  const steps = [10, 5, 2.5, 2, 1, 0.5].map((digit) => tidy(digit * power)).filter((step) =>
    step <= 1.3 * wanted && step >= wanted / 3
  );
  return steps.find(fits) ?? roundNumber(wanted);
}

/** Checks a list of edges. With `mayBeOpen`, the last may be Infinity. */
export function checkEdges(edges: unknown, name: string, mayBeOpen = false): number[] {
  const check = (edge: unknown, item: string): number => mayBeOpen && edge === Infinity ? edge : finite(edge, item);
  const list = Array.from(numbers(edges, name, check));
  const fall = list.findIndex((edge, i) => i > 0 && edge <= list[i - 1]);
  if (list.length < 2) throw new InputError(`${name} has ${list.length} edges. Give two or more.`);
  if (fall > 0) {
    throw new InputError(`In ${name}, ${list[fall]} follows ${list[fall - 1]}. Give edges in increasing order.`);
  }
  return list;
}

/** The new bins' edges, over bins that are all closed. A last edge of Infinity becomes the end of those bins. */
export function newEdges(
  bins: Spans,
  { step, edges, reaches }: { step?: number; edges?: readonly number[]; reaches?: boolean },
): readonly number[] {
  if (edges && reaches) return edges;
  const shown = (edge: number): string => formatEdge(edge, bins.dateUnit);
  const low = bins.from[0], high = extent(bins.to)[1];
  if (edges) {
    const open = edges.at(-1) === Infinity;
    if (edges[0] >= low && open && edges.at(-2)! < high) return edges.with(-1, high);
    if (edges[0] >= low && edges.at(-1)! <= high) return edges;
    throw new InputError(
      `The edges run from ${shown(edges[0])} to ${shown(edges.at(-1)!)}, beyond the table's ${shown(low)} to ` +
        `${shown(high)}. Keep them within it${bins.dateUnit ? ", or use `extend: true`" : ""}.`,
    );
  }
  const width = positive(step ?? defaultStep(bins), "step"),
    count = Math.max(1, Math.ceil((high - low) / width - 1e-9));
  if (count > MOST_BINS) {
    throw new InputError(
      `A step of ${width} from ${shown(low)} to ${shown(high)} makes ${count} bins, and the limit is ` +
        `${MOST_BINS}. Use a larger \`step\`.`,
    );
  }
  return [low, ...range(count - 1, 1).map((k) => tidy(low + k * width)), high];
}

/** Notes on the parts of a table that lie outside the new edges. Its bins are all closed. */
export function notesOnLeftOut(bins: Spans, edges: readonly number[]): string[] {
  const notes = [];
  const shown = (edge: number): string => formatEdge(edge, bins.dateUnit);
  const first = edges[0];
  const last = edges.at(-1)!;
  if (first > bins.from[0]) {
    notes.push(
      `The edges leave out the part of the table below ${shown(first)}. ` +
        `Start \`edges\` at ${shown(bins.from[0])} to keep it.`,
    );
  }
  if (last < extent(bins.to)[1]) {
    notes.push(
      `The edges leave out the part of the table from ${shown(last)} up. End \`edges\` with Infinity to keep it.`,
    );
  }
  return notes;
}

/** The cells' edges. A bin that is cut at all is cut into three or more, so that the curve can bend within it. */
export function cellEdges(bins: Spans, edges: readonly number[]): Float64Array {
  const all = new Float64Array([bins.from, bins.to, edges].flatMap((list) => Array.from(list))).sort();
  const slack = 1e-13 * Math.max(-all[0], all.at(-1)!),
    cuts = all.filter((edge, k) => k === 0 || edge - all[k - 1] > slack);
  const widest = new Float64Array(cuts.length - 1).fill(Infinity), { start, cell } = cellsWithin(cuts, bins);
  widthsOf(bins).forEach((width, i) => {
    const count = start[i + 1] - start[i];
    if (count > 1) {
      for (const j of cell.subarray(start[i], start[i + 1])) widest[j] = Math.min(widest[j], width / 2.9);
    }
  });
  const refined = [cuts[0]];
  widest.forEach((most, j) => {
    const width = cuts[j + 1] - cuts[j], parts = Math.ceil(width / most);
    for (let k = 1; k < parts; k++) refined.push(cuts[j] + width * k / parts);
    refined.push(cuts[j + 1]);
  });
  return new Float64Array(refined);
}

/** For each span, the cells whose middles it holds. */
export function cellsWithin(edges: Float64Array, { from, to }: Spans): Sums {
  const before = (x: number): number => firstWhere(edges.length - 1, (j) => edges[j] + edges[j + 1] > 2 * x);
  return sumsOf(Array.from(from, (low, i) => range(before(to[i]) - before(low), before(low))));
}

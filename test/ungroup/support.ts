import { average, sum } from "../../lib/math/statistics.ts";
import { times } from "../support.ts";

/** A series in bins of one width. */
export const even = (values, width = 5, first = 0) => ({
  from: values.map((_, i) => first + i * width),
  to: values.map((_, i) => first + (i + 1) * width),
  values,
});
export const fold = (cells, width) => times(cells.length / width, (i) => sum(cells.slice(i * width, (i + 1) * width)));
export const banded = (cells, width) => even(fold(cells, width), width);
export const error = (estimate, truth) =>
  sum(truth.map((value, j) => Math.abs(value - estimate[j]))) / sum(truth.map(Math.abs));
export const coverage = ({ lower, upper }, truth) =>
  average(truth.map((value, j) => Number(value >= lower[j] && value <= upper[j])));
export const THREADS = { sanitizeOps: false, sanitizeResources: false };

/** Single years in bands up to `open`, and one open band after that. */
export function openFrom(cells, width, open) {
  const { from, to, values } = banded(cells.slice(0, open), width);
  return { from: [...from, open], to: [...to, Infinity], values: [...values, sum(cells.slice(open))] };
}

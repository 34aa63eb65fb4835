import { box } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { times } from "../support.ts";

export const squares = (count, side) =>
  times(count * count, (k) => [k % count, Math.floor(k / count)]).map(([i, j]) =>
    box([i * side, j * side], [(i + 1) * side, (j + 1) * side])
  );

/** The absolute error as a share of the truth. */
export const error = (estimate, truth) =>
  sum(truth.map((value, j) => Math.abs(value - estimate[j]))) / sum(truth.map(Math.abs));

export const covered = ({ lower, upper }, truth) =>
  average(truth.map((value, t) => Number(value >= lower[t] && value <= upper[t])));

/** Simulated census zones: unit squares, each cut into two to nine strips of very uneven width. */
export function tracts(side, random) {
  const sources = squares(side, 1);
  const zones = [];
  const parent = [];
  sources.forEach(({ low: [x, y] }, i) => {
    const widths = times(2 + Math.floor(random.uniform(0, 8)), () => Math.exp(random.normal()));
    const edge = (k) => x + sum(widths.slice(0, k)) / sum(widths);
    widths.forEach((_, k) => zones.push(box([edge(k), y], [edge(k + 1), y + 1])));
    parent.push(...widths.map(() => i + 1));
  });
  const totals = (truth) => sources.map((_, i) => sum(truth.filter((_, t) => parent[t] === i + 1)));
  return {
    zones,
    parent,
    totals,
    source: (truth) => ({ zones: sources, values: totals(truth) }),
    /** Each source's total, shared in proportion to `sizes`. */
    shared(truth, sizes) {
      const [values, wholes] = [totals(truth), totals(sizes)];
      return sizes.map((size, t) => values[parent[t] - 1] * size / wholes[parent[t] - 1]);
    },
  };
}

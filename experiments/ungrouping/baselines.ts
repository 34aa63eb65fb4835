/** The simple ways to split bins into single years. Each takes whole-number edges from 0, and the bins' totals. */
import { Cholesky, Matrix } from "../../lib/linalg/mod.ts";
import { sum } from "../../lib/math/statistics.ts";

type List = readonly number[];

const widthsOf = (edges: List): number[] => edges.slice(1).map((to, i) => to - edges[i]);

/** The totals of single years over each bin. */
export function binned(edges: List, years: List): number[] {
  return edges.slice(1).map((to, i) => sum(years.slice(edges[i], to)));
}

/** Shares each total in proportion to a profile, or equally where the profile is empty. */
export function proRata(edges: List, totals: List, profile: List): number[] {
  return binned(edges, profile).flatMap((whole, i) =>
    profile.slice(edges[i], edges[i + 1]).map((part, _, bin) => totals[i] * (whole ? part / whole : 1 / bin.length))
  );
}

export function flat(edges: List, totals: List): number[] {
  return proRata(edges, totals, Array(edges.at(-1)).fill(1));
}

/** The yearly rises of the cubic Hermite curve through the cumulative counts, given its slope at each edge. */
function rises(widths: List, heights: List, slopes: ArrayLike<number>): number[] {
  return widths.flatMap((width, i) => {
    const curve = (t: number): number =>
      width * t * (heights[i] * t * (3 - 2 * t) + (1 - t) * (slopes[i] * (1 - t) - slopes[i + 1] * t));
    return Array.from({ length: width }, (_, year) => curve((year + 1) / width) - curve(year / width));
  });
}

/** PCHIP: the slopes of Fritsch and Butland (1984), with three-point ends. It is never negative. */
export function monotoneSpline(edges: List, totals: List): number[] {
  const widths = widthsOf(edges), heights = totals.map((total, i) => total / widths[i]), last = totals.length - 1;
  const end = (i: number, j: number): number =>
    Math.max(0, heights[i] + (heights[i] - heights[j]) * widths[i] / (widths[i] + widths[j]));
  const inner = heights.slice(1).map((after, i) => {
    const a = widths[i] + 2 * widths[i + 1], b = 2 * widths[i] + widths[i + 1];
    return heights[i] && after && (a + b) / (a / heights[i] + b / after);
  });
  return rises(widths, heights, [end(0, 1), ...inner, end(last, last - 1)]);
}

/** The slopes at the edges that minimise the integral of the squared second derivative. `heights` are the secants'. */
export function naturalSlopes(widths: List, heights: List): Float64Array {
  const system = new Matrix(widths.length + 1, widths.length + 1);
  const pull = new Float64Array(widths.length + 1);
  widths.forEach((width, i) => {
    for (const j of [i, i + 1]) {
      pull[j] += 3 * heights[i] / width;
      for (const k of [i, i + 1]) system.set(j, k, system.get(j, k) + (j === k ? 2 : 1) / width);
    }
  });
  return Cholesky.of(system).solve(pull);
}

/** The natural cubic spline through the cumulative counts. It can be negative. */
export function naturalSpline(edges: List, totals: List): number[] {
  const widths = widthsOf(edges);
  const heights = totals.map((total, i) => total / widths[i]);
  return rises(widths, heights, naturalSlopes(widths, heights));
}

/** What a private curve is compared with: noisy means of bins joined by lines, and the curve that has no noise. */
import type { Random } from "unbin";
import { firstWhere } from "../../../lib/math/roots.ts";
import { extent, linspace, logspace, quantiles, sum } from "../../../lib/math/statistics.ts";

/** Private values at public positions. The values lie within the bounds. */
export interface Pairs {
  x: number[];
  y: number[];
  bounds: readonly [number, number];
}

/** A curve is judged where the rows are: at the middles of 40 equal parts of them. */
export const SHARES: number[] = linspace(1 / 80, 79 / 80, 40);

/** The numbers of bins among which the best is picked in hindsight. */
const BIN_COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 25, 30, 40, 50, 70];

/** The edges of so many bins. */
export const LAYOUTS = {
  "equal widths": (x: number[], count: number): number[] => linspace(...extent(x), count + 1),
  "equal counts": (x: number[], count: number): number[] => [...new Set(quantiles(x, linspace(0, 1, count + 1)))],
};

/** A bin that has rows, with the place at which its mean is drawn: its rows' mean position. */
interface Bin {
  place: number;
  rows: number;
  mean: number;
}

function binsOf({ x, y }: Pairs, edges: number[]): Bin[] {
  const members = Map.groupBy(x.keys(), (i) => firstWhere(edges.length - 2, (k) => x[i] < edges[k + 1]));
  return Array.from(members.values(), (own) => ({
    place: sum(own.map((i) => x[i])) / own.length,
    rows: own.length,
    mean: sum(own.map((i) => y[i])) / own.length,
  })).sort((a, b) => a.place - b.place);
}

/** Laplace noise on each mean, which is then clamped. Between bins the curve is straight, and beyond them level. */
function joined(bins: Bin[], [low, high]: Pairs["bounds"], { places, epsilon, random }: Trial): number[] {
  const heights = bins.map(({ mean, rows }) => {
    const noise = (random.gamma(1) - random.gamma(1)) * (high - low) / epsilon / rows;
    return Math.min(high, Math.max(low, mean + noise));
  });
  return places.map((place) => {
    const k = firstWhere(bins.length, (k) => bins[k].place > place);
    if (k === 0 || k === bins.length) return heights[Math.max(k - 1, 0)];
    const share = (place - bins[k - 1].place) / (bins[k].place - bins[k - 1].place);
    return (1 - share) * heights[k - 1] + share * heights[k];
  });
}

interface Trial {
  places: number[];
  epsilon: number;
  random: Random;
}

/** The least mean error of joined bin means over `draws` releases, among all numbers of bins. That takes hindsight. */
export function bestJoinedMeans(
  pairs: Pairs,
  layout: keyof typeof LAYOUTS,
  trial: Trial & { draws: number; errorOf(estimates: number[]): number },
): { bins: number; error: number } {
  return BIN_COUNTS.map((count) => {
    const bins = binsOf(pairs, LAYOUTS[layout](pairs.x, count));
    const errors = Array.from({ length: trial.draws }, () => trial.errorOf(joined(bins, pairs.bounds, trial)));
    return { bins: count, error: sum(errors) / trial.draws };
  }).reduce((best, next) => next.error < best.error ? next : best);
}

/** The weighted straight line through the bins near `place`: its height there, and one row's weight in that. */
function localLine(bins: Bin[], place: number, bandwidth: number): { height: number; leverage: number } {
  let [weight, moment, square, level, product] = [0, 0, 0, 0, 0];
  for (const bin of bins) {
    const u = (bin.place - place) / bandwidth;
    const w = bin.rows * Math.exp(-u * u / 2);
    weight += w;
    moment += w * u;
    square += w * u * u;
    level += w * bin.mean;
    product += w * u * bin.mean;
  }
  // The small ridge leaves the line level where all the rows near by share one position.
  square += 1e-6 * weight;
  const determinant = square * weight - moment * moment;
  return { height: (square * level - moment * product) / determinant, leverage: square / determinant };
}

/** Rows are first gathered into so many bins, which are far narrower than any bandwidth. */
const FINE_BINS = 500;

/**
 * The curve without noise, by a method that neither side uses: local linear regression, with the Gaussian bandwidth that
 * best predicts each row from the others. Rows outside the range of `places` do not take part in that choice.
 */
export function noiselessCurve(pairs: Pairs, places: number[]): number[] {
  const { x, y, bounds: [low, high] } = pairs;
  const [from, to] = extent(places);
  const edges = LAYOUTS["equal counts"](x, FINE_BINS);
  const bins = binsOf(pairs, edges);
  const squares = binsOf({ ...pairs, y: y.map((value) => value * value) }, edges);
  const lossAt = (bandwidth: number): number =>
    sum(bins.map(({ place, rows, mean }, k) => {
      if (place < from || place > to) return 0;
      const { height, leverage } = localLine(bins, place, bandwidth);
      return rows * (squares[k].mean - 2 * height * mean + height ** 2) / (1 - leverage) ** 2;
    }));
  const { bandwidth } = logspace((to - from) / 60, to - from, 14)
    .map((bandwidth) => ({ bandwidth, loss: lossAt(bandwidth) }))
    .reduceRight((best, next) => next.loss < best.loss ? next : best);
  return places.map((place) => Math.min(high, Math.max(low, localLine(bins, place, bandwidth).height)));
}

/** The usual estimates from incomes in bands. `from` has the lower bounds, from 0, and the last band is open. */
import { bisect } from "../../../lib/math/roots.ts";
import { dot, sum } from "../../../lib/math/statistics.ts";
import { naturalSlopes } from "../../ungrouping/baselines.ts";

export type IncomeFigures = Record<"gini" | "mean" | "median", number>;

/** Points in each band at which a distribution function is integrated. */
const POINTS = 40;
/** The shortest and longest tails that are tried, as multiples of the open band's bound. */
const TAIL_ENDS = [1.05, 1000];

/** The figures of a distribution function that is known at some points and linear between them. */
function figuresOf(incomes: number[], below: number[]): IncomeFigures {
  const integral = (f: (share: number) => number): number =>
    sum(incomes.slice(1).map((to, i) => (to - incomes[i]) * f((below[i] + below[i + 1]) / 2)));
  const mean = integral((share) => 1 - share);
  const past = below.findIndex((share) => share >= 0.5);
  const slope = (incomes[past] - incomes[past - 1]) / (below[past] - below[past - 1]);
  const median = incomes[past] - (below[past] - 0.5) * slope;
  return { gini: integral((share) => share * (1 - share)) / mean, mean, median };
}

/** A cubic spline through the cumulative shares, made monotone by Hyman's (1983) limit on its slopes, and flat at `end`. */
function splineTo(end: number, from: number[], shares: number[]): IncomeFigures {
  // A short empty band beyond the end levels the curve off there.
  const edges = [...from, end, 1.01 * end];
  const widths = edges.slice(1).map((to, i) => to - edges[i]);
  const heights = widths.map((width, i) => (shares[i] ?? 0) / width);
  const slopes = naturalSlopes(widths, heights).map((slope, i) =>
    Math.min(Math.max(slope, 0), 3 * (heights[i - 1] ?? Infinity), 3 * (heights[i] ?? Infinity))
  );
  const incomes = [0];
  const below = [0];
  shares.forEach((_, i) => {
    const start = below.at(-1)!;
    for (let point = 1; point <= POINTS; point++) {
      const t = point / POINTS;
      const rise = heights[i] * t * (3 - 2 * t) + (1 - t) * (slopes[i] * (1 - t) - slopes[i + 1] * t);
      incomes.push(edges[i] + t * widths[i]);
      below.push(start + widths[i] * t * rise);
    }
  });
  return figuresOf(incomes, below);
}

function midpoints(from: number[], top: number): number[] {
  return [...from.slice(1).map((to, i) => (from[i] + to) / 2), top];
}

/**
 * The method of R's binsmooth::splinebins (von Hippel, Hunter and Drown, 2017). The tail ends where the spline has the
 * given mean. With none given, it takes the midpoints' mean, as if the open band ended at twice its bound. If even the
 * shortest tail gives too high a mean, all incomes are scaled down.
 */
export function splineBins(from: number[], counts: number[], knownMean?: number): IncomeFigures {
  const shares = counts.map((count) => count / sum(counts));
  const bound = from.at(-1)!;
  const mean = knownMean ?? dot(shares, midpoints(from, 1.5 * bound));
  const withTail = (logEnd: number): IncomeFigures => splineTo(bound * Math.exp(logEnd), from, shares);
  const [shortest, longest] = TAIL_ENDS.map(Math.log);
  const short = withTail(shortest);
  if (short.mean >= mean) return { gini: short.gini, mean, median: short.median * mean / short.mean };
  return withTail(bisect((logEnd) => withTail(logEnd).mean, mean, shortest, longest));
}

/**
 * Each band's people are put at its midpoint, and the open band's at the harmonic mean of a Pareto tail whose index
 * fits the top two bands (von Hippel, Scarpino and Holas, 2016). The median is interpolated within its band.
 */
export function midpointsAndPareto(from: number[], counts: number[]): IncomeFigures {
  const shares = counts.map((count) => count / sum(counts));
  const [before, bound] = from.slice(-2);
  const [next, top] = shares.slice(-2);
  const index = Math.max(1, Math.log((next + top) / top) / Math.log(bound / before) || 1);
  const places = midpoints(from, bound * (1 + 1 / index));
  const mean = dot(shares, places);
  const gaps = places.map((place) => dot(shares, places.map((other) => Math.abs(place - other))));
  const below = [0, ...shares.map((_, i) => sum(shares.slice(0, i + 1)))];
  return { gini: dot(shares, gaps) / (2 * mean), mean, median: figuresOf([...from, 2 * bound], below).median };
}

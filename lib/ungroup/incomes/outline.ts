/**
 * The outline of a distribution of incomes: the curve of Dagum (1977), F = (1 + (x / scale)^−index)^−power, whose tail
 * is Pareto's. The model varies around it.
 */
import { scaled } from "../../linalg/mod.ts";
import { dot, sum } from "../../math/statistics.ts";
import type { Bins } from "../series.ts";

export interface Outline {
  /** The log axis is log(x − origin). */
  origin: number;
  /** The log of Dagum's scale. */
  centre: number;
  /** Pareto's index: the share above x falls as x to the power −index. */
  index: number;
}

/** Chosen on the tuning half of the scoreboard's counties and surveys. */
export const OUTLINE = {
  power: 0.4,
  /** The index where the table shows none, and the least that the outline has. The fit may go lower. */
  index: { usual: 3.2, least: 1.5 },
  /**
   * Among the top few per cent the tail of incomes grows heavier again (Blanchet, Fournier and Piketty, 2022). Past the
   * place where index × log(x / scale) is `from`, the index is the hypotenuse of `share` of itself and `least`. So a
   * wide body, as when many work part time, does not make a tail so heavy that its mean barely exists.
   */
  top: { from: 3.7, share: 0.58, least: 1.3 },
};

/** So much of the count is spread over all the bands, so that no edge has a share of exactly 0 or 1. */
const TRACE = 1e-4;
/** An edge counts by the share below it plus this, so that the lowest still count if no others can. */
const LEAST_RANK = 0.02;
/** The usual slope counts as much as edges whose logs have this variance. */
const PRIOR_SPREAD = 1e-3;

export function softplus(x: number): number {
  return x > 30 ? x : Math.log1p(Math.exp(x));
}

/** About 0 until the top few per cent, and then growing as z does, where z is index × log(x / scale). */
export function pastTop(z: number): number {
  return softplus(2 * (z - OUTLINE.top.from)) / 2;
}

/** The log of the outline's density on the log axis, up to a constant. */
export function logDensity({ centre, index }: Outline, place: number): number {
  const z = index * (place - centre);
  const { power, top } = OUTLINE;
  const fall = 1 - Math.hypot(top.share, top.least / index);
  return -z - (power + 1) * softplus(-z) + fall * pastTop(z);
}

/**
 * The line through a table's cumulative shares, once `straighten` has been applied to them, against the log of income.
 * Each edge counts by the precision of its point, and the higher ones count more.
 *
 * @param usual The slope where the table shows none.
 */
export function lineThrough(
  { from, to, values }: Bins,
  { origin, straighten, usual }: { origin: number; straighten: (share: number) => number; usual: number },
): { place: number; height: number; slope: number } {
  const order = Array.from(to.keys()).sort((a, b) => to[a] - to[b]);
  // Everyone lies below the last edge, so it has no point on the line.
  const places = order.slice(0, -1).map((i) => Math.log(to[i] - origin));
  if (places.length === 0) return { place: Math.log(from[0] - origin), height: 0, slope: usual };
  const total = sum(values.map((value) => Math.max(value, 0)));
  const counts = order.map((i) => (Math.max(values[i], 0) / total || 0) + TRACE / order.length);
  const shares = places.map(() => 0);
  for (let k = 0; k < shares.length; k++) shares[k] = (shares[k - 1] ?? 0) + counts[k] / (Number(total > 0) + TRACE);
  const heights = shares.map(straighten);
  const precisions = Float64Array.from(shares, (share) => share * (1 - share) * (share + LEAST_RANK));
  const weights = scaled(precisions, 1 / sum(precisions));
  const place = dot(weights, places);
  const height = dot(weights, heights);
  const spread = sum(places.map((own, k) => weights[k] * (own - place) ** 2));
  const rise = sum(places.map((own, k) => weights[k] * (own - place) * (heights[k] - height)));
  return { place, height, slope: (rise + PRIOR_SPREAD * usual) / (spread + PRIOR_SPREAD) };
}

/** Under Dagum's curve −log(F^(−1/power) − 1) is a straight line in the log of income, and its slope is the index. */
export function outlineOf(bins: Bins, origin: number): Outline {
  const { usual, least } = OUTLINE.index;
  const straighten = (share: number): number => -Math.log(share ** (-1 / OUTLINE.power) - 1);
  const { place, height, slope } = lineThrough(bins, { origin, straighten, usual });
  const index = Math.hypot(slope, least);
  return { origin, centre: place - height / index, index };
}

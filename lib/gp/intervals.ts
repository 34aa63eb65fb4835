/** Central intervals of a mixture, in a shape that respects what is certain: signs, totals and whole numbers. */
import { logGamma, normalCdf, normalPdf, normalQuantile } from "../math/special.ts";
import type { Moments } from "./inference.ts";
import type { Marginals, Weighted } from "./members/member.ts";

/** The ends of some intervals. */
export interface Limits {
  lower: Float64Array;
  upper: Float64Array;
}

/** Quantities between bounds, with their variance split by its source. */
interface Skewed {
  centre: Float64Array;
  /** The variance that is normal in the log odds between the bounds. */
  smooth: Float64Array;
  /** The variance that is gamma or beta, as the chance of events is. */
  chance: Float64Array;
  least: Float64Array;
  most: Float64Array;
  /**
   * How far the data are known only through Gaussian noise, from 0 to 1. Such data cannot tell a small amount from a
   * tiny one, so the lower tail is then as long as a normal law's. They rule out huge ones, which bounds the upper.
   */
  noisiness: number;
}

/** The cube-root approximation fails for a gamma law whose relative variance is greater than this. */
const MOST_SKEWED = 4;
/** Where the data are all noise, an upper tail is at most so many times as long as a normal law's. */
const LONGEST_UPPER_TAIL = 4;
/** Counts expected within this distance of a bound are discrete, unless their variance is over VAGUE times as large. */
const FEW = 40;
const VAGUE = 30;

/** The quantile at z of a gamma law of mean 1 (Wilson and Hilferty, 1931). */
function gammaQuantile(variance: number, z: number): number {
  return Math.max(1 - variance / 9 + z * Math.sqrt(variance) / 3, 1e-3) ** 3;
}

/**
 * Quantiles of quantities whose odds between their bounds are a log-normal times a ratio of gamma variables. The normal
 * score is shared among those three in proportion to their spreads.
 */
export function skewedQuantiles(
  { centre, smooth, chance, least, most, noisiness }: Skewed,
): (t: number, z: number) => number {
  return (t, z) => {
    if (least[t] === -Infinity) return centre[t] + z * Math.sqrt(smooth[t] + chance[t]);
    const above = centre[t] - least[t];
    const below = most[t] - centre[t];
    if (!(above > 1e-12 * centre[t] && below > 1e-12 * centre[t])) return centre[t];
    const slope = 1 / above + 1 / below;
    const logVariance = smooth[t] * slope * slope;
    const own = Math.min(chance[t] * slope / above, MOST_SKEWED);
    const others = Math.min(chance[t] * slope / below, MOST_SKEWED);
    const share = z / Math.sqrt(logVariance + own + others) || 0;
    if (!Number.isFinite(share)) return centre[t];
    const factor = Math.exp(Math.min(share * logVariance, 100)) * gammaQuantile(own, share * Math.sqrt(own)) /
      gammaQuantile(others, -share * Math.sqrt(others));
    const odds = above / below;
    const skewed = above * factor * (1 + odds) / (1 + odds * factor);
    const reach = z < 0 ? noisiness : LONGEST_UPPER_TAIL / noisiness;
    const normal = z === 0 ? above : Math.max(0, above + reach * z * Math.sqrt(smooth[t] + chance[t]));
    return least[t] + Math.min(skewed, normal);
  };
}

/** The moments of a mixture. */
export function pooled(parts: readonly Weighted<Moments>[]): Moments {
  if (parts.length === 1) return { mean: parts[0].item.mean, variance: parts[0].item.variance };
  const first = parts[0].item.mean;
  // Differences from the first member leave an answer on which all agree exactly as it is.
  const mean = first.slice();
  const variance = new Float64Array(mean.length);
  for (const { weight, item } of parts) {
    for (let t = 0; t < mean.length; t++) mean[t] += weight * (item.mean[t] - first[t]);
  }
  for (const { weight, item } of parts) {
    for (let t = 0; t < mean.length; t++) variance[t] += weight * (item.variance[t] + (item.mean[t] - mean[t]) ** 2);
  }
  return { mean, variance };
}

function quantileOf(marginals: Marginals, t: number, z: number): number {
  return marginals.quantile?.(t, z) ?? marginals.mean[t] + z * Math.sqrt(marginals.variance[t]);
}

/**
 * The mixture's quantile at the normal score z. On that side each member is taken as the normal law through its median
 * and its own quantile. Newton's method runs on the normal score, which is nearly linear, within a shrinking bracket.
 */
function mixtureQuantile(
  weights: readonly number[],
  medians: Float64Array,
  quantiles: Float64Array,
  z: number,
): number {
  let low = Infinity;
  let high = -Infinity;
  let x = 0;
  for (let k = 0; k < weights.length; k++) {
    low = Math.min(low, quantiles[k]);
    high = Math.max(high, quantiles[k]);
    x += weights[k] * quantiles[k];
  }
  const side = Math.sign(z);
  const wanted = normalCdf(-Math.abs(z));
  const precision = 1e-3 * (high - low);
  for (let step = 0; step < 40 && high - low > precision; step++) {
    let beyond = 0;
    let density = 0;
    for (let k = 0; k < weights.length; k++) {
      const sd = (quantiles[k] - medians[k]) / z;
      const score = side * (x - medians[k]) / (sd > 0 ? sd : Number.MIN_VALUE) || 0;
      beyond += weights[k] * (score > 8 ? 0 : score < -8 ? 1 : normalCdf(-score));
      if (sd > 0) density += weights[k] * normalPdf(score) / sd;
    }
    if (side * (beyond - wanted) > 0) low = x;
    else high = x;
    const change = side * Math.log(beyond / wanted) * beyond / density;
    const isInside = x + change >= low && x + change <= high;
    x = isInside ? x + change : (low + high) / 2;
    if (isInside && Math.abs(change) < 10 * precision) break;
  }
  return Math.min(Math.max(x, low), high);
}

/**
 * The central interval of the beta-binomial law on 0 to n with these moments. A count is inside if half of its own
 * probability brings it there (Lancaster's mid-P), so that intervals cover as they claim, and no more.
 */
function countLimits(n: number, mean: number, variance: number, tail: number): [number, number] {
  const p = mean / n;
  const correlation = (variance / (mean * (1 - p)) - 1) / Math.max(n - 1, 1);
  const size = 1 / Math.min(Math.max(correlation, 1e-3 / n), 0.9) - 1;
  const [a, b] = [p * size, (1 - p) * size];
  let mass = Math.exp(logGamma(n + b) - logGamma(b) - logGamma(n + size) + logGamma(size));
  let [below, lower, upper] = [0, 0, 0];
  for (let k = 0; k <= n && below + mass / 2 <= 1 - tail; k++) {
    if (below + mass / 2 < tail) lower = k + 1;
    upper = k;
    below += mass;
    mass *= (n - k) * (k + a) / ((k + 1) * (n - k - 1 + b));
  }
  return [Math.min(lower, upper), upper];
}

/** Moves the limits of small counts to whole numbers, as far as the counts are likely to be whole. */
function makeWhole(
  { lower, upper }: Limits,
  { mean, variance }: Moments,
  counts: Required<Marginals>["counts"],
  tail: number,
): void {
  const { least, most, whole, noisiness } = counts;
  for (let t = 0; t < mean.length; t++) {
    const [above, below] = [mean[t] - least[t], most[t] - mean[t]];
    const nearest = Math.min(above, below);
    if (!(nearest > 1e-12 * mean[t])) continue;
    let [from, to] = [lower[t] < least[t] + 0.5 ? least[t] : lower[t], upper[t] > most[t] - 0.5 ? most[t] : upper[t]];
    if (nearest < FEW && variance[t] < VAGUE * nearest && above + below > 0.5) {
      // A count with no ceiling is the limit of many trials.
      const [near, far] = countLimits(Math.min(Math.round(above + below), 1e6), nearest, variance[t], tail);
      [from, to] = above <= below ? [least[t] + near, least[t] + far] : [most[t] - far, most[t] - near];
    }
    if (noisiness > 0) from = Math.min(from, Math.max(Math.round(lower[t]), Math.round((1 - noisiness) * from)));
    const share = whole > 1 - 1e-6 ? 1 : whole;
    lower[t] = share * Math.max(from, least[t]) + (1 - share) * lower[t];
    upper[t] = share * Math.min(to, most[t]) + (1 - share) * upper[t];
  }
}

/** The central intervals of probability `level` of a mixture. Each holds its mean. */
export function limitsOf(parts: readonly Weighted<Marginals>[], moments: Moments, level: number): Limits {
  const tail = (1 - level) / 2;
  const z = -normalQuantile(tail);
  const { mean } = moments;
  const limits = { lower: new Float64Array(mean.length), upper: new Float64Array(mean.length) };
  const weights = parts.map(({ weight }) => weight);
  const [medians, lows, highs] = [0, 1, 2].map(() => new Float64Array(parts.length));
  for (let t = 0; t < mean.length; t++) {
    for (let k = 0; k < parts.length; k++) {
      medians[k] = quantileOf(parts[k].item, t, 0);
      lows[k] = quantileOf(parts[k].item, t, -z);
      highs[k] = quantileOf(parts[k].item, t, z);
    }
    limits.lower[t] = parts.length > 1 ? mixtureQuantile(weights, medians, lows, -z) : lows[0];
    limits.upper[t] = parts.length > 1 ? mixtureQuantile(weights, medians, highs, z) : highs[0];
  }
  const { counts } = parts[0].item;
  if (counts && parts.every(({ item }) => item.counts)) makeWhole(limits, moments, counts, tail);
  for (let t = 0; t < mean.length; t++) {
    limits.lower[t] = Math.min(limits.lower[t], mean[t]);
    limits.upper[t] = Math.max(limits.upper[t], mean[t]);
  }
  return limits;
}

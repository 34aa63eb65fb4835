/** Intervals from a mean and a variance, in a shape that respects what is certain: signs, totals and whole numbers. */
import { logGamma, normalQuantile } from "../../math/special.ts";

/** A quantity's moments, and the least and most that it can be. */
export interface Spread {
  mean: number;
  variance: number;
  least: number;
  most: number;
}

/** Counts that are expected within this distance of a bound are discrete, unless their mean is itself in great doubt. */
const FEW = 40;

/** Quantiles of the beta-binomial law on 0 to n with these moments, by its recurrence. */
function countQuantiles(n: number, mean: number, variance: number, tail: number): [number, number] {
  const p = mean / n, correlation = (variance / (mean * (1 - p)) - 1) / Math.max(n - 1, 1);
  const size = 1 / Math.min(Math.max(correlation, 1e-3 / n), 0.9) - 1, a = p * size, b = size - a;
  let mass = Math.exp(logGamma(n + b) - logGamma(b) - logGamma(n + size) + logGamma(size)),
    below = mass,
    lower = 0,
    k = 0;
  for (; below < 1 - tail && k < Math.min(n, 1e5); k++) {
    if (below <= tail) lower = k + 1;
    below += mass *= (n - k) * (k + a) / ((k + 1) * (n - k - 1 + b));
  }
  return [lower, k];
}

/** Makes the function that gives central intervals of probability `level`. They always hold the mean. */
export function intervalsAt(level: number, whole: boolean): (spread: Spread) => [number, number] {
  const tail = (1 - level) / 2, z = -normalQuantile(tail);
  return ({ mean, variance, least, most }) => {
    const sd = Math.sqrt(variance), above = mean - least, below = most - mean;
    if (least === -Infinity) return [mean - z * sd, mean + z * sd];
    if (!(above > 1e-12 * mean && below > 1e-12 * mean)) return [mean, mean];
    let lower: number, upper: number;
    if (whole && Math.min(above, below) < FEW && variance < 8 * Math.min(above, below)) {
      // A count with no ceiling is the limit of many trials.
      const [from, to] = countQuantiles(
        Math.min(Math.round(most - least), 1e6),
        Math.min(above, below),
        variance,
        tail,
      );
      [lower, upper] = above <= below ? [least + from, least + to] : [most - to, most - from];
    } else {
      // Normal in the log odds between the bounds, as the model is, with the log-normal's link between its moments.
      const odds = above / below, spread = Math.sqrt(Math.log1p(variance * (1 / above + 1 / below) ** 2));
      const centre = spread * spread / 2 * (odds - 1) / (odds + 1);
      [lower, upper] = [-z, z].map((side) => Math.exp(centre + side * spread)).map((f) =>
        least + above * f * (1 + odds) / (1 + odds * f)
      );
      if (whole && lower < least + 1) lower = least;
    }
    return [Math.min(lower, mean), Math.max(upper, mean)];
  };
}

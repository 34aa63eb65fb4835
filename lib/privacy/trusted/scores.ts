/** The likelihood as a score for the exponential mechanism, with its sensitivity. */
import type { Matrix } from "../../linalg/mod.ts";
import { extent } from "../../math/statistics.ts";
import { clamped, type Range, stepFor, stepsIn } from "./lattice.ts";

/** A private loss, and a public bound on how much one person can change it. */
export interface Score {
  loss: number;
  sensitivity: number;
}

/**
 * ½ rᵀ G r + offset, where r = entries − centres and the symmetric G is read from its lower triangle.
 *
 * Let |r| ≤ M and S = maxᵢ Σⱼ |Gᵢⱼ|. Moving rᵢ by d changes the loss by d (G r̄)ᵢ, with r̄ halfway between the two vectors,
 * so by at most change × M × S. The loss has size at most n M² S / 2 + |offset|, and each of its terms passes through
 * fewer than 2n + 8 roundings of 2⁻⁵³. The slack is twice what that can add for two data sets, and so covers the
 * rounding of the bound too.
 */
export function quadraticScore(
  { precision, centres, offset }: { precision: Matrix; centres: Float64Array; offset: number },
  entries: ArrayLike<unknown>,
  range: Range,
): Score {
  const n = centres.length, r = centres.map((centre, i) => clamped(entries[i], range) - centre);
  const rowSums = new Float64Array(n);
  let loss = 0;
  for (let i = 0; i < n; i++) {
    const row = precision.row(i);
    let inner = row[i] * r[i] / 2;
    rowSums[i] += Math.abs(row[i]);
    for (let j = 0; j < i; j++) {
      inner += row[j] * r[j];
      rowSums[i] += Math.abs(row[j]);
      rowSums[j] += Math.abs(row[j]);
    }
    loss += inner * r[i];
  }
  const [least, most] = extent(centres), size = Math.max(range.high - least, most - range.low);
  const slope = size * extent(rowSums)[1];
  const slack = (2 * n + 8) * 2 ** -51 * (2 * n * size * slope + Math.abs(offset));
  return { loss: loss + offset, sensitivity: range.change * slope + slack };
}

/** The most by which one person changes a penalty. */
export const PENALTY_REACH = 2n ** 32n;

/**
 * Penalties of one sensitivity, from scores of many. Losses qᵢ become integers, and their bounds Δᵢ grow by two steps
 * for that rounding.
 *
 * Without a `handicap` the penalty is qᵢ/Δ for the largest Δ. With a handicap t it is
 * maxⱼ (qᵢ + tΔᵢ − qⱼ − tΔⱼ)/(Δᵢ + Δⱼ), the generalised exponential mechanism of Raskhodnikova and Smith (2016). Each
 * fraction changes by at most 1, and so does their maximum. Scaled by a whole number and cut to an integer, it changes
 * by at most that number.
 */
export function penaltiesOf(scores: readonly Score[], handicap?: number): bigint[] {
  const [least, most] = extent(scores.map(({ sensitivity }) => sensitivity)), step = stepFor(least);
  const bound = (sensitivity: number): bigint => stepsIn(sensitivity, step) + 2n;
  if (handicap === undefined) return scores.map(({ loss }) => stepsIn(loss, step) * PENALTY_REACH / bound(most));
  const whole = scores.map(({ loss, sensitivity }) => ({
    loss: (stepsIn(loss, step) + stepsIn(handicap * sensitivity, step)) * PENALTY_REACH,
    bound: bound(sensitivity),
  }));
  return whole.map((own) =>
    whole.reduce((worst, other) => {
      const gap = own.loss > other.loss ? (own.loss - other.loss) / (own.bound + other.bound) : 0n;
      return gap > worst ? gap : worst;
    }, 0n)
  );
}

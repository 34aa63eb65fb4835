/** A quantile as a score for the exponential mechanism, with its sensitivity. */
import { fractionOf } from "./lattice.ts";

/**
 * How far each candidate is from being the quantile q, in rows: max(0, below − q n, q n − upTo). Of the n rows,
 * `counts[c]` have the candidate c as their value, `below` have an earlier one, and `upTo` is the sum of those two. The
 * penalty is zero at a true quantile, however many rows are tied there. It is scaled by q's denominator to be whole.
 *
 * One more row adds 1 to n, and 0 or 1 to each of `below` and `upTo`. So each term moves by q or by 1 − q, and their
 * maximum by at most the greater of those, which is `reach`. By the triangle inequality, k rows move it by k × `reach`.
 */
export function rankPenalties(counts: ArrayLike<number>, quantile: number): { penalties: bigint[]; reach: bigint } {
  const [top, bottom] = fractionOf(quantile);
  const scaled = Array.from(counts, (count) => BigInt(count) * bottom);
  const wanted = scaled.reduce((sum, count) => sum + count, 0n) / bottom * top;
  let upTo = 0n;
  const penalties = scaled.map((count) => {
    const below = upTo;
    upTo += count;
    if (below > wanted) return below - wanted;
    return upTo < wanted ? wanted - upTo : 0n;
  });
  return { penalties, reach: top > bottom - top ? top : bottom - top };
}

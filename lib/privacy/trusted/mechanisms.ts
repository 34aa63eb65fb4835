/** The three ways in which private integers become public, each with its proof. All that follows is post-processing. */
import { type Matrix, rowSquares } from "../../linalg/mod.ts";
import { extent } from "../../math/statistics.ts";
import { gaussianScale } from "./gaussian_scale.ts";
import { fractionOf, type Lattice, stepFor, stepsIn } from "./lattice.ts";
import { below, decay, discreteLaplace, roundedNormal, type Words } from "./samplers.ts";

/** What a mechanism may spend, and where its noise comes from. */
export interface Spending {
  epsilon: number;
  delta: number;
  words: Words;
}

/**
 * ε-private, if one person changes the sums by at most `reach` in all (in L1). Such a change multiplies the probability
 * of any output, ∝ exp(−ε Σ|output − sum| / reach), by at most e^ε.
 */
export function laplaceMechanism(sums: readonly bigint[], reach: bigint, { epsilon, words }: Spending): bigint[] {
  const [top, bottom] = fractionOf(epsilon);
  return sums.map((sum) => sum + discreteLaplace(top, bottom * reach, words));
}

/** A noisy vector, whose entries are whole multiples of `step`. */
export interface NoisyVector {
  values: Float64Array;
  step: number;
  /** The standard deviation of each entry's noise. */
  sd: number;
}

/** Covers the rounding of a row's length (under 2⁻⁵² per entry), of `gaussianScale` and of the product of the two. */
const MARGIN = 1 + 2 ** -30;

/**
 * Σᵢ rowᵢ (entryᵢ − centreᵢ), made (ε, δ)-private against a change of `maxRows` entries. Rows and centres are public.
 *
 * Rows are cut towards zero to whole steps, so none grows, and the sum is taken in exact integers. Changing entry i moves
 * it by the cut rowᵢ times at most `reach`. By the triangle inequality, changing `maxRows` entries moves it a distance of
 * at most Δ = maxRows × reach × the longest row. Real normal noise of standard deviation Δ × `gaussianScale` makes that
 * private (Balle and Wang, theorem 8), and as the sum is whole, adding rounded noise is rounding that private result.
 * Δ is measured on the rows as they are, so no error in computing them (jitter, rounding, an unfinished search) can
 * weaken the guarantee.
 */
export function gaussianMechanism(
  { rows, centres, lattice, maxRows = 1 }: { rows: Matrix; centres: Float64Array; lattice: Lattice; maxRows?: number },
  entries: ArrayLike<unknown>,
  { epsilon, delta, words }: Spending,
): NoisyVector {
  const longest = Math.max(Math.sqrt(extent(rowSquares(rows))[1]), 1e-100), rowStep = stepFor(longest);
  const sensitivity = longest / rowStep * Number(lattice.reach) * maxRows;
  const sd = BigInt(Math.ceil(sensitivity * gaussianScale({ epsilon, delta }) * MARGIN));
  const sums = Array<bigint>(rows.columns).fill(0n), step = rowStep * lattice.step;
  for (let i = 0; i < rows.rows; i++) {
    const row = rows.row(i), value = lattice.of(entries[i]) - stepsIn(centres[i], lattice.step);
    for (let j = 0; j < row.length; j++) sums[j] += BigInt(Math.trunc(row[j] / rowStep)) * value;
  }
  // Post-processing: digits below 2⁻³² of the noise say nothing, and are rounded away.
  const coarse = step * Math.max(1, stepFor(Number(sd)));
  const noisy = sums.map((sum) => Math.round(Number(sum + roundedNormal(sd, words)) * step / coarse) * coarse);
  return { values: Float64Array.from(noisy), step: coarse, sd: Number(sd) * step };
}

/**
 * An index, with probability ∝ exp(−ε penalty / 2 reach): a uniform proposal, kept with that probability relative to the
 * best. ε-private if one person changes each penalty by at most `reach`, for each weight and their total then change by
 * a factor of at most exp(ε/2) (McSherry and Talwar, 2007).
 */
export function exponentialMechanism(
  penalties: readonly bigint[],
  reach: bigint,
  { epsilon, words }: Spending,
): number {
  const [top, bottom] = fractionOf(epsilon), least = penalties.reduce((a, b) => a < b ? a : b);
  while (true) {
    const index = Number(below(BigInt(penalties.length), words));
    if (decay(top * (penalties[index] - least), 2n * bottom * reach, words)) return index;
  }
}

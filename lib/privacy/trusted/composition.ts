/**
 * Exact composition of Gaussian releases, in a part (ε_G, δ) of a budget (ε, δ) that is set aside before any release.
 *
 * A release's shift μ is its sensitivity over its noise's standard deviation, which is at most 1 / `gaussianScale`.
 * Let M be the shift of one release at (ε_G, δ). The rule is that Σμ² ≤ M² over the Gaussian releases, and that the
 * others have δ = 0 and Σεᵢ ≤ ε − ε_G. The whole series is then (ε, δ)-private, even if each release, its kind and its
 * size are chosen after seeing the earlier ones.
 *
 * Proof. Fix two neighbours, and let the observer see each normal variate before it is rounded, which can only help
 * them. Let L be the log of the ratio of the probabilities of all that is seen. The least δ at ε is E (1 − e^(ε − L))₊
 * under the first neighbour. L is a sum over the releases, each given those before it.
 *
 * 1. A release with δ = 0 adds at most its εᵢ. So L ≤ ε − ε_G + G, where G is the sum over the Gaussian releases, and it
 *    is enough that E (1 − e^(ε_G − G))₊ ≤ δ.
 * 2. Given the past, a Gaussian release has two answers some s ≤ μ standard deviations apart, and adds N(s²/2, s²) to G.
 * 3. Let h(r, g) = E (1 − e^(ε_G − g − N(r/2, r)))₊, and r = M² − Σs², which the rule keeps from going negative. A sum
 *    of independent normals is normal, so the mean of h(r − s², g + N(s²/2, s²)) is h(r, g), whatever s the past chose.
 *    Other releases change neither r nor G. So E h(r, G) at the end is h(M², 0), which is at most δ by the choice of M.
 * 4. h(r, g) ≥ h(0, g) = (1 − e^(ε_G − g))₊, by Jensen's inequality, as (1 − c t)₊ is convex in t = e^(−N(r/2, r)), whose
 *    mean is 1. With step 3, that is what step 1 needs.
 *
 * Step 1 is why ε_G is fixed beforehand. If the split could follow the results, an observer could stop the Gaussian
 * releases just when G is high, and spend the rest on others.
 */
import { gaussianEpsilon, gaussianScale } from "./gaussian_scale.ts";

/** An amount of privacy loss. */
export interface Budget {
  readonly epsilon: number;
  readonly delta: number;
}

/** The parts into which M² is cut. Each release's share is rounded up to these, so that the sum is exact. */
const PARTS = 2 ** 52;

/**
 * Forgives the rounding of `gaussianScale`, about 1e-11, so that releases that just fill the budget fit in it. The
 * mechanism adds 2⁻³⁰ to its noise, and so takes 2⁻²⁹ off each μ², which covers both this and that rounding.
 */
const FORGIVEN = 2 ** -33;

/** Σμ² / M²: the share of `budget` that these Gaussian releases use together. */
export function shareUsed(releases: readonly Budget[], budget: Budget): number {
  const least = gaussianScale(budget);
  const shares = releases.map(({ epsilon, delta }) => (least / gaussianScale({ epsilon, delta })) ** 2);
  return shares.reduce((sum, share) => sum + Math.ceil(share * PARTS), 0) / PARTS;
}

/** Whether releases that use this share keep the rule. */
export function isWithinBudget(share: number): boolean {
  return share <= 1 + FORGIVEN;
}

/** The ε, at the budget's δ, of Gaussian releases that use this share of it. */
export function epsilonOfShare(share: number, budget: Budget): number {
  return gaussianEpsilon(Math.sqrt(Math.max(share, 0)) / gaussianScale(budget), budget.delta);
}

import { finite, knownOptions, positive } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { gaussLegendre } from "../../math/gauss.ts";
import { bisect } from "../../math/roots.ts";
import { inverseMills, LOG_2PI, normalCdf, normalPdf } from "../../math/special.ts";
import { dot } from "../../math/statistics.ts";

/** Mills' ratio, R(t) = Φ(−t)/φ(t). */
const mills = (t: number): number => 1 / inverseMills(-t);

/**
 * The log of the least δ at ε, for unit normal noise on answers μ apart: δ = Φ(−x) − e^ε Φ(−x − μ), with x = ε/μ − μ/2.
 * As e^ε φ(x + μ) = φ(x), that is φ(x) (R(x) − R(x + μ)), in which nothing overflows. For small μ the difference
 * cancels, and is taken as the integral of −R′(t) = 1 − t R(t).
 */
export function logGaussianDelta(epsilon: number, shift: number): number {
  const x = epsilon / shift - shift / 2, logDensity = -(x * x + LOG_2PI) / 2;
  if (x > 40) return -Infinity;
  if (shift < 1) {
    const { nodes, weights } = gaussLegendre(12);
    const slopes = nodes.map((node) => x + shift * node).map((t) => 1 - t * mills(t));
    return logDensity + Math.log(shift) + Math.log(dot(weights, slopes));
  }
  if (x > 0) return logDensity + Math.log(mills(x) - mills(x + shift));
  return Math.log1p(-normalCdf(x) - normalPdf(x) * mills(epsilon / shift + shift / 2));
}

/** Returns `value` if it can be the δ of Gaussian noise. */
export function checkDelta(value: unknown): number {
  if (finite(value, "delta") > 0 && (value as number) < 1) return value as number;
  throw new InputError(`\`delta\` is ${value}. Give a number between 0 and 1, well below 1 ÷ the rows, such as 1e-6.`);
}

/**
 * The least standard deviation of normal noise that makes a query of sensitivity 1 (ε, δ)-private, for any ε: the
 * analytic Gaussian mechanism of Balle and Wang (2018).
 *
 * ```ts
 * import { gaussianScale } from "unbin";
 * gaussianScale({ epsilon: 1, delta: 0.00625 }); // 2.028
 * ```
 */
export function gaussianScale(budget: { epsilon: number; delta: number }): number {
  knownOptions(budget, "gaussianScale", ["epsilon", "delta"]);
  const epsilon = positive(budget.epsilon, "epsilon"), target = Math.log(checkDelta(budget.delta));
  const suffices = (sd: number): boolean => logGaussianDelta(epsilon, 1 / sd) <= target;
  let low = 1e-160, high = 1e307;
  if (!suffices(high)) {
    throw new InputError("`epsilon` and `delta` are so small that the noise overflows. Raise either.");
  }
  for (let halving = 0; halving < 64; halving++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (suffices(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The least ε at which unit normal noise on answers `shift` apart has this δ. It inverts `gaussianScale`. */
export function gaussianEpsilon(shift: number, delta: number): number {
  const suffices = (epsilon: number): boolean => logGaussianDelta(epsilon, shift) <= Math.log(delta);
  if (!(shift > 0) || suffices(0)) return 0;
  // The loss is N(shift²/2, shift²), and no double is as small as its chance of lying 40 standard deviations out.
  return bisect((epsilon) => Number(suffices(epsilon)), 1, 0, shift * (shift + 40));
}

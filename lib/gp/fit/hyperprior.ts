/** The log of a hyperparameter follows Student's t, so that enough data can overrule its prior. */
import type { Hyperprior } from "../../kernels/kernel.ts";
import { logGamma } from "../../math/special.ts";

const FREEDOM = 8;
const LOG_CONSTANT = logGamma((FREEDOM + 1) / 2) - logGamma(FREEDOM / 2) - Math.log(FREEDOM * Math.PI) / 2;

/** The log density at x = log(value), its slope, and the curvature of the normal law that touches it there. */
export function logHyperprior(
  { median, spread }: Hyperprior,
  x: number,
): { value: number; slope: number; curvature: number } {
  const distance = x - Math.log(median);
  const curvature = (FREEDOM + 1) / (FREEDOM * spread * spread + distance * distance);
  const value = LOG_CONSTANT - Math.log(spread) - (FREEDOM + 1) / 2 * Math.log1p((distance / spread) ** 2 / FREEDOM);
  return { value, slope: -curvature * distance, curvature };
}

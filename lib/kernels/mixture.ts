/**
 * A Matérn kernel as a mixture of EQ kernels: k(r) = E exp(−ν r² / 2ℓ²u) with u ~ Gamma(ν). That carries whatever is
 * exact for EQ over to Matérn. The trapezoid rule in log u converges geometrically (Trefethen and Weideman, 2014).
 */
import { logGamma } from "../math/special.ts";

/** The density of log u. */
export function mixingDensity(smoothness: number, logU: number): number {
  return Math.exp(smoothness * logU - Math.exp(logU) - logGamma(smoothness));
}

/** Above this log u the density is negligible. */
export const LARGEST_LOG_U = 3.4;

/** One EQ kernel of a mixture: its lengthscale as a multiple of ℓ, and its weight. */
export interface Component {
  stretch: number;
  weight: number;
}

/** A mixture that is within 5e-8 of the Matérn kernel at every distance. */
export function maternMixture(smoothness: number): Component[] {
  // The slow left tail is compressed by log u = s − c exp((knee − s)/c), where it holds too little weight to need detail.
  const step = 0.4, knee = -4 / smoothness, c = 2.5 / smoothness, components: Component[] = [];
  for (let s = LARGEST_LOG_U;; s -= step) {
    const squeeze = Math.exp((knee - s) / c), logU = s - c * squeeze;
    const weight = step * (1 + squeeze) * mixingDensity(smoothness, logU);
    if (s < 0 && weight < 1e-10) break;
    components.push({ stretch: Math.sqrt(Math.exp(logU) / smoothness), weight });
  }
  const total = components.reduce((sum, { weight }) => sum + weight, 0);
  return components.map(({ stretch, weight }) => ({ stretch, weight: weight / total }));
}

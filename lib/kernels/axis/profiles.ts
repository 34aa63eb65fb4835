/** Stationary kernels along one axis, with the two integrals from which their covariances over intervals follow. */
import { decayInPlace, erfcxInPlace } from "../../linalg/elementwise.ts";

/** A kernel k and its integrals, at scaled distances z ≥ 0. */
export class Samples {
  readonly z: Float64Array;
  /** k(z). */
  readonly value: Float64Array;
  /** −z k′(z), the derivative of k by the log lengthscale. */
  readonly slope: Float64Array;
  /** T₁(z), the integral of k from z to infinity. */
  readonly tail: Float64Array;
  /** T₂(z), the integral of T₁ from z to infinity. */
  readonly tail2: Float64Array;

  constructor(size: number) {
    const block = new Float64Array(5 * size),
      part = (k: number): Float64Array => block.subarray(k * size, (k + 1) * size);
    [this.z, this.value, this.slope, this.tail, this.tail2] = [0, 1, 2, 3, 4].map(part);
  }
}

export interface Profile {
  /** z = rate × distance / lengthscale. */
  rate: number;
  /** T₁(0). */
  half: number;
  /** The Matérn smoothness ν, which is infinite for EQ. */
  smoothness: number;
  /** For a Matérn kernel (1 + bz + cz²) exp(−z), b and c. */
  polynomial?: readonly [number, number];
  /** Fills in the first `count` samples from their z. The tails cost more, and points do not need them. */
  evaluate(samples: Samples, count: number, tails: boolean): void;
}

/** Distances are capped here, where every profile is zero, so that no infinity meets a zero. */
export const FAR = 1e6;

const GAUSS_HALF = Math.sqrt(Math.PI / 2);

export const EQ: Profile = {
  rate: 1,
  half: GAUSS_HALF,
  smoothness: Infinity,
  evaluate({ z, value, slope, tail, tail2 }, count, tails): void {
    for (let j = 0; j < count; j++) value[j] = z[j] * z[j] / 2;
    decayInPlace(value, count);
    for (let j = 0; j < count; j++) slope[j] = z[j] * z[j] * value[j];
    if (!tails) return;
    for (let j = 0; j < count; j++) tail[j] = z[j] * Math.SQRT1_2;
    erfcxInPlace(tail, count);
    for (let j = 0; j < count; j++) {
      tail[j] *= GAUSS_HALF * value[j];
      tail2[j] = value[j] - z[j] * tail[j];
    }
  },
};

/** k = p(z) exp(−z) with p = 1 + bz + cz². Integrating from z to infinity turns p into p + p′ + p″. */
function matern(smoothness: number, b: number, c: number): Profile {
  return {
    rate: Math.sqrt(2 * smoothness),
    half: 1 + b + 2 * c,
    smoothness,
    polynomial: [b, c],
    evaluate({ z, value, slope, tail, tail2 }, count, tails): void {
      for (let j = 0; j < count; j++) value[j] = z[j];
      decayInPlace(value, count);
      for (let j = 0; j < count; j++) {
        const decay = value[j], p = 1 + z[j] * (b + c * z[j]), derivative = b + 2 * c * z[j];
        value[j] = p * decay;
        slope[j] = z[j] * (p - derivative) * decay;
        if (!tails) continue;
        tail[j] = (p + derivative + 2 * c) * decay;
        tail2[j] = (p + 2 * derivative + 6 * c) * decay;
      }
    },
  };
}

export const PROFILES: Record<"eq" | "matern12" | "matern32" | "matern52", Profile> = {
  eq: EQ,
  matern12: matern(1 / 2, 0, 0),
  matern32: matern(3 / 2, 1, 0),
  matern52: matern(5 / 2, 1, 1 / 3),
};

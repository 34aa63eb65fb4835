/**
 * Statistical lower bounds on ε, from runs of a mechanism on two neighbouring data sets. A bound above the claimed ε
 * refutes the claim. Each rests on two one-sided intervals, so it is wrong with probability at most 2 × RISK.
 */
import jstat from "jstat";
import { Cholesky, gram, Matrix } from "../../lib/linalg/mod.ts";
import { normalQuantile } from "../../lib/math/special.ts";
import { dot } from "../../lib/math/statistics.ts";
import { gaussianEpsilon } from "../../lib/privacy/trusted/gaussian_scale.ts";

const RISK = 0.001;

/** The Clopper–Pearson upper bound on the chance of an event. */
function upperChance(event: () => boolean, trials: number): number {
  let hits = 0;
  for (let trial = 0; trial < trials; trial++) hits += Number(event());
  return hits === trials ? 1 : jstat.beta.inv(1 - RISK, hits + 1, trials - hits);
}

/** For δ = 0, from an event that is `likely` on one data set and `unlikely` on its neighbour: ε ≥ log of their ratio. */
export function auditEvent(likely: () => boolean, unlikely: () => boolean, trials: number): number {
  return Math.max(0, Math.log((1 - upperChance(() => !likely(), trials)) / upperChance(unlikely, trials)));
}

/** A mechanism that adds Gaussian noise to answers that are linear in the values. */
export interface Suspect {
  /** A source of independent releases of these values. */
  releases(values: number[]): () => Float64Array;
  /** The same answers without noise. */
  noiseless(values: number[]): Float64Array;
  rows: number;
  bounds: readonly [number, number];
}

/** The same mechanism with its noise multiplied by `factor`. */
export function withNoiseTimes(factor: number, suspect: Suspect): Suspect {
  return {
    ...suspect,
    releases(values) {
      const draw = suspect.releases(values), centre = suspect.noiseless(values);
      return () => draw().map((value, i) => centre[i] + factor * (value - centre[i]));
    },
  };
}

/**
 * No feasible number of runs shows odds of e²⁰, so this bounds the shift μ instead: any test between the neighbours has
 * error rates with Φ⁻¹(1 − α) + Φ⁻¹(1 − β) ≤ μ. Pilot runs estimate the noise's covariance. That picks the row whose move
 * from one bound to the other shows most, and the best linear test for it, which is then tried on fresh runs.
 */
export function auditGaussian(suspect: Suspect, { delta, trials }: { delta: number; trials: number }): number {
  const [low, high] = suspect.bounds, base = Array<number>(suspect.rows).fill(low), origin = suspect.noiseless(base);
  const offset = (answers: Float64Array): Float64Array => answers.map((value, i) => value - origin[i]);
  const before = suspect.releases(base);
  const pilot = Cholesky.of(gram(Matrix.from(Array.from({ length: trials / 4 }, () => offset(before()))), true));
  const { row, weights, gap } = base.map((_, row) => {
    const move = offset(suspect.noiseless(base.with(row, high))), weights = pilot.solve(move);
    return { row, weights, gap: dot(weights, move) };
  }).reduce((worst, next) => next.gap > worst.gap ? next : worst);
  const after = suspect.releases(base.with(row, high));
  const accused = (answers: Float64Array): boolean => dot(weights, offset(answers)) > gap / 2;
  const errors = [upperChance(() => accused(before()), trials), upperChance(() => !accused(after()), trials)];
  return gaussianEpsilon(-normalQuantile(errors[0]) - normalQuantile(errors[1]), delta);
}

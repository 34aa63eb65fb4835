/** The sampler of section 3.4 of Iba and Akaho. A step costs n r² for a Gram matrix of rank r, and a sweep n times that. */
import { mirror } from "../../linalg/backend.ts";
import { gram, lowRankRoot, Matrix } from "../../linalg/mod.ts";
import { dot } from "../../math/statistics.ts";
import { between, factorOf } from "../curves/curve.ts";
import type { ExactCurve } from "../curves/exact.ts";
import { drawInput } from "../inputs.ts";
import { accepts, type Sweep } from "./sweep.ts";

/** The incomplete Cholesky factor leaves out at most this share of each row's noise variance. */
const TOLERANCE = 1e-4;

/**
 * One cycle of n steps. The candidate is drawn before the curve, so the curve is needed at two points only. Its values
 * at the points of interest are left out of the step, since they are Rao-Blackwellised (section 3.3).
 */
export function ibaAkahoSweep({ problem, state: { z }, population, random }: Sweep, curve: ExactCurve): void {
  const { inputs, y } = problem, { kernel, noise } = curve, n = y.length, level = curve.drawLevel(random);
  // Equation 11: the inputs, and after them the candidate.
  const points = z.map((axis) => Float64Array.from([...axis, axis[0]])), point = new Float64Array(z.length);
  const covariance = between(kernel, points), scales = noise.map((variance) => 1 / Math.sqrt(variance));
  const allowance = Float64Array.from([...noise, 0]);
  mirror(covariance);
  const place = (i: number, row: Float64Array): void =>
    row.forEach((value, j) => {
      covariance.set(i, j, value);
      covariance.set(j, i, value);
    });
  for (let step = 0; step < n; step++) {
    const k = random.integer(n);
    drawInput(inputs, k, point, random);
    point.forEach((value, a) => points[a][n] = value);
    const row = between(kernel, points.map((axis) => axis.subarray(n)), points).data;
    place(n, row);
    allowance[n] = noise[k];

    // With K ≈ LᵀL the curve is Lᵀv, and equation 19 says that v has the precision I + L J Lᵀ / σ².
    const root = lowRankRoot(covariance.clone(), allowance, TOLERANCE), rank = root.rows;
    const seen = new Matrix(rank, n), pull = new Float64Array(rank);
    for (let r = 0; r < rank; r++) {
      for (let i = 0; i < n; i++) {
        pull[r] += (seen.data[r * n + i] = root.data[r * (n + 1) + i] * scales[i]) * scales[i] * (y[i] - level);
      }
    }
    const factor = factorOf(() => {
      const precision = gram(seen);
      for (let r = 0; r < rank; r++) precision.data[r * (rank + 1)] += 1;
      return precision;
    });
    const v = factor.backSubstitute(factor.whiten(pull).map((value) => value + random.normal()));

    // Equation 10, in which p(x | z) cancels against the proposal.
    const logDensity = (j: number): number =>
      population.logDensity(k, points, j) - (y[k] - level - dot(v, root.column(j))) ** 2 / (2 * noise[k]);
    if (!accepts(logDensity(n) - logDensity(k), random)) continue;
    point.forEach((value, a) => points[a][k] = z[a][k] = value);
    row[k] = row[n];
    place(k, row);
  }
}

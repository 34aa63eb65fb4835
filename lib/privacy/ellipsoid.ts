import { Cholesky, gram, type Matrix, rowSquares } from "../linalg/mod.ts";
import { extent } from "../math/statistics.ts";

/** The search ends when the ellipsoid's radius is within half of this share of the best. */
const TOLERANCE = 0.01;
/** Or after so many multiplications, with an ellipsoid that is still valid but larger. */
const MOST_WORK = 1e10;

/**
 * The rows, in coordinates where the least-volume ellipsoid around them and their negatives is a ball. That ellipsoid is
 * {c : cᵀ M⁻¹ c ≤ r} for M = Σ λᵢ cᵢ cᵢᵀ and the weights λ of a D-optimal design in r dimensions. They are found by
 * Titterington's iteration, λᵢ ← λᵢ cᵢᵀ M⁻¹ cᵢ / r. The rows must span their space.
 */
export function roundOut(points: Matrix): Matrix {
  const { rows: n, columns: r } = points, weights = new Float64Array(n).fill(1 / n);
  const steps = Math.max(10, Math.min(2000, MOST_WORK / (n * r * (r + 40))));
  let rounded = points.clone();
  for (let step = 0; step < steps; step++) {
    const weighted = rounded.clone(), { data } = weighted;
    for (let i = 0; i < n; i++) for (let p = i * r, root = Math.sqrt(weights[i]); p < (i + 1) * r; p++) data[p] *= root;
    rounded = Cholesky.of(gram(weighted, true)).whitenRows(rounded);
    const leverages = rowSquares(rounded);
    if (extent(leverages)[1] <= r * (1 + TOLERANCE)) break;
    // The floor keeps weights out of the subnormal numbers, which are slow.
    leverages.forEach((leverage, i) => weights[i] = Math.max(1e-30, weights[i] * leverage / r));
  }
  return rounded;
}

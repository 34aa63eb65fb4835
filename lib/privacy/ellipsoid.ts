/** The least-volume ellipsoid about zero that holds some points. A search that stops short only costs some noise. */
import { Cholesky, gram, Matrix, rowSquares } from "../linalg/mod.ts";
import { extent } from "../math/statistics.ts";

/** The search ends when no point's squared length exceeds the optimum's by more than this share. */
const TOLERANCE = 0.01;
/** Or after about so many multiplications. */
const MOST_WORK = 1e9;
/** The points that a search starts from, those that may join them after each pass, and the passes over all points. */
const CORE = 500, JOINING = 200, PASSES = 3;

/**
 * The ellipsoid is {c : cᵀ M⁻¹ c ≤ r}, for M = Σ λᵢ cᵢ cᵢᵀ and the weights λ of a D-optimal design in r dimensions. This
 * gives M's factor, by Titterington's iteration λᵢ ← λᵢ cᵢᵀ M⁻¹ cᵢ / r.
 */
function optimalDesign(points: Matrix): Cholesky {
  const { rows: n, columns: r } = points, weights = new Float64Array(n).fill(1 / n), work = new Matrix(n, r);
  for (let left = Math.max(10, Math.min(2000, MOST_WORK / (n * r * (r + 40))));; left--) {
    for (let i = 0, p = 0; i < n; i++) {
      for (const root = Math.sqrt(weights[i]); p < (i + 1) * r; p++) work.data[p] = points.data[p] * root;
    }
    const factor = Cholesky.of(gram(work, true));
    work.data.set(points.data);
    const leverages = rowSquares(factor.whitenRows(work));
    if (left <= 0 || extent(leverages)[1] <= r * (1 + TOLERANCE)) return factor;
    // The floor keeps weights out of the subnormal numbers, which are slow.
    leverages.forEach((leverage, i) => weights[i] = Math.max(1e-30, weights[i] * leverage / r));
  }
}

/**
 * Overwrites rows that span their space, by their coordinates in which the ellipsoid is a ball.
 *
 * Few points touch it, so the search is on a sample, which those left outside then join. The sample starts with the unit
 * vectors of the points' own whitened space. They span it, and lie inside every ellipsoid that holds the points.
 */
export function roundOut(points: Matrix): Matrix {
  const { rows: n, columns: r } = points, moments = gram(points, true);
  Cholesky.of(new Matrix(r, r, moments.data.map((value) => value / n))).whitenRows(points);
  let core = Matrix.of(r, r, (i, j) => Number(i === j)).to2DArray();
  for (let i = 0; i < n; i += Math.ceil(n / CORE)) core.push(Array.from(points.row(i)));
  for (let pass = 0; pass < PASSES; pass++) {
    const sample = Matrix.from(core), factor = optimalDesign(sample);
    core = factor.whitenRows(sample).to2DArray();
    const lengths = rowSquares(factor.whitenRows(points)), held = extent(rowSquares(sample))[1] * (1 + TOLERANCE);
    const outside = [...lengths.keys()].filter((i) => lengths[i] > held).sort((i, j) => lengths[j] - lengths[i]);
    if (outside.length === 0) break;
    // The farthest are often near copies of each other, so every part of the list is drawn on.
    const stride = Math.ceil(outside.length / JOINING);
    core.push(...outside.filter((_, rank) => rank % stride === 0).map((i) => Array.from(points.row(i))));
  }
  return points;
}

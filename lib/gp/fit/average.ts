/**
 * Averaging over hyperparameters. A few totals say little about any of them, so the single best choice is erratic and
 * overconfident. A fixed design of points is laid over the normal law at the mode, and each is weighted by how the
 * true posterior differs from that law. No step chooses among points, so the average moves smoothly with the data.
 */
import { addScaled, Cholesky, gram, Matrix, vector } from "../../linalg/mod.ts";
import { Random } from "../../math/random.ts";
import { LOG_2PI, normalQuantile } from "../../math/special.ts";
import { dot } from "../../math/statistics.ts";
import type { Weighted } from "../members/member.ts";
import { weigh } from "../members/mixture.ts";

/** The mode of the log hyperparameters' posterior, and the curvature there. */
export interface Summit {
  x: Float64Array;
  precision: Matrix;
}

/** Points below this share of the greatest weight are not worth their cost. */
const NEGLIGIBLE = 0.005;
/** From this many points for each hyperparameter, their own moments are a better guide than the curvature. */
const ADAPTS_FROM = 8;
/** When the design adapts, it keeps this share of its old covariance, so that it cannot collapse. */
const INERTIA = 0.3;

/**
 * At least `count` points with exactly the mean and covariance of a standard normal law: a Latin hypercube and its
 * mirror image, whitened.
 */
export function standardDesign(dimension: number, count: number): Float64Array[] {
  const half = Math.max(dimension, Math.ceil(count / 2));
  const random = new Random("design");
  const points = new Matrix(half, dimension);
  const sizes = vector(half, (s) => normalQuantile(0.5 + (s + 0.5) / half / 2));
  for (let k = 0; k < dimension; k++) {
    random.permutation(half).forEach((rank, s) => points.set(s, k, (random.uniform() < 0.5 ? -1 : 1) * sizes[rank]));
  }
  Cholesky.of(gram(points, true)).whitenRows(points);
  return [1, -1].flatMap((sign) =>
    Array.from({ length: half }, (_, s) => points.row(s).map((z) => sign * z * Math.sqrt(half)))
  );
}

/** Laplace's approximation to the log of the posterior's integral, from its height at the summit. */
export function logVolume({ x, precision }: Summit, height: number): number {
  return x.length ? height + (x.length * LOG_2PI - Cholesky.of(precision).logDeterminant()) / 2 : height;
}

/** The summit of the normal law that has the moments of some weighted points. */
function adapted({ precision }: Summit, points: readonly Weighted<{ x: Float64Array }>[]): Summit {
  const x = new Float64Array(precision.rows);
  for (const { weight, item } of points) addScaled(x, weight, item.x);
  const old = Cholesky.of(precision).inverse();
  const covariance = Matrix.of(x.length, x.length, (a, b) =>
    points.reduce(
      (sum, { weight, item }) => sum + weight * (item.x[a] - x[a]) * (item.x[b] - x[b]),
      INERTIA * old.get(a, b),
    ));
  return { x, precision: Cholesky.of(covariance).inverse() };
}

/**
 * Weighted points that stand for the posterior of the log hyperparameters.
 *
 * @param visit Gives the log posterior density at a point, and whatever was made to find it.
 */
export function* averageAround<Point extends { x: Float64Array; height: number }>(
  summit: Summit,
  count: number,
  visit: (x: Float64Array) => Point,
): Generator<void, Weighted<Point>[]> {
  const design = standardDesign(summit.x.length, count);
  const rounds = count >= ADAPTS_FROM * summit.x.length ? 2 : 1;
  for (let round = 1;; round++) {
    const factor = Cholesky.of(summit.precision);
    const points: Point[] = [];
    for (const z of design) {
      yield;
      const x = factor.backSubstitute(z);
      addScaled(x, 1, summit.x);
      points.push(visit(x));
    }
    const logs = points.map(({ height }, s) => height + dot(design[s], design[s]) / 2);
    if (!logs.some(Number.isFinite)) return [{ weight: 1, item: visit(summit.x) }];
    const weighted = weigh(points, logs, NEGLIGIBLE);
    if (round === rounds) return weighted;
    summit = adapted(summit, weighted);
  }
}

/** Functions of a positive definite matrix that is known only by its products (Golub and Meurant, 2010). */
import { dot } from "../math/statistics.ts";
import { symmetricEigen } from "./eigen.ts";
import { Matrix } from "./matrix.ts";
import { addScaled, applyTransposed } from "./products.ts";
import { scaled } from "./vectors.ts";

/** Gives f(A) b, for any f that is smooth on the spectrum of A. */
export type MatrixFunction = (f: (eigenvalue: number) => number) => Float64Array;

/**
 * Lanczos's iteration from b, until A⁻¹ b has a residual of `tolerance` times b. Undefined if `mostSteps` do not reach
 * that. It keeps one vector per step.
 */
export function lanczos(
  product: (x: Float64Array) => Float64Array,
  b: Float64Array,
  { tolerance, mostSteps }: { tolerance: number; mostSteps: number },
): MatrixFunction | undefined {
  const norm = Math.sqrt(dot(b, b)), basis: Float64Array[] = [], diagonal: number[] = [], off: number[] = [];
  for (let next = b, length = norm, pivot = Infinity, residual = norm; !(residual <= tolerance * norm);) {
    if (basis.length === mostSteps) return undefined;
    const current = scaled(next, 1 / length);
    next = product(current);
    if (basis.length) addScaled(next, -length, basis.at(-1)!);
    const along = dot(next, current);
    addScaled(next, -along, current);
    basis.push(current);
    diagonal.push(along);
    // The pivots of the tridiagonal matrix give the residual of conjugate gradients.
    pivot = along - length * length / pivot;
    off.push(length = Math.sqrt(dot(next, next)));
    residual *= length / Math.abs(pivot);
  }
  const entry = (i: number, j: number): number =>
    i === j ? diagonal[i] : Math.abs(i - j) === 1 ? off[Math.min(i, j)] : 0;
  const { values, vectors } = symmetricEigen(Matrix.of(basis.length, basis.length, entry));
  return (f) => {
    const result = new Float64Array(b.length);
    applyTransposed(vectors, values.map((value, k) => norm * f(value) * vectors.get(k, 0)))
      .forEach((share, step) => addScaled(result, share, basis[step]));
    return result;
  };
}

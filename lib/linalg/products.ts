import { productShape, type Transposes } from "./backend.ts";
import { backendFor } from "./choice.ts";
import type { Matrix } from "./matrix.ts";

/** The product A B, with either factor transposed on request. */
export function multiply(a: Matrix, b: Matrix, transposes: Transposes = {}): Matrix {
  const [m, n, k] = productShape(a, b, transposes);
  return backendFor(m * n * k).multiply(a, b, transposes);
}

/** A Aᵀ, or Aᵀ A if `transposed`, at half the cost of a product. */
export function gram(a: Matrix, transposed = false): Matrix {
  return backendFor(a.data.length * (transposed ? a.columns : a.rows) / 2).gram(a, transposed);
}

/** A x. */
export function apply({ rows, columns, data }: Matrix, x: ArrayLike<number>): Float64Array {
  const result = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0, p = i * columns; j < columns; j++) sum += data[p + j] * x[j];
    result[i] = sum;
  }
  return result;
}

/** Aᵀ x. */
export function applyTransposed({ rows, columns, data }: Matrix, x: ArrayLike<number>): Float64Array {
  const result = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0, p = i * columns, factor = x[i]; j < columns; j++) result[j] += data[p + j] * factor;
  }
  return result;
}

/** The squared length of each row: the diagonal of A Aᵀ. */
export function rowSquares({ rows, columns, data }: Matrix): Float64Array {
  const result = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let p = i * columns, end = p + columns; p < end; p++) sum += data[p] * data[p];
    result[i] = sum;
  }
  return result;
}

/** y += factor × x. */
export function addScaled(y: Float64Array, factor: number, x: ArrayLike<number>): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

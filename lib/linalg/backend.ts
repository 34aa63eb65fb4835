import type { Matrix } from "./matrix.ts";

/** Which factors of a product enter transposed. */
export interface Transposes {
  transposeA?: boolean;
  transposeB?: boolean;
}

/** The five operations that cost n³. Everything else is built on them. */
export interface Backend {
  readonly name: string;
  /** The product lies at the start of `room`, if that is given. */
  multiply(a: Matrix, b: Matrix, transposes: Transposes, room?: Float64Array): Matrix;
  /** A Aᵀ, or Aᵀ A if `transposed`. */
  gram(a: Matrix, transposed: boolean): Matrix;
  /**
   * Overwrites A by its lower Cholesky factor, reading only the lower triangle. Returns false if A is not positive
   * definite, and its content is then undefined.
   */
  factor(a: Matrix): boolean;
  /** Overwrites each row b of B by L⁻¹ b, or by L⁻ᵀ b if `transposed`. */
  solve(lower: Matrix, b: Matrix, transposed: boolean): void;
  /** (L Lᵀ)⁻¹. If `out` is given, only its lower triangle gets the result. */
  invert(lower: Matrix, out?: Matrix): Matrix;
}

/** The sizes of a product: an m × k factor times a k × n one. */
export function productShape(a: Matrix, b: Matrix, { transposeA, transposeB }: Transposes): [number, number, number] {
  const [m, k] = transposeA ? [a.columns, a.rows] : [a.rows, a.columns];
  const [depth, n] = transposeB ? [b.columns, b.rows] : [b.rows, b.columns];
  if (k !== depth) throw new RangeError(`Cannot multiply a ${m} by ${k} matrix and a ${depth} by ${n} one.`);
  return [m, n, k];
}

/** Zeroes what lies above the diagonal. */
export function clearUpper({ rows, data }: Matrix): void {
  for (let i = 0; i < rows; i++) data.fill(0, i * rows + i + 1, (i + 1) * rows);
}

/** Copies the lower triangle onto the upper, in blocks that stay in the cache. */
export function mirror({ rows: n, data }: Matrix): void {
  for (let start = 0; start < n; start += 32) {
    const end = Math.min(n, start + 32);
    for (let j = 0; j < end; j++) for (let i = Math.max(start, j + 1); i < end; i++) data[j * n + i] = data[i * n + j];
  }
}

/** Copies the lower triangle of a square matrix of order n. */
export function copyLower(n: number, from: Float64Array, to: Float64Array): void {
  if (n < 128) return to.set(from.subarray(0, n * n));
  for (let i = 0; i < n; i++) to.set(from.subarray(i * n, i * n + i + 1), i * n);
}

import { InputError } from "../base/errors.ts";
import { backendFor } from "./choice.ts";
import { Matrix } from "./matrix.ts";
import { gram } from "./products.ts";

/** The shares of each variance that are tried in turn, to make a covariance positive definite. */
export const JITTERS: readonly number[] = [0, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4];
/** A pivot below this share of its variance is rounding, and dividing by it would amplify rounding. */
export const LEAST_PIVOT = 1e-13;

/** The factorisation A = L Lᵀ of a symmetric positive definite matrix. */
export class Cholesky {
  /** @param jitter The share of each diagonal entry that had to be added to it. */
  private constructor(readonly lower: Matrix, readonly jitter: number) {}

  /** Factors A in place, reading its lower triangle. Undefined if A is not positive definite. */
  static overwrite(a: Matrix): Cholesky | undefined {
    if (a.rows !== a.columns) throw new RangeError(`A ${a.rows} by ${a.columns} matrix has no Cholesky factor.`);
    return backendFor(a.rows ** 3 / 6).factor(a) ? new Cholesky(a, 0) : undefined;
  }

  /**
   * Factors a covariance matrix, with the least jitter that makes it safely positive definite. The jitter is relative to
   * each diagonal entry, so it does not depend on the units of any row. A function that builds the matrix saves a copy.
   */
  static of(source: Matrix | (() => Matrix)): Cholesky {
    for (const jitter of JITTERS) {
      const a = source instanceof Matrix ? source.clone() : source(), diagonal: number[] = [];
      for (let i = 0; i < a.rows; i++) a.set(i, i, diagonal[i] = a.get(i, i) * (1 + jitter));
      const sound = Cholesky.overwrite(a) && diagonal.every((value, i) => a.get(i, i) ** 2 > LEAST_PIVOT * value);
      if (sound) return new Cholesky(a, jitter);
    }
    throw new InputError(
      "The covariance matrix is not positive definite, even with jitter. Check that the kernel is a valid covariance " +
        "function, that its scales suit the data, and add some noise.",
    );
  }

  /** log det A. */
  logDeterminant(): number {
    let sum = 0;
    for (let i = 0; i < this.lower.rows; i++) sum += Math.log(this.lower.get(i, i));
    return 2 * sum;
  }

  /** L⁻¹ b. At small orders, giving `x` to write in saves most of the time. It may be `b`. */
  whiten(b: ArrayLike<number>, x: Float64Array = new Float64Array(b.length)): Float64Array {
    const { rows: n, data } = this.lower;
    for (let i = 0; i < n; i++) {
      let rest = b[i];
      for (let j = 0, p = i * n; j < i; j++) rest -= data[p + j] * x[j];
      x[i] = rest / data[i * n + i];
    }
    return x;
  }

  /** L⁻ᵀ b. */
  backSubstitute(b: ArrayLike<number>): Float64Array {
    const { rows: n, data } = this.lower, x = new Float64Array(b);
    for (let i = n - 1; i >= 0; i--) {
      const value = x[i] /= data[i * n + i];
      for (let j = 0, p = i * n; j < i; j++) x[j] -= data[p + j] * value;
    }
    return x;
  }

  /** A⁻¹ b. */
  solve(b: ArrayLike<number>): Float64Array {
    return this.backSubstitute(this.whiten(b));
  }

  /** Overwrites each row b of B by L⁻¹ b, and returns B. */
  whitenRows(b: Matrix): Matrix {
    return this.#substitute(b, false);
  }

  /** Overwrites each row b of B by L⁻ᵀ b, and returns B. */
  backSubstituteRows(b: Matrix): Matrix {
    return this.#substitute(b, true);
  }

  /** Overwrites each row b of B by A⁻¹ b, and returns B. */
  solveRows(b: Matrix): Matrix {
    return this.backSubstituteRows(this.whitenRows(b));
  }

  #substitute(b: Matrix, transposed: boolean): Matrix {
    const n = this.lower.rows;
    if (b.columns !== n) throw new RangeError(`Rows of ${b.columns} numbers do not fit a factor of order ${n}.`);
    backendFor(b.rows * n * n / 2).solve(this.lower, b, transposed);
    return b;
  }

  /** A⁻¹. If `out` is given, only its lower triangle gets the result. */
  inverse(out?: Matrix): Matrix {
    return backendFor(this.lower.rows ** 3 / 3).invert(this.lower, out);
  }
}

/** Columns of a pivoted factorisation between two updates of the rest. */
const PANEL = 64;

/**
 * A matrix R of few rows with Rᵀ R ≈ A, for A positive semidefinite: Cholesky with pivoting (Higham, 1990). It stops
 * when no variance left exceeds `tolerance` times its `scale`, so it serves for singular covariances, such as those of
 * cells that add up to a known total. A is overwritten.
 */
export function lowRankRoot(a: Matrix, scale: ArrayLike<number> = a.diagonal(), tolerance = 1e-12): Matrix {
  const n = a.rows, left = a.diagonal(), root = new Matrix(n, n), out = root.data;
  let rank = 0;
  for (let applied = 0; rank < n; rank++) {
    let pivot = -1;
    for (let i = 0, best = tolerance; i < n; i++) if (left[i] > best * scale[i]) best = left[pivot = i] / scale[i];
    if (pivot < 0) break;
    if (rank - applied === PANEL) {
      const { data } = gram(new Matrix(PANEL, n, out.subarray(applied * n, rank * n)), true);
      for (let p = 0; p < data.length; p++) a.data[p] -= data[p];
      applied = rank;
    }
    const row = root.row(rank), norm = Math.sqrt(left[pivot]);
    row.set(a.row(pivot));
    for (let k = applied; k < rank; k++) {
      for (let j = 0, p = k * n, factor = out[p + pivot]; j < n; j++) row[j] -= factor * out[p + j];
    }
    for (let j = 0; j < n; j++) {
      row[j] = left[j] > 0 ? row[j] / norm : 0;
      left[j] -= row[j] * row[j];
    }
    left[pivot] = 0;
  }
  return new Matrix(rank, n, out.subarray(0, rank * n));
}

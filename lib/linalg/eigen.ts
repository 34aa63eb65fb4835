/**
 * The symmetric eigenproblem: Householder's reduction to tridiagonal form, then QL steps with implicit shifts (Golub and
 * Van Loan, section 8.3). The loops over rows run in SIMD.
 */
import { InputError } from "../base/errors.ts";
import { extent } from "../math/statistics.ts";
import { Matrix } from "./matrix.ts";
import { bestBuild, Machine } from "./wasm/machine.ts";

/** A = Vᵀ diag(values) V, where the rows of V are the orthonormal `vectors`. The values are in no order. */
export interface Eigen {
  values: Float64Array;
  vectors: Matrix;
}

/** A symmetric tridiagonal matrix. `off[i]` joins i to i + 1. */
interface Tridiagonal {
  diagonal: Float64Array;
  off: Float64Array;
}

/** Entries of a matrix of norm about 1 that are this small are rounding. */
const NEGLIGIBLE = Number.EPSILON / 4;
const MOST_SWEEPS = 60;

let machine: Machine | undefined;

/** Two n × n matrices in the machine's memory: A, and V, which starts as the identity. */
class Workspace {
  readonly #machine = machine ??= new Machine(bestBuild());
  readonly #stride: number;
  readonly heap: Float64Array;

  constructor(private readonly n: number) {
    this.#stride = 4 * Math.ceil(n / 4);
    this.heap = this.#machine.heap((2 * n + 1) * this.#stride).fill(0, this.a(0), this.v(n + 1));
    for (let i = 0; i < n; i++) this.heap[this.v(i) + i] = 1;
  }

  /** The address of row i of A. */
  a(i: number): number {
    return this.#machine.base + i * this.#stride;
  }

  /** The address of row i of V. Row n is spare. */
  v(i: number): number {
    return this.a(this.n + i);
  }

  /** Makes A = Vᵀ T V. From the last row up, each row of A becomes the u of a reflection I − u uᵀ that clears it. */
  reduce(): Tridiagonal {
    const { n, heap } = this, { dot, addScaled } = this.#machine.routines, p = this.v(n), off = new Float64Array(n);
    for (let k = n - 1; k > 0; k--) {
      const u = this.a(k), last = heap[u + k - 1], norm = Math.sqrt(dot(k, u, u));
      if (norm < NEGLIGIBLE ** 2) {
        heap.fill(0, u, u + k);
        continue;
      }
      heap[u + k - 1] -= off[k - 1] = last > 0 ? -norm : norm;
      for (let j = 0, scale = 1 / Math.sqrt(norm * (norm + Math.abs(last))); j < k; j++) heap[u + j] *= scale;
      // With p = A u − ½ (uᵀ A u) u, the reflected matrix is A − u pᵀ − p uᵀ.
      for (let i = 0; i < k; i++) {
        heap[p + i] = dot(i + 1, this.a(i), u);
        addScaled(i, p, heap[u + i], this.a(i));
      }
      addScaled(k, p, -dot(k, p, u) / 2, u);
      for (let i = 0; i < k; i++) {
        addScaled(i + 1, this.a(i), -heap[u + i], p);
        addScaled(i + 1, this.a(i), -heap[p + i], u);
      }
    }
    for (let k = 1; k < n; k++) {
      for (let i = 0, u = this.a(k); i < k; i++) addScaled(k, this.v(i), -dot(k, this.v(i), u), u);
    }
    return { diagonal: off.map((_, i) => heap[this.a(i) + i]), off };
  }

  /** Rotates T until it is diagonal, and the rows of V with it. */
  diagonalise({ diagonal: d, off: e }: Tridiagonal): void {
    const { n } = this, { rotate } = this.#machine.routines;
    const small = NEGLIGIBLE * d.reduce((most, value, i) => Math.max(most, Math.abs(value) + Math.abs(e[i])), 0);
    for (let first = 0, sweeps = 0; first < n;) {
      let last = first;
      while (last < n - 1 && Math.abs(e[last]) > small) last++;
      if (last === first) {
        [first, sweeps] = [first + 1, 0];
        continue;
      }
      if (++sweeps > MOST_SWEEPS) throw new InputError("The eigenvalues did not converge. Check the kernel's scales.");
      // Wilkinson's shift, then the bulge is chased from the last row to the first.
      const half = (d[first + 1] - d[first]) / (2 * e[first]), root = Math.hypot(half, 1);
      let g = d[last] - d[first] + e[first] / (half + (half < 0 ? -root : root)), c = 1, s = 1, moved = 0;
      for (let i = last - 1; i >= first; i--) {
        const bulge = s * e[i], kept = c * e[i], length = e[i + 1] = Math.hypot(bulge, g);
        s = length ? bulge / length : 0;
        c = length ? g / length : 1;
        const below = d[i + 1] - moved, mixed = (d[i] - below) * s + 2 * c * kept;
        d[i + 1] = below + (moved = s * mixed);
        g = c * mixed - kept;
        rotate(this.#stride, this.v(i), this.v(i + 1), c, s);
      }
      d[first] -= moved;
      [e[first], e[last]] = [g, 0];
    }
  }
}

function general(n: number, entry: (i: number, j: number) => number, scale: number): Eigen {
  const space = new Workspace(n), { heap } = space, vectors = new Matrix(n, n);
  for (let i = 0; i < n; i++) for (let j = 0, p = space.a(i); j <= i; j++) heap[p + j] = entry(i, j) / scale;
  const tridiagonal = space.reduce();
  space.diagonalise(tridiagonal);
  for (let i = 0; i < n; i++) vectors.row(i).set(heap.subarray(space.v(i), space.v(i) + n));
  return { values: tridiagonal.diagonal.map((value) => value * scale), vectors };
}

/**
 * A matrix that reads the same backwards has even and odd eigenvectors, which come from two problems of half the order
 * and so at a quarter of the cost (Cantoni and Butler, 1976).
 */
function bySymmetry(a: Matrix, scale: number): Eigen {
  const n = a.rows, end = n - 1, values = new Float64Array(n), vectors = new Matrix(n, n);
  // Basis vector i is weight(i) × (eᵢ ± e_end−i). In the middle, the two are one.
  const weight = (i: number): number => 2 * i === end ? 0.5 : Math.SQRT1_2;
  for (const [sign, size, from] of [[1, n - (n >> 1), 0], [-1, n >> 1, n - (n >> 1)]]) {
    const folded = (i: number, j: number): number =>
      weight(i) * weight(j) * (a.get(i, j) + a.get(end - i, end - j) + sign * (a.get(i, end - j) + a.get(end - i, j)));
    const half = general(size, folded, scale);
    values.set(half.values, from);
    for (let k = 0; k < size; k++) {
      for (let j = 0, row = vectors.row(from + k); j < size; j++) {
        row[j] = weight(j) * half.vectors.get(k, j);
        row[end - j] += sign * row[j];
      }
    }
  }
  return { values, vectors };
}

/**
 * The eigenvalues and eigenvectors of a symmetric matrix.
 *
 * @param accuracy That of the entries, as a share of the largest. A matrix that reads the same backwards to within it,
 * as a stationary kernel on a regular axis does, takes a shorter way.
 */
export function symmetricEigen(a: Matrix, accuracy = 0): Eigen {
  const { data } = a, [least, greatest] = extent(data), scale = Math.max(-least, greatest, Number.MIN_VALUE);
  if (!Number.isFinite(scale)) throw new InputError("The covariance overflows. Check the kernel's scales.");
  let p = 0, q = data.length - 1;
  while (p < q && Math.abs(data[p] - data[q]) <= accuracy * scale) p++, q--;
  return p >= q ? bySymmetry(a, scale) : general(a.rows, (i, j) => a.get(i, j), scale);
}

/** What solvers ask of a kernel. Everything goes a row at a time, on all cores, and stores only what it returns. */
import { clearUpper, mirror } from "../linalg/backend.ts";
import { checkSize, Matrix } from "../linalg/matrix.ts";
import { dot } from "../math/statistics.ts";
import { type Design, sliceDesign } from "../regions/design.ts";
import { reused, share } from "../threads/crew.ts";
import { buffers, Kernel, type KernelJSON, type Rows } from "./kernel.ts";
import { kernelFromJSON } from "./restore.ts";
import { foldRows } from "./rows.ts";

/** Rows in one task. */
const BLOCK = 32;
/** Below this many pairs of shapes, a second thread does not pay. */
const ALONE = 1e5;

/** Rows between the measurements of two designs. */
export function rowsOf(kernel: Kernel, a: Design, b: Design): Rows {
  return foldRows(kernel.rows(a.shapes, b.shapes), a, b);
}

/** One pass over the rows. Only the lower triangle is visited if `a` is `b`. */
interface Pass {
  kernel: Kernel | KernelJSON;
  a: Design;
  b: Design;
  out: Float64Array;
  /** Given this vector, `out` gets the matrix's product with it, rather than the matrix. */
  vector?: Float64Array;
  /** Given these weights, row i of `out` gets Σⱼ weightᵢⱼ slopeᵢⱼ for each parameter. */
  weights?: Float64Array;
}

/** One thread's part in a pass. */
export function visitRows({ kernel: source, a, b, out, vector, weights }: Pass): (task: number) => void {
  const kernel = source instanceof Kernel ? source : kernelFromJSON(source), rows = rowsOf(kernel, a, b), n = b.size;
  const values = new Float64Array(n), slopes = buffers(weights ? kernel.parameters.length : 0, n);
  return (task) => {
    // The last rows of a triangle are the longest, so they go first.
    for (let end = a.size - task * BLOCK, i = Math.max(0, end - BLOCK); i < end; i++) {
      const count = a === b ? i + 1 : n;
      if (vector) {
        rows(i, n, values);
        out[i] = dot(vector, values);
      } else if (weights) {
        rows(i, count, values, slopes);
        const row = weights.subarray(i * n, i * n + count);
        slopes.forEach((slope, k) => {
          out[i * slopes.length + k] = a === b ? 2 * dot(row, slope) - row[i] * slope[i] : dot(row, slope);
        });
      } else rows(i, count, out.subarray(i * n, (i + 1) * n));
    }
  };
}

/** The result may lie in memory that the next pass overwrites. */
function run(kernel: Kernel, pass: Omit<Pass, "kernel" | "out">, size: number, given?: Float64Array): Float64Array {
  const { a, b } = pass;
  // Polygons come as whole matrices, which each thread would compute again.
  const alone = a.shapes.count * b.shapes.count < ALONE || !kernel.portable || !!(a.shapes.rings ?? b.shapes.rings);
  if (a.size === 0 || b.size === 0) return new Float64Array(size);
  const out = given ?? (alone ? new Float64Array(size) : reused("pass", size));
  const payload = { ...pass, out, kernel: alone ? kernel : kernel.toJSON() };
  if (!alone && pass.weights && !isShared(pass.weights)) {
    (payload.weights = reused("weights", pass.weights.length)).set(pass.weights);
  }
  share<Pass>({ module: import.meta.url, prepare: visitRows }, payload, Math.ceil(a.size / BLOCK), alone);
  return out;
}

function isShared({ buffer }: Float64Array): boolean {
  return buffer instanceof SharedArrayBuffer;
}

/** The covariances of `a` with `b`. With `lowerOnly`, a design against itself leaves zeros above the diagonal. */
export function covariance(kernel: Kernel, a: Design, b: Design = a, lowerOnly = false): Matrix {
  checkSize(a.size, b.size);
  const data = run(kernel, { a, b }, a.size * b.size);
  const matrix = new Matrix(a.size, b.size, isShared(data) ? data.slice() : data);
  if (a === b) (lowerOnly ? clearUpper : mirror)(matrix);
  return matrix;
}

/** The lower triangle of a design's covariance, in memory that the next call of this function overwrites. */
export function fleetingCovariance(kernel: Kernel, a: Design): Matrix {
  return new Matrix(a.size, a.size, run(kernel, { a, b: a }, a.size ** 2, reused("covariance", a.size ** 2)));
}

/** K(a, b) × vector. */
export function applyCovariance(kernel: Kernel, a: Design, b: Design, vector: Float64Array): Float64Array {
  return run(kernel, { a, b, vector }, a.size).slice();
}

/**
 * The gradient of Σᵢⱼ weightᵢⱼ Kᵢⱼ by each log parameter, with no matrix stored per parameter. For a design against
 * itself the weights are symmetric, and only their lower triangle is read.
 */
export function contract(kernel: Kernel, a: Design, b: Design, weights: Matrix): Float64Array {
  const count = kernel.parameters.length, sums = new Float64Array(count);
  run(kernel, { a, b, weights: weights.data }, a.size * count).forEach((value, p) => sums[p % count] += value);
  return sums;
}

/** True if measurements i and j are the same box, up to a shift and to rounding. */
function congruent({ shapes, start, weight }: Design, i: number, j: number): boolean {
  const p = start[i], q = start[j], close = (x: number, y: number): boolean => Math.abs(x - y) <= 1e-13 * x;
  if (start[i + 1] > p + 1 || start[j + 1] > q + 1 || shapes.rings?.[p] || shapes.rings?.[q]) return false;
  return close(weight[p], weight[q]) && shapes.axes.every(({ low, high }) => close(high[p] - low[p], high[q] - low[q]));
}

/**
 * The variance of each measurement, then its derivative by each log parameter if `slopes`. Kernels work by rows, so
 * these are the diagonals of one small block after another.
 */
export function variances(kernel: Kernel, design: Design, slopes = false): Float64Array[] {
  const block = design.shapes.count > design.size ? 1 : 16, { stationary } = kernel;
  const results = buffers(1 + (slopes ? kernel.parameters.length : 0), design.size),
    row = buffers(results.length, block);
  for (let i = 0, model = -1; i < design.size;) {
    if (stationary && model >= 0 && congruent(design, i, model)) {
      for (const result of results) result[i] = result[model];
      i++;
      continue;
    }
    const part = sliceDesign(design, i, i + block), rows = rowsOf(kernel, part, part);
    for (let k = 0; k < part.size; k++, model = i++) {
      rows(k, k + 1, row[0], slopes ? row.slice(1) : undefined);
      results.forEach((result, r) => result[i] = row[r][k]);
    }
  }
  return results;
}

/** Weighted sums of cells, as a sparse matrix W: sum i takes the entries from `start[i]` to before `start[i + 1]`. */
export interface Sums {
  count: number;
  start: Int32Array;
  cell: Int32Array;
  weight: Float64Array;
}

/** The sums of the listed cells. Each has the weight 1 unless `weights` lists others. */
export function sumsOf(rows: readonly ArrayLike<number>[], weights?: readonly ArrayLike<number>[]): Sums {
  const start = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => start[i + 1] = start[i] + row.length);
  const cell = new Int32Array(start[rows.length]);
  const weight = new Float64Array(cell.length).fill(1);
  rows.forEach((row, i) => cell.set(row, start[i]));
  weights?.forEach((row, i) => weight.set(row, start[i]));
  return { count: rows.length, start, cell, weight };
}

/** The cells of sum i, as a view. */
export function cellsOf({ start, cell }: Sums, i: number): Int32Array {
  return cell.subarray(start[i], start[i + 1]);
}

/** The weights of sum i, as a view. */
export function weightsOf({ start, weight }: Sums, i: number): Float64Array {
  return weight.subarray(start[i], start[i + 1]);
}

/** The sums at `indices`. */
export function pickSums(sums: Sums, indices: readonly number[]): Sums {
  return sumsOf(indices.map((i) => cellsOf(sums, i)), indices.map((i) => weightsOf(sums, i)));
}

/** The sums of `a` followed by those of `b`. */
export function stack(a: Sums, b: Sums): Sums {
  const entries = a.cell.length;
  const start = new Int32Array(a.count + b.count + 1);
  const cell = new Int32Array(entries + b.cell.length);
  const weight = new Float64Array(cell.length);
  start.set(a.start);
  start.set(b.start.map((p) => p + entries), a.count);
  cell.set(a.cell);
  cell.set(b.cell, entries);
  weight.set(a.weight);
  weight.set(b.weight, entries);
  return { count: a.count + b.count, start, cell, weight };
}

/** The product of two sparse matrices: the sums `outer` of the sums `inner`. */
export function compose(outer: Sums, inner: Sums): Sums {
  const start = new Int32Array(outer.count + 1);
  const cell: number[] = [];
  const weight: number[] = [];
  // Where each of the inner cells last went. An entry before the row's start is an earlier row's.
  const entry = new Int32Array(inner.cell.reduce((most, j) => Math.max(most, j), 0) + 1).fill(-1);
  for (let i = 0; i < outer.count; start[++i] = cell.length) {
    for (let p = outer.start[i]; p < outer.start[i + 1]; p++) {
      for (let q = inner.start[outer.cell[p]]; q < inner.start[outer.cell[p] + 1]; q++) {
        const j = inner.cell[q];
        if (entry[j] < start[i]) {
          entry[j] = cell.push(j) - 1;
          weight.push(0);
        }
        weight[entry[j]] += outer.weight[p] * inner.weight[q];
      }
    }
  }
  return { count: outer.count, start, cell: Int32Array.from(cell), weight: Float64Array.from(weight) };
}

/** W diag(factors). */
export function scaleCells({ count, start, cell, weight }: Sums, factors: Float64Array): Sums {
  const scaled = new Float64Array(weight.length);
  for (let p = 0; p < scaled.length; p++) scaled[p] = weight[p] * factors[cell[p]];
  return { count, start, cell, weight: scaled };
}

/** diag(factors) W. */
export function scaleSums({ count, start, cell, weight }: Sums, factors: ArrayLike<number>): Sums {
  const scaled = new Float64Array(weight.length);
  for (let i = 0, p = 0; i < count; i++) for (; p < start[i + 1]; p++) scaled[p] = weight[p] * factors[i];
  return { count, start, cell, weight: scaled };
}

/** W x. */
export function gather(
  { count, start, cell, weight }: Sums,
  x: Float64Array,
  result: Float64Array = new Float64Array(count),
): Float64Array {
  for (let i = 0, p = 0; i < count; i++) {
    let sum = 0;
    for (const end = start[i + 1]; p < end; p++) sum += weight[p] * x[cell[p]];
    result[i] = sum;
  }
  return result;
}

/** W 1: the sum of each row's weights. */
export function rowTotals({ count, start, weight }: Sums): Float64Array {
  const result = new Float64Array(count);
  for (let i = 0, p = 0; i < count; i++) for (; p < start[i + 1]; p++) result[i] += weight[p];
  return result;
}

/** The diagonal of W diag(variances) Wᵀ. */
export function gatherSquares({ count, start, cell, weight }: Sums, variances: Float64Array): Float64Array {
  const result = new Float64Array(count);
  for (let i = 0, p = 0; i < count; i++) {
    for (; p < start[i + 1]; p++) result[i] += weight[p] * weight[p] * variances[cell[p]];
  }
  return result;
}

/** Wᵀ y, over so many cells. It is added to `result`. */
export function scatter(
  { count, start, cell, weight }: Sums,
  y: ArrayLike<number>,
  cells: number,
  result: Float64Array = new Float64Array(cells),
): Float64Array {
  for (let i = 0, p = 0; i < count; i++) for (; p < start[i + 1]; p++) result[cell[p]] += weight[p] * y[i];
  return result;
}

/** For each cell, the plain average of y over the sums that hold it, or `otherwise` if none does. */
export function averageOverSums(sums: Sums, y: ArrayLike<number>, cells: number, otherwise = 0): Float64Array {
  const { count, start, cell } = sums;
  const result = new Float64Array(cells);
  const holders = new Int32Array(cells);
  for (let i = 0, p = 0; i < count; i++) {
    for (; p < start[i + 1]; p++) {
      result[cell[p]] += y[i];
      holders[cell[p]]++;
    }
  }
  for (let j = 0; j < cells; j++) result[j] = holders[j] ? result[j] / holders[j] : otherwise;
  return result;
}

/** For each cell, the one sum that holds it, or −1. Undefined if sums overlap. */
export function ownersOf({ count, start, cell }: Sums, cells: number): Int32Array | undefined {
  const owner = new Int32Array(cells).fill(-1);
  for (let i = 0, p = 0; i < count; i++) {
    for (; p < start[i + 1]; p++) {
      if (owner[cell[p]] >= 0) return undefined;
      owner[cell[p]] = i;
    }
  }
  return owner;
}

/** The weight that every cell of sum i has, up to rounding. NaN if they differ, or if it is not positive. */
export function evenWeight({ start, weight }: Sums, i: number): number {
  const first = start[i] < start[i + 1] ? weight[start[i]] : NaN;
  for (let p = start[i] + 1; p < start[i + 1]; p++) if (Math.abs(weight[p] - first) > 1e-12 * first) return NaN;
  return first > 0 ? first : NaN;
}

/** Weighted sums of cells, as a sparse matrix W: sum i takes the entries from `start[i]` to before `start[i + 1]`. */
export interface Sums {
  count: number;
  start: Int32Array;
  cell: Int32Array;
  weight: Float64Array;
}

/** The sums of the listed cells. Each has the weight 1 unless `weightOf` says otherwise. */
export function sumsOf(rows: readonly ArrayLike<number>[], weightOf?: (cell: number, row: number) => number): Sums {
  const start = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => start[i + 1] = start[i] + row.length);
  const cell = new Int32Array(start[rows.length]), weight = new Float64Array(cell.length).fill(1);
  rows.forEach((row, i) => {
    cell.set(row, start[i]);
    if (weightOf) { for (let p = start[i]; p < start[i + 1]; p++) weight[p] = weightOf(cell[p], i); }
  });
  return { count: rows.length, start, cell, weight };
}

/** W diag(factors). */
export function scaleCells(sums: Sums, factors: Float64Array): Sums {
  const weight = sums.weight.slice();
  for (let p = 0; p < weight.length; p++) weight[p] *= factors[sums.cell[p]];
  return { ...sums, weight };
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

/** Wᵀ y, over so many cells. */
export function scatter({ count, start, cell, weight }: Sums, y: ArrayLike<number>, cells: number): Float64Array {
  const result = new Float64Array(cells);
  for (let i = 0, p = 0; i < count; i++) for (; p < start[i + 1]; p++) result[cell[p]] += weight[p] * y[i];
  return result;
}

/** For each cell, the average of y over the sums that hold it, or 0 if none does. */
export function averageOverSums(sums: Sums, y: Float64Array, cells: number): Float64Array {
  const result = scatter(sums, y, cells), holders = scatter(sums, y.slice().fill(1), cells);
  for (let j = 0; j < cells; j++) if (holders[j]) result[j] /= holders[j];
  return result;
}

/** The diagonal of W diag(variances) Wᵀ. */
export function gatherSquares(sums: Sums, variances: Float64Array): Float64Array {
  return gather({ ...sums, weight: sums.weight.map((w) => w * w) }, variances);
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

/**
 * Adjusts the cells in place until the sums equal `wanted`, where that is not NaN: by scaling them (iterative
 * proportional fitting), or by shifting them. Returns the sum that is furthest off if they cannot all be met.
 */
export function rake(x: Float64Array, sums: Sums, wanted: Float64Array, how: "scale" | "shift"): number | undefined {
  const { count, start, cell, weight } = sums;
  let worst = 0, culprit = 0;
  for (let sweep = 0; sweep < 2000; sweep++) {
    worst = 0;
    for (let i = 0; i < count; i++) {
      if (Number.isNaN(wanted[i])) continue;
      let sum = 0, size = 0, mass = 0;
      for (let p = start[i]; p < start[i + 1]; p++) {
        sum += weight[p] * x[cell[p]];
        size += weight[p] * Math.abs(x[cell[p]]);
        mass += weight[p];
      }
      if (sum === wanted[i]) continue;
      const error = Math.abs(sum - wanted[i]) / (size + Math.abs(wanted[i]));
      if (error > worst) [worst, culprit] = [error, i];
      for (let p = start[i]; p < start[i + 1]; p++) {
        if (how === "shift") x[cell[p]] += (wanted[i] - sum) / mass;
        else if (sum > 0) x[cell[p]] = x[cell[p]] / sum * wanted[i];
      }
    }
    if (worst < 1e-13) return undefined;
  }
  return worst < 1e-6 ? undefined : culprit;
}

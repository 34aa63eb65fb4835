/** Fields that look their covariances up in tables. Cells that a kernel cannot tell apart share an entry. */
import { apply, applyTransposed, lowRankRoot, Matrix, multiply, pick } from "../../../linalg/mod.ts";
import type { Sums } from "../../../linalg/sums.ts";
import type { Random } from "../../../math/random.ts";
import { Field } from "./field.ts";

/** The covariance of cells j and k is that of the entries `index[j]` and `index[k]`. */
export class Table {
  #root?: Matrix;

  constructor(readonly matrix: Matrix, readonly index: Int32Array) {}

  /** R with Rᵀ R = the matrix. */
  get root(): Matrix {
    return this.#root ??= lowRankRoot(this.matrix.clone());
  }

  entry(j: number, k: number): number {
    return this.matrix.get(this.index[j], this.index[k]);
  }

  /** Adds `factor` times the row of cell j to `out`, which has one place for each entry. */
  addRow(j: number, factor: number, out: Float64Array): void {
    const { data, columns } = this.matrix;
    for (let k = 0, p = this.index[j] * columns; k < columns; k++) out[k] += factor * data[p + k];
  }
}

/** The diagonal of S K Sᵀ from the entries of K. */
export function variancesFrom(
  { count, start, cell, weight }: Sums,
  entry: (j: number, k: number) => number,
): Float64Array {
  const result = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    for (let p = start[i]; p < start[i + 1]; p++) {
      let sum = weight[p] * entry(cell[p], cell[p]);
      for (let q = start[i]; q < p; q++) sum += 2 * weight[q] * entry(cell[p], cell[q]);
      result[i] += weight[p] * sum;
    }
  }
  return result;
}

export class TableField extends Field {
  readonly #row: Float64Array;

  constructor(private readonly table: Table) {
    super(table.index.length);
    this.#row = new Float64Array(table.matrix.rows);
  }

  apply(x: Float64Array): Float64Array {
    const { matrix, index } = this.table;
    if (matrix.rows === this.cells) return apply(matrix, x);
    const merged = this.#row.fill(0);
    for (let j = 0; j < x.length; j++) merged[index[j]] += x[j];
    return pick(apply(matrix, merged), index);
  }

  addRow({ start, cell, weight }: Sums, i: number, factor: number, out: Float64Array): void {
    const { table } = this;
    const row = table.matrix.rows === this.cells ? out : this.#row.fill(0);
    for (let p = start[i]; p < start[i + 1]; p++) table.addRow(cell[p], factor * weight[p], row);
    if (row !== out) { for (let j = 0; j < out.length; j++) out[j] += row[table.index[j]]; }
  }

  variances(sums: Sums): Float64Array {
    return variancesFrom(sums, (j, k) => this.table.entry(j, k));
  }

  draw(random: Random): Float64Array {
    const { root, index } = this.table;
    return pick(applyTransposed(root, random.normals(root.rows)), index);
  }

  override addDraw(random: Random, factor: number, out: Float64Array): void {
    const { root: { rows, columns, data }, index } = this.table;
    const entries = this.#row.fill(0);
    for (let i = 0, p = 0; i < rows; i++) {
      const normal = factor * random.normal();
      for (let k = 0; k < columns; k++) entries[k] += normal * data[p++];
    }
    for (let j = 0; j < out.length; j++) out[j] += entries[index[j]];
  }
}

/** The product of two tables, such as age by year, or cohort by year. The cells need not fill their grid. */
export class ProductField extends Field {
  readonly #row: Float64Array;

  constructor(private readonly first: Table, private readonly second: Table) {
    super(first.index.length);
    this.#row = new Float64Array(first.matrix.rows);
  }

  /** The cells' entries of Aᵀ X B. */
  #sandwich(a: Matrix, x: Matrix, b: Matrix): Float64Array {
    const grid = multiply(multiply(a, x, { transposeA: true }), b);
    const result = new Float64Array(this.cells);
    for (let j = 0; j < result.length; j++) result[j] = grid.get(this.first.index[j], this.second.index[j]);
    return result;
  }

  apply(x: Float64Array): Float64Array {
    const { first, second } = this;
    const grid = new Matrix(first.matrix.rows, second.matrix.rows);
    for (let j = 0; j < x.length; j++) grid.data[first.index[j] * grid.columns + second.index[j]] += x[j];
    return this.#sandwich(first.matrix, grid, second.matrix);
  }

  /** Neighbouring cells of a sum that share their second entry cost one pass over the cells. */
  addRow({ start, cell, weight }: Sums, i: number, factor: number, out: Float64Array): void {
    const { first, second } = this;
    const { data, columns } = second.matrix;
    for (let p = start[i]; p < start[i + 1];) {
      const shared = second.index[cell[p]];
      const row = this.#row.fill(0);
      for (; p < start[i + 1] && second.index[cell[p]] === shared; p++) first.addRow(cell[p], factor * weight[p], row);
      const [along, across, offset] = [first.index, second.index, shared * columns];
      for (let j = 0; j < out.length; j++) out[j] += row[along[j]] * data[offset + across[j]];
    }
  }

  variances(sums: Sums): Float64Array {
    return variancesFrom(sums, (j, k) => this.first.entry(j, k) * this.second.entry(j, k));
  }

  draw(random: Random): Float64Array {
    const [a, b] = [this.first.root, this.second.root];
    return this.#sandwich(a, new Matrix(a.rows, b.rows, random.normals(a.rows * b.rows)), b);
  }
}

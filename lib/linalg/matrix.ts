import { caveatsOf, withCaveats } from "../base/caveats.ts";
import { isList, numbers } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";

/** The most entries of one matrix: 1.6 GB. */
const MOST_ENTRIES = 2e8;

/** Refuses a matrix that is too large, before it is allocated. */
export function checkSize(rows: number, columns: number): void {
  if (rows * columns <= MOST_ENTRIES) return;
  throw new InputError(
    `A ${rows} by ${columns} matrix would take ${(rows * columns * 8e-9).toFixed(1)} GB, and the limit is ` +
      `${(MOST_ENTRIES * 8e-9).toFixed(1)} GB. Ask for fewer items at once, or for variances alone.`,
  );
}

/** A dense matrix of float64, stored flat, row after row. */
export class Matrix extends Tabular {
  readonly data: Float64Array;

  /** Wraps `data` without copying it, or makes a matrix of zeros. */
  constructor(readonly rows: number, readonly columns: number, data?: Float64Array) {
    super();
    if (!data) checkSize(rows, columns);
    this.data = data ?? new Float64Array(rows * columns);
    if (this.data.length !== rows * columns) {
      throw new InputError(`A ${rows} by ${columns} matrix needs ${rows * columns} numbers, not ${this.data.length}.`);
    }
  }

  /** From an array of rows, or from a matrix of ml-matrix. */
  static from(source: readonly ArrayLike<number>[] | { to2DArray(): number[][] }): Matrix {
    const rows = isList(source) ? source as ArrayLike<number>[] : (source as Matrix).to2DArray();
    const matrix = new Matrix(rows.length, rows[0]?.length ?? 0);
    rows.forEach((row, i) => {
      if (row.length !== matrix.columns) {
        throw new InputError(`Row ${i} has ${row.length} numbers but row 0 has ${matrix.columns}. Make them equal.`);
      }
      matrix.row(i).set(numbers(row, `row[${i}]`));
    });
    return matrix;
  }

  /** The matrix whose entries are `entry(i, j)`. */
  static of(rows: number, columns: number, entry: (i: number, j: number) => number): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = entry(i, j);
    return matrix;
  }

  get(i: number, j: number): number {
    return this.data[i * this.columns + j];
  }

  set(i: number, j: number, value: number): void {
    this.data[i * this.columns + j] = value;
  }

  /** A view of row `i`: writing to it changes the matrix. */
  row(i: number): Float64Array {
    return this.data.subarray(i * this.columns, (i + 1) * this.columns);
  }

  /** A copy of column `j`. */
  column(j: number): Float64Array {
    const column = new Float64Array(this.rows);
    for (let i = 0; i < this.rows; i++) column[i] = this.get(i, j);
    return column;
  }

  /** A copy of the diagonal. */
  diagonal(): Float64Array {
    return new Float64Array(Math.min(this.rows, this.columns)).map((_, i) => this.get(i, i));
  }

  clone(): Matrix {
    return new Matrix(this.rows, this.columns, this.data.slice());
  }

  transpose(): Matrix {
    const { rows, columns, data } = this, result = new Matrix(columns, rows), out = result.data;
    for (let start = 0; start < rows; start += 16) {
      const end = Math.min(rows, start + 16);
      for (let j = 0; j < columns; j++) for (let i = start; i < end; i++) out[j * rows + i] = data[i * columns + j];
    }
    return result;
  }

  /** The rows as plain arrays, which `new Matrix(…)` of ml-matrix accepts. */
  to2DArray(): number[][] {
    return Array.from({ length: this.rows }, (_, i) => Array.from(this.row(i)));
  }

  tabulate(): TableData {
    const columns = Array.from({ length: this.columns }, (_, j) => String(j));
    return withCaveats({ columns, rows: this.to2DArray() }, caveatsOf(this));
  }
}

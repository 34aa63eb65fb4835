import { isList } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";

/** A number, or a missing value. */
type Entry = number | bigint | boolean | null | undefined;

/** Rows as columns: `x` is one array, or one array per axis. Without `y`, rows are only counted. */
export interface RowColumns {
  x: ArrayLike<Entry> | readonly ArrayLike<Entry>[];
  y?: ArrayLike<Entry>;
}

/** An item of a stream: a batch of rows as columns, or one row, whose `x` is a number or one number per axis. */
export type RowItem = RowColumns | { x: Entry | ArrayLike<Entry>; y?: Entry };

/** Columns of checked length. */
export interface Columns {
  x: readonly ArrayLike<unknown>[];
  y?: ArrayLike<unknown>;
}

/** Given each row. The array is reused. */
export type Visit = (point: Float64Array, y: number) => void;

/** The number in an entry, or NaN if it is missing. */
export function numberOf(entry: unknown, name: string, row: number): number {
  if (typeof entry === "number") return entry;
  if (entry === null || entry === undefined) return NaN;
  if (typeof entry === "bigint" || typeof entry === "boolean") return Number(entry);
  throw new InputError(`${name} is ${show(entry)} at row ${row}, counting from 0. Give numbers, with null for a gap.`);
}

export function columnsOf(data: unknown): Columns {
  const { x, y } = (data ?? {}) as { x?: unknown; y?: unknown };
  if (!isList(x) || !(y === undefined || isList(y))) {
    throw new InputError(
      `bin was given ${show(data)}. Give { x, y } with arrays, or a stream. For a file or a table, use binFrom.`,
    );
  }
  const axes = (isList(x[0]) ? Array.from(x) : [x]) as ArrayLike<unknown>[];
  for (const [k, column] of [...axes, ...y ? [y] : []].entries()) {
    if (isList(column) && column.length === axes[0].length) continue;
    const found = isList(column) ? `has ${column.length} entries` : `is ${show(column)}`;
    throw new InputError(
      `${k < axes.length ? `x[${k}]` : "y"} ${found} where ${axes[0].length} are needed. ` +
        "Give x as one array per axis, each with one entry per row, and y likewise.",
    );
  }
  return { x: axes, y };
}

/** Visits every row, with 0 for y if there is none. `first` is the first row's number in messages. */
export function eachRow({ x, y }: Columns, visit: Visit, first = 0): void {
  const point = new Float64Array(x.length), { length } = x[0];
  for (let i = 0; i < length; i++) {
    for (let k = 0; k < x.length; k++) point[k] = numberOf(x[k][i], "x", first + i);
    visit(point, y ? numberOf(y[i], "y", first + i) : 0);
  }
}

/** Names for axes that have none. */
export function axisNames(dimension: number): string[] {
  return dimension === 1 ? ["x"] : Array.from({ length: dimension }, (_, k) => `x${k + 1}`);
}

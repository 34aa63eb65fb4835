/** Public bins, and the bin of each private row. Unlike `bin`, this never counts or reports the rows that do not fit. */
import { isList, numbers } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { box, type Region } from "../regions/mod.ts";
import { privateList } from "./options.ts";
import { numberOf } from "./trusted/lattice.ts";

export const MOST_BINS = 1e6;

/** Rising edges, or a list of them for each axis. */
export type Edges = ArrayLike<number> | readonly ArrayLike<number>[];

/** A grid of boxes, numbered with the last axis fastest. */
export class Grid {
  readonly axes: readonly Float64Array[];
  readonly size: number;
  readonly #flat: boolean;

  constructor(edges: Edges) {
    if (!isList(edges)) {
      throw new InputError(
        `\`edges\` is ${show(edges)}. Give the bins' edges, chosen without looking at the private data.`,
      );
    }
    this.#flat = !isList(edges[0]);
    this.axes = Array.from<unknown>(this.#flat ? [edges] : edges).map((given, k) => {
      const name = this.#flat ? "`edges`" : `edges[${k}]`;
      const axis = numbers(given, name);
      if (axis.length > 1 && axis.every((edge, i) => i === 0 || edge > axis[i - 1] && edge - axis[i - 1] < Infinity)) {
        return axis;
      }
      throw new InputError(`${name} is ${show(Array.from(axis))}. Give two or more edges, each above the last.`);
    });
    this.size = this.axes.reduce((size, axis) => size * (axis.length - 1), 1);
    if (this.size > MOST_BINS) {
      throw new InputError(`\`edges\` makes ${this.size} bins, and the limit is ${MOST_BINS}. Give fewer.`);
    }
  }

  /** The positions as one column for each axis. */
  columns(positions: unknown): ArrayLike<unknown>[] {
    const given = privateList(positions, "positions"), columns = this.#flat ? [given] : Array.from(given);
    const usable = columns.length === this.axes.length && columns.every(isList);
    if (usable && columns.every(({ length }) => length === columns[0].length)) return columns;
    throw new InputError(
      `\`edges\` is for ${this.axes.length} axes. Give positions as that many columns of one length, as in [ages, heights].`,
    );
  }

  /** The one bin of a row: the nearest, if it lies outside. −1 if a coordinate is missing. */
  binOf(columns: readonly ArrayLike<unknown>[], row: number): number {
    let bin = 0;
    for (let k = 0; k < columns.length; k++) {
      const axis = this.axes[k], x = numberOf(columns[k][row]);
      if (Number.isNaN(x)) return -1;
      let first = 0, last = axis.length - 2;
      while (first < last) {
        const middle = (first + last + 1) >> 1;
        if (x >= axis[middle]) first = middle;
        else last = middle - 1;
      }
      bin = bin * (axis.length - 1) + first;
    }
    return bin;
  }

  region(bin: number): Region {
    const low: number[] = [], high: number[] = [];
    for (const axis of this.axes.toReversed()) {
      const i = bin % (axis.length - 1);
      low.unshift(axis[i]);
      high.unshift(axis[i + 1]);
      bin = (bin - i) / (axis.length - 1);
    }
    return box(low, high);
  }
}

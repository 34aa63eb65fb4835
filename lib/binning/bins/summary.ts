import { InputError, show } from "../../base/errors.ts";
import { type Cell, type TableData, Tabular } from "../../base/tabular.ts";
import { sum } from "../../math/statistics.ts";
import { Box, coordinates, type Region } from "../../regions/region.ts";
import { placeOf } from "./edges.ts";
import { type ObservationOptions, type Observations, observe } from "./observations.ts";
import { comparePlaces, type Layout, type LeftOut, type Moments, Tally } from "./tally.ts";

const CAUSES: Record<keyof LeftOut, string> = {
  missing: "with a missing value",
  infinite: "with an infinite value",
  outside: "outside the edges",
};

/**
 * Rows reduced to a summary per bin. Only occupied bins are stored, in order with the last axis running fastest, and
 * `count`, `mean`, `variance`, `centres`, `boxes` and `places` have one entry for each.
 */
export class BinSummary extends Tabular {
  /** The edges along each axis. */
  readonly edges: readonly Float64Array[];
  /** The name of each axis. */
  readonly axes: readonly string[];
  /** The name of y, if there is one. */
  readonly valueName?: string;
  /** The number of rows in each bin. */
  readonly count: Float64Array;
  /** The rows that are in no bin, by cause. */
  readonly leftOut: Readonly<LeftOut>;
  /** How the source was read, and what was left out. */
  readonly notes: readonly string[];
  readonly #bins: readonly Moments[];
  readonly #mean: Float64Array;
  readonly #variance: Float64Array;
  #boxes?: Region[];
  #centres?: number[][];
  #places?: (readonly number[])[];

  /** Made by `bin`. @internal */
  constructor(tally: Tally, notes: readonly string[] = []) {
    super();
    ({ edges: this.edges, axes: this.axes, value: this.valueName } = tally.layout);
    this.#bins = tally.sorted();
    this.count = Float64Array.from(this.#bins, ({ count }) => count);
    this.#mean = Float64Array.from(this.#bins, ({ mean }) => mean);
    this.#variance = Float64Array.from(this.#bins, ({ squares, count }) => count > 1 ? squares / (count - 1) : 0);
    if (!this.#mean.every(Number.isFinite) || !this.#variance.every(Number.isFinite)) {
      throw new InputError(`The variance of ${this.valueName} overflows. Use larger units.`);
    }
    this.leftOut = { ...tally.leftOut };
    const causes = Object.entries(this.leftOut).filter(([, rows]) => rows > 0);
    const lost = sum(causes.map(([, rows]) => rows));
    const reasons = causes.map(([cause, rows]) => `${rows} ${CAUSES[cause as keyof LeftOut]}`).join(", ");
    this.notes = lost ? [...notes, `Left out ${lost} of ${lost + this.rows} rows: ${reasons}.`] : notes;
  }

  /** The number of occupied bins. */
  get length(): number {
    return this.count.length;
  }

  /** The number of axes. */
  get dimension(): number {
    return this.edges.length;
  }

  /** The number of rows in all the bins. */
  get rows(): number {
    return sum(this.count);
  }

  /** The mean of y in each bin. */
  get mean(): Float64Array {
    return this.#ofValues(this.#mean);
  }

  /** The unbiased variance of y in each bin. For a single row it is 0 here, and empty in the table. */
  get variance(): Float64Array {
    return this.#ofValues(this.#variance);
  }

  /** The mean position of each bin's rows. */
  get centres(): readonly (readonly number[])[] {
    return this.#centres ??= this.#bins.map(({ centre }) => centre);
  }

  /** Each bin's position along each axis, from 0. */
  get places(): readonly (readonly number[])[] {
    return this.#places ??= this.#bins.map(({ place }) => place);
  }

  /** Each bin as a region. */
  get boxes(): readonly Region[] {
    return this.#boxes ??= this.places.map((place) => this.boxAt(place));
  }

  #ofValues(summary: Float64Array): Float64Array {
    if (this.valueName !== undefined) return summary;
    throw new InputError("These bins only count rows. Bin with a y to have totals, means and variances.");
  }

  /** The box at a position in the grid, occupied or not. @internal */
  boxAt(place: readonly number[]): Region {
    return new Box(place.map((at, k) => this.edges[k][at]), place.map((at, k) => this.edges[k][at + 1]));
  }

  /** The index of the bin that holds a point, or −1 if that bin is empty or the point is outside. */
  indexOf(x: number | ArrayLike<number>): number {
    const point = coordinates(x, "The point");
    if (point.length !== this.dimension) {
      throw new InputError(`The point ${show(point)} does not suit these bins. Give ${this.dimension} coordinates.`);
    }
    const place = point.map((at, k) => placeOf(this.edges[k], at));
    for (let low = 0, high = this.length; low < high;) {
      const middle = (low + high) >> 1, order = comparePlaces(this.#bins[middle].place, place);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  /** The summary of these rows and the others together, as if binned at once. All must have the same edges. */
  merge(...others: readonly BinSummary[]): BinSummary {
    const layout: Layout = { edges: this.edges, axes: this.axes, value: this.valueName }, tally = new Tally(layout);
    for (const part of [this, ...others]) {
      if (!(part instanceof BinSummary)) throw new InputError(`merge was given ${show(part)}. Give results of bin.`);
      const same = (edges: Float64Array, k: number): boolean =>
        edges.length === this.edges[k].length && edges.every((edge, j) => edge === this.edges[k][j]);
      if (part.dimension !== this.dimension || !part.edges.every(same)) {
        throw new InputError("Bins with different edges cannot merge. Bin every part with `edges: first.edges`.");
      }
      if ((part.valueName === undefined) !== (this.valueName === undefined)) {
        throw new InputError("Bins with a y cannot merge with bins that only count. Bin every part alike.");
      }
      for (const moments of part.#bins) tally.absorb(moments);
      for (const cause of Object.keys(CAUSES) as (keyof LeftOut)[]) tally.leftOut[cause] += part.leftOut[cause];
    }
    return new BinSummary(tally);
  }

  /**
   * The bins as data for `fit`. Counts and totals cover the whole grid, with zero for an empty bin. Means cover the
   * occupied bins, and their noise falls as 1/n.
   *
   * ```ts
   * import { at, bin, eq, fit, gp } from "unbin";
   * const x = Array.from({ length: 500 }, (_, i) => i / 50);
   * const { measurements, values, options } = bin({ x, y: x.map(Math.sin) }, { bins: 12 }).observations("mean");
   * (await fit(gp(eq()), measurements, values, options)).predict([at(3)]);
   * ```
   */
  observations(kind: "count" | "total" | "mean", options: ObservationOptions = {}): Observations {
    return observe(this, kind, options);
  }

  /**
   * One row for each occupied bin, and an empty one wherever an edge would otherwise not show, so that the table holds
   * the whole grid. In one dimension that is every bin. Centres are included by default only in more dimensions.
   */
  tabulate({ centres = this.dimension > 1 }: { centres?: boolean } = {}): TableData {
    const indices = new Map(this.places.map((place, i) => [place, i])), places = [...this.places];
    const shown = this.edges.map((edges) => new Uint8Array(edges.length - 1));
    for (const place of places) place.forEach((at, k) => shown[k][at] = 1);
    const unseen = shown.map((flags) => [...flags.keys()].filter((at) => !flags[at]));
    for (let j = 0; unseen.some(({ length }) => j < length); j++) places.push(unseen.map((list) => list[j] ?? 0));

    const named = (word: string, k: number): string => this.dimension > 1 ? `${this.axes[k]}_${word}` : word;
    const valued = this.valueName !== undefined;
    return {
      columns: [
        ...this.axes.flatMap((_, k) => [named("from", k), named("to", k)]),
        "count",
        ...valued ? ["mean", "variance"] : [],
        ...centres ? this.axes.map((_, k) => named("centre", k)) : [],
      ],
      rows: places.sort(comparePlaces).map((place): Cell[] => {
        const i = indices.get(place) ?? -1, count = this.count[i] ?? 0;
        return [
          ...place.flatMap((at, k) => [this.edges[k][at], this.edges[k][at + 1]]),
          count,
          ...valued ? [this.#mean[i] ?? null, count > 1 ? this.#variance[i] : null] : [],
          ...centres ? place.map((_, k) => this.#bins[i]?.centre[k] ?? null) : [],
        ];
      }),
      notes: this.notes,
    };
  }
}

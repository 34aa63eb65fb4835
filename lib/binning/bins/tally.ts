import { InputError } from "../../base/errors.ts";
import { placeOf } from "./edges.ts";

/** How many rows are in no bin. A row is counted once, under the first cause that applies. */
export interface LeftOut {
  /** Rows with a null or NaN in x or y. */
  missing: number;
  /** Rows with an infinity in x or y. */
  infinite: number;
  /** Rows beyond the outer edges. */
  outside: number;
}

/** The rows of one bin, reduced. */
export interface Moments {
  /** The bin's position along each axis, from 0. */
  place: readonly number[];
  count: number;
  mean: number;
  /** Σ (y − mean)² */
  squares: number;
  centre: number[];
}

/** What is binned, and where. Without `value`, rows are only counted. */
export interface Layout {
  edges: readonly Float64Array[];
  axes: readonly string[];
  value?: string;
}

export const MOST_OCCUPIED = 2_000_000;

export function refuseOccupied(): never {
  throw new InputError(`More than ${MOST_OCCUPIED} bins hold rows. Ask for fewer bins, or use fewer axes.`);
}

/** The number of bins, occupied or not. */
export function gridSize(edges: readonly Float64Array[]): number {
  return edges.reduce((size, { length }) => size * (length - 1), 1);
}

/** Running summaries of the occupied bins. Its memory does not grow with the number of rows. */
export class Tally {
  readonly leftOut: LeftOut = { missing: 0, infinite: 0, outside: 0 };
  readonly #bins = new Map<number | string, Moments>();
  readonly #place: number[];
  readonly #numbered: boolean;

  constructor(readonly layout: Layout) {
    this.#place = layout.edges.map(() => 0);
    this.#numbered = gridSize(layout.edges) <= Number.MAX_SAFE_INTEGER;
  }

  #at(place: readonly number[]): Moments {
    const { edges } = this.layout;
    let number = 0;
    for (let k = 0; k < place.length; k++) number = number * (edges[k].length - 1) + place[k];
    const key = this.#numbered ? number : place.join();
    let moments = this.#bins.get(key);
    if (!moments) {
      if (this.#bins.size === MOST_OCCUPIED) refuseOccupied();
      moments = { place: place.slice(), count: 0, mean: 0, squares: 0, centre: place.map(() => 0) };
      this.#bins.set(key, moments);
    }
    return moments;
  }

  /** Adds one row, by Welford's update. */
  add(point: Float64Array, y: number): void {
    const { edges } = this.layout, place = this.#place;
    let inside = Number.isFinite(y);
    for (let k = 0; inside && k < place.length; k++) inside = (place[k] = placeOf(edges[k], point[k])) >= 0;
    if (!inside) {
      const all = [...point, y];
      this.leftOut[all.some(Number.isNaN) ? "missing" : all.every(Number.isFinite) ? "outside" : "infinite"]++;
      return;
    }
    const moments = this.#at(place), count = ++moments.count, step = y - moments.mean, { centre } = moments;
    moments.mean += step / count;
    moments.squares += step * (y - moments.mean);
    for (let k = 0; k < place.length; k++) centre[k] += (point[k] - centre[k]) / count;
  }

  /** Adds many rows of one bin, by the pairwise update of Chan, Golub and LeVeque. */
  absorb(other: Moments): void {
    if (other.count === 0) return;
    const moments = this.#at(other.place), before = moments.count, step = other.mean - moments.mean;
    const share = other.count / (moments.count += other.count);
    moments.mean += step * share;
    moments.squares += other.squares + before * share * step * step;
    moments.centre = moments.centre.map((x, k) => x + (other.centre[k] - x) * share);
  }

  /** The occupied bins in order, the last axis running fastest. */
  sorted(): Moments[] {
    return [...this.#bins.values()].sort(({ place: a }, { place: b }) => comparePlaces(a, b));
  }
}

export function comparePlaces(a: readonly number[], b: readonly number[]): number {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return a[k] - b[k];
  return 0;
}

import { finite, isList, numbers } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";

/** A simple shape and the share of a region's mean that it carries. */
export interface Piece {
  low: readonly number[];
  high: readonly number[];
  /** The shape is this polygon. Without it, the shape is the box from `low` to `high`, or a point if they are equal. */
  rings?: readonly Float64Array[];
  share: number;
}

/** A region as plain data, as saved models hold it. */
export type RegionJSON =
  | { box: [readonly number[], readonly number[]] }
  | { polygon: number[][][][] }
  | { parts: RegionJSON[]; shares: readonly number[]; volume: number };

/** A part of the input space, over which the hidden function is totalled or averaged. */
export abstract class Region {
  /** The low corner of the bounding box. */
  abstract readonly low: readonly number[];
  /** The high corner of the bounding box. */
  abstract readonly high: readonly number[];
  /** The length, area or volume. */
  abstract readonly volume: number;

  get dimension(): number {
    return this.low.length;
  }

  /** The simple shapes that kernels integrate over. @internal */
  abstract pieces(): Piece[];

  abstract toJSON(): RegionJSON;
}

/** A number with few enough digits for a label. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(10)));
}

/** A product of intervals. With equal corners it is a point. */
export class Box extends Region {
  constructor(readonly low: readonly number[], readonly high: readonly number[]) {
    super();
  }

  get volume(): number {
    let volume = 1;
    for (let k = 0; k < this.low.length; k++) volume *= this.high[k] - this.low[k];
    return volume;
  }

  pieces(): Piece[] {
    return [{ low: this.low, high: this.high, share: 1 }];
  }

  toJSON(): RegionJSON {
    return { box: [this.low, this.high] };
  }

  override toString(): string {
    return this.low.map((low, k) => `[${brief(low)}, ${brief(this.high[k])})`).join(" × ");
  }
}

/** A checked copy of a position, given as a number or as one number per axis. */
export function coordinates(position: unknown, name: string): number[] {
  if (!isList(position)) return [finite(position, name)];
  if (position.length === 0) throw new InputError(`${name} is empty. Give one number per axis.`);
  return Array.from(numbers(position, name));
}

function refuseSpan(name: string, from: unknown, to: unknown): never {
  const cause = !Number.isFinite(from) || !Number.isFinite(to) || (to as number) - (from as number) === Infinity
    ? "has an edge that is not a finite number. Close an open bin at a sensible limit"
    : from === to
    ? "is empty. Make the end larger than the start, or use at(x) for a point"
    : "is reversed. Put the smaller edge first";
  throw new InputError(`${name} ${cause}.`);
}

function isSpan(from: number, to: number): boolean {
  return typeof from === "number" && typeof to === "number" && to > from && to - from < Infinity;
}

/**
 * The interval from `from` to `to`. Ages 5 to 9 are `interval(5, 10)`.
 *
 * ```ts
 * import { interval, total } from "unbin";
 * total(interval(5, 10));
 * ```
 */
export function interval(from: number, to: number): Region {
  if (!isSpan(from, to)) refuseSpan(`interval(${show(from)}, ${show(to)})`, from, to);
  return new Box([from], [to]);
}

/** The box with opposite corners `low` and `high`, in any dimension. */
export function box(low: ArrayLike<number>, high: ArrayLike<number>): Region {
  const name = (): string => `box(${[low, high].map((c) => show(isList(c) ? Array.from(c) : c)).join(", ")})`;
  if (!isList(low) || !isList(high) || low.length === 0 || low.length !== high.length) {
    throw new InputError(`${name()} needs two corners of equal dimension. Give each as an array, one number per axis.`);
  }
  for (let k = 0; k < low.length; k++) {
    if (!isSpan(low[k], high[k])) refuseSpan(`Axis ${k} of ${name()}`, low[k], high[k]);
  }
  return new Box(Array.from(low), Array.from(high));
}

/** Returns `value` if it is a region. */
export function checkRegion(value: unknown, name: string): Region {
  if (value instanceof Region) return value;
  throw new InputError(`${name} is ${show(value)}, not a region. Make one with interval, box or polygon.`);
}

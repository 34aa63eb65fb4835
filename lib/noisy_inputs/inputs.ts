/** What the data say about each row's true input: a reading with a normal error, or a region that holds it. */
import { isList, nonNegative, numbers, perItem } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { Random } from "../math/random.ts";
import { average, extent, variance } from "../math/statistics.ts";
import type { Design, Shapes } from "../regions/design.ts";
import { type Piece, Region } from "../regions/region.ts";
import { contains } from "../regions/rings.ts";

/** Positions, as one array per axis. */
export type Points = Float64Array[];

/** Plain data, so that threads can share it. */
export interface Inputs {
  /** The reading, or the middle of the region's bounding box. */
  centre: Points;
  /** The reading's standard error, or the standard deviation of a uniform draw from the bounding box. */
  error: Points;
  /** The region of each row that has one. */
  regions: (Piece[] | undefined)[];
  /** Along each axis, the mean of the true inputs and their standard deviation, by the method of moments. */
  middle: number[];
  spread: number[];
}

/** The ratio of an interval's half-width to the standard deviation of a uniform draw from it. */
export const HALF_WIDTH: number = Math.sqrt(3);

export function shapesOf(points: Points): Shapes {
  return { count: points[0].length, axes: points.map((axis) => ({ low: axis, high: axis })) };
}

export function pointDesign(points: Points): Design {
  const size = points[0].length, ones = new Float64Array(size).fill(1), start = new Int32Array(size + 1);
  return { size, shapes: shapesOf(points), start: start.map((_, i) => i), weight: ones, mass: ones };
}

/** The points at these indices. */
export function pick(points: Points, rows: ArrayLike<number>): Points {
  return points.map((axis) => Float64Array.from(rows, (i) => axis[i]));
}

/** Returns `value` if it is a finite number, with a message of its own for a gap in the data. */
export function present(value: unknown, name: string): number {
  if (Number.isFinite(value)) return value as number;
  const missing = value === null || value === undefined || Number.isNaN(value);
  throw new InputError(
    missing
      ? `${name} is missing (${value}). Fill it in, or remove that row from x, y and their errors.`
      : `${name} is ${show(value)}. Give a finite number.`,
  );
}

/** Returns `value` if it can be a standard error. */
export function standardError(value: unknown, name: string): number {
  return nonNegative(present(value, name), name);
}

function readErrors(source: unknown, count: number, dimension: number): Points {
  const axes = Array.from({ length: dimension }, (_, k) => k);
  if (isList(source) && isList(source[0])) {
    if (source.length !== count) {
      throw new InputError(`\`xError\` has ${source.length} rows and x has ${count}. Give one row of errors for each.`);
    }
    const rows = Array.from(source, (row, i) => perItem(row, `\`xError\`[${i}]`, dimension, standardError));
    return axes.map((k) => Float64Array.from(rows, (row) => row[k]));
  }
  if (isList(source) && dimension > 1 && source.length === dimension) {
    if (count === dimension) {
      throw new InputError(
        `\`xError\` could be by row or by axis, as there are ${count} of each. Give an array per row.`,
      );
    }
    return Array.from(numbers(source, "`xError`", standardError), (error) => new Float64Array(count).fill(error));
  }
  const byRow = perItem(source, "`xError`", count, standardError);
  return axes.map(() => byRow.slice());
}

/** Checks the user's `x` and `xError`. */
export function readInputs(x: ArrayLike<unknown>, xError: unknown): Inputs {
  const rows = Array.from(x, (item, i) => {
    if (item instanceof Region) return item.low.map((low, k) => (low + item.high[k]) / 2);
    return isList(item) ? numbers(item, `x[${i}]`, present) : [present(item, `x[${i}]`)];
  });
  const dimension = rows[0].length, odd = rows.findIndex((row) => row.length !== dimension || !dimension);
  if (odd >= 0) {
    throw new InputError(
      `x[${odd}] has ${rows[odd].length} axes, where ${dimension || "some"} are needed. Give every row the same axes.`,
    );
  }
  const centre = Array.from({ length: dimension }, (_, k) => Float64Array.from(rows, (row) => row[k]));
  const error = readErrors(xError, rows.length, dimension);
  const regions = Array.from(x, (item, i) => {
    if (!(item instanceof Region)) return undefined;
    if (error.some((axis) => axis[i] > 0)) {
      throw new InputError(
        `x[${i}] is a region, which cannot have an \`xError\` as well. Give that row an error of 0.`,
      );
    }
    error.forEach((axis, k) => axis[i] = (item.high[k] - item.low[k]) / 2 / HALF_WIDTH);
    return item.pieces();
  });
  const spread = centre.map((axis, k) => {
    const [low, high] = extent(axis), seen = variance(axis), where = dimension > 1 ? ` on axis ${k}` : "";
    if (low === high) {
      throw new InputError(`Every row has the same x${where}, so nothing shows how y depends on it. Give varied rows.`);
    }
    if (!(seen > 1e-100 && seen < 1e100)) {
      throw new InputError(`x${where} runs from ${low} to ${high}. Use units that bring it nearer to 1.`);
    }
    // An error widens the readings' spread, while taking a region's middle narrows it.
    const added = average(error[k].map((sd, i) => regions[i] ? -sd * sd : sd * sd));
    return Math.sqrt(Math.max(seen - added, seen / 10));
  });
  return { centre, error, regions, middle: centre.map(average), spread };
}

/** The range along an axis that holds every region, and every reading give or take so many standard errors. */
export function reach({ centre, error, regions }: Inputs, axis: number, errors: number): [number, number] {
  const side = (sign: number): Float64Array =>
    centre[axis].map((x, i) => x + sign * error[axis][i] * (regions[i] ? HALF_WIDTH : errors));
  return [extent(side(-1))[0], extent(side(1))[1]];
}

/** The axes on which some row's input is not known exactly. */
export function uncertainAxes({ error }: Inputs): number[] {
  return error.flatMap((axis, k) => axis.some((sd) => sd > 0) ? [k] : []);
}

/** How many of a region's pieces hold the point: p(x | z) of equation 28, up to a constant. */
export function coverings(pieces: readonly Piece[], point: ArrayLike<number>): number {
  let count = 0;
  for (const { low, high, rings } of pieces) {
    let inside = true;
    for (let k = 0; inside && k < low.length; k++) inside = point[k] >= low[k] && point[k] <= high[k];
    if (inside && (!rings || contains(rings, point[0], point[1]))) count++;
  }
  return count;
}

/** Draws from a polygon's bounding box before giving up on it. */
const MOST_TRIES = 1e6;

/** Writes a draw from the density proportional to p(xᵢ | z): the proposal of equation 23, or its like for a region. */
export function drawInput({ centre, error, regions }: Inputs, i: number, out: Float64Array, random: Random): void {
  const pieces = regions[i];
  if (!pieces) {
    for (let k = 0; k < out.length; k++) out[k] = random.normal(centre[k][i], error[k][i]);
    return;
  }
  let p = 0;
  for (let rest = random.uniform(); p < pieces.length - 1 && (rest -= pieces[p].share) > 0;) p++;
  const { low, high, rings } = pieces[p];
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    for (let k = 0; k < out.length; k++) out[k] = random.uniform(low[k], high[k]);
    if (!rings || contains(rings, out[0], out[1])) return;
  }
  throw new InputError(`The polygon x[${i}] fills almost none of its bounding box. Split it, and join it with union.`);
}

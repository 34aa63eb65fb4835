/** Lists of measurements, flattened into the arrays that kernels and solvers work on. Plain data, so threads can share it. */
import { InputError, show } from "../base/errors.ts";
import { concatenate, pick } from "../linalg/vectors.ts";
import { Measurement } from "./measurement.ts";
import { Box, type Piece, Region } from "./region.ts";
import type { Rings } from "./rings.ts";

/** The extents of some shapes along one axis. A point has equal ends. */
export interface Axis {
  low: Float64Array;
  high: Float64Array;
}

/** Points, boxes and polygons. Kernels give the covariances of the function's means over them. */
export interface Shapes {
  count: number;
  axes: readonly Axis[];
  /** Present if some shape is a polygon. `axes` then holds that shape's bounding box. */
  rings?: readonly (Rings | undefined)[];
}

/** Measurement i is the sum, over the shapes from `start[i]` to before `start[i + 1]`, of `weight` times the mean. */
export interface Design {
  size: number;
  shapes: Shapes;
  start: Int32Array;
  weight: Float64Array;
  /** What each measurement gives for the constant function 1. */
  mass: Float64Array;
}

/** The design of `size` measurements, from the pieces of each. */
export function assemble(mass: Float64Array, dimension: number, piecesOf: (i: number) => Box | Piece[]): Design {
  const size = mass.length, start = new Int32Array(size + 1), all = Array<Box | Piece[]>(size);
  for (let i = 0; i < size; i++) {
    const pieces = all[i] = piecesOf(i);
    start[i + 1] = start[i] + (pieces instanceof Box ? 1 : pieces.length);
  }
  const count = start[size], weight = new Float64Array(count);
  const axes = Array.from(
    { length: dimension },
    () => ({ low: new Float64Array(count), high: new Float64Array(count) }),
  );
  let rings: (Rings | undefined)[] | undefined, p = 0;
  const add = ({ low, high }: Box | Piece, share: number): void => {
    for (let k = 0; k < dimension; k++) {
      axes[k].low[p] = low[k];
      axes[k].high[p] = high[k];
    }
    weight[p++] = share;
  };
  all.forEach((pieces, i) => {
    if (pieces instanceof Box) return add(pieces, mass[i]);
    for (const piece of pieces) {
      if (piece.rings) (rings ??= Array(count).fill(undefined))[p] = piece.rings;
      add(piece, mass[i] * piece.share);
    }
  });
  return { size, shapes: { count, axes, rings }, start, weight, mass };
}

/** Checks a list of measurements and flattens it. `dimension` is what the model expects, if it knows. */
export function designOf(measurements: readonly Measurement[], name: string, dimension?: number): Design {
  if (!Array.isArray(measurements)) {
    throw new InputError(
      `${name} is not an array. Give an array of measurements, such as [at(5), total(interval(0, 8))].`,
    );
  }
  const mass = new Float64Array(measurements.length), expected = dimension ?? measurements[0]?.region?.dimension ?? 1;
  for (let i = 0; i < mass.length; i++) {
    const item: unknown = measurements[i];
    if (!(item instanceof Measurement)) {
      const found = item instanceof Region ? "a region" : show(item);
      throw new InputError(
        `${name}[${i}] is ${found}, not a measurement. Wrap it: at(x), total(region) or mean(region).`,
      );
    }
    if (item.region.dimension !== expected) {
      throw new InputError(
        `${name}[${i}] (${item}) has dimension ${item.region.dimension}, but ` +
          `${dimension ? "the model" : `${name}[0]`} has dimension ${expected}. Give them all the same axes.`,
      );
    }
    mass[i] = item.mass;
    if (!(mass[i] > 1e-140 && mass[i] < 1e140)) {
      throw new InputError(`${name}[${i}] (${item}) has volume ${mass[i]}, too extreme to square. Change the units.`);
    }
  }
  return assemble(mass, expected, (i) => {
    const { region } = measurements[i];
    return region instanceof Box ? region : region.pieces();
  });
}

/** The measurements from `from` to before `to`. */
export function sliceDesign(design: Design, from: number, to: number): Design {
  if (from === 0 && to >= design.size) return design;
  to = Math.min(to, design.size);
  const { shapes, start } = design, first = start[from], last = start[to];
  // Copies, because a view would drag its whole buffer along to another thread.
  const axes = shapes.axes.map(({ low, high }) => ({ low: low.slice(first, last), high: high.slice(first, last) }));
  const rings = shapes.rings?.slice(first, last);
  return {
    size: to - from,
    shapes: { count: last - first, axes, rings: rings?.some(Boolean) ? rings : undefined },
    start: start.slice(from, to + 1).map((p) => p - first),
    weight: design.weight.slice(first, last),
    mass: design.mass.slice(from, to),
  };
}

/** The shapes of `a` followed by those of `b`. */
export function joinShapes(a: Shapes, b: Shapes): Shapes {
  const axes = a.axes.map(({ low, high }, k) => ({
    low: concatenate(low, b.axes[k].low),
    high: concatenate(high, b.axes[k].high),
  }));
  const ringsOf = ({ rings, count }: Shapes): readonly (Rings | undefined)[] => rings ?? Array(count).fill(undefined);
  return { count: a.count + b.count, axes, rings: a.rings || b.rings ? ringsOf(a).concat(ringsOf(b)) : undefined };
}

/** The measurements of `a` followed by those of `b`. */
export function joinDesigns(a: Design, b: Design): Design {
  const start = Int32Array.from([...a.start, ...b.start.slice(1).map((p) => p + a.shapes.count)]);
  const shapes = joinShapes(a.shapes, b.shapes);
  return {
    size: a.size + b.size,
    shapes,
    start,
    weight: concatenate(a.weight, b.weight),
    mass: concatenate(a.mass, b.mass),
  };
}

/** The measurements at `indices`, of a design in which each is one point or box. */
export function pickBoxes({ shapes, weight, mass }: Design, indices: ArrayLike<number>): Design {
  const axes = shapes.axes.map(({ low, high }) => ({ low: pick(low, indices), high: pick(high, indices) }));
  return { ...boxDesign(axes, pick(weight, indices)), mass: pick(mass, indices) };
}

/** The design in which measurement i is `weight[i]` times the mean over point or box i. */
export function boxDesign(axes: readonly Axis[], weight: Float64Array): Design {
  const size = weight.length, start = new Int32Array(size + 1);
  for (let i = 0; i <= size; i++) start[i] = i;
  return { size, shapes: { count: size, axes }, start, weight, mass: weight };
}

/** Each measurement's value, from the means over its shapes. */
export function sumShapes({ size, start, weight }: Design, means: Float64Array): Float64Array {
  const result = new Float64Array(size);
  for (let i = 0, p = 0; i < size; i++) for (; p < start[i + 1]; p++) result[i] += weight[p] * means[p];
  return result;
}

/** The corners of shape p. */
export function cornersOf({ axes }: Shapes, p: number): { low: number[]; high: number[] } {
  return { low: axes.map(({ low }) => low[p]), high: axes.map(({ high }) => high[p]) };
}

/** True if every shape is a point. */
export function allPoints({ axes }: Shapes): boolean {
  return axes.every(({ low, high }) => low.every((value, p) => value === high[p]));
}

/** The middle of each measurement's first shape, along each axis: a cheap guide to where the measurement lies. */
export function centresOf({ shapes, start, size }: Design): Float64Array[] {
  return shapes.axes.map(({ low, high }) => {
    const centres = new Float64Array(size);
    for (let i = 0; i < size; i++) centres[i] = (low[start[i]] + high[start[i]]) / 2;
    return centres;
  });
}

/** The same design with every total turned into a mean. */
export function asMeans(design: Design): Design {
  const { start, mass } = design, weight = design.weight.slice();
  for (let i = 0; i < design.size; i++) for (let p = start[i]; p < start[i + 1]; p++) weight[p] /= mass[i];
  return { ...design, weight, mass: new Float64Array(design.size).fill(1) };
}

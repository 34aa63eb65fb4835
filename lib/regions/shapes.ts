/** Lists of points, boxes and polygons: their sizes, their centres, and how two lists overlap. */
import { InputError } from "../base/errors.ts";
import { type Sums, sumsOf } from "../linalg/sums.ts";
import { pick, vector } from "../linalg/vectors.ts";
import { firstWhere } from "../math/roots.ts";
import { cornersOf, type Shapes } from "./design.ts";
import type { Piece } from "./region.ts";
import { contains, forEachEdge, overlapArea, rectangle, type Rings, signedArea } from "./rings.ts";

/** Shapes as plain data: the corners axis by axis, and the rings of those that are polygons. */
export interface ShapesJSON {
  low: number[][];
  high: number[][];
  rings?: (number[][] | null)[];
}

/** An overlap below this share of a shape is the rounding of its edges. */
const ROUNDING = 1e-9;

export function shapesOf(pieces: readonly Omit<Piece, "share">[], dimension: number): Shapes {
  const axes = Array.from({ length: dimension }, (_, k) => ({
    low: vector(pieces.length, (p) => pieces[p].low[k]),
    high: vector(pieces.length, (p) => pieces[p].high[k]),
  }));
  const rings = pieces.some((piece) => piece.rings) ? pieces.map((piece) => piece.rings) : undefined;
  return { count: pieces.length, axes, rings };
}

/** The consecutive intervals between these edges. */
export function intervalsBetween(edges: Float64Array): Shapes {
  return { count: edges.length - 1, axes: [{ low: edges.slice(0, -1), high: edges.slice(1) }] };
}

/** The points with these coordinates, axis by axis. */
export function pointsAt(coordinates: readonly Float64Array[]): Shapes {
  return { count: coordinates[0].length, axes: coordinates.map((axis) => ({ low: axis, high: axis })) };
}

const origins = new WeakMap<Shapes, { shapes: Shapes; indices: readonly number[] }>();

export function pickShapes(shapes: Shapes, indices: readonly number[]): Shapes {
  const { axes, rings } = shapes;
  const picked = {
    count: indices.length,
    axes: axes.map(({ low, high }) => ({ low: pick(low, indices), high: pick(high, indices) })),
    rings: rings && indices.map((p) => rings[p]),
  };
  origins.set(picked, { shapes, indices });
  return picked;
}

/** The list that some shapes were picked from, and their places in it. */
export function originOf(picked: Shapes): { shapes: Shapes; indices: readonly number[] } | undefined {
  return origins.get(picked);
}

export function isPoint({ axes }: Shapes, p: number): boolean {
  return axes[0].low[p] === axes[0].high[p];
}

/** Each shape's length, area or volume. A point counts as 1, so that its total is its value. */
export function volumesOf(shapes: Shapes): Float64Array {
  const volumes = new Float64Array(shapes.count).fill(1);
  for (const { low, high } of shapes.axes) for (let p = 0; p < shapes.count; p++) volumes[p] *= high[p] - low[p] || 1;
  shapes.rings?.forEach((rings, p) => volumes[p] = rings ? signedArea(rings) : volumes[p]);
  return volumes;
}

/** Each shape's centre of mass along each axis. */
export function centroids(shapes: Shapes): Float64Array[] {
  const centres = shapes.axes.map(({ low, high }) => vector(shapes.count, (p) => (low[p] + high[p]) / 2));
  shapes.rings?.forEach((rings, p) => {
    if (!rings) return;
    // The shoelace formula, measured from the middle of the bounding box to keep digits.
    const [x, y] = [centres[0][p], centres[1][p]];
    const moments = [0, 0, 0];
    forEachEdge(rings, (x0, y0, x1, y1) => {
      const cross = (x0 - x) * (y1 - y) - (x1 - x) * (y0 - y);
      moments[0] += (x0 + x1 - 2 * x) * cross;
      moments[1] += (y0 + y1 - 2 * y) * cross;
      moments[2] += 3 * cross;
    });
    for (const k of [0, 1]) centres[k][p] += moments[k] / moments[2] || 0;
  });
  return centres;
}

/** The share of shape p of `asked` that lies in shape q of `own`. A point belongs to the interval that it starts. */
function shareIn(asked: Shapes, p: number, own: Shapes, q: number): number {
  const point = isPoint(asked, p);
  let share = 1;
  for (let k = 0; k < own.axes.length; k++) {
    const [from, to] = [asked.axes[k].low[p], asked.axes[k].high[p]];
    const [low, high] = [own.axes[k].low[q], own.axes[k].high[q]];
    if (!point) share *= Math.max(0, Math.min(to, high) - Math.max(from, low)) / (to - from);
    else if (from < low || from > high) return 0;
    // On its far edge a shape holds a point only if no other does.
    else if (from === high && low < high) share *= 2 * ROUNDING;
    if (share === 0) return 0;
  }
  const [mine, theirs] = [asked.rings?.[p], own.rings?.[q]];
  if (!mine && !theirs) return share;
  if (point) return contains(theirs!, asked.axes[0].low[p], asked.axes[1].low[p]) ? 1 : 0;
  if (mine === theirs) return 1;
  const outline = (shapes: Shapes, i: number): Rings => {
    const { low, high } = cornersOf(shapes, i);
    return shapes.rings?.[i] ?? rectangle(low, high);
  };
  return overlapArea(outline(asked, p), outline(own, q)) / signedArea(outline(asked, p));
}

/** For each shape of `asked`, the share of it that lies in each shape of `own`. */
export function sharesIn(asked: Shapes, own: Shapes): Sums {
  // Sweeping along the first axis, `reach` is the furthest that any shape so far extends.
  const { low, high } = own.axes[0];
  const order = Array.from(low.keys()).sort((a, b) => low[a] - low[b]);
  const reach = pick(high, order);
  for (let k = 1; k < reach.length; k++) reach[k] = Math.max(reach[k], reach[k - 1]);
  const met: number[][] = [];
  const shares: number[][] = [];
  for (let p = 0; p < asked.count; p++) {
    const [from, to] = [asked.axes[0].low[p], asked.axes[0].high[p]];
    let found: [number, number][] = [];
    for (let k = firstWhere(own.count, (k) => reach[k] >= from); k < own.count && low[order[k]] <= to; k++) {
      const share = shareIn(asked, p, own, order[k]);
      if (share > (isPoint(asked, p) ? 0 : ROUNDING)) found.push([order[k], share]);
    }
    if (isPoint(asked, p) && found.length) {
      const [[holder]] = found.sort(([a, x], [b, y]) => Number(isPoint(own, b)) - Number(isPoint(own, a)) || y - x);
      found = [[holder, 1]];
    }
    met.push(found.map(([q]) => q));
    shares.push(found.map(([, share]) => share));
  }
  return sumsOf(met, shares);
}

export function shapesToJSON({ axes, rings }: Shapes): ShapesJSON {
  return {
    low: axes.map(({ low }) => Array.from(low)),
    high: axes.map(({ high }) => Array.from(high)),
    rings: rings?.map((own) => own?.map((ring) => Array.from(ring)) ?? null),
  };
}

export function shapesFromJSON({ low, high, rings }: ShapesJSON): Shapes {
  const count = low[0].length;
  if (![...low, ...high].every((ends) => ends.length === count && ends.every(Number.isFinite))) {
    throw new InputError("The saved cells are damaged: their corners are not all numbers. Restore them from a copy.");
  }
  return {
    count,
    axes: low.map((ends, k) => ({ low: Float64Array.from(ends), high: Float64Array.from(high[k]) })),
    rings: rings?.map((own) => own?.map((ring) => Float64Array.from(ring))),
  };
}

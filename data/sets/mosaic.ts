import type { Random } from "../../lib/math/random.ts";
import { variance } from "../../lib/math/statistics.ts";
import { sequence } from "./curves.ts";
import type { Geometry, Point } from "./geometry.ts";

/** A convex piece of a simulated map, with the homes in it. */
export interface Piece {
  corners: Point[];
  homes: Point[];
}

/** The distance of a point along a direction. */
function along(angle: number): (point: Point) => number {
  const cos = Math.cos(angle), sin = Math.sin(angle);
  return ([x, y]) => x * cos + y * sin;
}

function between(p: Point, q: Point, t: number): Point {
  return [p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])];
}

/** The part of a convex polygon where an affine function is negative (Sutherland and Hodgman, 1974). */
function clip(corners: Point[], side: (point: Point) => number): Point[] {
  return corners.flatMap((p, i) => {
    const q = corners[(i + 1) % corners.length], a = side(p), b = side(q);
    return [...(a < 0 ? [p] : []), ...(a < 0 !== b < 0 ? [between(p, q, a / (a - b))] : [])];
  });
}

/** A twelve-sided land inside an ellipse, with `count` homes drawn by `home` until they fall well inside it. */
export function land(centre: Point, radii: Point, { count, home }: { count: number; home: () => Point }): Piece {
  const corners = sequence(12, 0.2, Math.PI / 6)
    .map((angle): Point => [centre[0] + radii[0] * Math.cos(angle), centre[1] + radii[1] * Math.sin(angle)]);
  const homes: Point[] = [];
  while (homes.length < count) {
    const [x, y] = home();
    if (Math.hypot((x - centre[0]) / radii[0], (y - centre[1]) / radii[1]) < 0.95) homes.push([x, y]);
  }
  return { corners, homes };
}

/** Cuts a piece into `count` pieces of uneven size, which are small where homes are dense. */
export function divide({ corners, homes }: Piece, count: number, random: Random): Piece[] {
  if (count === 1) return [{ corners, homes }];
  // Cutting across the longest of a few directions keeps the pieces compact.
  const [{ distance }] = sequence(3, random.uniform(0, Math.PI), Math.PI / 3).map(along)
    .map((distance) => ({ distance, spread: variance(corners.map(distance)) }))
    .sort((a, b) => b.spread - a.spread);
  const sorted = homes.toSorted((p, q) => distance(p) - distance(q));
  const half = Math.floor(count / 2), share = (half + random.uniform(-0.7, 0.7)) / count;
  // Each side keeps at least one home for each of its pieces.
  const k = Math.min(Math.max(Math.round(homes.length * share), half), homes.length - (count - half));
  const cut = (distance(sorted[k - 1]) + distance(sorted[k])) / 2;
  return [
    ...divide({ corners: clip(corners, (p) => distance(p) - cut), homes: sorted.slice(0, k) }, half, random),
    ...divide({ corners: clip(corners, (p) => cut - distance(p)), homes: sorted.slice(k) }, count - half, random),
  ];
}

/** Slides the plane across a direction by a random zigzag of the distance along it, with a knot every `step`. */
function shear(angle: number, step: number, random: Random): (corners: Point[]) => Point[] {
  const distance = along(angle), offsets = sequence(1024).map(() => random.uniform(-0.2, 0.2) * step);
  const slide = (p: Point): Point => {
    const u = distance(p) / step, k = Math.floor(u);
    const offset = offsets[k & 1023] * (k + 1 - u) + offsets[(k + 1) & 1023] * (u - k);
    return [p[0] - offset * Math.sin(angle), p[1] + offset * Math.cos(angle)];
  };
  return (corners) =>
    corners.flatMap((p, i) => {
      const q = corners[(i + 1) % corners.length], a = distance(p) / step, b = distance(q) / step;
      const first = Math.floor(Math.min(a, b)) + 1;
      const knots = sequence(Math.ceil(Math.max(a, b)) - first, first).map((k) => (k - a) / (b - a));
      return [0, ...knots.sort((s, t) => s - t)].map((t) => slide(between(p, q, t)));
    });
}

/**
 * Makes the function that gives pieces ragged, non-convex outlines. It is one piecewise-affine bijection of the plane,
 * so neighbours still meet, nested pieces still nest and no ring crosses itself.
 */
export function ragged(step: number, random: Random): (piece: Piece) => Geometry & { type: "Polygon" } {
  const shears = [0.3, 1.35, 2.4].map((angle) => shear(angle, step, random));
  return ({ corners }) => {
    const ring = shears.reduce((points, apply) => apply(points), corners);
    return { type: "Polygon", coordinates: [[...ring, ring[0]]] };
  };
}

/** Points that stand in for a region. */
import type { Random } from "../math/random.ts";
import { sum } from "../math/statistics.ts";
import { pointIn, type Vertices } from "./polytope_simplex.ts";

/** One separate part of a region: a box, or some simplexes within that box. */
export interface Body {
  low: readonly number[];
  high: readonly number[];
  /** How much of the region's mean it carries. */
  share: number;
  tiling?: { simplexes: readonly Vertices[]; volumes: readonly number[] };
}

/** Darts thrown for one point before the best of them is kept. */
const DARTS = 30;

/**
 * For each of `count` points, a function that draws it. Systematic sampling gives each simplex its expected number of
 * points, rounded up or down at random. Always rounding up, as algorithm 1 of Smith, Lawrence and Álvarez does, would
 * crowd the points into small simplexes.
 */
function allot(bodies: readonly Body[], count: number, random: Random): (() => number[])[] {
  const cells = bodies.flatMap(({ low, high, share, tiling }) => {
    if (!tiling) return [{ share, draw: () => low.map((from, k) => random.uniform(from, high[k])) }];
    const density = share / sum(tiling.volumes);
    return tiling.simplexes.map((simplex, s) => ({
      share: density * tiling.volumes[s],
      draw: () => pointIn(simplex, random),
    }));
  });
  const offset = random.uniform();
  let cell = 0, reached = cells[0].share;
  return Array.from({ length: count }, (_, i) => {
    while (reached < (i + offset) / count && cell < cells.length - 1) reached += cells[++cell].share;
    return cells[cell].draw;
  });
}

/** Uniform points, spread over the simplexes in proportion to their volumes. */
export function uniformPoints(bodies: readonly Body[], count: number, random: Random): number[][] {
  return allot(bodies, count, random).map((draw) => draw());
}

/** The same, but each point is drawn again within its simplex until it is `radius` from all the earlier ones. */
export function poissonDisc(bodies: readonly Body[], count: number, radius: number, random: Random): number[][] {
  const draws = allot(bodies, count, random), points: number[][] = [];
  for (const i of random.permutation(count)) {
    let best: number[] = [], room = -1;
    for (let dart = 0; dart < DARTS && room < radius * radius; dart++) {
      const point = draws[i]();
      let nearest = Infinity;
      for (let j = 0; j < points.length && nearest > room; j++) {
        let square = 0;
        for (let k = 0; k < point.length; k++) square += (point[k] - points[j][k]) ** 2;
        nearest = Math.min(nearest, square);
      }
      if (nearest > room) [best, room] = [point, nearest];
    }
    points.push(best);
  }
  return points;
}

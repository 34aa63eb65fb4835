/** Simplexes: d + 1 vertices in d dimensions. */
import type { Random } from "../math/random.ts";
import { forEachEdge, type Rings } from "./rings.ts";

export type Vertices = readonly (readonly number[])[];

/** Gauss–Jordan elimination on the edges from the first vertex: the size of their determinant, and their inverse. */
export function invertEdges([first, ...others]: Vertices): { determinant: number; inverse: number[][] } {
  const d = first.length;
  const rows = first.map((
    origin,
    k,
  ) => [...others.map((vertex) => vertex[k] - origin), ...first.map((_, j) => +(j === k))]);
  const scales = rows.map((row) => Math.max(...row.slice(0, d).map(Math.abs)) || 1);
  rows.forEach((row, k) => row.forEach((value, j) => row[j] = value / scales[k]));
  let determinant = 1;
  for (let c = 0; c < d; c++) {
    let best = c;
    for (let r = c + 1; r < d; r++) if (Math.abs(rows[r][c]) > Math.abs(rows[best][c])) best = r;
    [rows[c], rows[best]] = [rows[best], rows[c]];
    const pivot = rows[c][c];
    // Each axis was scaled to one, so this is flatness to rounding, whatever the units.
    if (Math.abs(pivot) < 1e-14) return { determinant: 0, inverse: [] };
    determinant *= Math.abs(pivot) * scales[c];
    for (let j = c; j < 2 * d; j++) rows[c][j] /= pivot;
    for (let r = 0; r < d; r++) {
      const factor = rows[r][c];
      if (r !== c) { for (let j = c; j < 2 * d; j++) rows[r][j] -= factor * rows[c][j]; }
    }
  }
  return { determinant, inverse: rows.map((row) => row.slice(d)) };
}

/** |det(v₁ − v₀, …, v_d − v₀)| / d! (Stein, 1966). */
export function simplexVolume(vertices: Vertices): number {
  return vertices[0].reduce((volume, _, k) => volume / (k + 1), invertEdges(vertices).determinant);
}

/**
 * A uniform point: Σᵢ (1 − λᵢ) λ₀ ⋯ λᵢ₋₁ vᵢ, with λᵢ = uᵢ^(1/(d − i)) and λ_d = 0 (Grimme, 2015). Smith, Lawrence and
 * Álvarez print the product as far as λᵢ, whose weights do not sum to one.
 */
export function pointIn(vertices: Vertices, random: Random): number[] {
  const d = vertices.length - 1, point = Array<number>(d).fill(0);
  for (let i = 0, rest = 1; i <= d; i++) {
    const lambda = i < d ? random.uniform() ** (1 / (d - i)) : 0;
    for (let k = 0; k < d; k++) point[k] += (1 - lambda) * rest * vertices[i][k];
    rest *= lambda;
  }
  return point;
}

/** An edge that is not vertical. Below a trapezoid, it remembers the edge above and where the two first faced. */
interface Edge {
  left: number;
  right: number;
  heightAt: (x: number) => number;
  /** The change in the winding number on crossing it upwards. */
  turn: number;
  facing?: { top: Edge; since: number };
}

/** Triangles that tile a polygon, holes and all: a sweep cuts it into trapezoids, and each of those into two. */
export function triangulate(rings: Rings): Vertices[] {
  const edges: Edge[] = [], triangles: Vertices[] = [];
  forEachEdge(rings, (x0, y0, x1, y1) => {
    if (x0 === x1) return;
    const heightAt = (x: number): number => x === x1 ? y1 : y0 + (x - x0) / (x1 - x0) * (y1 - y0);
    edges.push({ left: Math.min(x0, x1), right: Math.max(x0, x1), heightAt, turn: Math.sign(x1 - x0) });
  });
  edges.sort((a, b) => b.left - a.left);
  const stops = Float64Array.from(new Set(edges.flatMap(({ left, right }) => [left, right]))).sort();
  const close = (bottom: Edge, x: number): void => {
    if (!bottom.facing) return;
    const { top, since } = bottom.facing;
    const [a, b] = [since, x].map((at) => [at, bottom.heightAt(at)]),
      [d, c] = [since, x].map((at) => [at, top.heightAt(at)]);
    if (d[1] > a[1]) triangles.push([a, c, d]);
    if (c[1] > b[1]) triangles.push([a, b, c]);
    bottom.facing = undefined;
  };
  let active: Edge[] = [];
  stops.forEach((x, s) => {
    for (const edge of active) if (edge.right <= x) close(edge, x);
    active = active.filter((edge) => edge.right > x);
    while (edges.at(-1)?.left === x) active.push(edges.pop()!);
    const middle = (x + stops[s + 1]) / 2;
    active.sort((a, b) => a.heightAt(middle) - b.heightAt(middle));
    let winding = 0;
    active.forEach((edge, e) => {
      const top = (winding += edge.turn) > 0 ? active[e + 1] : undefined;
      if (top === edge.facing?.top) return;
      close(edge, x);
      if (top) edge.facing = { top, since: x };
    });
  });
  return triangles;
}

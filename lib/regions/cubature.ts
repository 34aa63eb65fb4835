/** Weighted points that stand in for a shape when a kernel has no closed form over it. */
import { gaussLegendre, legendre } from "../math/gauss.ts";
import { cornersOf, type Shapes } from "./design.ts";
import type { Piece } from "./region.ts";
import { forEachEdge, type Rings } from "./rings.ts";

/** The tensor Gauss rule on a box, with the last axis varying fastest. */
function boxRule(low: number[], high: number[], order: number): Piece[] {
  let rule = [{ x: [] as number[], share: 1 }];
  low.forEach((from, k) => {
    const { nodes, weights } = gaussLegendre(high[k] > from ? order : 1);
    rule = rule.flatMap(({ x, share }) =>
      Array.from(nodes, (t, i) => ({ x: [...x, from + t * (high[k] - from)], share: share * weights[i] }))
    );
  });
  return rule.map(({ x, share }) => ({ low: x, high: x, share }));
}

/** ∫∫ Pₐ(u) P_b(v) over a polygon, in coordinates that make its bounding box [−1, 1]², by Green's theorem. */
function legendreMoments(rings: Rings, low: number[], high: number[], order: number): Float64Array {
  const moments = new Float64Array(order * order), { nodes, weights } = gaussLegendre(order);
  const unit = (value: number, k: number): number => 2 * (value - low[k]) / (high[k] - low[k]) - 1;
  forEachEdge(rings, (x0, y0, x1, y1) =>
    nodes.forEach((t, i) => {
      const p = legendre(order, unit(x0 + t * (x1 - x0), 0)), q = legendre(order, unit(y0 + t * (y1 - y0), 1));
      for (let a = 0; a < order; a++) {
        const antiderivative = (p[a + 1] - (a ? p[a - 1] : 0)) / (2 * a + 1) * weights[i] * (y1 - y0);
        for (let b = 0; b < order; b++) moments[a * order + b] += antiderivative * q[b];
      }
    }));
  return moments;
}

/**
 * A rule for the mean over shape p, with `order` nodes per axis. A polygon takes the nodes of its bounding box,
 * reweighted to be exact below degree `order` in each coordinate, so the cost does not grow with its vertices.
 */
export function cubature(shapes: Shapes, p: number, order: number): Piece[] {
  const { low, high } = cornersOf(shapes, p), rule = boxRule(low, high, order), rings = shapes.rings?.[p];
  if (!rings) return rule;
  const moments = legendreMoments(rings, low, high, order);
  const basis = Array.from(
    gaussLegendre(order).nodes,
    (t) => legendre(order - 1, 2 * t - 1).map((v, a) => v * (2 * a + 1)),
  );
  return rule.map((node, n) => {
    const across = basis[Math.floor(n / order)], up = basis[n % order];
    let density = 0;
    for (let a = 0; a < order; a++) {
      for (let b = 0; b < order; b++) density += moments[a * order + b] * across[a] * up[b];
    }
    return { ...node, share: node.share * density / moments[0] };
  });
}

import { Matrix } from "../../linalg/matrix.ts";
import { cornersOf, type Shapes } from "../../regions/design.ts";
import { contains, overlapArea, rectangle, type Rings, signedArea } from "../../regions/rings.ts";

/** Shape p as rings, or undefined for a point. */
export function ringsOf(shapes: Shapes, p: number): Rings | undefined {
  const { low, high } = cornersOf(shapes, p);
  return shapes.rings?.[p] ?? (high[0] > low[0] ? rectangle(low, high) : undefined);
}

/**
 * For each pair that includes a polygon, the shared area over the product of the two areas. A point gets the limit of
 * that, or nothing unless `points`.
 */
export function overlaps(a: Shapes, b: Shapes, points: boolean): Matrix {
  const [left, right] = [a, b].map((shapes) =>
    Array.from({ length: shapes.count }, (_, p) => {
      const rings = ringsOf(shapes, p);
      return { ...cornersOf(shapes, p), rings, area: rings ? signedArea(rings) : 0, isPolygon: !!shapes.rings?.[p] };
    })
  );
  return Matrix.of(a.count, b.count, (i, j) => {
    const p = left[i], q = right[j];
    const apart = p.low[0] > q.high[0] || q.low[0] > p.high[0] || p.low[1] > q.high[1] || q.low[1] > p.high[1];
    if (apart || !(p.isPolygon || q.isPolygon)) return 0;
    if (p.rings && q.rings) return overlapArea(p.rings, q.rings) / (p.area * q.area);
    const [point, shape] = p.rings ? [q, p] : [p, q];
    return points && contains(shape.rings!, point.low[0], point.low[1]) ? 1 / shape.area : 0;
  });
}

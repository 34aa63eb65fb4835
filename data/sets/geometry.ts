import { extent } from "../../lib/math/statistics.ts";

/** A position: easting and northing, or longitude and latitude. */
export type Point = [number, number];

/** A GeoJSON area. Rings are closed, and may wind either way. */
export type Geometry = { type: "Polygon"; coordinates: Point[][] } | { type: "MultiPolygon"; coordinates: Point[][][] };

/** A GeoJSON feature. */
export interface Feature<P> {
  type: "Feature";
  id: string;
  properties: P;
  geometry: Geometry;
}

function rings(geometry: Geometry): Point[][] {
  return geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat();
}

/** The same area with every position passed through `move`. */
export function moved(geometry: Geometry, move: (point: Point) => Point): Geometry {
  const part = (rings: Point[][]) => rings.map((ring) => ring.map((point) => move(point)));
  return geometry.type === "Polygon"
    ? { type: "Polygon", coordinates: part(geometry.coordinates) }
    : { type: "MultiPolygon", coordinates: geometry.coordinates.map(part) };
}

/** The least and greatest coordinate along an axis. */
export function span(geometry: Geometry, axis: 0 | 1): [number, number] {
  return extent(rings(geometry).flat().map((point) => point[axis]));
}

/** Where the horizontal line at `y` crosses the boundary, from left to right. */
function crossings(geometry: Geometry, y: number): number[] {
  const xs: number[] = [];
  for (const ring of rings(geometry)) {
    for (let i = 1; i < ring.length; i++) {
      const p = ring[i - 1], q = ring[i];
      if (p[1] > y !== q[1] > y) xs.push(p[0] + (y - p[1]) / (q[1] - p[1]) * (q[0] - p[0]));
    }
  }
  return xs.sort((a, b) => a - b);
}

/** Whether a point is inside, by the even-odd rule. */
export function contains(geometry: Geometry, [x, y]: Point): boolean {
  return crossings(geometry, y).filter((crossing) => crossing < x).length % 2 === 1;
}

/** A point inside, which the centroid need not be: the middle of the widest chord at half height. */
export function innerPoint(geometry: Geometry): Point {
  const [low, high] = span(geometry, 1), y = (low + high) / 2, xs = crossings(geometry, y);
  let best = 0;
  for (let i = 2; i < xs.length; i += 2) if (xs[i + 1] - xs[i] > xs[best + 1] - xs[best]) best = i;
  return [(xs[best] + xs[best + 1]) / 2, y];
}

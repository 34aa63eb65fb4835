/** A simulated country: small zones of very uneven size, nested five to a source, with people in them. */
import { type PolygonGeometry, Random } from "unbin";

export interface Country {
  sources: PolygonGeometry[];
  targets: PolygonGeometry[];
  values: number[];
  truth: number[];
}

/** Crowds the lines of a grid together in towns. */
function warp(u: number): number {
  return 1000 * (u + 0.8 * Math.sin(u / 3.1) * 3.1);
}

/** The outline of a block of grid squares, with a corner at every grid point along it. */
function block(left: number, bottom: number, width: number, height: number): PolygonGeometry {
  const along = (count: number, at: (k: number) => number[]): number[][] =>
    Array.from({ length: count }, (_, k) => at(k));
  const ring = [
    ...along(width, (k) => [left + k, bottom]),
    ...along(height, (k) => [left + width, bottom + k]),
    ...along(width, (k) => [left + width - k, bottom + height]),
    ...along(height + 1, (k) => [left, bottom + height - k]),
  ];
  return {
    type: "Polygon",
    coordinates: [ring.map(([u, v]) => [warp(u) + 90 * Math.sin(v), warp(v) + 90 * Math.cos(u)])],
  };
}

/** @param side The small zones along each side. Sources are blocks of 2 × 2 and 3 × 2 of them, in turn. */
export function country(side: number): Country {
  const random = new Random(1);
  const made: Country = { sources: [], targets: [], values: [], truth: [] };
  for (let v = 0; v + 2 <= side; v += 2) {
    for (let u = 0, width = 2; u + width <= side; u += width, width = 5 - width) {
      let people = 0;
      for (let k = 0; k < 2 * width; k++) {
        const [x, y] = [u + k % width, v + Math.floor(k / width)];
        const count = random.poisson(300 * Math.exp(0.4 * Math.sin(x / 4) * Math.cos(y / 5) + random.normal(0, 0.2)));
        made.targets.push(block(x, y, 1, 1));
        made.truth.push(count);
        people += count;
      }
      made.sources.push(block(u, v, width, 2));
      made.values.push(people);
    }
  }
  return made;
}

import { Polygon } from "../../lib/regions/polygon.ts";

/**
 * A simulated map of `count` by `count` zones that fill a square of the given side, far from the origin. Their shared
 * borders wander, with `detail` vertices on each side of a zone. Maps of different counts do not nest.
 */
export function mosaic(count, { side = 1000 * count, detail = 12 } = {}) {
  const fine = count * detail;
  const wander = (i, j) =>
    i === 0 || i === fine ? 0 : 0.15 * Math.sin(2.9 * j / detail + 1.3 * i / detail) + 0.02 * Math.sin(1.7 * j + i);
  const corner = (i, j) => [
    400_000 + side * (i / detail + wander(i, j)) / count,
    100_000 + side * (j / detail + wander(j, i)) / count,
  ];
  return Array.from({ length: count * count }, (_, zone) => {
    const ring = new Float64Array(8 * detail);
    let [i, j] = [zone % count * detail, Math.floor(zone / count) * detail];
    let p = 0;
    for (const [di, dj] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) {
      for (let k = 0; k < detail; k++, i += di, j += dj, p += 2) ring.set(corner(i, j), p);
    }
    return new Polygon([[ring]], []);
  });
}

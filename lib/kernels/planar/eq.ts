import type { Matrix } from "../../linalg/matrix.ts";
import type { Shapes } from "../../regions/design.ts";
import { once } from "../axis/sharing.ts";
import { type Accuracy, integrate, layOut } from "./lattice.ts";
import type { Tile } from "./tiles.ts";

/** One layout serves lengthscales within a factor of two, to about 1e-10. */
const ACCURACY: Accuracy = { step: 0.45, reach: 4.8, tolerance: 1e-10, finest: 0.5 };
/** The most numbers in the layouts kept for one design: 160 MB. Larger layouts are made a tile at a time. */
const MOST_KEPT = 2e7;

const keptFor = once((_: Shapes) => ({ layouts: new Map<string, Tile[]>(), size: 0 }));

/** The layout of a design against itself, which a fit needs at every step. */
function* remembered(shapes: Shapes, scale: number[]): Generator<Tile> {
  const kept = keptFor(shapes), known = kept.layouts.get(String(scale));
  if (known) return yield* known;
  const layout: Tile[] = [];
  let size = kept.size;
  for (const tile of layOut([shapes, shapes], scale, ACCURACY)) {
    size += tile.members.reduce((sum, { terms }) => sum + terms.length + 20, 0);
    if (size < MOST_KEPT) layout.push(tile);
    yield tile;
  }
  if (size >= MOST_KEPT) return;
  kept.layouts.set(String(scale), layout);
  kept.size = size;
}

/** EQ covariances of means where polygons take part. With `slopes`, their derivatives by the two log lengthscales. */
export function planarEq(a: Shapes, b: Shapes, lengthscales: readonly number[], slopes: boolean): Matrix[] {
  const scale = lengthscales.map((length) => 2 ** Math.ceil(Math.log2(length)));
  const layout = a === b ? remembered(a, scale) : layOut([a, b], scale, ACCURACY);
  return integrate([a, b], layout, { stretch: scale.map((s, k) => s / lengthscales[k]), accuracy: ACCURACY, slopes });
}

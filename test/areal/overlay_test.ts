import assert from "node:assert/strict";
import * as fc from "fast-check";
import { intersection } from "polyclip-ts";
import { overlay, SLIVER } from "../../lib/areal/overlay.ts";
import { sum } from "../../lib/math/statistics.ts";
import { polygon } from "../../lib/regions/polygon.ts";
import { signedArea } from "../../lib/regions/rings.ts";
import { ring } from "../io/maps/support.ts";
import { close } from "../support.ts";
import { mosaic } from "./mosaic.ts";

const LIMITS = { outside: true, most: 1e6 };
const shape = (...rings) => polygon({ type: "Polygon", coordinates: rings });

/** The area that two polygons share, by another library's clipping. */
function sharedArea(a, b) {
  return sum(
    intersection(a.coordinates(), b.coordinates()).flat().map((ring) => signedArea([Float64Array.from(ring.flat())])),
  );
}

Deno.test("two mosaics are cut into the pieces that another library finds", async () => {
  const sources = mosaic(3, { side: 7000, detail: 20 });
  const targets = mosaic(7, { detail: 6 });
  const { parts, cells } = await overlay(sources, targets, LIMITS);
  assert.deepEqual(parts.map(({ zones }) => zones), sources.map((_, s) => [s]));
  const expected = sources.flatMap((source, s) => targets.map((target, t) => [s, t, sharedArea(source, target)]))
    .filter(([, t, area]) => area > SLIVER * targets[t].volume);
  assert.deepEqual(cells.map(({ part, targets }) => [part, ...targets]), expected.map(([s, t]) => [s, t]));
  close(cells.map(({ area }) => area), expected.map(([, , area]) => area), 1e-3);
  for (const { rings, area, targets: [t] } of cells) close(signedArea(rings), area, SLIVER * targets[t].volume);
});

Deno.test("a piece of two stars has their common area, whatever their sizes", async () => {
  const star = fc.tuple(
    fc.array(fc.integer({ min: 2, max: 9 }), { minLength: 5, maxLength: 30 }),
    fc.integer({ min: -2, max: 2 }),
  )
    .map(([radii, power]) =>
      shape(radii.map((radius, k) => {
        const angle = 2 * Math.PI * k / radii.length;
        return [5e5 + 10 ** power * (1 + radius * Math.cos(angle)), 6e6 + 10 ** power * radius * Math.sin(angle)];
      }))
    );
  await fc.assert(
    fc.asyncProperty(star, star, async (a, b) => {
      const { cells } = await overlay([a], [b], LIMITS);
      const least = Math.min(a.volume, b.volume);
      const piece = cells.find(({ targets }) => targets.length);
      close(piece.area, sharedArea(a, b), 1e-6 * least);
      close(signedArea(piece.rings), piece.area, SLIVER * least);
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("zones that overlap, holes, uncovered ground and distant targets each get their cells", async () => {
  const sources = [shape(ring(0, 0, 4), ring(0.5, 0.5, 1)), shape(ring(2, 0, 4)), shape(ring(3, 0, 2, 1))];
  const { parts, cells } = await overlay(sources, [shape(ring(0, 0, 2)), shape(ring(9, 9, 1))], LIMITS);
  const areas = Object.fromEntries(parts.map(({ zones, area }) => [zones, area]));
  assert.deepEqual(areas, { "0": 7, "0,1": 7, "1": 7, "0,1,2": 1, "1,2": 1 });
  assert.deepEqual(cells.slice(0, 2).map(({ area, rings, targets }) => [area, signedArea(rings), targets]), [[3, 3, [
    0,
  ]], [4, 4, []]]);
  assert.deepEqual([cells.at(-1).part, cells.at(-1).targets], [-1, [1]]);
});

Deno.test("an overlay stops at its limit, and can be cancelled", async () => {
  const maps = [mosaic(2, { side: 5000 }), mosaic(5)];
  await assert.rejects(overlay(...maps, { ...LIMITS, most: 10 }), /over 10 pieces/);
  await assert.rejects(overlay(...maps, { ...LIMITS, signal: AbortSignal.abort() }), { name: "AbortError" });
});

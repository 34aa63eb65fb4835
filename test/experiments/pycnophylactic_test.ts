import assert from "node:assert/strict";
import { polygon } from "unbin";
import { pycnophylactic } from "../../experiments/sheffield_polygons/pycnophylactic.ts";

const strip = (from: number, to: number) =>
  polygon({ type: "Polygon", coordinates: [[[from, 0], [to, 0], [to, 1], [from, 1]]] });
const halves = [strip(0, 1), strip(1, 2)], quarters = [0, 0.5, 1, 1.5].map((x) => strip(x, x + 0.5));

Deno.test("two strips get the smoothest density with their totals, which is two parabolas", () => {
  // f = 3.5 − 1.5x² on the first strip, and its mirror image about (1, 2) on the second.
  const estimates = pycnophylactic(halves, [3, 1], quarters, { cell: 1 / 64 });
  [27 / 16, 21 / 16, 11 / 16, 5 / 16].forEach((exact, i) => assert.ok(Math.abs(estimates[i] - exact) < 1e-3));
});

Deno.test("an empty zone stays empty, and the other keeps its total", () => {
  const [a, b, ...rest] = pycnophylactic(halves, [3, 0], quarters, { cell: 1 / 32 });
  assert.ok(a > b && Math.abs(a + b - 3) < 1e-12);
  assert.deepEqual(rest, [0, 0]);
});

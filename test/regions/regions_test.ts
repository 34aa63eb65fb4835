import assert from "node:assert/strict";
import { intersection } from "polyclip-ts";
import { at, box, interval, polygon, Random, total, union } from "unbin";
import { cubature } from "../../lib/regions/cubature.ts";
import { designOf } from "../../lib/regions/design.ts";
import { overlapArea } from "../../lib/regions/rings.ts";
import { close, refuses, times } from "../support.ts";

const shape = (...rings) => polygon({ type: "Polygon", coordinates: rings });
const SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]];

Deno.test("a bad region is refused by name", () => {
  refuses(() => interval(5, 2), /interval\(5, 2\) is reversed/);
  refuses(() => interval(2, 2), /interval\(2, 2\) is empty/);
  refuses(() => interval(85, Infinity), /interval\(85, Infinity\) has an edge that is not a finite/);
  refuses(() => interval(NaN, 1), /NaN/);
  refuses(() => interval("0", "5"), /not a finite number/);
  refuses(() => box([0, 3], [1, 2]), /Axis 1 of box\(\[0,3\], \[1,2\]\) is reversed/);
  refuses(() => box([0, 0], [1]), /equal dimension/);
  refuses(() => at([1, NaN]), /\[1\] is NaN/);
  refuses(() => total([0, 1]), /not a region/);
  refuses(() => union([interval(0, 1), box([0, 0], [1, 1])]), /parts\[1\] has dimension 2/);
});

Deno.test("harmless faults of a polygon are mended and named", () => {
  assert.deepEqual(shape(SQUARE).repairs, []);
  assert.match(shape(SQUARE.slice(0, 4)).repairs[0], /open ring/);
  assert.match(shape([SQUARE[0], ...SQUARE]).repairs[0], /repeated vertex/);
  const pinched = shape([[0, 0], [2, 0], [1, 1], [3, 1], [2, 0], ...SQUARE.slice(1)]);
  assert.match(pinched.repairs[0], /touches itself/);
  assert.equal(pinched.volume, 15);
  assert.equal(shape(SQUARE.toReversed(), [[1, 1], [2, 1], [2, 2], [1, 1]]).volume, 15.5);
});

Deno.test("a polygon that encloses no clear area is refused", () => {
  refuses(() => shape([[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]), /bow-tie/);
  refuses(() => shape([[0, 0], [1, 1], [3, 3], [3, -1], [1, 1], [0, 2], [0, 0]]), /bow-tie/);
  refuses(() => shape(SQUARE, [[5, 5], [6, 5], [6, 6], [5, 5]]), /hole outside/);
  refuses(() => shape([[0, 0], [1, 1], [0, 0]]), /ring 0, has 2 distinct points/);
  refuses(() => shape([[0, 0], [1, 1], [2, 2], [0, 0]]), /no area/);
  refuses(() => polygon({ type: "Point", coordinates: [0, 0] }), /Polygon or MultiPolygon/);
});

Deno.test("overlaps of random stars agree with polygon clipping, far from the origin too", () => {
  const random = new Random(6);
  const star = () =>
    times(9, (i) => {
      const radius = random.uniform(0.3, 2), angle = 2 * Math.PI * (i + random.uniform()) / 9;
      return [4e5 + radius * Math.cos(angle), 4e5 + radius * Math.sin(angle)];
    });
  for (let trial = 0; trial < 15; trial++) {
    const a = star(), b = star(), clipped = polygon({ type: "MultiPolygon", coordinates: intersection([a], [b]) });
    close(overlapArea(shape(a).rings, shape(b).rings), clipped.volume, 1e-8);
  }
});

Deno.test("a polygon's cubature integrates polynomials exactly", () => {
  const { shapes } = designOf([total(shape([[0, 0], [1, 0], [0, 1], [0, 0]]))], "triangle");
  const mean = cubature(shapes, 0, 4).reduce((sum, { low: [x, y], share }) => sum + share * x ** 3 * y ** 2, 0);
  close(mean / 2, 6 * 2 / 5040, 1e-15); // a! b! / (a + b + 2)!
});

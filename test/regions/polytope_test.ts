import assert from "node:assert/strict";
import { box, eq, gp, interval, matern32, polygon, polytope, Random, total } from "unbin";
import { average } from "../../lib/math/statistics.ts";
import { simplexVolume, triangulate } from "../../lib/regions/polytope_simplex.ts";
import { contains } from "../../lib/regions/rings.ts";

function near(actual: number, expected: number, tolerance: number) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

/** The origin and the unit vectors. */
const corner = (d: number) =>
  Array.from({ length: d + 1 }, (_, i) => Array.from({ length: d }, (_, k) => +(k === i - 1)));

/** The unit cube as d! simplexes, one for each order of the axes (Kuhn's triangulation). */
function cube(d: number, path = [Array<number>(d).fill(0)]): number[][][] {
  const end = path.at(-1)!;
  return path.length > d ? [path] : end.flatMap((x, k) => x ? [] : cube(d, [...path, end.with(k, 1)]));
}

Deno.test("volumes are right in any dimension, order of vertices, units and position", () => {
  for (let d = 1, factorial = 1; d <= 6; factorial *= ++d) {
    near(polytope([corner(d)]).volume * factorial, 1, 1e-14);
    near(polytope([corner(d).reverse()]).volume * factorial, 1, 1e-14);
    near(polytope(cube(d)).volume, 1, 1e-13);
  }
  const stretched = cube(3).map((simplex) => simplex.map(([x, y, z]) => [1e-9 * x, 1e9 * (y + x), 4e5 + 2 * z]));
  near(polytope(stretched).volume, 2, 1e-9);
});

Deno.test("points in a simplex have the moments of a flat Dirichlet distribution", () => {
  for (const d of [1, 2, 5]) {
    const points = polytope([corner(d)]).points(20_000, { random: new Random(d) });
    const weights = points.map((x) => [...x, x.reduce((rest, value) => rest - value, 1)]);
    assert.ok(weights.every((w) => w.every((value) => value >= 0)));
    for (let i = 0; i <= d; i++) {
      // Four standard errors, or more.
      near(average(weights.map((w) => w[i])), 1 / (d + 1), 0.0085);
      near(average(weights.map((w) => w[i] ** 2)), 2 / ((d + 1) * (d + 2)), 0.0085);
    }
  }
});

Deno.test("each simplex gets its due number of points to within one, and on average exactly", () => {
  const shape = polytope([[[0], [0.3]], [[1], [8]], [[9], [11.7]]]), random = new Random(2);
  const counts = Array.from({ length: 2000 }, () => {
    const xs = shape.points(10, { random }).flat();
    assert.equal(xs.filter((x) => x >= 1 && x <= 8).length, 7);
    return xs.filter((x) => x <= 0.3).length;
  });
  near(average(counts), 0.3, 0.04);
});

Deno.test("a polytope is exact on a line and in the plane, and close in space", () => {
  const cases = [[interval(0, 1), 1e-12], [box([0, 0], [1, 1]), 1e-4], [box([0, 0, 0], [1, 1, 1]), 0.05]] as const;
  for (const [same, tolerance] of cases) {
    for (const kernel of [eq({ lengthscale: 0.7 }), matern32({ lengthscale: 0.7 })]) {
      const k = gp(kernel).covariance([total(polytope(cube(same.dimension))), total(same)]);
      near(k.get(0, 0) / k.get(1, 1), 1, tolerance);
      near(k.get(0, 1) / k.get(1, 1), 1, tolerance);
    }
  }
});

Deno.test("triangles tile ragged polygons with holes exactly", () => {
  const random = new Random(3);
  for (let trial = 0; trial < 50; trial++) {
    // Rounding makes vertical edges, and vertices above one another.
    const star = (n: number, low: number, high: number) =>
      Array.from({ length: n }, (_, i) => {
        const radius = random.uniform(low, high), angle = 2 * Math.PI * i / n;
        return [Math.round(radius * Math.cos(angle)) + 4e5, Math.round(radius * Math.sin(angle))];
      });
    const shape = polygon({ type: "Polygon", coordinates: [star(8 + trial, 20, 40), star(6, 4, 10)] });
    const triangles = triangulate(shape.rings);
    near(triangles.reduce((area, triangle) => area + simplexVolume(triangle), 0) / shape.volume, 1, 1e-10);
    assert.ok(polytope(triangles).points(50, { random }).every(([x, y]) => contains(shape.rings, x, y)));
  }
});

Deno.test("flat simplexes are dropped, and malformed ones are refused by position", () => {
  const flat = [[0, 0], [1, 1], [2, 2]];
  assert.equal(polytope([flat, corner(2)]).simplexes.length, 1);
  const cases: [unknown, RegExp][] = [
    [[], /array of simplexes/],
    [corner(2), /simplexes\[0\].*an array of vertices/],
    [[corner(2), corner(3)], /simplexes\[1\].*3 vertices of 2 coordinates/],
    [[[[0, 0], [1, NaN], [0, 1]]], /simplexes\[0\]\[1\]\[1\] is NaN/],
    [[flat], /no volume/],
    [[corner(21)], /limits/],
  ];
  for (const [input, message] of cases) assert.throws(() => polytope(input as never), { name: "InputError", message });
});

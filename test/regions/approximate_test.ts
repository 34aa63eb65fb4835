import assert from "node:assert/strict";
import {
  approximate,
  at,
  box,
  eq,
  gp,
  interval,
  matern32,
  modelFromJSON,
  polygon,
  polytope,
  Random,
  total,
  union,
} from "unbin";
import { contract, covariance } from "../../lib/kernels/covariance.ts";
import { Matrix } from "../../lib/linalg/mod.ts";
import { average, dot, sum } from "../../lib/math/statistics.ts";
import { designOf } from "../../lib/regions/design.ts";
import { overlapArea, rectangle } from "../../lib/regions/rings.ts";

const METHODS = ["points", "poisson-disc", "boxes"] as const;
const outline = (...coordinates: number[][][]) => polygon({ type: "Polygon", coordinates });
const holed = outline([[0, 0], [4, 1], [5, 4], [2, 3], [0, 5]], [[1, 1], [2, 1.5], [1, 2.5]]);
const wedge = outline([[6, 0], [8, 0], [6, 3]]);
const tetrahedron = polytope([[[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]]]);

function near(actual: number, expected: number, tolerance: number) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

Deno.test("every method keeps the volume, and nears the exact covariances as the count grows", () => {
  const regions = [holed, union([wedge, box([5, 5], [6, 7])])], prior = gp(eq({ lengthscale: 1.5 }));
  const exact = prior.covariance(regions.map(total)).data, random = new Random(1);
  for (const method of METHODS) {
    const [few, many] = [8, 128].map((count) =>
      average(Array.from({ length: 4 }, () => {
        const standIns = regions.map((region) => approximate(region, { method, count, random }));
        standIns.forEach(({ volume, parts, shares }, i) => {
          assert.deepEqual([volume, parts.length], [regions[i].volume, count]);
          near(sum(shares), 1, 1e-12);
        });
        return average(prior.covariance(standIns.map(total)).data.map((value, p) => Math.abs(value - exact[p])));
      }))
    );
    assert.ok(many < few / 3 && many < 0.02 * exact[0], `${method}: ${few}, ${many} of ${exact[0]}`);
  }
});

Deno.test("points give an unbiased covariance, even with fewer points than parts", () => {
  const region = union([holed, wedge, box([0, 6], [1, 7])]), prior = gp(eq({ lengthscale: 2 })), random = new Random(2);
  const draws = Array.from({ length: 2000 }, () => total(approximate(region, { count: 2, random })));
  near(
    average(prior.covariance([at([1, 5])], draws).data) / prior.covariance([at([1, 5])], [total(region)]).get(0, 0),
    1,
    0.05,
  );
});

Deno.test("Poisson-disc points keep further apart than uniform ones", () => {
  const gap = (method: "points" | "poisson-disc") => {
    const points = approximate(holed, { method, count: 100 }).parts.map(({ low }) => low);
    return average(
      points.map((p) => Math.min(...points.map((q) => p === q ? 9 : Math.hypot(p[0] - q[0], p[1] - q[1])))),
    );
  };
  assert.ok(gap("poisson-disc") > 1.4 * gap("points"));
});

Deno.test("boxes are disjoint, avoid the hole and fill most of the polygon", () => {
  const rings = approximate(holed, { method: "boxes", count: 40 }).parts.map(({ low, high }) => rectangle(low, high));
  const all = rings.flat(), inside = overlapArea(all, holed.rings);
  const area = sum(rings.map((ring) => overlapArea(ring, ring)));
  near(overlapArea(all, all), area, 1e-9);
  assert.ok(inside > 0.995 * area && inside > 0.88 * holed.volume, `${inside} of ${area} and ${holed.volume}`);
});

Deno.test("the first box is near the largest that fits: d!/dᵈ of a right simplex", () => {
  near(approximate(wedge, { method: "boxes", count: 1 }).parts[0].volume / wedge.volume, 1 / 2, 0.04);
  near(approximate(tetrahedron, { method: "boxes", count: 1 }).parts[0].volume / tetrahedron.volume, 2 / 9, 0.04);
});

Deno.test("each part's boxes carry that part's volume, and a box stands for itself", () => {
  const { parts, shares, volume } = approximate(union([holed, wedge]), { method: "boxes", count: 5 });
  near(volume * sum(shares.filter((_, p) => parts[p].low[0] >= 6)), wedge.volume, 1e-12);
  for (const region of [box([0, 1, 2], [0.1, 3, 5]), interval(2, 3), polytope([[[3], [2]]])]) {
    const { parts } = approximate(region, { method: "boxes" });
    assert.deepEqual(parts.map(({ low, high }) => [low, high]), [[region.low, region.high]]);
  }
});

Deno.test("a sliver that misses every cell's centre still gets boxes along it", () => {
  // It is bent, since a straight one would run along its bounding box's diagonal, through the centres.
  const sliver = outline([[0, 0], [0.3, 1], [1, 0.1], [0.3, 1 - 1e-7]]), prior = gp(eq());
  const standIn = approximate(sliver, { method: "boxes", count: 200 });
  near(prior.covariance([total(standIn)]).get(0, 0) / prior.covariance([total(sliver)]).get(0, 0), 1, 0.05);
});

const families = [
  ...METHODS.flatMap((method) =>
    [[holed, wedge], [tetrahedron, box([1, 1, 1], [2, 2, 3])]].map((regions) =>
      regions.map((region) => approximate(region, { method, count: 6 }))
    )
  ),
  [polytope([[[0], [1]], [[4], [2]]]), interval(1, 3)],
  [polytope([[[0, 0], [0, 2], [1, 0]], [[0, 2], [1, 0], [2, 2]]]), wedge],
  [tetrahedron, box([1, 1, 1], [2, 2, 3])],
];

Deno.test("gradients through every approximation and polytope agree with finite differences", () => {
  const weights = new Matrix(2, 2, Float64Array.of(1, -0.7, -0.7, 2));
  for (const regions of families) {
    const design = designOf(regions.map(total), "regions"),
      lengthscale = [1.3, 2.9, 1.7].slice(0, regions[0].dimension);
    for (const kernel of [eq({ variance: 2, lengthscale }), matern32({ lengthscale: 2.6 })]) {
      contract(kernel, design, design, weights).forEach((slope, k) => {
        const [down, up] = [-1e-3, 1e-3].map((step) => {
          const moved = kernel.with(kernel.parameters.map(({ value }, j) => j === k ? value * Math.exp(step) : value));
          return dot(covariance(moved, design).data, weights.data);
        });
        near(slope / ((up - down) / 2e-3), 1, 1e-3);
      });
    }
  }
});

Deno.test("a saved model of approximations or polytopes predicts as it did", () => {
  for (const regions of families) {
    const posterior = gp(eq({ lengthscale: 2 })).condition(regions.map(total), [5, 2], { noise: 0.1 });
    const [before, after] = [posterior, modelFromJSON(JSON.stringify(posterior))].map((p) =>
      p.predict([at(regions[0].low)])
    );
    near(after.mean[0], before.mean[0], 1e-10);
    near(after.variance[0], before.variance[0], 1e-10);
  }
});

Deno.test("bad options are refused with the remedy", () => {
  const cases: [() => unknown, RegExp][] = [
    [() => approximate(total(wedge) as never), /not a region/],
    [() => approximate(wedge, { method: "rectangles" as never }), /points, poisson-disc, boxes/],
    [() => approximate(wedge, { count: 0 }), /at least 1/],
    [() => approximate(wedge, { method: "boxes", count: 1001 }), /limit for "boxes" is 1000/],
    [() => approximate(box(Array(7).fill(0), Array(7).fill(1)), { method: "boxes" }), /at most 6/],
  ];
  for (const [work, message] of cases) assert.throws(work, { name: "InputError", message });
});

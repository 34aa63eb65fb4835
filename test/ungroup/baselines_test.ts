import assert from "node:assert/strict";
import { InputError } from "../../lib/base/errors.ts";
import { fit, gp } from "../../lib/gp/mod.ts";
import { eq } from "../../lib/kernels/mod.ts";
import { Random } from "../../lib/math/random.ts";
import { sum } from "../../lib/math/statistics.ts";
import { at, box, interval, mean, polygon, total, union } from "../../lib/regions/mod.ts";
import { binHeights, fitCentroids } from "../../lib/ungroup/baselines.ts";

function close(actual, expected, tolerance = 1e-10) {
  assert.equal(actual.length, expected.length);
  expected.forEach((value, i) => assert.ok(Math.abs(actual[i] - value) < tolerance, `${actual} is not ${expected}`));
}

const triangle = (...corners) => polygon({ type: "Polygon", coordinates: [[...corners, corners[0]]] });

Deno.test("bin heights answer points, totals and means, from totals and means", () => {
  const flat = binHeights([total(interval(0, 10)), mean(interval(10, 30))], [40, 6]);
  close(flat.predictMean([at(0), at(10), at(30), total(interval(5, 15)), mean(interval(5, 25))]), [4, 6, 6, 50, 5.5]);
  assert.deepEqual(flat.records().map(({ height }) => height), [4, 6]);
});

Deno.test("bin heights average where bins overlap, and take the nearest in a gap", () => {
  const flat = binHeights([total(interval(0, 4)), total(interval(2, 4)), total(interval(10, 11))], [4, 6, 9]);
  close(flat.predictMean([at(1), at(3), at(5), at(7), at(-9), total(interval(8, 10))]), [1, 2, 2, 13 / 3, 1, 18]);
  close(flat.predictMean([total(interval(9, 12))]), [27]);
});

Deno.test("with points alone for data, bin heights are nearest neighbours in any units", () => {
  for (const unit of [1, 1e6]) {
    const flat = binHeights([at([0, 0]), at([1, unit])], [3, 5]);
    close(flat.predictMean([at([0.1, 0.6 * unit]), at([1, unit]), mean(box([-1, -1], [2, 2 * unit]))]), [3, 5, 4]);
  }
});

Deno.test("bin heights follow the outlines of polygons and unions", () => {
  const below = triangle([0, 0], [2, 0], [0, 2]), above = triangle([2, 0], [2, 2], [0, 2]);
  const islands = union([box([3, 0], [4, 1]), box([-2, 0], [-1, 1])]);
  const flat = binHeights([total(below), total(above), total(islands)], [2, 10, 14]);
  close(flat.predictMean([at([0.5, 1]), at([1.5, 1]), at([-1.5, 0.5])]), [1, 5, 7]);
  close(flat.predictMean([total(box([1, 0], [2, 1])), total(above), mean(islands)]), [3, 10, 7]);
});

Deno.test("bin heights keep the grand total when one grid is recut into another", () => {
  const random = new Random(1), cuts = () => [0, ...[0, 1, 2].map(() => random.uniform()).sort((a, b) => a - b), 1];
  const grid = () => {
    const [x, y] = [cuts(), cuts()];
    return x.slice(1).flatMap((u, i) => y.slice(1).map((v, j) => total(box([x[i], y[j]], [u, v]))));
  };
  for (let trial = 0; trial < 20; trial++) {
    const bins = grid(), values = random.normals(bins.length), flat = binHeights(bins, values);
    close(flat.predictMean(bins), values, 1e-9);
    close([sum(flat.predictMean(grid()))], [sum(values)], 1e-9);
  }
});

Deno.test("the centroid method gives the closed form for one bin, in the units of each question", async () => {
  const prior = gp(eq({ variance: 3, lengthscale: 2 })), fixed = ["variance", "lengthscale"];
  const curve = await fitCentroids(prior, [total(interval(0, 4))], [20], { noise: 16, fixed });
  // The height 5 is seen at 2 with noise 1, and every question is centred on 4.
  const k = 3 * Math.exp(-0.5), height = k / 4 * 5, spread = 3 - k * k / 4;
  const questions = [at(4), mean(interval(1, 7)), total(interval(1, 7))];
  const answer = curve.predict(questions, { noise: [0, 0, 2] });
  close(answer.mean, [height, height, 6 * height]);
  close(answer.variance, [spread, spread, 36 * spread + 2]);
  close(curve.predictMean(questions), answer.mean);
});

Deno.test("the centroids of polygons and unions are their centres of mass", async () => {
  const regions = [triangle([0, 0], [3, 0], [0, 6]), union([box([0, 0], [1, 1]), box([4, 0], [7, 1])])];
  const { posterior } = await fitCentroids(gp(eq()), regions.map((region) => mean(region)), [1, 2]);
  close(posterior.data.measurements.flatMap(({ region }) => region.low), [1, 2, 4.25, 0.5]);
});

Deno.test("on narrow bins the centroid method agrees with fit, learned noise included", async () => {
  const random = new Random(2), width = 1e-4, x = Array.from({ length: 20 }, (_, i) => i / 2);
  const bins = x.map((from) => total(interval(from, from + width)));
  const values = x.map((from) => width * random.normal(Math.sin(from), 0.2)), questions = [at(1.2), at(7.7)];
  const [exact, centroid] = [await fit(gp(eq()), bins, values), await fitCentroids(gp(eq()), bins, values)];
  close(centroid.predict(questions).upper, exact.predict(questions).upper, 1e-4);
});

Deno.test("the baselines name what is wrong with their input", async () => {
  const refusal = (message) => (error) => error instanceof InputError && message.test(error.message);
  const bins = [total(interval(0, 1)), total(interval(1, 2))], many = Array(30_000).fill(bins[0]);
  assert.throws(() => binHeights(bins, [1]), refusal(/2 measurements but 1 values/));
  assert.throws(() => binHeights(bins, [1, 2]).predictMean([at([0, 0])]), refusal(/has dimension 2/));
  assert.throws(() => binHeights(many, many.map(() => 1)).predictMean(many), refusal(/over the limit/));
  await assert.rejects(fitCentroids(gp(eq()), bins, [1, NaN]), refusal(/values\[1\] is NaN/));
  await assert.rejects(fitCentroids(gp(eq()), bins, [1, 2], { nois: 1 }), refusal(/fitCentroids has no option/));
});

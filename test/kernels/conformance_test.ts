// What must hold for every kernel with every kind of measurement.
import assert from "node:assert/strict";
import { EigenvalueDecomposition, Matrix as Oracle } from "ml-matrix";
import * as u from "unbin";
import { contract, covariance } from "../../lib/kernels/covariance.ts";
import { kernelFromJSON } from "../../lib/kernels/restore.ts";
import { dot } from "../../lib/math/statistics.ts";
import { designOf } from "../../lib/regions/design.ts";
import { close, times } from "../support.ts";

const { at, box, interval, mean, total } = u;
const shape = (...ring) => u.polygon({ type: "Polygon", coordinates: [[...ring, ring[0]]] });
const cauchy = (x, y, p) => 1 / (1 + x.reduce((sum, v, k) => sum + (v - y[k]) ** 2, 0) / p.lengthscale ** 2);

// Each list starts with a whole and its two parts.
const DESIGNS = {
  "a line": [
    interval(0, 3),
    interval(0, 1),
    interval(1, 3),
    interval(0.5, 0.501),
    u.union([interval(-2, -1), interval(2, 4)]),
  ],
  "boxes": [box([0, 0], [2, 1]), box([0, 0], [0.5, 1]), box([0.5, 0], [2, 1]), box([1, 0.5], [1.001, 2])],
  "polygons": [
    box([0, 0], [2, 1]),
    shape([0, 0], [2, 0], [2, 1]),
    shape([0, 0], [2, 1], [0, 1]),
    shape([1, 0], [3, 1], [1.5, 1], [1, 2]),
  ],
};

function kernels(dimension) {
  const stationary = [u.eq, u.matern12, u.matern32, u.matern52];
  return [
    ...stationary.map((make) => make({ variance: 2, lengthscale: 1.3 })),
    u.periodic({ variance: 2, lengthscale: 1.4, period: 6 }),
    u.linear({ variance: 2, origin: -1 }),
    u.constant({ variance: 2 }),
    u.white({ variance: 2 }),
    u.kernelSum([u.eq(), u.linear(), u.eq({ lengthscale: 3 })]).scaled(0.5),
    u.customKernel(cauchy, { parameters: { lengthscale: 4 } }),
    ...dimension === 1 ? [] : [
      u.eq({ lengthscale: [0.8, 2] }),
      u.matern32({ lengthscale: [0.8, 2] }),
      u.kernelProduct([u.eq({ variance: 2 }), u.periodic({ period: 7, variance: 3 })]),
    ],
  ];
}

for (const [where, regions] of Object.entries(DESIGNS)) {
  const { dimension } = regions[0], points = [0.7, 1.9].map((x) => at(Array(dimension).fill(x)));
  const measurements = [...regions.map(total), mean(regions[0]), ...points], n = measurements.length;
  for (const kernel of kernels(dimension)) {
    Deno.test(`${kernel.name} (${kernel.parameters.length} parameters) conforms on ${where}`, () => {
      const prior = u.gp(kernel), k = prior.covariance(measurements), design = designOf(measurements, "measurements");
      const tolerance = Math.max(...k.data) * (where === "polygons" && /matern/.test(kernel.name) ? 1e-4 : 1e-7);
      close(prior.covariance(measurements, [...measurements]).data, k.data, tolerance, "symmetry");
      close(prior.predict(measurements).variance, k.diagonal(), tolerance, "variances");
      assert.ok(Math.min(...new EigenvalueDecomposition(new Oracle(k.to2DArray())).realEigenvalues) > -tolerance);
      close(k.row(1).map((v, j) => v + k.get(2, j)), k.row(0), tolerance, "additivity");
      close(k.row(regions.length).map((v) => v * regions[0].volume), k.row(0), tolerance, "mean against total");
      const restored = kernelFromJSON(JSON.parse(JSON.stringify(kernel)), { custom: cauchy });
      assert.deepEqual(restored.toJSON(), kernel.toJSON());

      const weights = u.Matrix.of(n, n, (i, j) => Math.cos(i * j + i + j)),
        values = kernel.parameters.map(({ value }) => value);
      const moved = (p, step) =>
        dot(weights.data, covariance(kernel.with(values.with(p, values[p] * Math.exp(step))), design).data);
      const differences = values.map((_, p) => (moved(p, 1e-4) - moved(p, -1e-4)) / 2e-4);
      close(contract(kernel, design, design, weights), differences, 30 * tolerance, "gradient");
    });
  }
}

Deno.test("a large matrix made on all cores, from a grid's shared edges, equals its entries made one by one", {
  sanitizeOps: false,
  sanitizeResources: false,
}, () => {
  const cells = times(400, (i) => total(box([i % 20, Math.floor(i / 20)], [i % 20 + 1, Math.floor(i / 20) + 1])));
  const prior = u.gp(u.eq({ lengthscale: [3, 40] })), whole = prior.covariance(cells), random = new u.Random(8);
  for (let trial = 0; trial < 200; trial++) {
    const i = random.integer(400), j = random.integer(400);
    close(whole.get(i, j), prior.covariance([cells[i]], [cells[j]]).get(0, 0), 1e-12);
  }
});

import assert from "node:assert/strict";
import { at, fit, gp, interval, Matrix, mean, modelFromJSON, periodicGaussian, Random } from "unbin";
import { contract, covariance } from "../../lib/kernels/covariance.ts";
import { dot, sum } from "../../lib/math/statistics.ts";
import { designOf } from "../../lib/regions/design.ts";
import { close, refuses, simpson, times } from "../support.ts";

/** Equation 2.2 of Shi and Yu, summed far past convergence. */
const defined = (turns, omega) =>
  2 * sum(times(Math.ceil(15 / omega), (h) => Math.exp(-((h * omega) ** 2) / 2) * Math.cos(2 * Math.PI * h * turns)));

Deno.test("both forms of the periodic Gaussian kernel equal its definition", () => {
  const x = [0, 0.01, 1.5, 2.9, -7.7, 301.2];
  for (const omega of [0.01, 0.2, 0.34, 0.36, 1, 1.7, 1.8, 2.9, 20]) {
    const k = gp(periodicGaussian({ variance: 2, omega, period: 3 })).covariance([at(0)], x.map((u) => at(u)));
    close(k.data, x.map((u) => 2 * defined(u / 3 % 1, omega)), 1e-12 * k.data[0], `omega ${omega}`);
  }
});

Deno.test("it multiplies across axes, and its mean over an interval is its integral", () => {
  const prior = gp(periodicGaussian({ omega: 0.6 }));
  close(prior.covariance([at([0, 0])], [at([0.1, 0.8])]).data, defined(0.1, 0.6) * defined(0.8, 0.6), 1e-12);
  const integral = simpson((u) => defined(u - 0.3, 0.6), 0.1, 2.5, 600);
  close(prior.covariance([at(0.3)], [mean(interval(0.1, 2.5))]).data, integral / 2.4, 1e-8);
});

Deno.test("the gradients of both forms equal finite differences", () => {
  const points = [[0, 1], [0.3, 5], [7.1, -2], [2.2, 2.3]].map((x) => at(x));
  const weights = Matrix.of(4, 4, (i, j) => Math.cos(i * j + i + j)), design = designOf(points, "points");
  for (const omega of [0.3, 1.2, 2.5]) {
    const values = [2, omega, 1.7], kernel = periodicGaussian().with(values);
    const moved = (p, step) =>
      dot(weights.data, covariance(kernel.with(values.with(p, values[p] * Math.exp(step))), design).data);
    close(
      contract(kernel, design, design, weights),
      values.map((_, p) => (moved(p, 1e-6) - moved(p, -1e-6)) / 2e-6),
      1e-5,
    );
  }
});

Deno.test("a fitted model carries a cycle forward, and survives saving", async () => {
  const random = new Random(1), truth = (x) => 5 / (2 - Math.sin(2 * Math.PI * x / 24));
  const x = times(60, () => random.uniform(0, 72)), y = x.map((u) => truth(u) + random.normal(0, 0.05));
  const model = await fit(gp(periodicGaussian({ period: 24 })), x.map((u) => at(u)), y, { fixed: ["period"] });
  const later = [246, 255], questions = later.map((u) => at(u));
  close(model.predictMean(questions), later.map(truth), 0.1);
  const restored = modelFromJSON(JSON.stringify(model));
  assert.equal(restored.kernel.name, "periodicGaussian");
  close(restored.predictMean(questions), model.predictMean(questions), 1e-9);
});

Deno.test("a bell too narrow for the series serves for points, and is refused for regions", () => {
  const prior = gp(periodicGaussian({ omega: 1e-5 }));
  close(prior.covariance([at(0)], [at(0.5), at(1)]).data, [1, 1 + Math.sqrt(2 * Math.PI) * 1e5], 1e-6);
  refuses(() => prior.covariance([mean(interval(0, 1))]), /at least 0.001/);
  refuses(() => periodicGaussian({ lengthscale: 1 }), /no option "lengthscale"/);
});

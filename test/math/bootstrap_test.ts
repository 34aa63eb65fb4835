import assert from "node:assert/strict";
import { InputError } from "../../lib/base/errors.ts";
import { bootstrap, meanAbsolute, rootMeanSquare } from "../../lib/math/bootstrap.ts";
import { Random } from "../../lib/math/random.ts";
import { average, variance } from "../../lib/math/statistics.ts";

Deno.test("the scores of errors follow their definitions", () => {
  assert.equal(rootMeanSquare([1, -7]), 5);
  assert.equal(meanAbsolute(Int32Array.of(1, -7)), 4);
});

Deno.test("the interval of a share has the binomial distribution's quantiles", () => {
  // For 10 tosses of a fair coin, P(X ≤ 1) = 0.011, P(X ≤ 2) = 0.055, P(X ≤ 3) = 0.172 and P(X ≤ 4) = 0.377.
  const tosses = [0, 0, 0, 0, 0, 1, 1, 1, 1, 1];
  assert.deepEqual(bootstrap(tosses, average).records(), [{ estimate: 0.5, lower: 0.2, upper: 0.8 }]);
  assert.deepEqual(bootstrap(tosses, average, { level: 0.5 }).records(), [{ estimate: 0.5, lower: 0.4, upper: 0.6 }]);
});

Deno.test("the margin of a mean of many items is 1.96 standard errors", () => {
  const items = new Random(1).normals(400), { margin } = bootstrap(items, average, { resamples: 4000 });
  assert.ok(Math.abs(margin / (1.96 * Math.sqrt(variance(items) / 400)) - 1) < 0.05);
});

Deno.test("intervals for an RMSE hold the true one about as often as they claim", () => {
  const random = new Random(2), trials = 300;
  let held = 0;
  for (let trial = 0; trial < trials; trial++) {
    const { lower, upper } = bootstrap(random.normals(100), rootMeanSquare, { resamples: 200, level: 0.8, random });
    if (lower < 1 && 1 < upper) held++;
  }
  assert.ok(Math.abs(held / trials - 0.8) < 3 * Math.sqrt(0.8 * 0.2 / trials), `${held} of ${trials}`);
});

Deno.test("pairs are resampled together, and the items are left as they were", () => {
  const pairs = Array.from(new Random(3).normals(30), (error) => [error, 2 * error]), before = structuredClone(pairs);
  const ratio = bootstrap(pairs, (s) => meanAbsolute(s.map((p) => p[1])) / meanAbsolute(s.map((p) => p[0])));
  assert.deepEqual([ratio.lower, ratio.upper], [2, 2]);
  assert.deepEqual(pairs, before);
});

Deno.test("bootstrap refuses what it cannot score", () => {
  const refuses = (call, message) => assert.throws(call, (e) => e instanceof InputError && message.test(e.message));
  refuses(() => bootstrap([1], average), /two or more/);
  refuses(() => bootstrap([1, NaN], average), /score of the items is NaN/);
  refuses(() => bootstrap([1, 2], (s) => 1 / variance(s)), /score of a resample/);
  refuses(() => bootstrap([1, 2], "rmse"), /Give a function/);
  refuses(() => bootstrap([1, 2], average, { resamples: 100, level: 0.99 }), /at least 200/);
  refuses(() => bootstrap([1, 2], average, { resamples: 2e9 }), /over the limit/);
  refuses(() => bootstrap([1, 2], average, { samples: 10 }), /no option "samples"/);
});

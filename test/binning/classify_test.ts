import assert from "node:assert/strict";
import { Matrix as Oracle, solve } from "ml-matrix";
import { baggedClassifier, bin, classifier, eq, labelledBins, labelledClusters, linear, Random } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { close, fixture, refuses, rejects, times } from "../support.ts";

/** Simulated rows whose label is whether they lie outside the unit circle, with one in ten flipped. */
function ring(count, seed) {
  const random = new Random(seed), x = [random.normals(count), random.normals(count)];
  return { x, y: x[0].map((u, i) => Number(Math.hypot(u, x[1][i]) > 1 !== random.uniform() < 0.1)) };
}

for (
  const { name, cost, gamma, x, y, weights, probes, scores, supportVectors } of JSON.parse(fixture("libsvm.json")).cases
) {
  Deno.test(`the SVM gives LIBSVM's decision values on ${name}`, async () => {
    const kernel = eq({ lengthscale: Math.sqrt(0.5 / gamma) });
    const model = await classifier({ x, y, weights }, { kernel, lambda: 0.5 / cost, tolerance: 1e-8 });
    // LIBSVM keeps the kernel in float32, and C multiplies that rounding.
    close(model.score(probes), scores, 2e-5 * Math.max(1, cost));
    if (supportVectors) assert.equal(model.supportVectors, supportVectors);
  });
}

Deno.test("a linear SVM on separable points finds the widest margin", async () => {
  const model = await classifier({ x: [-3, 1, 5, 9], y: [false, false, true, true] }, {
    kernel: linear(),
    lambda: 1e-4,
  });
  close(model.score([1, 3, 5, 7]), [-1, 0, 1, 2], 1e-6);
  assert.equal(model.supportVectors, 2);
});

Deno.test("the squared loss solves (K + λ/W) c = y, about either mean", async () => {
  const random = new Random(2), x = random.normals(15), y = x.map(() => random.uniform());
  const weights = x.map(() => 1 + random.integer(20)), k = (s, t) => Math.exp(-((s - t) ** 2) / 2);
  const system = new Oracle(times(15, (i) => times(15, (j) => k(x[i], x[j]) + (i === j ? 0.3 / weights[i] : 0))));
  for (const mean of [0, undefined]) {
    const level = mean ?? 0.5, c = solve(system, Oracle.columnVector([...y].map((v) => v - level))).to1DArray();
    const model = await classifier({ x, y, weights }, { loss: "squared", kernel: eq(), lambda: 0.3, mean });
    close(model.score([0.2, 9]), [0.2, 9].map((s) => level - 0.5 + sum(c.map((v, j) => v * k(s, x[j])))), 1e-10);
  }
});

Deno.test("training on weighted fuzzy bins is training on the rows moved to their centres", async () => {
  const rows = ring(300, 3), bins = bin(rows, { bins: 4, spacing: "quantile" }), probes = ring(20, 4).x;
  const moved = [0, 1].map((k) => rows.y.map((_, i) => bins.centres[bins.indexOf([rows.x[0][i], rows.x[1][i]])][k]));
  for (const loss of [{ loss: "squared" }, { tolerance: 1e-9 }]) {
    const options = { ...loss, kernel: eq(), lambda: 2 };
    const expected = (await classifier({ x: moved, y: rows.y }, options)).score(probes);
    for (const data of [bins, labelledBins(bins), labelledBins(rows, { bins: 4 })]) {
      close((await classifier(data, options)).score(probes), expected, 1e-6);
    }
  }
});

Deno.test("quantile bins have the mean of their rows as centre, and their share, majority and count", () => {
  const groups = labelledBins({ x: [1, 2, 3, 6, 10, 20, 30, 100], y: [0, 1, 1, 0, 1, 1, 0, 1] }, { bins: 2 });
  assert.deepEqual(groups.tabulate().columns, ["x", "fuzzy", "majority", "weight"]);
  close(groups.tabulate().rows.flat(), [3, 0.5, 0, 4, 40, 0.75, 1, 4], 1e-12);
});

Deno.test("bins and clusters keep the number of rows, of ones, and the mean position, in any dimension", async () => {
  for (let dimension = 1; dimension <= 5; dimension++) {
    const random = new Random(dimension), x = times(dimension, () => random.normals(400).map(Math.exp));
    const rows = { x, y: x[0].map(() => random.integer(2)) };
    for (const groups of [labelledBins(rows, { bins: 3 }), await labelledClusters(rows, { clusters: 9, random })]) {
      const totals = [groups.y, ...groups.x].map((values) => sum(values.map((v, j) => v * groups.weights[j])));
      close([sum(groups.weights), ...totals], [400, sum(rows.y), ...x.map(sum)], 1e-9);
    }
  }
});

Deno.test("k-means finds clumps whatever the units, and never more clusters than distinct rows", async () => {
  const x = [times(60, (i) => 1e6 * (i % 2) + i), times(60, (i) => 1e-3 * (i % 3 === 0))];
  const clumps = await labelledClusters({ x, y: times(60, (i) => i % 2) }, { clusters: 4 });
  assert.deepEqual([...clumps.weights].sort(), [10, 10, 20, 20]);
  assert.equal((await labelledClusters({ x: [1, 1, 1, 2], y: [0, 0, 1, 1] }, { clusters: 3 })).length, 2);
});

Deno.test("majority labels without weights train as plain rows at the centres", async () => {
  const groups = labelledBins(ring(500, 5), { bins: 5 }), probes = ring(10, 6).x;
  const model = await classifier(groups, { labels: "majority", weighted: false });
  close(model.score(probes), (await classifier({ x: groups.x, y: groups.majority })).score(probes), 1e-12);
});

Deno.test("the defaults come near the best possible accuracy, and do not depend on units", async () => {
  const rows = ring(20_000, 7), test = ring(2000, 8);
  const stretched = ({ x, y }) => ({ x: [x[0].map((u) => 1e4 * u + 5e6), x[1]], y });
  for (const loss of ["hinge", "squared"]) {
    const accuracy = (await classifier(labelledBins(rows, { bins: 20 }), { loss })).accuracy(test);
    close(accuracy, 0.9, 0.03, loss);
    const other = await classifier(labelledBins(stretched(rows), { bins: 20 }), { loss });
    close(other.accuracy(stretched(test)), accuracy, 0.002);
  }
});

Deno.test("bagging is the vote of its members, beats their average, and follows its seed", async () => {
  const rows = ring(2000, 9), test = ring(1000, 10), options = { size: 40, count: 15, lambda: 0.02 };
  const bag = await baggedClassifier(rows, options), votes = bag.members.map((member) => member.predict(test.x));
  close(bag.predict(test.x), test.y.map((_, i) => Number(sum(votes.map((labels) => labels[i])) > 7)), 0);
  assert.ok(bag.accuracy(test) > average(bag.members.map((member) => member.accuracy(test))) + 0.02);
  assert.equal(bag.supportVectors, sum(bag.members.map((member) => member.supportVectors)));
  assert.deepEqual((await baggedClassifier(rows, options)).score(test.x), bag.score(test.x));
  const reseeded = await baggedClassifier(rows, { ...options, random: new Random(1) });
  assert.notDeepEqual(reseeded.score(test.x), bag.score(test.x));
});

Deno.test("rows of no weight are ignored, and one class gives that class with a warning", async () => {
  for (const label of [0, 1]) {
    const model = await classifier({ x: [1, 2, 3], y: [label, 1 - label, label], weights: [1, 0, 1] });
    close(model.predict([2, 50]), [label, label], 0);
    assert.match(model.warnings[0], /Every training label/);
  }
});

Deno.test("training can be cancelled", async () => {
  const stop = new AbortController(), work = { signal: stop.signal, onProgress: () => stop.abort() };
  await assert.rejects(classifier(ring(800, 11), work), { name: "AbortError" });
  await assert.rejects(baggedClassifier(ring(50, 11), work), { name: "AbortError" });
  await assert.rejects(labelledClusters(ring(50, 11), { clusters: 3, ...work }), { name: "AbortError" });
});

Deno.test("bad training data and options are refused with a remedy", async () => {
  const rows = { x: [1, 2, 3], y: [0, 1, 1] };
  await rejects(classifier({ ...rows, y: [1, -1, 1] }), /y\[1\] is -1. Label one class 0/);
  await rejects(classifier(bin({ ...rows, y: [5, 6, 7] }, { bins: 2 })), /mean label of bin/);
  await rejects(classifier(bin({ x: rows.x }, { bins: 2 })), /only count rows/);
  await rejects(classifier({ ...rows, x: [[1, 2], [3, 4], [5, 6]] }), /one array per axis/);
  await rejects(classifier({ ...rows, x: [1, NaN, 3] }), /x\[1\] is NaN/);
  await rejects(classifier({ ...rows, weights: [0, 0, 0] }), /Every weight is zero/);
  await rejects(classifier(null), /Give \{ x, y \}/);
  await rejects(classifier(rows, { C: 1 }), /no option "C"/);
  await rejects(classifier(rows, { mean: 0 }), /hinge loss has no `mean`/);
  await rejects(classifier(ring(6001, 1), { loss: "squared" }), /labelledBins/);
  await rejects(baggedClassifier(rows, { size: 4 }), /only 3 rows/);
  refuses(() => labelledBins({ ...rows, weights: [1, 2, 3] }), /have weights/);
  const model = await classifier(rows);
  refuses(() => model.predict([[1], [2]]), /2 axes, and the classifier has 1/);
});

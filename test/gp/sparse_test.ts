import assert from "node:assert/strict";
import { at, box, constant, fit, gp, kernelSum, matern12, matern32, poisson, Random, total, white } from "unbin";
import { dissect } from "../../lib/linalg/dissection.ts";
import { Cholesky, gram, Matrix } from "../../lib/linalg/mod.ts";
import { SparseCholesky } from "../../lib/linalg/sparse_cholesky.ts";
import { sumsOf } from "../../lib/linalg/sums.ts";
import { NearestPoints } from "../../lib/math/nearest.ts";
import { average } from "../../lib/math/statistics.ts";
import { close, times } from "../support.ts";

const scattered = (count, random) => times(2, () => Float64Array.from(times(count, () => random.uniform(0, 10))));

Deno.test("the tree finds the neighbours that a full search does", () => {
  const random = new Random(1);
  const [xs, ys] = scattered(300, random);
  const tree = new NearestPoints([xs, ys]);
  for (const before of [0, 3, 120, 300]) {
    const [x, y] = [random.uniform(-1, 11), random.uniform(-1, 11)];
    const distance = (j) => Math.hypot(xs[j] - x, ys[j] - y);
    assert.deepEqual(
      tree.find([x, y], 7, before),
      times(before, (j) => j).sort((a, b) => distance(a) - distance(b)).slice(0, 7),
    );
  }
});

Deno.test("the sparse factor is the dense one, at every size and with unknowns that are tied to all", () => {
  const random = new Random(2);
  for (const size of [1, 2, 50, 400]) {
    const places = scattered(size, random);
    const tree = new NearestPoints(places);
    const rows = times(
      2 * size,
      (i) => [...new Set([...tree.find(places.map((axis) => axis[i % size]), 4), size - 1])],
    );
    const weights = rows.map((row) => row.map(() => random.normal()));
    places[0][size - 1] = NaN;
    const sums = sumsOf(rows, weights);
    const fronts = dissect(sums, places);
    const sparse = new SparseCholesky(sums, fronts, size);
    const dense = Cholesky.of(gram(Matrix.of(rows.length, size, (i, j) => weights[i][rows[i].indexOf(j)] ?? 0), true));
    const b = random.normals(size);
    close(sparse.logDeterminant(), dense.logDeterminant(), 1e-8);
    close(sparse.solve(b), dense.solve(b), 1e-7);
    if (size === 400) assert.ok(fronts.every(({ own, border }) => own.length + border.length < 100));
  }
});

Deno.test("the sparse solver answers as the exact one does, also where sums overlap", () => {
  const random = new Random(3);
  const [xs, ys] = scattered(500, random);
  const points = times(500, (j) => at([xs[j], ys[j]])).concat([at([xs[0], ys[0]])]);
  const values = points.map(({ region: { low: [x, y] } }) => Math.sin(x) * Math.cos(y) + random.normal(0, 0.3));
  const kernel = kernelSum([
    matern32({ lengthscale: 2 }),
    matern12({ variance: 0.1, lengthscale: 1 }),
    constant(),
    white({ variance: 0.02 }),
  ]);
  const [exact, sparse] = ["dense", "sparse"].map((solver) =>
    gp(kernel, { solver }).condition(points, values, { noise: 0.09 })
  );
  assert.equal(sparse.report.solver, "sparse precision");
  const questions = points.slice(0, 40);
  const [wanted, found] = [exact, sparse].map((posterior) => posterior.predict(questions));
  close(found.mean.map((value, t) => (value - wanted.mean[t]) / wanted.sd[t]), Array(40).fill(0), 0.25);
  close(found.sd.map((value, t) => value / wanted.sd[t]), Array(40).fill(1), 0.08);
  close(sparse.logMarginalLikelihood, exact.logMarginalLikelihood, 3);
});

Deno.test("counts on a map get the same error and coverage from either solver", async () => {
  const random = new Random(4);
  const squares = (count, side) =>
    times(
      count * count,
      (k) =>
        total(
          box([k % count * side, Math.floor(k / count) * side], [
            (k % count + 1) * side,
            (Math.floor(k / count) + 1) * side,
          ]),
        ),
    );
  const fine = squares(30, 1);
  const truth = fine.map(({ region: { low: [x, y] } }) =>
    random.poisson(60 * Math.exp(Math.sin(x / 3) * Math.cos(y / 4)))
  );
  const values = times(
    100,
    (i) => 9 * average(truth.filter((_, k) => Math.floor(k % 30 / 3) + 10 * Math.floor(k / 90) === i)),
  ).map(Math.round);
  const scores = [];
  for (const solver of ["dense", "sparse"]) {
    const prior = gp(matern32({ lengthscale: 6 }), { mean: "estimate", link: "log", cellWidth: 1, solver });
    const posterior = await fit(prior, squares(10, 3), values, { likelihood: poisson(), fixed: ["lengthscale"] });
    const { mean, lower, upper } = posterior.predict(fine, { realised: true });
    scores.push(
      [(value, k) => Math.abs(value - mean[k]), (value, k) => value >= lower[k] && value <= upper[k]].map((of) =>
        average(truth.map(of))
      ),
    );
  }
  close(scores[1].map((score, k) => score / scores[0][k]), [1, 1], 0.03);
  close(scores[0][1], 0.95, 0.03);
});

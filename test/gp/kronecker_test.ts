import assert from "node:assert/strict";
import {
  at,
  box,
  eq,
  fit,
  gp,
  kernelProduct,
  kernelSum,
  linear,
  matern12,
  matern32,
  mean,
  periodic,
  polygon,
  Random,
  total,
  union,
} from "unbin";
import { Inference } from "../../lib/gp/inference.ts";
import { observe } from "../../lib/gp/model.ts";
import { gridOf, layoutOf } from "../../lib/gp/solvers/kronecker/grid.ts";
import { KroneckerSolver } from "../../lib/gp/solvers/kronecker/solver.ts";
import { designOf } from "../../lib/regions/design.ts";
import { close, times } from "../support.ts";
import { agreesWithDense } from "./solvers.ts";

const random = new Random(1), THREADS = { sanitizeOps: false, sanitizeResources: false };
const regular = (count) => times(count + 1, (i) => 0.7 * i);
const uneven = (count) => regular(count).map((edge) => edge + random.uniform(0, 0.6));

/** Every cell of a grid, shuffled, less `missing` of them. */
function cells(edges, make, missing = 0) {
  const corners = edges.reduce(
    (all, axis) => all.flatMap(([low, high]) => axis.slice(1).map((end, i) => [[...low, axis[i]], [...high, end]])),
    [[[], []]],
  );
  return Array.from(random.permutation(corners.length), (i) => make(...corners[i])).slice(missing);
}
const totals = (low, high) => total(box(low, high)), means = (low, high) => mean(box(low, high));

function scattered(dimension) {
  const region = () => {
    const low = times(dimension, () => random.uniform(-1, 6));
    return box(low, low.map((x) => x + random.uniform(0.01, 3)));
  };
  return [
    ...times(18, (i) => [total, mean, ({ low }) => at(low)][i % 3](region())),
    total(union([region(), region()])),
  ];
}

function check(kernel, data, noise, questions = scattered(data[0].region.dimension)) {
  const values = data.map(({ mass }) => mass * random.normal(1));
  agreesWithDense("Kronecker", kernel, { data, values, noise, questions });
}

Deno.test("the Kronecker solver is the dense one, for every product kernel on shuffled grids", THREADS, () => {
  check(eq({ variance: 2, lengthscale: [0.5, 30] }), cells([uneven(11), uneven(12)], totals), 0.1);
  check(eq({ lengthscale: 2 }), cells([regular(11), regular(12)], means), 0.01, cells([uneven(3), uneven(4)], totals));
  check(periodic({ variance: 3, period: 4.1 }), cells([regular(13), uneven(10)], at), 0.2);
  check(kernelProduct([matern12(), matern32({ variance: 2 })]), cells([regular(13), uneven(10)], totals), 0);
  const mixed = kernelProduct([eq({ lengthscale: [1, 2] }), kernelSum([linear(), matern32()])], {
    axes: [[2, 0], [1]],
  });
  check(mixed, cells([uneven(5), regular(6), uneven(7)], totals), 0.3);
});

Deno.test("it is exact with missing cells, with noise that is a product across axes, and for polygons", THREADS, () => {
  const data = cells([uneven(15), regular(16)], totals, 40);
  const noise = data.map(({ mass, region: { low } }) => 0.05 * mass * (1 + low[0]) * (2 + Math.sin(low[1])));
  const triangle = polygon({ type: "Polygon", coordinates: [[[1, 1], [5, 2], [2, 6], [1, 1]]] });
  check(eq({ lengthscale: [1, 2] }), data, noise, [...scattered(2), mean(triangle)]);
  check(eq(), cells([uneven(6), uneven(6), regular(7)], means, 9), 0.1);
});

Deno.test("what is no grid, no product or has other noise is left to the dense solver", THREADS, () => {
  const data = cells([regular(11), regular(11)], totals), values = random.normals(121);
  const solver = (kernel, bins, noise) => gp(kernel).condition(bins, values, { noise }).report.solver;
  assert.equal(solver(matern32(), cells([regular(11), regular(11)], at), 1), "dense");
  assert.equal(solver(eq(), data.with(0, data[1]), 1), "dense");
  assert.equal(solver(eq(), data, times(121, (i) => i === 60 ? 1.001 : 1)), "dense");
  assert.equal(solver(eq(), data, times(121, (i) => i === 60 ? 0 : 1)), "dense");
});

Deno.test("a smooth grid without noise gets jitter, says so, and is still interpolated", THREADS, () => {
  const points = cells([regular(20), regular(20)], at), f = ([x, y]) => Math.sin(x / 3) * Math.cos(y / 4);
  const posterior = gp(eq({ lengthscale: 5 })).condition(points, points.map(({ region }) => f(region.low)));
  assert.equal(posterior.report.solver, "Kronecker");
  assert.match(posterior.report.warnings[0], /jitter/);
  const { mean: [value], sd: [sd] } = posterior.predict([at([3.3, 7.1])]);
  close([value, sd], [f([3.3, 7.1]), 0], 1e-4);
});

Deno.test("iterating over the gaps gives exact means, and the rest within the stated errors", THREADS, () => {
  const bins = cells([regular(24), uneven(24)], means, 200), kernel = eq({ lengthscale: 1.2 });
  const data = observe(bins, random.normals(bins.length), 0.05), { design, noise } = data;
  const grid = gridOf(layoutOf(design), design, [noise]), questions = designOf(scattered(2), "questions");
  const [exact, iterated] = [true, false].map((exact) =>
    new Inference(new KroneckerSolver(kernel, design, grid, { noise, exact }), "estimate", data)
  );
  assert.equal(exact.solver.approximation(), undefined);
  const [, share, error] = iterated.solver.approximation().match(/up to (\d+)%.* one of ([\d.]+)\./).map(Number);
  close(iterated.logLikelihood(), exact.logLikelihood(), 3 * error);
  const [expected, found] = [exact, iterated].map((inference) => inference.moments(questions));
  close(found.mean, expected.mean, 1e-8);
  close(found.variance.map((value, i) => value / expected.variance[i]), times(19, () => 1), 3 * share / 100);
});

Deno.test("a fit on a grid, started from a smaller grid, is the dense fit", THREADS, async () => {
  const bins = cells([regular(22), uneven(21)], totals, 5);
  const values = gp(eq({ lengthscale: [1, 3] })).sample(bins, { random }).data.map((value) =>
    random.normal(value, 0.1)
  );
  const fast = await fit(gp(eq()), bins, values), dense = await fit(gp(eq(), { solver: "dense" }), bins, values);
  assert.deepEqual([fast.report.solver, fast.report.warnings], ["Kronecker", []]);
  close(fast.logMarginalLikelihood, dense.logMarginalLikelihood, 0.01);
});

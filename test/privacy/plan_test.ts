import assert from "node:assert/strict";
import { planRelease, Random, releaseCounts, releaseMeans, releaseQuantiles, releaseTotals } from "unbin";
import { meanAbsolute, rootMeanSquare } from "../../lib/math/bootstrap.ts";
import { close, refuses, times } from "../support.ts";

const BINS = 1500;
const ROWS = 40;
const edges = times(BINS + 1, (i) => i);
const x = times(BINS * ROWS, (i) => i % BINS);
const y = x.map(() => 1);

Deno.test("a plan foretells the noise and the error that its release then has", () => {
  const random = new Random(1);
  const cases = [
    ["counts", { neighbours: "replace", maxRows: 2 }, (options) => releaseCounts(x, options), ROWS],
    ["totals", { bounds: [-7, 3] }, (options) => releaseTotals(x, y, options), ROWS],
    ["means", { bounds: [0, 5], change: 2 }, (options) => releaseMeans(x, y, options), 1],
    ["means", { bounds: [0, 12], neighbours: "add-remove", epsilon: 4 }, (options) => releaseMeans(x, y, options), 1],
  ];
  for (const [kind, facts, release, truth] of cases) {
    const options = { edges, epsilon: 0.8, ...facts };
    const plan = planRelease(kind, { ...options, rows: x.length });
    const { values, guarantee } = release({ ...options, random, person: facts.maxRows && [...x.keys()] });
    const errors = values.map((value) => value - truth);
    close([meanAbsolute(errors) / plan.error, rootMeanSquare(errors) / plan.noiseSd], [1, 1], 0.15, kind);
    assert.deepEqual(plan.guarantee, { ...guarantee, private: true });
  }
});

Deno.test("a plan foretells how many rows a quantile is out by", () => {
  const random = new Random(2);
  const ranks = times(1001, (i) => i);
  const options = { bounds: [0, 1000.5], quantiles: [0.5], epsilon: 0.1 };
  const errors = times(400, () => releaseQuantiles(null, ranks, { ...options, random }).values[0] - 500);
  close(meanAbsolute(errors) / planRelease("quantiles", options).error, 1, 0.2);
});

Deno.test("the ε for a wanted error is the least that gives it, to three digits", () => {
  for (const kind of ["totals", "means", "quantiles"]) {
    const options = { bounds: [0, 5000], rows: 700, maxRows: 3 };
    const { epsilon, error } = planRelease(kind, { ...options, targetError: 37 });
    assert.ok(error <= 37 && planRelease(kind, { ...options, epsilon: 0.99 * epsilon }).error > 37, kind);
  }
  refuses(() => planRelease("counts", {}), /either `epsilon`/);
  refuses(() => planRelease("counts", { epsilon: 1, targetError: 1 }), /either `epsilon`/);
  refuses(() => planRelease("counts", { epsilon: 1, by: ["a"] }), /no option "by"/);
});

Deno.test("a plan advises on the width of the bins", () => {
  const advice = (rows) => planRelease("counts", { edges: times(101, (i) => i), epsilon: 0.1, rows }).notes.join(" ");
  assert.match(advice(2000), /about 200 rows.*10 bins, of width 10\. `edges` makes 100, so merge some/);
  assert.match(advice(1e5), /within that/);
  assert.match(advice(50), /too few rows/);
});

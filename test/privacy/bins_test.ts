import assert from "node:assert/strict";
import { eq, gp, Random, releaseCounts, releaseMeans, releaseTotals, table } from "unbin";
import { variance } from "../../lib/math/statistics.ts";
import { close, refuses, times } from "../support.ts";

const exact = { epsilon: 1e12 }, edges = [0, 10, 20, 40];

Deno.test("a row joins the nearest bin, and a missing one joins none", () => {
  const x = [0, 9.99, 10, 20, 40, -5, 1e308, "12", NaN, Infinity, null, undefined, "old", "", {}, [3]];
  assert.deepEqual([...releaseCounts(x, { edges, ...exact }).values], [3, 2, 3]);
});

Deno.test("rows that join no bin leave no trace, and no rows at all is no error", () => {
  const saved = (x) => JSON.stringify(releaseCounts(x, { edges, epsilon: 1, random: new Random(1) }));
  assert.equal(saved([NaN, "x", null]), saved([]));
});

Deno.test("counts, totals and means in three dimensions agree with a plain loop", () => {
  const random = new Random(2), columns = times(3, () => times(60, () => random.uniform(0, 3)));
  const y = times(60, () => random.normal(1, 2)), grid = { edges: [[0, 1, 3], [0, 1, 2, 3], [0, 0.1, 3]], ...exact };
  const inside = ({ region: { low, high } }) =>
    y.filter((_, i) => columns.every((x, k) => x[i] >= low[k] && x[i] < high[k])).map((v) =>
      Math.max(-1, Math.min(2, v))
    );
  const sum = (values) => values.reduce((a, b) => a + b, 0), bounded = { ...grid, bounds: [-1, 2] };
  const counts = releaseCounts(columns, grid), totals = releaseTotals(columns, y, bounded);
  const means = releaseMeans(columns, y, bounded);
  close(counts.values, counts.measurements.map((bin) => inside(bin).length), 0);
  close(totals.values, totals.measurements.map((bin) => sum(inside(bin))), 1e-7);
  close(means.values, means.measurements.map((bin) => sum(inside(bin)) / inside(bin).length), 1e-7);
  assert.equal(means.values.length, counts.values.filter(Boolean).length);
  assert.equal(counts.tabulate().columns.join(), "from1,to1,from2,to2,from3,to3,count,sd");
});

Deno.test("the stated variance is the noise's, values are on their lattice, and none is clamped", () => {
  const x = times(8000, (i) => i >> 1), zeros = x.map(() => 0), random = new Random(3);
  const options = { edges: times(4001, (i) => i), epsilon: 0.7, random }, bounded = { ...options, bounds: [-1, 4] };
  const releases = [
    releaseCounts([], options),
    releaseTotals(x, zeros, { ...bounded, neighbours: "value", change: 0.3 }),
    releaseMeans(x, zeros, bounded),
  ];
  for (const { values, variance: stated, step } of releases) {
    // The sample variance of 4,000 Laplace draws has a relative standard error of 3.5%.
    close(variance(values) / stated[0], 1, 0.14);
    assert.ok(values.every((value) => Number.isInteger(value / step)) && values.some((value) => value < -1));
  }
  close([releases[1].sd[0], releases[2].sd[0]], [0.3, 5 / 2].map((reach) => Math.SQRT2 * reach / 0.7), 1e-6);
});

Deno.test("a missing value becomes the middle of the bounds", () => {
  close(releaseMeans([1, 11, 21], [NaN, -Infinity, "?"], { edges, bounds: [2, 8], ...exact }).values, [5, 5, 5], 1e-7);
});

Deno.test("a release is secure unless seeded, and then says so in its table, its CSV and its fit", async () => {
  const wide = { edges: times(40, (i) => i), epsilon: 0.1 }, [a, b] = times(2, () => releaseCounts([1], wide));
  assert.notDeepEqual(a.values, b.values);
  const promise = { epsilon: 0.1, delta: 0, mechanism: "discrete Laplace", neighbours: "add-remove", private: true };
  assert.deepEqual(a.guarantee, promise);
  const seeded = releaseCounts([1, 2, 15], { edges, epsilon: 1, random: new Random(1) });
  assert.match(table(seeded).text(), /NOT PRIVATE/);
  assert.match(table(seeded).csv(), /not private/);
  const posterior = await seeded.fit(gp(eq()), { sharedNoise: false });
  assert.match(table(posterior).text(), /NOT PRIVATE/);
  assert.deepEqual(posterior.data.noise, seeded.variance);
});

Deno.test("edges and bounds are required, and mistakes are refused without a word of the data", () => {
  refuses(() => releaseCounts([1], { epsilon: 1 }), /`edges` is undefined/);
  refuses(() => releaseCounts([1], { edges: [0, 0], epsilon: 1 }), /each above the last/);
  refuses(() => releaseCounts([1], { edges }), /`epsilon` is undefined/);
  refuses(() => releaseCounts([1], { edges, epsilon: 1, random: 5 }), /new Random/);
  refuses(() => releaseCounts({ age: 77 }, { edges, epsilon: 1 }), /^positions is not an array\D*$/);
  refuses(() => releaseCounts([[1, 2]], { edges: [edges, edges], epsilon: 1 }), /columns/);
  refuses(() => releaseCounts([], { edges: times(13, () => edges), epsilon: 1 }), /limit/);
  refuses(() => releaseTotals([1], [1], { edges, epsilon: 1 }), /`bounds` is undefined/);
  refuses(() => releaseTotals([1, 2], [1], { edges, bounds: [0, 1], epsilon: 1 }), /^positions and values\D*$/);
  refuses(() => releaseTotals([1], [1], { edges, bounds: [0, 9], change: 1, epsilon: 1 }), /neighbours: "value"/);
  refuses(() => releaseCounts([1], { edges, epsilon: 1, neighbours: "value" }), /add-remove, replace\.$/);
});

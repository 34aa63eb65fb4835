import assert from "node:assert/strict";
import { bin } from "../../lib/binning/bins/mod.ts";
import { fit, gp } from "../../lib/gp/mod.ts";
import { eq } from "../../lib/kernels/mod.ts";
import { Random } from "../../lib/math/random.ts";
import { average, linspace, quantiles, variance } from "../../lib/math/statistics.ts";
import { at } from "../../lib/regions/mod.ts";
import { assertClose, assertSameBins } from "./bins_helpers.ts";

const refuses = (work, message) => assert.throws(work, { name: "InputError", message });

Deno.test("each bin holds the count, centre, mean and variance of the rows in its box", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 30; trial++) {
    const x = Array.from({ length: 1 + trial % 3 }, () => random.normals(200)), y = random.normals(200);
    const bins = bin({ x, y }, { bins: 1 + random.integer(6), spacing: trial % 2 ? "quantile" : "equal" });
    assert.equal(bins.rows, 200);
    bins.boxes.forEach(({ low, high }, i) => {
      const holds = (v, k) => v >= low[k] && (v < high[k] || (v === high[k] && v === bins.edges[k].at(-1)));
      const rows = [...y.keys()].filter((row) => x.every((axis, k) => holds(axis[row], k)));
      const own = (column) => rows.map((row) => column[row]);
      assertClose(
        [bins.count[i], bins.mean[i], bins.variance[i], ...bins.centres[i]],
        [rows.length, average(own(y)), variance(own(y)), ...x.map((axis) => average(own(axis)))],
        () => 1e-12,
      );
      assert.equal(bins.indexOf(x.map((axis) => axis[rows[0]])), i);
    });
  }
});

Deno.test("a value on an edge is in the bin above, and the last bin is closed", () => {
  const tenths = linspace(-7, 7, 15).map((k) => k / 10), counts = [...new Array(13).fill(1), 2];
  assert.deepEqual([...bin({ x: tenths }, { bins: 14 }).count], counts);
  assert.deepEqual([...bin({ x: tenths }, { bins: 14 }).edges[0]], tenths);
  assert.deepEqual([...bin({ x: [0, 1, 10, 1000] }, { edges: [0, 1, 10, 1000] }).count], [1, 1, 2]);
});

Deno.test("rows that are left out are counted by cause, and do not move the edges", () => {
  const x = [1, 2, null, NaN, undefined, Infinity, -Infinity, 50, 60], y = [1, 1, 1, 1, 1, NaN, 1, Infinity, null];
  const bins = bin({ x, y }, { bins: 2 });
  assert.deepEqual([...bins.edges[0]], [1, 1.5, 2]);
  assert.deepEqual(bins.leftOut, { missing: 5, infinite: 2, outside: 0 });
  const narrow = bin({ x }, { bins: 1, range: [2, 50] });
  assert.deepEqual(narrow.notes, [
    "Left out 7 of 9 rows: 3 with a missing value, 2 with an infinite value, 2 outside the edges.",
  ]);
  assert.equal(narrow.indexOf(51), -1);
});

Deno.test("quantile edges are the sample's quantiles, and ties leave fewer bins", () => {
  const x = new Random(2).normals(1001), bins = bin({ x }, { bins: 8, spacing: "quantile" });
  assertClose(bins.edges[0], quantiles(x, linspace(0, 1, 9)), () => 1e-14);
  assert.deepEqual([...bin({ x: [0, 0, 0, 0, 0, 0, 1, 2, 3] }, { bins: 4, spacing: "quantile" }).edges[0]], [0, 1, 3]);
  assert.equal(bin({ x: [4, 4, 4] }, { bins: 3, spacing: "quantile" }).rows, 3);
});

Deno.test("merged parts equal the whole, even where the mean dwarfs the spread", () => {
  const random = new Random(3), x = random.normals(3000), noise = random.normals(3000), y = noise.map((e) => 1e9 + e);
  const options = { bins: 4, range: [-2, 2] }, whole = bin({ x, y }, options);
  const [first, ...rest] = [[0, 1], [1, 1], [1, 700], [700, 3000]]
    .map((span) => bin({ x: x.slice(...span), y: y.slice(...span) }, options));
  assertSameBins(first.merge(...rest), whole);
  assertClose(whole.variance, bin({ x, y: noise }, options).variance, () => 1e-6);
  refuses(() => first.merge(bin({ x, y }, { bins: 4 })), /different edges/);
  refuses(() => first.merge(bin({ x }, options)), /only count/);
});

Deno.test("forty dimensions take room only for the occupied bins", () => {
  const x = Array.from({ length: 40 }, (_, k) => [0.95, 0.95, k < 39 ? 0.95 : 0.85]);
  const bins = bin({ x, y: [1, 3, 7] }, { bins: 10, range: [0, 1] });
  assert.deepEqual([...bins.mean], [7, 2]);
  assert.equal(bins.observations("mean").measurements.length, 2);
  refuses(() => bins.observations("count"), /Use fewer bins/);
});

Deno.test("streams of rows and of batches give the bins of the arrays", async () => {
  const random = new Random(4), [a, b, y] = [0, 1, 2].map(() => random.normals(500));
  const options = { bins: [3, 4], range: [-2, 2] }, expected = bin({ x: [a, b], y }, options);
  function* rows() {
    for (let i = 0; i < 500; i++) yield { x: [a[i], b[i]], y: y[i] };
  }
  function* batches() {
    for (let i = 0; i <= 500; i += 100) yield { x: [a, b].map((v) => v.slice(i, i + 100)), y: y.slice(i, i + 100) };
  }
  assertSameBins(bin(rows(), options), expected);
  assertSameBins(await bin(ReadableStream.from(batches()), options), expected);
  assertSameBins(bin([{ x: a }, { x: 0.5 }], { edges: [0, 1] }), bin({ x: [...a, 0.5] }, { edges: [0, 1] }));
  refuses(() => bin(rows(), { bins: 3 }), /known beforehand/);
  refuses(() => bin(rows(), { bins: 3, range: [0, 1] }), /once per axis/);
  refuses(() => bin([{ x: 1 }, { x: 1, y: 2 }], { edges: [0, 1] }), /gains its y at row 1/);
});

Deno.test("an endless stream can be cancelled, and is then closed", async () => {
  const controller = new AbortController();
  let closed = false;
  async function* endless() {
    try {
      for (;;) yield { x: 0.5 };
    } finally {
      closed = true;
    }
  }
  const onProgress = (done) => done > 10_000 && controller.abort();
  await assert.rejects(bin(endless(), { edges: [0, 1], signal: controller.signal, onProgress }), {
    name: "AbortError",
  });
  assert.ok(closed);
});

Deno.test("counts and totals include the empty bins, and a mean's noise falls as 1/n", () => {
  const bins = bin({ x: [[0.5, 0.5, 0.5, 1.5], [1.5, 1.5, 1.5, 0.5]], y: [1, 2, 6, 5] }, { edges: [0, 1, 2] });
  const counts = bins.observations("count"), totals = bins.observations("total"), means = bins.observations("mean");
  assert.deepEqual([[...counts.values], [...counts.options.noise]], [[0, 3, 1, 0], [1, 3, 1, 1]]);
  assert.equal(String(counts.measurements[1]), "total over [0, 1) × [1, 2)");
  assert.deepEqual([[...totals.values], [...totals.options.noise]], [[0, 9, 5, 0], [16.5, 41, 25, 16.5]]);
  assert.deepEqual([[...means.values], [...means.options.noiseWeights]], [[3, 5], [1 / 3, 1]]);
  assert.deepEqual([...bins.observations("mean", { noise: "measured" }).options.noise], [7 / 3, 7]);
});

Deno.test("a fit to binned means recovers the curve and the noise of one row", async () => {
  const random = new Random(5), x = Array.from({ length: 20_000 }, () => random.uniform(0, 6));
  const bins = bin({ x, y: x.map((v) => Math.sin(v) + random.normal(0, 0.5)) }, { bins: 100 });
  const { measurements, values, options } = bins.observations("mean");
  const posterior = await fit(gp(eq()), measurements, values, options), points = linspace(0.5, 5.5, 11);
  // Four standard errors: 0.5 √(8 / 20,000) for a curve of about 8 degrees of freedom, and 0.25 √(2 / 100).
  assertClose(posterior.predict(points.map((v) => at(v))).mean, points.map(Math.sin), () => 0.04);
  assertClose([posterior.hyperparameters.noise], [0.25], () => 0.14);
});

Deno.test("bad rows and bad bins are refused by name", () => {
  const x = [1, 2, 3];
  refuses(() => bin("rows.csv", { bins: 2 }), /binFrom/);
  refuses(() => bin({ x, y: [1] }, { bins: 2 }), /y has 1 entries where 3/);
  refuses(() => bin({ x: [1, "2"] }, { bins: 2 }), /"2" at row 1/);
  refuses(() => bin({ x }), /either `bins`/);
  refuses(() => bin({ x }, { bins: 2.5 }), /whole number/);
  refuses(() => bin({ x }, { bins: 1e9 }), /at most/);
  refuses(() => bin({ x }, { edges: [0, 2, 2] }), /increasing/);
  refuses(() => bin({ x }, { bins: 2, range: [[0, 1], [0, 1]] }), /for 2 axes/);
  refuses(() => bin({ x }, { bins: 2, spaceing: "equal" }), /no option/);
  refuses(() => bin({ x: [null] }, { bins: 2 }), /No row/);
  refuses(() => bin({ x: [1, 1 + 2 ** -52] }, { bins: 9 }), /Ask for fewer/);
  refuses(() => bin({ x, y: [1e200, -1e200, 0] }, { bins: 1 }), /overflows/);
  refuses(() => bin({ x }, { bins: 2 }).mean, /only count/);
});

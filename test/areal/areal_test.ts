import assert from "node:assert/strict";
import { areal, box, polygon, Random } from "unbin";
import { sum } from "../../lib/math/statistics.ts";
import { close, rejects, times } from "../support.ts";
import { covered, error, squares } from "./support.ts";

const shape = (...ring) => polygon({ type: "Polygon", coordinates: [[...ring, ring[0]]] });
const COARSE = squares(4, 3), FINE = squares(12, 1), parent = (k) => Math.floor(k % 12 / 3) + 4 * Math.floor(k / 36);
const folded = (cells) => times(16, (i) => sum(cells.filter((_, k) => parent(k) === i)));
const hill = ({ low: [x, y] }) => Math.exp(-((x - 4) ** 2 + (y - 7) ** 2) / 30);

Deno.test("counts keep each source's total, beat area weighting on a smooth surface, and are covered", async () => {
  const random = new Random(1), truth = FINE.map((cell) => random.poisson(500 * hill(cell))), values = folded(truth);
  const result = await areal({ zones: COARSE, values }, { zones: FINE });
  close(folded(result.estimate), values, 1e-8);
  close(folded(result.sample().data), values, 0);
  assert.ok(result.lower.every((value) => value >= 0));
  assert.ok(error(result.estimate, truth) < 0.6 * error(truth.map((_, k) => values[parent(k)] / 9), truth));
  assert.ok(covered(result, truth) > 0.88);
  const grid = await areal({ zones: COARSE, values }, { grid: 1 });
  close(grid.estimate, result.estimate, 1e-6);
  assert.equal(grid.ids[13], "x1y1");
});

Deno.test("the power of the weights is learned", async () => {
  const random = new Random(2),
    weight = times(144, (k) => Math.exp(random.normal(0, 0.7) + 2 * Math.sin(5 * parent(k))));
  for (const power of [0, 0.5, 1]) {
    const truth = weight.map((w) => random.poisson(300 * w ** power));
    const result = await areal({ zones: COARSE, values: folded(truth) }, { zones: FINE, weight });
    close(result.power, power, 0.1);
    assert.ok(error(result.estimate, truth) < 0.08);
  }
});

Deno.test("an even density is split by area across crossing boundaries", async () => {
  const sources = [shape([0, 0], [6, 0], [0, 6]), shape([6, 0], [6, 6], [0, 6])];
  const targets = [
    shape([0, 0], [6, 0], [6, 3]),
    shape([0, 0], [6, 3], [6, 6]),
    box([8, 8], [9, 9]),
    box([-1, 4], [1, 5]),
  ];
  const result = await areal({ zones: sources, values: [18_000, 18_000] }, {
    zones: targets,
    ids: ["a", "b", "far", "edge"],
  });
  close(result.estimate, [9000, 9000, 0, 1000], 10);
  close(result.uncovered, 17 / 36, 1e-3);
  assert.deepEqual(result.outside, ["far"]);
  assert.match(
    result.notes.join(" "),
    /outside the sources get none.*far.*partly outside.*edge.*47\.2% of the sources' total/,
  );
});

Deno.test("what overlapping sources share is counted once", async () => {
  const zones = [box([0, 0], [2, 1]), box([1, 0], [3, 1])], cells = times(3, (i) => box([i, 0], [i + 1, 1]));
  const { estimate: [left, both, right], notes } = await areal({ zones, values: [200, 200] }, { zones: cells });
  close([left + both, both + right], [200, 200], 1e-6);
  close(both, 100, 10);
  assert.match(notes[0], /counted once/);
  await rejects(
    areal({ zones: [zones[0], zones[0]], values: [1, 9], ids: ["a", "b"] }, { zones: cells }),
    /contradicts/,
  );
});

Deno.test("means keep their sign and their sources, and rates their counts", async () => {
  const truth = FINE.map((cell) => 10 * hill(cell) - 5), values = folded(truth).map((total) => total / 9);
  const means = await areal({ zones: COARSE, values }, { zones: [...FINE, box([13, 0], [14, 1])] }, { kind: "mean" });
  close(folded(means.estimate.slice(0, 144)).map((total) => total / 9), values, 1e-8);
  assert.ok(error(means.estimate, truth) < 0.15 && Number.isFinite(means.upper[144]));

  const random = new Random(3),
    exposure = times(16, (i) => 200 + 100 * i),
    deaths = exposure.map((births) => random.poisson(births / 250));
  const rates = await areal({ zones: COARSE, values: deaths, exposure }, { zones: FINE });
  close(folded(rates.estimate.map((rate, k) => rate * rates.exposure[k])), deaths, 1e-8);
  const risks = await areal({ zones: COARSE, values: deaths, exposure }, { zones: COARSE }, { underlying: true }),
    even = Array(16).fill(1 / 250);
  assert.ok(error(risks.estimate, even) < 0.7 * error(deaths.map((count, i) => count / exposure[i]), even));
});

Deno.test("a margin of error widens the interval of a zone that is its own target", async () => {
  const values = times(16, (i) => 5000 + 300 * Math.sin(i)),
    [exact, noisy] = await Promise.all([0, 100].map((sd) => areal({ zones: COARSE, values, sd }, { zones: COARSE })));
  close(exact.upper, exact.lower, 1e-6);
  close(noisy.upper.map((upper, i) => upper - noisy.lower[i]), Array(16).fill(2 * 1.96 * 100), 45);
});

Deno.test("bad maps are refused by zone", async () => {
  const source = { zones: COARSE, values: Array(16).fill(1) },
    bowTie = { type: "Polygon", coordinates: [[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]] };
  await rejects(areal(source, { zones: [bowTie], ids: ["Ward 9"] }), /target zone "Ward 9" crosses itself/);
  await rejects(areal({ ...source, values: source.values.with(3, -1) }, { grid: 1 }), /source zone "4" is -1/);
  await rejects(areal({ ...source, values: source.values.with(3, NaN) }, { grid: 1 }), /values\[3\] is NaN/);
  await rejects(areal(source, { zones: [box([50, 50], [51, 51])] }), /No target zone meets/);
  await rejects(areal(source, { grid: 1e-3 }), /limit is 600000/);
  await rejects(areal(source, { zones: FINE, weight: 0 }), /Every weight/);
});

// Releases by group, of people with several rows, of means with private counts, and of quantiles.
import assert from "node:assert/strict";
import { eq, gp, Ledger, plot, Random, releaseCounts, releaseFromJSON, releaseMeans, releaseQuantiles } from "unbin";
import { releaseTotals, table } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { keptRows } from "../../lib/privacy/trusted/people.ts";
import { rankPenalties } from "../../lib/privacy/trusted/ranks.ts";
import { wordsFrom } from "../../lib/privacy/trusted/samplers.ts";
import { close, fixture, refuses, rejects, times } from "../support.ts";

const EXACT = { epsilon: 1e12 };
const ODD = [NaN, null, undefined, "", " ", {}, [], Symbol()];

Deno.test("counts, totals, means and medians by group and bin agree with a plain loop", () => {
  const random = new Random(1);
  const rows = times(300, () => ({
    x: random.uniform(0, 2),
    y: random.integer(30),
    town: ["Ayr", " ayr ", "Bath", "Crewe"][random.integer(4)],
  }));
  const [x, y, by] = ["x", "y", "town"].map((name) => rows.map((row) => row[name]));
  const cells = { edges: [0, 1, 2], by, groups: ["Bath", "AYR"], ...EXACT };
  const bounded = { ...cells, bounds: [3, 20] };
  const inside = [/Bath/, /ayr/i].flatMap((town) =>
    [0, 1].map((bin) =>
      rows.filter((row) => town.test(row.town) && Math.floor(row.x) === bin).map((row) =>
        Math.min(20, Math.max(3, row.y))
      )
    )
  );
  const means = releaseMeans(x, y, bounded);
  close(releaseCounts(x, cells).values, inside.map(({ length }) => length), 0);
  close(releaseTotals(x, y, bounded).values, inside.map(sum), 1e-6);
  close(means.values, inside.map(average), 1e-6);
  close(means.rows, inside.map(({ length }) => length), 0);
  close(releaseMeans(x, y, { ...bounded, neighbours: "value" }).values, inside.map(average), 1e-6);
  releaseQuantiles(x, y, { ...bounded, quantiles: [0.5] }).values.forEach((median, cell) => {
    const sorted = inside[cell].toSorted((a, b) => a - b);
    assert.ok(median >= sorted[sorted.length - 1 >> 1] && median <= sorted[sorted.length >> 1]);
  });
  assert.deepEqual(means.tabulate().rows.map((row) => row.slice(0, 3).join()), [
    "Bath,0,1",
    "Bath,1,2",
    "AYR,0,1",
    "AYR,1,2",
  ]);
  assert.deepEqual(means.select("ayr").values, means.values.slice(2));
});

Deno.test("every listed group is released, and a row of any other leaves no trace", () => {
  const saved = (release, by) =>
    JSON.stringify(
      release(null, by.map(() => 1), { by, groups: ["a", 2], bounds: [0, 2], epsilon: 1, random: new Random(1) }),
    );
  for (const release of [releaseTotals, releaseMeans, releaseQuantiles]) {
    assert.equal(saved(release, ["secret", ...ODD]), saved(release, []));
    assert.deepEqual([...new Set(JSON.parse(saved(release, [])).group)], ["a", "2"]);
  }
});

Deno.test("a person keeps at most maxRows, each row as likely as another, and a row of nobody is left out", () => {
  const person = ["a", "b", "a", " a", 7, "a", "7", "a", ...ODD];
  const words = wordsFrom(new Random(2));
  const draws = times(4000, () => keptRows([...person.keys()], person, 2, words));
  assert.ok(draws.every((kept) => kept.length === 5));
  const shares = person.map((_, row) => draws.filter((kept) => kept.includes(row)).length / draws.length);
  // Four standard errors.
  close(shares, [0.4, 1, 0.4, 0.4, 1, 0.4, 1, 0.4, ...ODD.map(() => 0)], 0.031);
  assert.deepEqual([...releaseCounts(null, { person, maxRows: 1, ...EXACT }).values], [3]);
});

Deno.test("a guarantee says whether it protects a row or a person", () => {
  const options = { edges: [0, 1], epsilon: 1 };
  assert.match(table(releaseCounts([0], options)).text(), /It protects a row: a person with several/);
  const release = releaseCounts([0], { ...options, person: ["a"], maxRows: 4 });
  assert.match(release.tabulate().notes[0], /one person, with all their rows, is added or removed. It uses at most 4/);
});

Deno.test("a mean with a private count stays within the bounds, and its sd is honest for bins of any size", () => {
  const random = new Random(3);
  for (const [rows, value] of [[0, 5], [2, 9], [10, 0], [200, 5], [200, 9]]) {
    const x = times(500 * rows, (i) => i % 500);
    const options = { edges: times(501, (i) => i), bounds: [0, 10], epsilon: 1, neighbours: "add-remove", random };
    const { values, sd } = releaseMeans(x, x.map(() => value), options);
    assert.ok(values.length === 500 && values.every((mean) => mean >= 0 && mean <= 10));
    assert.ok(average(values.map((mean, i) => Number(Math.abs(mean - value) <= 2 * sd[i]))) > 0.88, `${rows} rows`);
    if (rows === 200) close(Math.sqrt(average(values.map((mean) => (mean - value) ** 2))) / average(sd), 1, 0.2);
  }
});

Deno.test("a row without a value is left out of means with private counts, and of quantiles", () => {
  const y = [2, 2, 2, ...ODD];
  close(releaseMeans(null, y, { bounds: [0, 10], ...EXACT }).values, [2], 1e-7);
  assert.deepEqual([...releaseQuantiles(null, y, { bounds: [0, 10], ...EXACT }).values], [2, 2, 2]);
});

Deno.test("one more row moves no rank penalty by more than its reach, and most often one by just that", () => {
  const random = new Random(4);
  let tight = 0;
  for (let trial = 0; trial < 200; trial++) {
    const counts = times(6, () => random.integer(3) * random.integer(5));
    const quantile = (1 + random.integer(99)) / 100;
    const { penalties, reach } = rankPenalties(counts, quantile);
    assert.ok(penalties.includes(0n));
    const moves = counts.flatMap((count, c) =>
      rankPenalties(counts.with(c, count + 1), quantile).penalties.map((after, i) =>
        Math.abs(Number(after - penalties[i]))
      )
    );
    assert.ok(Math.max(...moves) <= reach);
    tight += Number(Math.max(...moves) === Number(reach));
  }
  assert.ok(tight > 100);
});

Deno.test("quantiles hit tied and decimal values exactly, and rise even when they are all noise", () => {
  const prices = [...times(60, () => 0), ...times(40, () => 19.99), 1e9];
  const quantiles = [0.999, 0.1, 0.5, 0.8];
  assert.deepEqual([...releaseQuantiles(null, prices, { bounds: [-3, 50], quantiles, ...EXACT }).values], [
    0,
    0,
    19.99,
    50,
  ]);
  const { values } = releaseQuantiles(null, [], {
    bounds: [1e9, 1e9 + 1],
    quantiles: times(9, (i) => (i + 1) / 10),
    epsilon: 1,
  });
  assert.ok(values.every((value, i) => value >= (values[i - 1] ?? 1e9) && value <= 1e9 + 1));
});

Deno.test("mistakes are refused before anything is spent", async () => {
  const ledger = new Ledger({ epsilon: 9 });
  const options = { bounds: [0, 1], epsilon: 1, ledger };
  const cases = [
    [{ by: ["a"] }, /`by` and `groups` go together/],
    [{ by: ["a"], groups: ["a", "A "] }, /twice/],
    [{ by: ["a"], groups: [] }, /List the groups/],
    [{ by: ["a", "b"], groups: ["a"] }, /^values and `by` differ\D*$/],
    [{ person: ["a"] }, /go together/],
    [{ maxRows: 2 }, /go together/],
    [{ person: ["a"], maxRows: 1.5 }, /whole number/],
    [{ edges: [0, 1] }, /positions is not an array/],
  ];
  for (const release of [releaseTotals, releaseMeans, releaseQuantiles]) {
    for (const [more, message] of cases) refuses(() => release(null, [1], { ...options, ...more }), message);
  }
  refuses(() => releaseQuantiles(null, [1], { ...options, quantiles: [50] }), /between 0 and 1/);
  refuses(() => releaseQuantiles([1], [1], { ...options, edges: times(999, (i) => i) }), /limit/);
  refuses(() => releaseCounts(null, { epsilon: 1, ledger }), /nothing to count/);
  assert.equal(ledger.entries.length, 0);
  const grouped = releaseCounts([1], { edges: [0, 2], by: ["a"], groups: ["a", "b"], epsilon: 1 });
  await rejects(grouped.fit(gp(eq())), /select/);
  refuses(() => grouped.select("c"), /no group "c"/);
});

Deno.test("releases of version 2 open whole, and each can be drawn with its mark", () => {
  const { ledger: _, ...releases } = JSON.parse(fixture("releases_v2.json"));
  for (const [name, stored] of Object.entries(releases)) {
    const release = releaseFromJSON(stored);
    assert.deepEqual(JSON.parse(JSON.stringify(release)), stored, name);
    assert.match(String(plot(release)), /NOT PRIVATE/, name);
  }
  refuses(() => releaseFromJSON({ ...releases.quantiles, group: ["a"] }), /damaged/);
});

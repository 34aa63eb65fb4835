import assert from "node:assert/strict";
import { Random, ungroup, ungroupGrid } from "unbin";
import { normalCdf } from "../../lib/math/special.ts";
import { average, dot, quantiles, sum } from "../../lib/math/statistics.ts";
import { close, refuses, rejects, times } from "../support.ts";
import { coverage, error, even, fold, THREADS } from "./support.ts";

/** What holds of any table of exact counts. */
function sound(result, { from, to, values }, cells = result.estimate) {
  cells.forEach((_, j) =>
    assert.ok(
      0 <= result.lower[j] && result.lower[j] <= result.estimate[j] && result.estimate[j] <= result.upper[j],
      `bin ${j}`,
    )
  );
  values.forEach((value, i) =>
    close(
      sum(cells.filter((_, j) => result.from[j] >= from[i] && result.to[j] <= to[i])),
      value,
      1e-9 * value,
      `bin ${i}`,
    )
  );
}

Deno.test("tables that break other tools give sound counts", async () => {
  const tables = [
    even([0, 6, 28, 154]),
    even([100, 1000, 2000, 500, 100, 300, 500, 700], 3),
    even([0, 1, 0, 2, 0]),
    even([0, 0, 0]),
    even([7]),
    even([1e12, 0, 3, 1e9]),
    even([0.25, 0.5, 0.25]),
  ];
  for (const table of tables) sound(await ungroup(table), table);
});

Deno.test("any table of counts gives sound counts, and draws that keep it", async () => {
  const random = new Random(1);
  for (let trial = 0; trial < 60; trial++) {
    const edges = [random.integer(3) * 15], level = 10 ** random.uniform(-1, 6), wildness = random.uniform(0, 4);
    for (let n = 1 + random.integer(9); n > 0; n--) edges.push(edges.at(-1) + 1 + random.integer(12));
    const values = edges.slice(1).map(() =>
      random.uniform() < 0.15 ? 0 : random.poisson(level * Math.exp(random.normal(0, wildness)))
    );
    const table = { from: edges.slice(0, -1), to: edges.slice(1), values }, open = trial % 3 === 0;
    const result = await ungroup(
      open ? { ...table, to: table.to.with(-1, Infinity) } : table,
      open ? { upper: edges.at(-1) } : {},
    );
    sound(result, table);
    const draw = result.sample({ random }).data;
    sound(result, table, draw);
    assert.ok(draw.every((count) => Number.isInteger(count) && count >= 0));
  }
});

Deno.test("rare events give rates that are not negative, and that give back the counts", async () => {
  const table = even([...Array(8).fill(0), 5, 15, 10, 17, 20, 30, 40, 45, 49]),
    exposed = { ...table, exposure: Array(17).fill(1e5) };
  const rates = await ungroup(exposed);
  sound(rates, table, rates.estimate.map((rate, j) => rate * rates.exposure[j]));
  close(rates.exposure, Array(85).fill(2e4), 20);
  const risks = await ungroup(exposed, { underlying: true });
  assert.ok(risks.estimate.every((rate) => rate > 0) && risks.estimate[20] < risks.estimate[82] / 20);
  close(risks.estimate[82], 49e-5, 1e-4);
});

Deno.test("a fine exposure shapes the counts within a bin", async () => {
  const exposure = times(30, (age) => age % 2 ? 1e5 : 3e5), risk = (age) => 0.01 * Math.exp(age / 15);
  const deaths = exposure.map((people, age) => Math.round(people * risk(age)));
  const { estimate } = await ungroup(even(fold(deaths, 5)), { exposure: even(exposure, 1) });
  close(estimate.map((rate, age) => rate / risk(age)), Array(30).fill(1), 0.03);
});

Deno.test("on simulated counts it beats the flat split, and its intervals cover", THREADS, async () => {
  const random = new Random(2),
    truths = times(30, () => {
      const [centre, spread, size] = [random.uniform(20, 40), random.uniform(8, 20), 10 ** random.uniform(2, 4)];
      return times(
        60,
        (x) =>
          random.poisson(size * (0.1 + Math.exp(-(((x - centre) / spread) ** 2))) * Math.exp(random.normal(0, 0.02))),
      );
    });
  const tables = truths.map((truth, k) => ({ group: `area ${k}`, ...even(fold(truth, 5)) })),
    result = await ungroup(tables),
    all = truths.flat();
  assert.ok(error(result.estimate, all) < 0.6 * error(fold(all, 5).flatMap((count) => Array(5).fill(count / 5)), all));
  close(coverage(result, all), 0.95, 0.04);
  assert.deepEqual(result.select("area 7").estimate, (await ungroup(tables[7])).estimate);
  assert.deepEqual(result.tabulate().columns, ["group", "from", "to", "estimate", "lower", "upper"]);
  refuses(() => result.sample(), /30 series.*select/);
});

Deno.test("the intervals are those of the joint draws", async () => {
  const result = await ungroup(even([3000, 5200, 6100, 5000, 5600, 2500, 900])), draws = result.sample({ count: 3000 });
  for (const j of [0, 12, 21, 33]) {
    const width = result.upper[j] - result.lower[j];
    close(quantiles(draws.column(j), [0.025, 0.975]), [result.lower[j], result.upper[j]], 0.15 * width);
    close(average(draws.column(j)), result.estimate[j], 0.05 * width);
  }
});

Deno.test("a good reference is trusted, and a misleading one is not", async () => {
  const random = new Random(3),
    profile = times(80, (x) => Math.round(1e5 * Math.exp(Math.sin(x / 5) / 2 + random.normal(0, 0.2))));
  const truth = profile.map((count, x) => random.poisson(count / 50 * (1 + x / 100))), table = even(fold(truth, 5));
  const [plain, guided] = [await ungroup(table), await ungroup(table, { reference: even(profile, 1) })];
  assert.ok(error(guided.estimate, truth) < error(plain.estimate, truth) / 3);
  const smooth = times(80, (x) => random.poisson(5000 + 30 * x));
  const misled = await ungroup(even(fold(smooth, 5)), { reference: even(profile, 1) });
  assert.ok(error(misled.estimate, smooth) < 0.04);
  assert.match(misled.notes.join(), /power -?0\.0/);
  await rejects(ungroup(table, { reference: even(profile.slice(0, 50), 1) }), /reference runs from 0 to 50/);
});

Deno.test("totals and means keep their bins with either sign, follow an indicator, and ignore the units", async () => {
  const random = new Random(4),
    indicator = times(36, () => random.normal()),
    truth = indicator.map((x, t) => 3 * x + Math.sin(t / 5) - 1);
  const totals = fold(truth, 3),
    guided = await ungroup(even(totals, 3), { kind: "total", reference: even(indicator, 1) });
  close(fold(guided.estimate, 3), totals, 1e-9);
  assert.ok(error(guided.estimate, truth) < 0.05);
  const plain = await ungroup(even(totals, 3), { kind: "total" });
  const means = await ungroup(even(totals.map((value) => 1e6 * value / 3), 3000), { kind: "mean", step: 1000 });
  for (const key of ["estimate", "upper"]) close(means[key].map((value) => value / 1e6), plain[key], 1e-6);
  const rain = await ungroup(even([100, 1000, 2000, 500, 0, 300, 500, 700], 3), { kind: "total" });
  assert.ok(rain.lower.every((value) => value >= 0));
  assert.match(rain.notes.join(), /kept from going negative/);
});

Deno.test("noisy counts may be negative, are not kept, and are improved on", async () => {
  const random = new Random(5), truth = times(30, (i) => random.poisson(60 * Math.exp(-(((i - 10) / 6) ** 2))));
  const noisy = truth.map((count) => Math.round(count + random.normal(0, 15))),
    result = await ungroup({ ...even(noisy), sd: 15 }, { step: 5 });
  assert.ok(noisy.some((count) => count < 0) && result.lower.every((count) => count >= 0));
  assert.ok(error(result.estimate, truth) < 0.6 * error(noisy, truth) && coverage(result, truth) > 0.85);
  await rejects(ungroup(even(noisy)), /cannot be negative.*standard errors/);
});

Deno.test("a missing bin is filled from its neighbours, and overlapping bins are all kept", async () => {
  const gap = await ungroup({ from: [0, 5, 15, 20], to: [5, 10, 20, 25], values: [1000, 1200, 1600, 1800] }, {
    step: 5,
  });
  close(gap.estimate, [1000, 1200, 1400, 1600, 1800], 40);
  assert.ok(gap.lower[2] < 1350 && gap.upper[2] > 1450 && gap.lower[1] === 1200);
  assert.match(gap.notes[0], /No bin covers.*from 10/);
  const table = { from: [0, 4, 8], to: [8, 12, 16], values: [80, 150, 200] };
  sound(await ungroup(table), table);
  await rejects(ungroup({ from: [0, 0], to: [5, 10], values: [9, 4] }), /contradicts/);
});

Deno.test("an open bin of ages dies out by 110", async () => {
  const truth = times(110, (age) => Math.round(1e4 * Math.exp(-0.0003 * Math.exp(age / 10.5)))),
    table = even(fold(truth, 5).slice(0, 16));
  const open = {
      from: [...table.from, 80],
      to: [...table.to, Infinity],
      values: [...table.values, sum(truth.slice(80))],
    },
    result = await ungroup(open);
  sound(result, open);
  assert.match(result.notes[0], /spread up to 110/);
  close((await ungroup(open, { edges: [80, 85] })).estimate[0] / sum(truth.slice(80, 85)), 1, 0.1);
  assert.ok(
    error(result.estimate.slice(80), truth.slice(80)) < 0.1 && result.estimate[109] < result.estimate[80] / 100,
  );
});

Deno.test("incomes get a sensible step and limit, the closed forms of their figures, and a known mean", async () => {
  const edges = [0, 10, 15, 25, 35, 50, 75, 100, 150, Infinity].map((x) => 1000 * x),
    sigma = 0.7,
    cdf = (x) => normalCdf(Math.log(x / 5e4) / sigma);
  const table = {
    from: edges.slice(0, -1),
    to: edges.slice(1),
    values: edges.slice(1).map((x, i) => Math.round(1e5 * (cdf(x) - cdf(edges[i])))),
  };
  const result = await ungroup(table), { mean, median, gini } = result.statistics({ count: 200 }).figures;
  assert.match(result.notes.join(), /spread up to \d+.*step of 1 does not suit/);
  close(
    [
      mean.estimate / (5e4 * Math.exp(sigma ** 2 / 2)),
      median.estimate / 5e4,
      gini.estimate / (2 * normalCdf(sigma / Math.SQRT2) - 1),
    ],
    [1, 1, 1],
    0.02,
  );
  const richer = await ungroup(table, { mean: 70_000 });
  sound(richer, table);
  close(richer.statistics().figures.mean.estimate, 70_000, 1e-3);
  // The last bin holds the tail beyond it, so midpoints fall short by that tail's excess.
  const byMidpoints = dot(richer.estimate, richer.from.map((x, j) => (x + richer.to[j]) / 2)) / sum(table.values);
  const excess = (70_000 - byMidpoints) * sum(table.values) / richer.estimate.at(-1);
  assert.ok(excess > 0.3 * richer.to.at(-1) && excess < 2 * richer.to.at(-1), `${excess}`);
  await rejects(ungroup(table, { mean: 20_000 }), /cannot have the mean 20000/);
});

Deno.test("a long series takes the state-space route to the same answer", async () => {
  const random = new Random(6),
    truth = times(640, (t) => random.poisson(300 * Math.exp(Math.sin(t / 9)))),
    table = even(fold(truth, 4), 4, -640);
  const long = await ungroup(table), short = await ungroup(even(table.values.slice(0, 150), 4, -640));
  sound(long, table);
  assert.ok(error(long.estimate.slice(0, 590), Array.from(short.estimate.slice(0, 590))) < 0.005);
  close(coverage(long, truth), 0.95, 0.04);
});

Deno.test("a grid keeps its cells, fills a missing one, and recovers a smooth surface", async () => {
  const random = new Random(7),
    truth = times(20, (i) => times(12, (j) => random.poisson(2000 * Math.exp(Math.sin(i / 5) + j / 10))));
  const values = times(
    4,
    (a) => times(4, (b) => sum(truth.slice(5 * a, 5 * a + 5).map((row) => sum(row.slice(3 * b, 3 * b + 3))))),
  );
  const result = await ungroupGrid({
    rows: [0, 5, 10, 15, 20],
    columns: [0, 3, 6, 9, 12],
    values: values.with(1, values[1].with(2, null)),
  });
  close(sum(times(5, (i) => sum(result.estimate.row(i).slice(0, 3)))), values[0][0], 1e-6);
  assert.ok(error(result.estimate.data, truth.flat()) < 0.04);
  assert.ok(coverage({ lower: result.lower.data, upper: result.upper.data }, truth.flat()) > 0.88);
  await rejects(ungroupGrid({ rows: [0, 5], columns: [0, 5, 10], values: [[1]] }), /values\[0\] has 1 entries where 2/);
});

Deno.test("bad tables and options are refused by item", async () => {
  const table = even([1, 2, 3]);
  await rejects(ungroup({ from: [0, 9], to: [5, 5], values: [1, 2] }), /bin 1, from 9 to 5, is reversed/);
  await rejects(ungroup({ from: [0, 5], to: [5, 5], values: [1, 2] }), /bin 1, from 5 to 5, is empty/);
  await rejects(ungroup({ ...table, values: [1, NaN, 3] }), /values\[1\] is NaN/);
  await rejects(ungroup({ ...table, values: [1, 2] }), /values has 2 entries where 3/);
  await rejects(ungroup(even([])), /empty/);
  await rejects(ungroup(table, { step: 1e-9 }), /limit is 1000000/);
  await rejects(ungroup(table, { edges: [0, 20] }), /beyond the table's 0 to 15/);
  await rejects(ungroup({ ...table, to: [5, 10, Infinity] }, { upper: 10 }), /larger `upper`/);
  await rejects(ungroup({ ...table, exposure: [5, 0, 5] }), /exposure is zero in the bin from 5 to 10/);
});

Deno.test("an open last edge keeps the rest of the table, and edges that leave some out say so", async () => {
  const table = { from: [0, 3, 7], to: [3, 7, Infinity], values: [4, 11, 14] };
  const open = await ungroup(table, { edges: [0, 2, 6, Infinity] });
  assert.deepEqual([...open.to], [2, 6, Infinity]);
  close(sum(open.estimate), 29, 1e-9);
  assert.ok(open.statistics({ count: 20 }).tabulate().rows.every((row) => Number.isFinite(row[1])));
  assert.doesNotMatch(open.notes.join(), /leave out/);
  assert.match((await ungroup(table, { edges: [1, 2, 6] })).notes.join(), /table below 1\..*table from 6 up/);
  assert.deepEqual([...(await ungroup(even([4, 11, 14]), { edges: [0, 7, Infinity] })).to], [7, 15]);
  await rejects(ungroup(table, { edges: [0, Infinity, Infinity] }), /increasing/);
});

Deno.test("a long series reports progress through its intervals, and is done only at the end", async () => {
  const from = times(500, (i) => 10 * i);
  const values = from.map((x) => Math.round(500 + 100 * Math.sin(x / 50)));
  const shares = [];
  const onProgress = (done, total) => shares.push(done / total);
  await ungroup({ from, to: from.map((x) => x + 10), values }, { step: 1, onProgress });
  assert.deepEqual(shares, shares.toSorted((a, b) => a - b));
  assert.equal(shares.indexOf(1), shares.length - 1);
  assert.ok(new Set(shares.filter((share) => share > 0.5)).size > 20);
});

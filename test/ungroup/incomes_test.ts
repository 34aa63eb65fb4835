import * as fc from "fast-check";
import assert from "node:assert/strict";
import { Random, ungroup, ungroupStatistics } from "unbin";
import { average, median, sum } from "../../lib/math/statistics.ts";
import { Distribution } from "../../lib/ungroup/distribution.ts";
import { close, refuses, rejects, times } from "../support.ts";

const EIGHT = [0, 10, 20, 30, 40, 50, 75, 100];
const INCOME = { variable: "income" };

function banded(values, unit = 1000, edges = EIGHT) {
  const from = edges.map((edge) => edge * unit);
  return { from, to: [...from.slice(1), Infinity], values };
}

/** A sorted sample from the law of Singh and Maddala, which is not the prior's. Its tail has the index 1.7 × `power`. */
function people(size, random, { scale = 70_000, power = 1.8 } = {}) {
  return times(size, () => scale * (random.uniform() ** (-1 / power) - 1) ** (1 / 1.7)).sort((a, b) => a - b);
}

function tableOf(incomes, weight = 1) {
  const { from, to } = banded([]);
  return banded(from.map((low, i) => weight * incomes.filter((x) => x >= low && x < to[i]).length));
}

const giniOf = (sorted) => sum(sorted.map((x, i) => (2 * i + 1 - sorted.length) * x)) / sorted.length / sum(sorted);
const figuresOf = async (table, options = {}) => (await ungroupStatistics(table, options)).series[0].figures;
const width = ({ lower, upper }) => upper - lower;
const TOWN = banded([820, 1210, 1180, 1050, 930, 1790, 1160, 1860]);

Deno.test("the figures of fine bins are those of the people in them", () => {
  const incomes = people(20_000, new Random(1));
  const edges = [0, ...times(120, (k) => 500 * 1.12 ** k)];
  const groups = edges.slice(1).map((end, i) => incomes.filter((x) => x >= edges[i] && x < end));
  const spans = { from: new Float64Array(edges.slice(0, -1)), to: new Float64Array(edges.slice(1)) };
  const means = Float64Array.from(groups, (own, i) => own.length ? average(own) : edges[i]);
  const wanted = { quantiles: [0.5, 0.9], top: [0.05], bottom: [0.4], below: [21_000], theil: true };
  const figures = new Distribution(spans, means).figures(wanted)(Float64Array.from(groups, ({ length }) => length));
  const mean = average(incomes);
  const truths = {
    "mean": mean,
    "median": median(incomes),
    "quantile 0.9": incomes[18_000],
    "gini": giniOf(incomes),
    "theil": average(incomes.map((x) => x / mean * Math.log(x / mean))),
    "top 5% share": sum(incomes.slice(19_000)) / sum(incomes),
    "bottom 40% share": sum(incomes.slice(0, 8000)) / sum(incomes),
    "share below 21000": incomes.filter((x) => x < 21_000).length / 20_000,
  };
  assert.deepEqual(Object.keys(figures), Object.keys(truths));
  for (const [name, truth] of Object.entries(truths)) close(figures[name] / truth, 1, 0.003, name);
});

Deno.test("a bin keeps its own mean wherever that lies, and its quantiles and shares are inverses", () => {
  const spans = { from: Float64Array.of(10), to: Float64Array.of(20) };
  for (const mean of [10.1, 13, 14, 15, 17, 19.9]) {
    const distribution = new Distribution(spans, Float64Array.of(mean)).of(Float64Array.of(7));
    const values = times(2000, (k) => distribution.quantile((k + 0.5) / 2000));
    close([average(values), giniOf(values)], [mean, distribution.gini], 1e-5);
    close([distribution.shareBelow(distribution.quantile(0.3)), distribution.lorenz(1)], [0.3, 1], 1e-9);
  }
});

Deno.test("intervals hold the figures of weighted surveys whose size is not given", async () => {
  const random = new Random(2);
  const samples = times(60, () => people(200 + random.integer(600), random, { scale: random.uniform(5e4, 8e4) }));
  const { series } = await ungroupStatistics(samples.map((own) => tableOf(own, 25)), INCOME);
  for (const [name, truthOf] of Object.entries({ gini: giniOf, mean: average, median })) {
    const held = series.filter(({ figures: { [name]: own } }, k) =>
      own.lower <= truthOf(samples[k]) && truthOf(samples[k]) <= own.upper
    );
    assert.ok(held.length >= 0.88 * 60, `${name}: ${held.length} of 60`);
    const errors = series.map(({ figures }, k) => Math.abs(figures[name].estimate / truthOf(samples[k]) - 1));
    assert.ok(average(errors) < 0.05, `${name}: ${average(errors)}`);
  }
});

Deno.test("a smaller `sampleSize` gives wider intervals", async () => {
  const [small, large] = await Promise.all([100, 1e5].map((sampleSize) => figuresOf(TOWN, { sampleSize })));
  assert.ok(width(small.median) > 2 * width(large.median) && width(small.mean) > 2 * width(large.mean));
  await rejects(ungroup(TOWN, { sampleSize: 0 }), /`sampleSize`/);
});

Deno.test("a series with no mean learns its tail from those that have one", async () => {
  const beside = async (mean) => {
    const others = times(30, (k) => ({ ...TOWN, group: `other ${k}`, mean }));
    return (await figuresOf([TOWN, ...others], { count: 1 })).mean.estimate;
  };
  const alone = (await figuresOf(TOWN)).mean.estimate;
  assert.ok(await beside(0.92 * alone) < 0.98 * alone);
  assert.ok(await beside(1.15 * alone) > 1.02 * alone);
});

Deno.test("figures do not depend on the new bins, nor on the way that they are asked for", async () => {
  const wanted = await figuresOf(TOWN, { below: [15_000] });
  for (const options of [{ step: 50_000 }, { step: 2500 }, { edges: [20_000, 30_000] }, { edges: [0, 1e5, 1.2e5] }]) {
    assert.deepEqual((await ungroup(TOWN, options)).statistics({ below: [15_000] }).figures, wanted);
  }
  const ages = banded([180, 190, 195, 256, 182], 1, [0, 15, 30, 45, 65]);
  assert.deepEqual(await figuresOf(ages), (await ungroup(ages)).statistics().figures);
});

Deno.test("the last new bin holds the rest of the tail, unless `upper` is a true limit", async () => {
  const open = await ungroup(TOWN, { step: 25_000 });
  close(sum(open.estimate), sum(TOWN.values), 1e-6);
  assert.ok(open.estimate.at(-1) > 2 * open.estimate.at(-2));
  assert.match(open.notes.join(), /last new bin also holds the Pareto tail/);
  const limited = await ungroup(TOWN, { step: 25_000, upper: 200_000 });
  assert.ok(limited.estimate.at(-1) < limited.estimate.at(-2));
  assert.ok(limited.statistics({ quantiles: [0.9999] }).figures["quantile 0.9999"].upper <= 200_000);
  await rejects(ungroup(TOWN, { upper: 200_000, mean: 90_000 }), /cannot have the mean 90000.*raise `upper`/);
});

Deno.test("every mean between everyone at the bottom of their band and at its top is met", async () => {
  const table = banded([100, 300, 400, 200, 0], 1000, [0, 10, 25, 50, 100]);
  for (const mean of [23_000, 23_000.5, 23_200, 26_000, 41_000, 48_400, 48_500]) {
    const figures = await figuresOf(table, { mean, count: 20 });
    close([figures.mean.lower, figures.mean.upper], [mean, mean], 0.01);
  }
  const atBottom = [[0, 100], [1e4, 300], [2.5e4, 400], [5e4, 200]].flatMap(([x, count]) => times(count, () => x));
  close((await figuresOf(table, { mean: 23_000 })).gini.estimate, giniOf(atBottom), 1e-6);
  close((await figuresOf(TOWN, { mean: 1e6 })).mean.estimate, 1e6, 0.01);
  await rejects(ungroup(TOWN, { mean: 60 }), /They allow a mean of 46690 or more/);
});

Deno.test("the bands' own means all but settle the Gini coefficient", async () => {
  const incomes = people(5000, new Random(3));
  const table = tableOf(incomes);
  const binMeans = table.from.map((low, i) => average(incomes.filter((x) => x >= low && x < table.to[i])));
  const { mean, gini } = await figuresOf({ ...table, binMeans });
  close([mean.estimate / average(incomes), gini.estimate / giniOf(incomes)], [1, 1], 0.01);
  assert.ok(width(gini) < width((await figuresOf(table)).gini) / 4);
  // The series' mean supplies the one that is missing, and is checked against the others.
  const partly = await figuresOf({ ...table, binMeans: binMeans.with(-1, null), mean: average(incomes) });
  close(partly.gini.estimate, gini.estimate, 0.002);
  await rejects(ungroup({ ...table, binMeans, mean: 2 * average(incomes) }), /with their own means, the nearest is/);
  await rejects(ungroup({ ...table, binMeans: binMeans.with(0, 12_000) }), /binMeans\[0\] is 12000, which is outside/);
});

Deno.test("unnamed incomes in thousands that end 100+ have the figures of the same table in dollars", async () => {
  const counts = fc.tuple(fc.integer({ min: 35, max: 140 }), fc.integer({ min: 1, max: 1e6 }))
    .map(([scale, seed]) => tableOf(people(3000, new Random(seed), { scale: 1000 * scale })).values);
  const nudges = fc.tuple(fc.integer({ min: 0, max: 7 }), fc.constantFrom(1e-9, 1e-3));
  await fc.assert(
    fc.asyncProperty(counts, nudges, async (values, [band, nudge]) => {
      const dollars = await figuresOf(banded(values), { count: 50 });
      const thousands = await figuresOf(banded(values, 1), { count: 50 });
      const nudged = await figuresOf(banded(values.with(band, values[band] + nudge), 1), { count: 1 });
      close(1000 * thousands.mean.estimate / dollars.mean.estimate, 1, 1e-6);
      // The limits come from draws, which rounding can change.
      close(1000 * thousands.mean.lower, dollars.mean.lower, width(dollars.mean) / 4);
      close([thousands.gini.estimate, nudged.gini.estimate], [dollars.gini.estimate, dollars.gini.estimate], 1e-4);
      close(nudged.mean.estimate / thousands.mean.estimate, 1, 1e-4);
    }),
    { seed: 14, numRuns: 15 },
  );
  // With few at the top, only the width of the band before tells these from ages.
  const poor = [1900, 2700, 2100, 1300, 800, 850, 290, 60];
  close(
    1000 * (await figuresOf(banded(poor, 1))).mean.estimate / (await figuresOf(banded(poor))).mean.estimate,
    1,
    1e-6,
  );
});

Deno.test("bad requests for figures are refused, and a bad series can be left out", async () => {
  const result = await ungroup(TOWN, { step: 50_000 });
  refuses(() => result.statistics({ top: [10] }), /`top`/);
  await rejects(ungroupStatistics(TOWN, { quantile: [0.5] }), /quantile/);
  const tables = [{ ...TOWN, group: "a" }, { ...TOWN, group: "b", values: TOWN.values.map(() => 0) }];
  await rejects(ungroupStatistics(tables), /In the series "b".*all zero.*skipBad/);
  const { series, notes } = await ungroupStatistics(tables, { skipBad: true });
  assert.deepEqual(series.map(({ group }) => group), ["a"]);
  assert.match(notes.join(), /Left out/);
});

Deno.test("incomes take a reference and examples, whose range then ends the open band", async () => {
  const from = times(40, (i) => 10_000 * i);
  const fine = (seed) => {
    const incomes = people(20_000, new Random(seed));
    const values = from.map((low) => incomes.filter((x) => x >= low && x < low + 10_000).length);
    return { from, to: from.map((low) => low + 10_000), values };
  };
  const truth = fine(4);
  const edges = [0, 20, 50, 100];
  const values = edges.map((edge, i) => sum(truth.values.slice(edge / 10, (edges[i + 1] ?? 400) / 10)));
  for (const help of [{ reference: fine(5) }, { examples: [5, 6, 7].map(fine), upper: 400_000 }]) {
    const { estimate } = await ungroup(banded(values, 1000, edges), { step: 10_000, ...help });
    assert.ok(sum(estimate.map((own, j) => Math.abs(own - truth.values[j]))) < 0.05 * sum(values));
  }
});

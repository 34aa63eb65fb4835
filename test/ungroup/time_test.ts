// Series over time. All the data are simulated.
import assert from "node:assert/strict";
import { interval, modelFromJSON, Random, readBins, total, ungroup } from "unbin";
import { close, rejects, times } from "../support.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const fold = (values, width) => times(values.length / width, (i) => sum(values.slice(i * width, (i + 1) * width)));
const even = (values, width = 1, start = 0) => ({
  from: values.map((_, i) => start + i * width),
  to: values.map((_, i) => start + (i + 1) * width),
  values,
});
const coverage = ({ lower, upper }, truth) =>
  sum(truth.map((x, i) => +(x >= lower[i] && x <= upper[i]))) / truth.length;
const misplaced = (estimate, truth) => sum(truth.map((x, i) => Math.abs(estimate[i] - x))) / sum(truth.map(Math.abs));
const day = (n) => new Date(Date.UTC(2019, 0, 1 + n)).toISOString().slice(0, 10);
const quarter = (q) => `${2010 + Math.floor(q / 4)}Q${q % 4 + 1}`;
const OVER_TIME = { kind: "total", variable: "time" };

/** A random walk on the log scale, with a season. */
function wander(length, random, { step = 0.02, season = 0, period = 4 } = {}) {
  let place = 0;
  return times(
    length,
    (t) => 100 * Math.exp((place += random.normal(0, step)) + season * Math.sin(2 * Math.PI * t / period)),
  );
}

Deno.test("years meet days and weeks, and leap years keep their totals", async () => {
  const visits = wander(731, new Random(1), { step: 0.005, season: 0.3, period: 7 });
  const sales = [3 * sum(visits.slice(0, 365)), 3 * sum(visits.slice(365))];
  const years = await readBins({ year: [2019, 2020], sales });
  const days = await readBins({ date: times(731, day), visits });
  const daily = await ungroup(years, { kind: "total", reference: days });
  assert.deepEqual(daily.tabulate().rows[424].slice(0, 2), ["2020-02-29", "2020-03-01"]);
  close(sum(daily.estimate.slice(365)) / sales[1], 1, 1e-9);
  assert.ok(misplaced(daily.estimate, visits.map((value) => 3 * value)) < 0.02);

  // The first week of 2019 starts a day early, and the week across New Year stays whole.
  const labels = times(105, (w) => w < 52 ? `2019-W${w + 1}` : `2020-W${w - 51}`);
  const weeks = await readBins({ week: labels, visits: wander(105, new Random(2)) });
  const weekly = await ungroup(years, { kind: "total", reference: weeks });
  const starts = weekly.tabulate().rows.map(([from]) => from);
  assert.deepEqual([starts[0], starts[1], starts[52], starts[53]], [
    "2019-01-01",
    "2019-01-07",
    "2019-12-30",
    "2020-01-06",
  ]);
  close(sum(weekly.estimate) / sum(sales), 1, 1e-9);
});

Deno.test("months get honest intervals from a quarterly indicator that fits the years exactly", async () => {
  const random = new Random(3);
  const months = wander(96, random, { season: 0.2, period: 12 }).map((value) => value * (1 + random.normal(0, 0.03)));
  const years = await readBins({ year: times(8, (y) => 2010 + y), sales: fold(months, 12) });
  const reference = await readBins({ quarter: times(32, quarter), x: fold(months, 3) });
  const result = await ungroup(years, { kind: "total", reference, step: 1 });
  assert.ok(coverage(result, months) > 0.9 && misplaced(result.estimate, months) < 0.04);
});

Deno.test("the evidence finds the indicator that matters, and one that runs the other way", async () => {
  const random = new Random(4);
  const [useful, idle] = [0, 1].map(() => wander(120, random, { step: 0.05 }));
  const reference = [{ ...even(idle), group: "idle" }, { ...even(useful), group: "useful" }];
  const weightOf = ({ notes }, name) => Number(new RegExp(`${name}"? has the weight (\\S+):`).exec(notes.join())[1]);
  const truth = useful.map((value) => value ** 2);
  const both = await ungroup(even(fold(truth, 4), 4), { ...OVER_TIME, reference });
  close([weightOf(both, "useful"), weightOf(both, "idle")], [2, 0], 0.05);
  const alike = await ungroup(even(fold(truth, 4), 4), {
    ...OVER_TIME,
    reference: reference.map((own) => ({ ...own, group: "x" })),
  });
  close([weightOf(alike, "x 2"), weightOf(alike, "x")], [2, 0], 0.05);
  const opposite = useful.map((value) => 500 - 2 * value);
  const result = await ungroup(even(fold(opposite, 4), 4), { ...OVER_TIME, reference: even(useful) });
  assert.ok(misplaced(result.estimate, opposite) < 0.002 && weightOf(result, "reference") < 0);
});

Deno.test("extend reaches both ways, where no total binds it, and needs somewhere to go", async () => {
  const random = new Random(5);
  const indicator = wander(48, random, { season: 0.2 });
  const truth = wander(48, random, { step: 0.01 }).map((own, t) => own * indicator[t] / 100);
  const table = even(fold(truth.slice(4, 44), 4), 4, 4);
  const result = await ungroup(table, { kind: "total", reference: even(indicator), extend: true });
  assert.deepEqual([result.from[0], result.to.at(-1)], [0, 48]);
  assert.ok(misplaced(result.estimate, truth) < 0.02 && coverage(result, truth) > 0.9);
  const { known, next } =
    result.derive((values) => ({ known: sum(values.slice(40, 44)), next: sum(values.slice(44)) }), { count: 200 })
      .figures;
  assert.ok(known.upper - known.lower < 1e-6 && next.lower < sum(truth.slice(44)) && next.upper > sum(truth.slice(44)));
  await rejects(ungroup(table, { extend: true }), /as far as the indicators do/);
  const onwards = await ungroup(table, { kind: "total", extend: true, edges: [40, 44, 48] });
  assert.ok(onwards.lower[1] < sum(truth.slice(44)) && onwards.upper[1] > sum(truth.slice(44)));
});

Deno.test("stocks hold at the first or the last new bin, and a line is interpolated", async () => {
  const table = even(times(6, (i) => 100 + 12 * i), 12);
  for (const [kind, place] of [["first", 0], ["last", 11]]) {
    const result = await ungroup(table, { kind });
    assert.equal(result.kind, kind);
    close(result.estimate.slice(place, place + 61), times(61, (t) => 100 + t), 0.3);
    close(times(6, (i) => result.upper[12 * i + place]), table.values, 1e-6);
  }
  const { estimate } = await ungroup(even([100, 120, 110, 150], 12), { kind: "last" });
  assert.ok(Math.abs(estimate[36] - 110) < 6 && Math.abs(estimate[46] - 150) < 6, "no jump beside a known stock");
  await rejects(ungroup(table, { kind: "last", step: 24 }), /wider than the bin from 0 to 12/);
});

Deno.test("counts by year follow an indicator, and allow for a season without one", async () => {
  const random = new Random(6);
  const indicator = wander(40, random, { season: 0.12 });
  const births = indicator.map((value) => random.poisson(200 * value));
  const years = await readBins({ year: times(10, (y) => 2010 + y), births: fold(births, 4) });
  const guided = await ungroup(years, { reference: await readBins({ quarter: times(40, quarter), indicator }) });
  assert.ok(misplaced(guided.estimate, births) < 0.015);
  const alone = await ungroup(years, { step: 0.25 });
  assert.ok(coverage(alone, births) > 0.9);
  assert.match(alone.notes.join(), /cannot show a season/);
});

Deno.test("a season that quarters show is carried into their months", async () => {
  const months = wander(96, new Random(11), { step: 0.005, season: 0.3, period: 12 });
  const table = await readBins({ quarter: times(32, quarter), x: fold(months, 3).map((value) => value / 3) });
  const result = await ungroup(table, { kind: "mean" });
  assert.ok(misplaced(result.estimate, months) < 0.01 && misplaced(result.upper, months) < 0.15);
});

Deno.test("a column of years holds the bins, though the values rise like edges or the years are floats", async () => {
  for (const year of [[2019, 2020, 2021], ["2019.0", "2020.0", "2021.0"]]) {
    const { from, to, values } = (await readBins({ year, sales: [400, 420, 440] })).series[0];
    assert.deepEqual([from[0], to[0], values], [2019, 2020, [400, 420, 440]]);
  }
});

Deno.test("many totals do not conjure up a season", async () => {
  const { estimate } = await ungroup(even(fold(wander(2400, new Random(7), { step: 0.01 }), 12), 12), OVER_TIME);
  const byMonth = times(12, (month) => 12 * sum(estimate.filter((_, t) => t % 12 === month)) / sum(estimate));
  close(byMonth, times(12, () => 1), 0.005);
});

Deno.test("rainfall, which is mostly noise from month to month, gets honest intervals", async () => {
  for (const variable of [undefined, "time"]) {
    const random = new Random(8);
    const series = times(6, () => times(144, () => 30 * random.gamma(2)));
    const result = await ungroup(series.map((months) => even(fold(months, 12), 12)), { kind: "total", variable });
    const held = coverage(result, series.flat());
    assert.ok(held > 0.9 && held < 0.99, `${variable}: ${held}`);
  }
});

Deno.test("no answer depends on the units or the axis's origin, or jumps when a total goes below zero", async () => {
  const random = new Random(9);
  for (const variable of [undefined, "time", "other"]) {
    for (const isGuided of [false, true]) {
      const totals = times(6, () => 500 * random.gamma(2));
      const indicator = wander(24, random, { season: 0.1 });
      const answer = async (values, { unit = 1, start = 0 } = {}) => {
        const reference = isGuided ? even(indicator.map((value) => value / unit), 1, start) : undefined;
        const table = even(values.map((value) => unit * value), 4, start);
        const { estimate, lower, upper } = await ungroup(table, { kind: "total", variable, reference });
        return [...estimate, ...lower, ...upper].map((value) => value / unit);
      };
      const label = `${variable}, ${isGuided}`;
      close(await answer(totals, { unit: 1e6, start: -5003 }), await answer(totals), 0.01, label);
      close(await answer(totals.with(3, -1e-9)), await answer(totals.with(3, 0)), 0.01, label);
    }
  }
});

Deno.test("the statistics of totals include their sum and their peak, with dates as years", async () => {
  const years = await readBins({ year: ["2019-01-01", "2020-01-01", "2021-01-01"], sales: [400, 800, 400] });
  const { figures } = (await ungroup(years, { kind: "total", step: 3 })).statistics({ count: 200 });
  close([figures.total.lower, figures.total.upper], [1600, 1600], 1e-6);
  close([figures.median.estimate, figures["average value"].estimate], [2020.5, 1600 / 12], 0.05);
  assert.ok(figures["highest value"].lower >= 200 && figures["lowest value"].upper <= 100);
  const signed = (await ungroup(even([5, -3, 2], 4), OVER_TIME)).statistics({ count: 50 }).figures;
  close(signed.total.estimate, 4, 1e-6);
  assert.equal(signed.median, undefined);
});

Deno.test("a saved model of a series over time gives the same answers", async () => {
  const { model } = await ungroup(even(fold(wander(40, new Random(10), { step: 0.1 }), 4), 4), OVER_TIME);
  const quarters = times(4, (q) => total(interval(8 + q, 9 + q)));
  const [before, after] = [model, modelFromJSON(JSON.parse(JSON.stringify(model)))].map((own) => own.predict(quarters));
  close([...after.mean, ...after.upper], [...before.mean, ...before.upper], 0.5);
});

// What each part of the model is for, and that no small change of the input makes a large one in the answer.
import assert from "node:assert/strict";
import { interval, matern12, modelFromJSON, Random, refit, term, total, ungroup } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { close, rejects, times } from "../support.ts";
import { banded, coverage, error, even, THREADS } from "./support.ts";

const OTHER = { variable: "other" };
const widthOf = ({ lower, upper }) => upper.map((end, j) => end - lower[j]);

/** The share of the true values that the intervals hold, over some simulated series. */
async function covered(truths, width, options = OTHER) {
  const shares = [];
  for (const truth of truths) shares.push(coverage(await ungroup(banded(truth, width), options), truth));
  return average(shares);
}

Deno.test("a smooth curve is recovered almost exactly, and a random walk is covered", async () => {
  const smooth = times(60, (x) => Math.round(1e7 * Math.exp(Math.sin(x / 6))));
  assert.ok(error((await ungroup(banded(smooth, 5), OTHER)).estimate, smooth) < 0.003);
  const random = new Random(1);
  const walks = times(12, () => {
    let level = 0;
    return times(150, () => random.poisson(1e6 * Math.exp(level += random.normal(0, 0.1))));
  });
  close(await covered(walks, 5), 0.95, 0.04);
});

Deno.test("a curve that bends fast near its start needs no roughness elsewhere", async () => {
  const truth = times(100, (x) => Math.round(1e7 * Math.exp(Math.sin(4 * Math.log(x + 10.5)))));
  const result = await ungroup(banded(truth, 5), OTHER);
  assert.ok(error(result.estimate, truth) < 0.006, `${error(result.estimate, truth)}`);
  assert.ok(result.model.hyperparameters["early.variance"] > 0.1);
});

Deno.test("overdispersed and survey-weighted counts are covered", async () => {
  const random = new Random(2);
  const clustered = times(10, () => times(100, (x) => 40 * random.poisson(50 + 0.3 * x)));
  assert.ok(await covered(clustered, 2) > 0.88);
  const weighted = times(20, () => times(90, (x) => 317.3 * random.gamma(2 * (1 + random.poisson(30 - x / 5))) / 2));
  assert.ok(await covered(weighted, 5, { variable: "age" }) > 0.86);
});

Deno.test("few bands leave the roughness in doubt, so the intervals have heavy tails", async () => {
  const result = await ungroup(even([5e6, 5.1e6, 5.2e6], 10), OTHER);
  const [half, most] = [0.5, 0.99].map((level) => widthOf(result.interval(level))[15]);
  // A normal law's ratio is 3.82.
  assert.ok(most / half > 4.5, `${most / half}`);
});

Deno.test("a steep table is fitted to its mode", async () => {
  const truth = times(60, (x) => Math.round(1e9 * Math.exp(-(((x - 20) / 9) ** 2))));
  const result = await ungroup(banded(truth, 10), OTHER);
  assert.ok(error(result.estimate, truth) < 0.01 && result.model.report.converged, `${error(result.estimate, truth)}`);
});

Deno.test("a thousandth added to a count, or a nudge to any table, moves nothing much", async () => {
  const random = new Random(3);
  const table = even([41, 44, 38, 52, 47, 30]);
  const [whole, blemished] = [await ungroup(table), await ungroup({ ...table, values: table.values.with(2, 38.001) })];
  for (const key of ["estimate", "lower", "upper"]) close(blemished[key], whole[key], 0.01);
  for (let trial = 0; trial < 25; trial++) {
    const size = 10 ** random.uniform(3, 6);
    const values = times(
      4 + random.integer(14),
      (i) => size * Math.exp(Math.sin(i / 3 + trial) + random.normal(0, 0.1)),
    );
    const own = trial % 2 ? even(values) : { ...even(values), to: even(values).to.with(-1, Infinity) };
    const [before, after] = [
      await ungroup(own),
      await ungroup({ ...own, values: values.map((value) => value * random.normal(1, 1e-7)) }),
    ];
    const widths = widthOf(before);
    for (const key of ["estimate", "lower", "upper"]) {
      close(
        after[key].map((value, j) => (value - before[key][j]) / (widths[j] + 1e-6 * size)),
        widths.map(() => 0),
        0.02,
        `${trial} ${key}`,
      );
    }
  }
});

Deno.test("weighted counts do not depend on their units, nor a curve on those of its axis", async () => {
  const values = [312.37, 401.61, 388.24, 290.55, 150.73, 61.42];
  const plain = await ungroup(even(values, 10), OTHER);
  const scaled = await ungroup(even(values.map((value) => value * 1234.567), 10_000), { ...OTHER, step: 1000 });
  for (const key of ["estimate", "upper"]) {
    close(scaled[key].map((value, j) => value / 1234.567 / plain[key][j]), Array(60).fill(1), 1e-4);
  }
});

Deno.test("a private histogram keeps its total on average, and its intervals cover", async () => {
  const random = new Random(4);
  const truth = times(100, (age) => random.poisson(age < 75 ? 14 * Math.exp(-age / 40) : 0));
  const [totals, noisyTotals, shares] = [[], [], []];
  for (let trial = 0; trial < 10; trial++) {
    const values = truth.map((count) => Math.round(count + 10 * (random.gamma(1) - random.gamma(1))));
    const result = await ungroup({ ...even(values, 1), sd: 10 * Math.SQRT2 });
    totals.push(sum(result.estimate));
    noisyTotals.push(sum(values));
    shares.push(coverage(result, truth));
  }
  close(sum(totals) / sum(noisyTotals), 1, 0.2);
  assert.ok(average(shares) > 0.9);
});

Deno.test("a result hands back a model that answers alike, saves, and takes another term", async () => {
  const result = await ungroup(even([3000, 5200, 6100, 5000, 5600, 2500, 900]), OTHER);
  const years = times(35, (x) => total(interval(x, x + 1)));
  for (const model of [result.model, modelFromJSON(JSON.stringify(result.model))]) {
    const { mean, upper } = model.predict(years, { realised: true });
    close([...mean, ...upper], [...result.estimate, ...result.upper], 1e-6);
  }
  assert.ok(["level", "smooth", "rough"].every((name) => name in result.model.terms));
  const rougher = await refit(result.model, {
    rough: term("rough", matern12({ lengthscale: 3 }), { sd: 1 }),
    local: null,
  });
  assert.ok(!("local" in rougher.terms));
  assert.ok(widthOf(rougher.predict(years, { realised: true }))[17] > 2 * widthOf(result)[17]);
  await rejects(refit(result.model, { smoth: null }), /no term "smoth"/);
});

Deno.test("one bad series is named, and can be left out", THREADS, async () => {
  const tables = ["a", "b", "c"].map((group) => ({ group, ...even([5, group === "b" ? -1 : 9, 4]) }));
  await rejects(ungroup(tables), /series "b".*cannot be negative.*skipBad/);
  const { groups, notes } = await ungroup(tables, { skipBad: true });
  assert.deepEqual(groups, ["a", "c"]);
  assert.match(notes[0], /Left out.*"b"/);
});

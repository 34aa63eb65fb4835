// Each peer is given a case whose answer is known in closed form.
import assert from "node:assert/strict";
import { heap } from "../../experiments/scoreboard/families/heaped.ts";
import { midpointsAndPareto, splineBins } from "../../experiments/scoreboard/peers/incomes.ts";
import { lifeExpectancy } from "../../experiments/scoreboard/peers/life_table.ts";
import { pclm } from "../../experiments/scoreboard/peers/pclm.ts";
import { regressionWeights } from "../../experiments/scoreboard/peers/regression.ts";
import { binned, flat } from "../../experiments/ungrouping/baselines.ts";
import { percentError } from "../../experiments/ungrouping/contest.ts";
import { sum } from "../../lib/math/statistics.ts";
import { times } from "../support.ts";

const near = (actual, expected, share) => assert.ok(Math.abs(actual / expected - 1) < share, `${actual}, ${expected}`);

Deno.test("PCLM recovers Gompertz rates under a ragged exposure, and follows a bell without one", () => {
  const edges = times(7, (i) => 10 * i);
  const exposure = times(60, (age) => 1e5 * (2 + Math.sin(age)));
  const deaths = exposure.map((people, age) => people * 1e-3 * Math.exp(0.08 * age));
  pclm(edges, binned(edges, deaths), exposure).forEach((count, age) => near(count, deaths[age], 1e-4));
  const bell = times(60, (age) => 1e6 * Math.exp(-(((age - 30) / 20) ** 2)));
  // A bell's log is curved, so the penalty keeps it from being exact.
  const totals = binned(edges, bell);
  const fitted = pclm(edges, totals);
  binned(edges, fitted).forEach((total, i) => near(total, totals[i], 1e-3));
  assert.ok(percentError(fitted, bell) < percentError(flat(edges, totals), bell) / 5);
});

Deno.test("both peers on incomes find the figures of an exponential distribution", () => {
  const from = times(81, (i) => i / 10);
  const counts = from.map((bound, i) => Math.exp(-bound) - Math.exp(-(from[i + 1] ?? Infinity)));
  for (const { gini, mean, median } of [splineBins(from, counts), midpointsAndPareto(from, counts)]) {
    near(gini, 0.5, 0.005);
    near(mean, 1, 0.005);
    near(median, Math.LN2, 0.005);
  }
});

Deno.test("the spline's tail follows a known mean, and a mean too low for any tail scales the incomes", () => {
  const [low, middle, high] = [10, 20, 30].map((mean) => splineBins([0, 10, 20, 30], [30, 30, 20, 20], mean));
  near(middle.mean, 20, 1e-6);
  near(high.mean, 30, 1e-6);
  assert.ok(low.gini < middle.gini && middle.gini < high.gini);
  assert.ok(low.median < 0.7 * middle.median);
});

Deno.test("a life table gives the inverse of a constant death rate", () => {
  const from = [0, 1, ...times(17, (i) => 5 * i + 5)];
  near(lifeExpectancy(from, from.map(() => 20), from.map(() => 1000)), 50, 1e-12);
  // Nobody dies before 85, and then they live five years.
  near(lifeExpectancy(from, from.map((age) => age === 85 ? 200 : 0), from.map(() => 1000)), 90, 1e-12);
});

Deno.test("the regression finds a covariate's effect from totals alone", () => {
  const covariate = times(60, (i) => Math.sin(i / 5) + Math.cos(3 * i));
  const weight = times(60, (i) => 1000 + 10 * i);
  const truth = weight.map((own, i) => 50 * own * Math.exp(0.3 * covariate[i]));
  const members = times(12, (k) => times(5, (j) => 5 * k + j));
  const totals = members.map((zones) => sum(zones.map((i) => truth[i])));
  regressionWeights({ members, totals }, weight, [covariate]).forEach((value, i) => near(value, truth[i], 1e-3));
});

Deno.test("heaping keeps everyone, and favours tens over fives", () => {
  const reported = heap({ name: "even", truth: times(90, () => 10_000) }, 0.4);
  assert.equal(sum(reported), 900_000);
  near(reported[52], 6000, 0.03);
  near(reported[55], 6000 + 5 * 2400, 0.03);
  near(reported[50], 6000 + 5 * 2400 + 10 * 1600, 0.03);
});

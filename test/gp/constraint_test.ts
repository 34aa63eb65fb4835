import assert from "node:assert/strict";
import { at, box, eq, fit, gp, interval, linspace, Random, total } from "unbin";
import { matchSite } from "../../lib/gp/propagation.ts";
import { normalCdf, normalPdf } from "../../lib/math/special.ts";
import { average, variance } from "../../lib/math/statistics.ts";
import { close, refuses, simpson, times } from "../support.ts";

const bins = [0, 2, 4, 6, 18, 20, 22, 24].map((s) => total(interval(s, s + 2))),
  totals = [70, 60, 40, 10, 10, 40, 60, 70];

Deno.test("expectation propagation agrees with rejection sampling, evidence included", () => {
  const data = [total(interval(0, 2)), total(interval(3, 5))],
    values = [2, 0.3],
    points = linspace(0, 5, 6).map((x) => at(x));
  const prior = gp(eq({ lengthscale: 1.2 })), plain = prior.condition(data, values, { noise: 0.05 });
  const questions = [...points, total(interval(2, 3))], count = 200_000;
  const draws = plain.sample(questions, { count, random: new Random(1) });
  const kept = times(count, (s) => draws.row(s)).filter((row) => points.every((_, j) => row[j] > 0));
  const constrained = prior.condition(data, values, { noise: 0.05, nonNegative: { points } }),
    answer = constrained.predict(questions);
  const columns = questions.map((_, j) => kept.map((row) => row[j]));
  close(answer.mean, columns.map(average), 0.02);
  close(answer.sd, columns.map((column) => Math.sqrt(variance(column))), 0.02);
  close(constrained.logMarginalLikelihood - plain.logMarginalLikelihood, Math.log(kept.length / count), 0.04);
  assert.ok(constrained.report.propagation.converged);
});

Deno.test("a site reproduces the tilted moments, and stays exact far in the tail", () => {
  for (const centre of [2, -1, -7.5]) {
    const moment = (k) => simpson((f) => f ** k * normalPdf(f - centre) * normalCdf(f / 0.5), -12, 12, 2000);
    const { value, precision } = matchSite(centre, 1, 0.5), mean = moment(1) / moment(0);
    close([(centre + precision * value) / (1 + precision), 1 / (1 + precision)], [
      mean,
      moment(2) / moment(0) - mean ** 2,
    ], 1e-7);
  }
  // A million deviations out, the tilted law is exponential with that rate.
  close(matchSite(-1e6, 1, 0).precision / 1e12, 1, 1e-9);
  assert.ok(Object.values(matchSite(1e6, 1, 0.1)).every(Number.isFinite));
});

Deno.test("the constraint lifts the gap between two falling slopes, and shortens the lengthscale", async () => {
  const everywhere = linspace(0, 26, 200).map((x) => at(x)), plain = await fit(gp(eq()), bins, totals, { noise: 1 });
  close(plain.hyperparameters.lengthscale * Math.SQRT2, 10.31, 0.005);
  assert.ok(Math.min(...plain.predictMean(everywhere)) < -20);
  for (const nonNegative of [{ count: 27 }, { placement: "adaptive" }]) {
    const lifted = await fit(gp(eq()), bins, totals, { noise: 1, nonNegative, restarts: 1 });
    assert.ok(Math.min(...lifted.predictMean(everywhere)) > 0 && lifted.report.converged);
    assert.ok(lifted.hyperparameters.lengthscale < plain.hyperparameters.lengthscale / 2);
    if (nonNegative.placement) assert.ok(lifted.virtualPoints.every(({ region }) => Math.abs(region.low[0] - 13) < 8));
  }
});

Deno.test("data that contradict the constraint still give finite answers, and an early stop is reported", () => {
  const prior = gp(eq({ lengthscale: 2 })), against = [[total(box([0, 0], [2, 2]))], [-400]];
  const answer = prior.condition(...against, { noise: 1, nonNegative: { count: 25, softness: 1e-3 } }).predict([
    at([1, 1]),
  ]);
  assert.ok(Math.abs(answer.mean[0]) < 0.01 && answer.sd[0] < 0.01);
  const { report } = prior.condition(...against, { noise: 1, nonNegative: { count: 25, maxSweeps: 1 } });
  assert.equal(report.converged, false);
  assert.match(report.warnings.join(), /had not converged after 1 sweeps/);
  refuses(() => prior.condition(...against, { nonNegative: { damping: 1 } }), /damping is 1/);
});

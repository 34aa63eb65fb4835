import assert from "node:assert/strict";
import { determinant, inverse, Matrix as Oracle } from "ml-matrix";
import {
  at,
  box,
  constant,
  customKernel,
  eq,
  gp,
  interval,
  kernelSum,
  matern32,
  mean,
  modelFromJSON,
  Random,
  total,
} from "unbin";
import { average, dot } from "../../lib/math/statistics.ts";
import { close, fixture, refuses, times } from "../support.ts";

const kernel = matern32({ variance: 3, lengthscale: 2 }), noise = [0.1, 0.2, 0.05, 0.3, 0.1];
const data = [total(interval(0, 3)), mean(interval(2, 5)), at(4), total(interval(7, 8)), total(interval(0, 3))];
const values = [4, 2.5, 3, -1, 4.4], questions = [at(1), total(interval(2, 9)), mean(interval(5, 7))];
const oracle = (a, b, k = kernel) => new Oracle(gp(k).covariance(a, b).to2DArray());

Deno.test("the posterior is the textbook Gaussian conditional", () => {
  const c = oracle(data, data).add(Oracle.diag(noise)), gain = oracle(questions, data).mmul(inverse(c));
  const residual = Oracle.columnVector(values.map((v, i) => v - 0.5 * data[i].mass));
  const covariance = oracle(questions, questions).sub(gain.mmul(oracle(data, questions)));
  const posterior = gp(kernel, { mean: 0.5 }).condition(data, values, { noise }),
    answer = posterior.predict(questions, { level: 0.9 });
  close(answer.mean, gain.mmul(residual).to1DArray().map((v, i) => v + 0.5 * questions[i].mass), 1e-11);
  close(posterior.predictMean(questions), answer.mean, 1e-12);
  close(answer.variance, covariance.diag(), 1e-11);
  close(posterior.covariance(questions).data, covariance.to1DArray(), 1e-11);
  close(answer.upper[0], answer.mean[0] + 1.6448536269514722 * answer.sd[0], 1e-12);
  const misfit = residual.transpose().mmul(inverse(c)).mmul(residual).get(0, 0);
  close(posterior.logMarginalLikelihood, -(misfit + Math.log(determinant(c)) + 5 * Math.log(2 * Math.PI)) / 2, 1e-11);
});

Deno.test("an estimated mean is the limit of a constant kernel of great variance", () => {
  const estimated = gp(kernel, { mean: "estimate" }).condition(data, values, { noise });
  const vague = gp(kernelSum([kernel, constant({ variance: 1e7 })])).condition(data, values, { noise });
  for (const key of ["mean", "variance"]) close(estimated.predict(questions)[key], vague.predict(questions)[key], 1e-5);
  close(estimated.covariance(questions).data, vague.covariance(questions).data, 1e-5);
  close(estimated.logMarginalLikelihood, vague.logMarginalLikelihood + Math.log(2 * Math.PI * 1e7) / 2, 1e-5);
});

Deno.test("leave-one-out equals conditioning without each value, and conditioning twice equals once", () => {
  for (const prior of [gp(kernel), gp(kernel, { mean: "estimate" })]) {
    const whole = prior.condition(data, values, { noise }), scores = whole.leaveOneOut();
    const logs = data.map((item, i) => {
      const rest = prior.condition(data.toSpliced(i, 1), values.toSpliced(i, 1), { noise: noise.toSpliced(i, 1) });
      const left = rest.predict([item], { noise: noise[i] });
      close([scores.mean[i], scores.variance[i]], [left.mean[0], left.variance[0]], 1e-10);
      close(
        rest.condition([item], [values[i]], { noise: noise[i] }).predict(questions).mean,
        whole.predict(questions).mean,
        1e-10,
      );
      return whole.logMarginalLikelihood - rest.logMarginalLikelihood;
    });
    close(scores.logScore, average(logs), 1e-10);
  }
});

Deno.test("joint samples have the posterior's covariance, and keep an exact total", () => {
  const posterior = gp(kernel).condition([total(interval(0, 3))], [6]),
    cells = times(3, (i) => total(interval(i, i + 1)));
  const draws = posterior.sample(cells, { count: 20_000, random: new Random(1) }), { mean } = posterior.predict(cells);
  const centred = times(3, (j) => draws.column(j).map((v) => v - mean[j]));
  close(centred.flatMap((a) => centred.map((b) => dot(a, b) / 20_000)), posterior.covariance(cells).data, 0.02);
  close(times(50, (s) => draws.row(s).reduce((a, b) => a + b)), Array(50).fill(6), 1e-6);
});

Deno.test("repeated exact observations are reported as needing jitter", () => {
  const { report } = gp(eq()).condition([at(0), at(0)], [1, 1]);
  assert.ok(report.jitter > 0);
  assert.match(report.warnings[0], /jitter/);
});

Deno.test("the sparse model is the dense one on FITC's covariance", () => {
  const inducing = [at(1), at(4.5), mean(interval(6, 8))];
  const nystrom = (a, b) => oracle(a, inducing).mmul(inverse(oracle(inducing, inducing))).mmul(oracle(inducing, b));
  const c = nystrom(data, data);
  oracle(data, data).diag().forEach((variance, i) => c.set(i, i, variance + noise[i]));
  const sparse = gp(kernel, { inducing }).condition(data, values, { noise }),
    gain = nystrom(questions, data).mmul(inverse(c));
  const covariance = oracle(questions, questions).sub(gain.mmul(nystrom(data, questions)));
  close(sparse.predict(questions).mean, gain.mmul(Oracle.columnVector(values)).to1DArray(), 1e-6);
  close(sparse.predict(questions).variance, covariance.diag(), 1e-5);
  close(sparse.covariance(questions).data, covariance.to1DArray(), 1e-5);
  close(sparse.leaveOneOut().variance, inverse(c).diag().map((p) => 1 / p), 1e-5);
  assert.match(sparse.report.warnings[0], /3 inducing points miss \d+%/);
});

Deno.test("bad data are refused by item", () => {
  const prior = gp(eq());
  refuses(() => prior.condition([at(0), at(1)], [1, NaN]), /values\[1\] is NaN/);
  refuses(() => prior.condition([at(0), at(1)], [1]), /2 measurements but 1 values/);
  refuses(() => prior.condition([], []), /empty/);
  refuses(() => prior.condition([at(0), at([1, 2])], [1, 2]), /measurements\[1\] \(at 1, 2\) has dimension 2/);
  refuses(() => prior.condition([interval(0, 1)], [1]), /measurements\[0\] is a region/);
  refuses(() => prior.condition([at(0)], [1], { noise: [-1] }), /noise\[0\] is -1/);
  refuses(() => prior.condition([at(0)], [1]).predict([total(box([0, 0], [1, 1]))]), /the model has dimension 1/);
  refuses(
    () => gp(eq(), { solver: "dense" }).condition(times(10_001, at), Array(10_001).fill(0)),
    /10001 observations.*10000/,
  );
  assert.equal(prior.condition([at(0)], [1]).predict([]).mean.length, 0);
});

Deno.test("a saved model answers as it did", () => {
  const bump = ([x], [y]) => Math.exp(-((x - y) ** 2));
  const prior = gp(kernelSum([kernel, customKernel(bump, { name: "bump" })]), { mean: "estimate" });
  const posterior = prior.condition(data, values, { noise, nonNegative: { count: 9 } }),
    text = JSON.stringify(posterior);
  const loaded = modelFromJSON(text, { kernels: { bump } });
  assert.deepEqual(loaded.predict(questions).records(), posterior.predict(questions).records());
  assert.deepEqual(loaded.tabulate(), posterior.tabulate());
  refuses(() => modelFromJSON(text), /custom kernel "bump"/);
  refuses(() => modelFromJSON(text.slice(0, 99)), /damaged/);
  refuses(() => modelFromJSON({ ...posterior.toJSON(), version: 3 }), /version 3.*Upgrade/);
  refuses(() => modelFromJSON({}), /not a saved model/);
});

Deno.test("models saved in version 1 open whole", () => {
  for (const { model, question, mean, variance } of JSON.parse(fixture("models_v1.json"))) {
    const loaded = modelFromJSON(model), answer = loaded.predict([at(question)]);
    close([answer.mean[0], answer.variance[0]], [mean, variance], 1e-4);
    assert.deepEqual(JSON.parse(JSON.stringify(loaded)), model);
  }
});

import assert from "node:assert/strict";
import {
  at,
  binomial,
  box,
  constant,
  covariates,
  eq,
  fit,
  gp,
  interval,
  kernelSum,
  mapped,
  matern12,
  matern32,
  matern52,
  mean,
  modelFromJSON,
  poisson,
  polygon,
  Random,
  term,
  total,
} from "unbin";
import { average, quantiles, sum, variance } from "../../lib/math/statistics.ts";
import { close, fixture, refuses, rejects, simpson, times } from "../support.ts";
import { drawFrom, logPoisson, matern52At, rootOf, sampleEta, student } from "./oracle.ts";

const bands = (count, width = 5) => times(count, (i) => total(interval(i * width, (i + 1) * width)));
const middles = (count) => times(count, (j) => j + 0.5);
const within = (amounts, from, to) => sum(amounts.slice(from, to));

/** Means within 0.25 of the sampler's standard deviation, and 95% limits within 0.6. */
function agrees(prediction, draws) {
  prediction.mean.forEach((value, t) => {
    const own = draws.map((draw) => draw[t]);
    const sd = Math.sqrt(variance(own));
    close(value, average(own), 0.25 * sd, `mean ${t}`);
    close([prediction.lower[t], prediction.upper[t]], quantiles(own, [0.025, 0.975]), 0.6 * sd, `limits ${t}`);
  });
}

function poissonOracle(counts, terms, level, count = 3000) {
  const logLikelihood = (eta) => sum(counts.map((y, i) => logPoisson(y, within(eta.map(Math.exp), 5 * i, 5 * i + 5))));
  return sampleEta({ nodes: middles(5 * counts.length + 2), mean: level, terms, logLikelihood }, {
    count,
    thin: 8,
    random: new Random(1),
  })
    .map((eta) => eta.map(Math.exp));
}

Deno.test("Poisson totals at fixed hyperparameters agree with the sampler", () => {
  for (const counts of [[10, 14, 31, 12], [12, 160, 15, 11]]) {
    const prior = gp(matern52({ variance: 1.44, lengthscale: 6 }), { mean: 1, link: "log" });
    const posterior = prior.condition(bands(4), counts, { likelihood: poisson() });
    const draws = poissonOracle(counts, [{ kernel: matern52At(6), sd: 1.2 }], 1)
      .map((rate) => [rate[2], rate[7], rate[11], rate[19], within(rate, 5, 10), within(rate, 8, 13)]);
    agrees(
      posterior.predict([at(2.5), at(7.5), at(11.5), at(19.5), total(interval(5, 10)), total(interval(8, 13))]),
      draws,
    );
  }
});

Deno.test("an average over hyperparameters agrees with the sampler, where their mode alone does not", async () => {
  const counts = [20, 24, 19, 23];
  const kernel = kernelSum([
    term("level", constant(), { sd: 0.5 }),
    term("wiggle", matern52({ lengthscale: 2 }), { sd: 0.15, spread: 1 }),
  ]);
  const terms = [{ kernel: () => 1, sd: 0.5 }, { kernel: matern52At(2), sd: 0.15, spread: 1 }];
  const draws = poissonOracle(counts, terms, 1.4).map((rate) => [rate[0], rate[7], rate[14], within(rate, 3, 8)]);
  const questions = [at(0.5), at(7.5), at(14.5), total(interval(3, 8))];
  const [averaged, best] = await Promise.all(
    ["average", "best"].map((hyperparameters) =>
      fit(gp(kernel, { mean: 1.4, link: "log" }), bands(4), counts, { likelihood: poisson(), hyperparameters })
    ),
  );
  agrees(averaged.predict(questions), draws);
  const sd = Math.sqrt(variance(draws.map(([first]) => first)));
  close(averaged.predict(questions).sd[0], sd, 0.12 * sd);
  assert.ok(best.predict(questions).sd[0] < 0.88 * sd);
});

Deno.test("binomial means over regions agree with the sampler", () => {
  const [successes, trials] = [[11, 30, 48], [80, 70, 60]];
  const logistic = (eta) => 1 / (1 + Math.exp(-eta));
  const logLikelihood = (eta) =>
    sum(successes.map((y, i) => {
      const p = within(eta.map(logistic), 5 * i, 5 * i + 5) / 5;
      return y * Math.log(p) + (trials[i] - y) * Math.log(1 - p);
    }));
  const model = { nodes: middles(15), mean: 0, terms: [{ kernel: matern52At(7), sd: 1.5 }], logLikelihood };
  const draws = sampleEta(model, { count: 3000, random: new Random(2) }).map((eta) =>
    [0, 7, 14].map((j) => logistic(eta[j]))
  );
  const regions = times(3, (i) => mean(interval(5 * i, 5 * i + 5)));
  const posterior = gp(matern52({ variance: 2.25, lengthscale: 7 }), { link: "logit" })
    .condition(regions, successes, { likelihood: binomial({ trials }) });
  agrees(posterior.predict([at(0.5), at(7.5), at(14.5)]), draws);
});

Deno.test("counts in polygons with an offset agree with the sampler", () => {
  const triangle = (...ring) => polygon({ type: "Polygon", coordinates: [[...ring, ring[0]]] });
  const zones = [triangle([0, 0], [6, 0], [0, 6]), triangle([6, 0], [6, 6], [0, 6])];
  const offset = ([x]) => 1 + x / 3;
  const nodes = times(36, (k) => [k % 6 + 0.5, Math.floor(k / 6) + 0.5]);
  const share = ([x, y]) => x + y < 6 ? 1 : x + y === 6 ? 0.5 : 0;
  const amounts = (eta) => eta.map((value, k) => offset(nodes[k]) * Math.exp(value));
  const logLikelihood = (eta) => {
    const own = amounts(eta);
    const first = sum(own.map((amount, k) => amount * share(nodes[k])));
    return logPoisson(15, first) + logPoisson(70, sum(own) - first);
  };
  const model = { nodes, mean: 0, terms: [{ kernel: matern52At(5), sd: 0.8 }], logLikelihood };
  const draws = sampleEta(model, { count: 2000, random: new Random(3) }).map(amounts)
    .map((own) => [own[7], sum(own.filter((_, k) => k % 6 >= 3))]);
  const posterior = gp(matern52({ variance: 0.64, lengthscale: 5 }), { link: "log", offset })
    .condition(zones.map((zone) => total(zone)), [15, 70], { likelihood: poisson() });
  agrees(posterior.predict([at([1.5, 1.5]), total(box([3, 0], [6, 6]))]), draws);
  refuses(() => modelFromJSON(JSON.stringify(posterior)), /offset was a function/);
  close(
    modelFromJSON(JSON.stringify(posterior), { offset }).predictMean([at([1, 2])]),
    posterior.predictMean([at([1, 2])]),
    1e-9,
  );
});

Deno.test("the evidence of one count is the integral that it stands for", () => {
  const posterior = gp(constant({ variance: 0.5 }), { mean: 1, link: "log" }).condition(bands(1), [17], {
    likelihood: poisson(),
  });
  const logFactorial = sum(times(17, (k) => Math.log(k + 1)));
  const joint = (eta) =>
    Math.exp(logPoisson(17, 5 * Math.exp(eta)) - logFactorial - (eta - 1) ** 2) / Math.sqrt(Math.PI);
  close(posterior.logMarginalLikelihood, Math.log(simpson(joint, -3, 5)), 0.01);
});

Deno.test("on data simulated from the prior, intervals cover as they claim", async () => {
  const random = new Random(4);
  const root = rootOf(matern52At(4), middles(30));
  const kernel = kernelSum([
    term("level", constant(), { sd: 0.5 }),
    term("curve", matern52({ lengthscale: 4 }), { sd: 0.2, spread: 0.8 }),
  ]);
  const cells = bands(30, 1);
  const hits = { expected: [[], []], realised: [[], []] };
  for (let trial = 0; trial < 120; trial++) {
    const [level, sd] = [random.normal(4, 0.5), 0.2 * Math.exp(0.8 * Math.min(student(random), 2.5))];
    const expected = drawFrom(root, random).map((value) => Math.exp(level + sd * value));
    const realised = expected.map((rate) => random.poisson(rate));
    const counts = times(6, (i) => within(realised, 5 * i, 5 * i + 5));
    const prior = gp(kernel, { mean: 4, link: "log", cellWidth: 1 });
    const posterior = await fit(prior, bands(6), counts, { likelihood: poisson(), hyperparameters: "average" });
    for (const [name, truth] of Object.entries({ expected, realised })) {
      [0.5, 0.95].forEach((level, k) => {
        const { lower, upper } = posterior.predict(cells, { level, realised: name === "realised" });
        hits[name][k].push(...truth.map((value, j) => Number(value >= lower[j] && value <= upper[j])));
      });
    }
  }
  for (const [half, most] of Object.values(hits)) {
    close(average(half), 0.5, 0.05);
    close(average(most), 0.95, 0.02);
  }
});

Deno.test("with an offset of 1 and no link, the cells give the exact model's answers on either solver", async () => {
  const random = new Random(5);
  const kernel = kernelSum([matern32({ lengthscale: 9 }), matern12({ variance: 0.2, lengthscale: 3 }), constant()]);
  for (const [count, solver] of [[12, "dense"], [150, "state space"]]) {
    const [measurements, values] = [bands(count, 4), times(count, (i) => 4 * Math.sin(i / 3) + random.normal())];
    const questions = [total(interval(3, 9)), mean(interval(20, 21)), total(interval(4 * count, 4 * count + 2))];
    const [exact, cut] = [{}, { offset: 1, cellWidth: 1 }].map((options) =>
      gp(kernel, { mean: "estimate", ...options }).condition(measurements, values, { noise: 0.3 })
    );
    assert.equal(cut.report.solver, solver);
    for (const key of ["mean", "sd"]) close(cut.predict(questions)[key], exact.predict(questions)[key], 1e-6);
    close(cut.logMarginalLikelihood, exact.logMarginalLikelihood, 1e-6);
    close(cut.covariance(questions).data, exact.covariance(questions).data, 1e-6);
    close(cut.leaveOneOut().mean, exact.leaveOneOut().mean, 1e-6);
    const draws = cut.sample(questions, { count: 1500 });
    close(times(3, (t) => Math.sqrt(variance(draws.column(t))) / exact.predict(questions).sd[t]), [1, 1, 1], 0.07);
    const [plain, onCells] = await Promise.all(
      [{}, { offset: 1, cellWidth: 1 }].map((options) => fit(gp(matern32(), options), measurements, values)),
    );
    close(onCells.logMarginalLikelihood, plain.logMarginalLikelihood, 0.01);
  }
});

Deno.test("an exact total holds in the estimate and in every draw, and realised counts keep the data", () => {
  const posterior = gp(matern32({ lengthscale: 8 }), { mean: "estimate", link: "log" }).condition(bands(4), [
    12,
    30,
    22,
    9,
  ], { likelihood: poisson() });
  const halves = [total(interval(0, 7.5)), total(interval(7.5, 20))];
  const bound = posterior.condition([total(interval(0, 20))], [80]);
  close(sum(bound.predictMean(halves)), 80, 1e-9);
  close(bound.sample(halves, { count: 5 }).to2DArray().map(sum), Array(5).fill(80), 1e-9);
  const draw = posterior.sample([total(interval(5, 7.5)), total(interval(7.5, 10))], { realised: true }).data;
  assert.ok(draw.every(Number.isInteger) && sum(draw) === 30);
  refuses(() => bound.predict(halves, { realised: true }), /shared: true/);
});

Deno.test("a prior with a link has log-normal answers", () => {
  const { mean, lower, upper, variance } = gp(eq({ variance: 0.25 }), { mean: 2, link: "log", offset: 3 }).predict([
    at(1),
  ]);
  close([mean[0], variance[0]], [3 * Math.exp(2.125), 9 * Math.exp(4.25) * Math.expm1(0.25)], 1e-9);
  close([lower[0], upper[0]], [-1, 1].map((side) => 3 * Math.exp(2 + side * 0.5 * 1.959964)), 1e-4);
});

Deno.test("covariates are found, and shrunk together when they tell nothing", async () => {
  const random = new Random(6);
  const regions = times(120, (j) => interval(j, j + 1));
  const [rain, noise] = times(2, () => times(120, () => random.normal(10, 4)));
  const day = times(120, () => random.uniform() < 0.3 ? "rest" : "work");
  const counts = times(120, (j) => random.poisson(200 * Math.exp(0.05 * (rain[j] - 10) - 0.4 * (day[j] === "rest"))));
  const totals = times(40, (i) => within(counts, 3 * i, 3 * i + 3));
  const effectsOf = async (columns) => {
    const prior = gp(covariates(regions, columns), { mean: "estimate", link: "log", cellWidth: 1 });
    return (await fit(prior, bands(40, 3), totals, { likelihood: poisson(), hyperparameters: "average" })).effects()
      .figures;
  };
  const figures = await effectsOf({ rain, day, noise });
  close(figures.rain.estimate, 0.05, 0.005);
  close(figures["day = work"].estimate - figures["day = rest"].estimate, 0.4, 0.06);
  assert.ok(figures.noise.lower < 0 && figures.noise.upper > 0 && figures.noise.upper < 0.01);
  const exact = gp(covariates(regions, { rain }, { standardise: false })).condition([mean(regions[0])], [2], {
    noise: 1,
  });
  close(exact.effects().figures.rain.estimate, 2 * rain[0] / (rain[0] ** 2 + 1), 1e-12);
});

Deno.test("a mapped kernel is its kernel at the mapped points, and integrates over boxes", () => {
  const cohort = gp(mapped(eq({ lengthscale: 2 }), [[-1, 1]]));
  close(cohort.covariance([at([30, 2000])], [at([35, 2005]), at([30, 2002])]).data, [1, Math.exp(-0.5)], 1e-12);
  const direct = simpson((x) => simpson((y) => Math.exp(-((y - x) ** 2) / 8), 0, 2, 20), 0, 1, 20);
  close(cohort.covariance([at([0, 0])], [total(box([0, 0], [1, 2]))]).data, [direct], 1e-6);
});

Deno.test("an average without a link has the variance that quadrature over its hyperparameter gives", async () => {
  const [points, values] = [[at(0), at(1), at(2)], [0.3, -0.2, 0.5]];
  const question = [at(0.5)];
  const prior = gp(term("curve", matern32({ lengthscale: 0.5 }), { sd: 0.5, spread: 0.6 }));
  const averaged = await fit(prior, points, values, { noise: 0.01, hyperparameters: "average" });
  const integral = (of) =>
    simpson(
      (z) => {
        const own = gp(matern32({ lengthscale: 0.5, variance: 0.25 * Math.exp(1.2 * z) })).condition(points, values, {
          noise: 0.01,
        });
        return Math.exp(own.logMarginalLikelihood) * (1 + z * z / 8) ** -4.5 * of(own.predict(question));
      },
      -6,
      6,
      30,
    );
  const expected = integral(({ variance }) => variance[0]) / integral(() => 1);
  close(averaged.predict(question).variance[0], expected, 0.08 * expected);
  assert.deepEqual(modelFromJSON(JSON.stringify(averaged)).predict(question).upper, averaged.predict(question).upper);
});

Deno.test("saved models of version 2 open, and answer as they did", () => {
  const cases = JSON.parse(fixture("models_v2.json"));
  assert.equal(cases.length, 3);
  for (const { model, mean, upper } of cases) {
    const restored = modelFromJSON(model);
    const answer = restored.predict([at(7), total(interval(2, 9))]);
    close([...answer.mean, ...answer.upper].map((value, t) => value / [...mean, ...upper][t]), [1, 1, 1, 1], 1e-3);
    assert.equal(restored.toJSON().version, 2);
  }
});

Deno.test("a search that stops short says so, and misuse is refused", async () => {
  const prior = gp(matern52(), { mean: "estimate", link: "log" });
  const { report } = await fit(prior, bands(5), [3, 900, 20, 4000, 7], { likelihood: poisson(), maxIterations: 1 });
  assert.ok(!report.converged && /did not converge/.test(report.warnings.join()));
  await rejects(fit(gp(eq()), bands(2), [1, 2], { likelihood: poisson() }), /link: "log"/);
  await rejects(fit(prior, bands(2), [1, -2], { likelihood: poisson() }), /values\[1\] is -2/);
  await rejects(fit(prior, bands(2), [1, 2], { likelihood: poisson }), /Call poisson\(\)/);
  refuses(
    () => gp(eq(), { link: "logit" }).condition([at(0)], [9], { likelihood: binomial({ trials: 5 }) }),
    /between 0 and 5/,
  );
  const stepped = gp(eq(), { link: "log", offset: { regions: [interval(0, 5)], values: [2] } });
  refuses(() => stepped.predict([at(9)]), /No value of the offset is known/);
});

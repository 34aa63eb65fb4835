import assert from "node:assert/strict";
import { at, box, eq, fit, gp, interval, kernelSum, linear, matern32, mean, periodic, Random, total } from "unbin";
import { Objective } from "../../lib/gp/fit/objective.ts";
import { noiseTerms } from "../../lib/gp/fit/options.ts";
import { Space } from "../../lib/gp/fit/space.ts";
import { NonNegative } from "../../lib/gp/constraint.ts";
import { Inference } from "../../lib/gp/inference.ts";
import { observe } from "../../lib/gp/model.ts";
import { cheaperInducing } from "../../lib/gp/solvers/choose.ts";
import { densePath } from "../../lib/gp/solvers/dense.ts";
import { thriftyInducingPath } from "../../lib/gp/solvers/inducing.ts";
import { close, rejects, times } from "../support.ts";

const LEGS = [[0, 8], [2.5, 3.5], [4, 6], [7, 8]], METRES = [33.47, 3.49, 9.56, 8.27];
const legs = LEGS.map(([s, t]) => total(interval(s, t)));

function simulate(prior, measurements, sd, seed) {
  const random = new Random(seed);
  return prior.sample(measurements, { random }).data.map((value) => value + random.normal(0, sd));
}

Deno.test("the robot's speed is what independent code finds", async () => {
  const plain = await fit(gp(eq()), legs, METRES), { variance, lengthscale, noise } = plain.hyperparameters;
  close([variance / 60.73, lengthscale * Math.SQRT2 / 13.466, noise / 0.578], [1, 1, 1], 1e-3);
  close([plain.logMarginalLikelihood, plain.predict([at(5)]).mean[0]], [-10.72896, 5.0516], 5e-5);
  const level = METRES.reduce((sum, metres, i) => sum + metres / legs[i].mass / 4, 0);
  const centred = await fit(gp(eq(), { mean: level }), legs, METRES),
    speed = centred.predict([at(5)], { noise: centred.hyperparameters.noise });
  close([speed.mean[0], speed.upper[0] - speed.mean[0]], [4.864, 1.704], 5e-4);
  assert.deepEqual(plain.report, { solver: "dense", converged: true, jitter: 0, warnings: [] });
});

Deno.test("the likelihood's gradient matches its differences in every kind of model", () => {
  const measurements = times(12, (i) => i % 3 ? total(interval(i, i + 1.5)) : at(i)),
    values = times(12, (i) => 1 + 1.4 * Math.sin(i));
  const cases = [[{}, 0], [{ mean: "estimate" }, 0], [{ mean: 2 }, 0.1], [{ inducing: 4, mean: "estimate" }, 0], [
    {},
    0.1,
    { count: 15, softness: 0.1 },
  ]];
  for (const [options, known, constrained] of cases) {
    const { model } = gp(kernelSum([matern32(), linear()]), options), data = observe(measurements, values, known);
    const terms = noiseTerms(data, { sharedNoise: true }), point = Float64Array.of(1.3, 2.1, 0.02, 0.2, 0.3);
    const space = new Space(model, data, terms, { limits: times(5, () => ({})), mayProfile: !constrained });
    const objective = new Objective(model, data, terms, space, constrained && new NonNegative(constrained, data));
    const moved = (k, step) => objective.at(point.with(k, point[k] * Math.exp(step))).value;
    close(
      objective.at(point).gradient(),
      times(5, (k) => (moved(k, 1e-4) - moved(k, -1e-4)) / 2e-4),
      1e-5,
      JSON.stringify(options),
    );
  }
});

Deno.test("the answer does not depend on the units of any axis or of the values", async () => {
  const random = new Random(2), corners = times(30, () => [random.uniform(0, 9), random.uniform(0, 9)]);
  const design = ([a, b], shift) =>
    corners.map(([x, y], i) => {
      const low = [a * (x + shift), b * y], high = [a * (x + shift + 1), b * (y + 2)];
      return [at(low), total(box(low, high)), mean(box(low, high))][i % 3];
    });
  const plain = design([1, 1], 0), values = simulate(gp(eq({ lengthscale: [2, 4] })), plain, 0.1, 3);
  const expected = (await fit(gp(eq(), { mean: "estimate" }), plain, values)).predict(plain);
  for (const [a, b, c] of [[1e-6, 1e4, 1e9], [3600, 1, 1e-8]]) {
    const scaled = design([a, b], 1000), unit = (i) => c * scaled[i].mass / plain[i].mass;
    const found = (await fit(gp(eq(), { mean: "estimate" }), scaled, values.map((v, i) => v * unit(i)))).predict(
      scaled,
    );
    for (const key of ["mean", "sd"]) close(found[key].map((v, i) => v / unit(i)), expected[key], 1e-4);
  }
});

Deno.test("no point of a fine grid beats the fit", async () => {
  const bins = times(25, (i) => total(interval(i, i + 1)));
  for (let seed = 0; seed < 6; seed++) {
    const values = simulate(gp(eq({ lengthscale: 0.6 * 2 ** seed })), bins, 0.3, seed),
      best = await fit(gp(eq()), bins, values);
    for (let n = 0; n < 300; n++) {
      const kernel = eq({ lengthscale: 0.2 * 1.7 ** (n % 12), variance: 0.1 * 2.5 ** (Math.floor(n / 12) % 5) });
      const rival = gp(kernel).condition(bins, values, { noise: 0.02 * 2 ** Math.floor(n / 60) });
      assert.ok(rival.logMarginalLikelihood <= best.logMarginalLikelihood + 1e-6);
    }
  }
});

Deno.test("a large fit, started from a subset, recovers what was simulated", {
  sanitizeOps: false,
  sanitizeResources: false,
}, async () => {
  const bins = times(900, (i) => mean(interval(i, i + 1.5))),
    values = simulate(gp(eq({ lengthscale: 4, variance: 2 })), bins, 0.2, 9);
  const { hyperparameters: { lengthscale, variance, noise }, report } = await fit(gp(eq()), bins, values);
  close([lengthscale / 4, variance / 2, noise / 0.04], [1, 1, 1], 0.25);
  assert.ok(report.converged);
});

Deno.test("an unknown period is found", async () => {
  const bins = times(60, (i) => total(interval(i, i + 1))),
    values = simulate(gp(periodic({ period: 7.3 })), bins, 0.1, 4);
  close((await fit(gp(periodic()), bins, values)).hyperparameters.period, 7.3, 0.05);
});

Deno.test("hyperparameters can be fixed or bounded, and noise known, shared or both", async () => {
  const learn = (options, kernel = eq({ lengthscale: 3 })) => fit(gp(kernel), legs, METRES, options);
  assert.equal((await learn({ fixed: ["lengthscale"] })).hyperparameters.lengthscale, 3);
  assert.deepEqual((await learn({ fixed: { variance: 5, lengthscale: 2, noise: 1 } })).hyperparameters, {
    variance: 5,
    lengthscale: 2,
    noise: 1,
  });
  close((await learn({ bounds: { lengthscale: [1, 6] } })).hyperparameters.lengthscale, 6, 1e-9);
  close((await learn({ bounds: { noise: [2, Infinity] } })).hyperparameters.noise, 2, 1e-9);
  close((await learn({ noise: 0.2 })).data.noise, [0.2, 0.2, 0.2, 0.2], 0);
  close((await learn({ noise: 0.2, sharedNoise: true })).hyperparameters.noise, 0.578 - 0.2, 1e-3);
  close((await learn({ noiseWeights: [2, 2, 2, 2] })).hyperparameters.noise, 0.578 / 2, 1e-3);
  assert.equal(
    (await learn({ fixed: { "eq2.lengthscale": 9 } }, kernelSum([eq(), eq()]))).hyperparameters["eq2.lengthscale"],
    9,
  );
  await rejects(learn({ fixed: ["length"] }), /"length".*variance, lengthscale, noise/);
  await rejects(learn({ bounds: { noise: [2, 1] } }), /bounds of noise/);
});

Deno.test("a search that stops short says so, and can be cancelled", async () => {
  const { report } = await fit(gp(eq()), legs, METRES, { maxIterations: 1 });
  assert.equal(report.converged, false);
  assert.match(report.warnings[0], /did not converge/);
  const stop = new AbortController();
  await assert.rejects(
    fit(gp(eq()), legs, METRES, { signal: stop.signal, onProgress: (done) => done === 5 && stop.abort() }),
    { name: "AbortError" },
  );
});

Deno.test("degenerate data give finite answers", async () => {
  for (const level of [0, 7]) {
    for (const options of [{}, { mean: "estimate" }]) {
      for (const bins of [legs, legs.slice(0, 1)]) {
        const posterior = await fit(gp(eq(), options), bins, bins.map(({ mass }) => level * mass));
        close(
          posterior.predict([mean(interval(0, 8))]).mean,
          [level],
          0.1 + (bins.length === 1 && !options.mean ? level : 0),
        );
      }
    }
  }
});

Deno.test("a kernel that vanishes beside the known noise is reported", async () => {
  const { report } = await fit(gp(eq()), times(4, at), [6, -5, 4, -3], { noise: 200 });
  assert.match(report.warnings[0], /variance fell to nearly nothing/);
});

Deno.test("fine detail is not taken for noise, with or without a start", async () => {
  const random = new Random(11);
  const truth = (x) => Math.sin(x / 10) + 0.3 * Math.sin(15 * x);
  const xs = times(1500, () => random.uniform(0, 100));
  const [points, values] = [xs.map((x) => at(x)), xs.map((x) => truth(x) + random.normal(0, 0.1))];
  const start = eq({ variance: 0.4, lengthscale: 0.18 });
  const atStart = gp(start).condition(points, values, { noise: 0.01 }).logMarginalLikelihood;
  const checks = times(50, () => random.uniform(0, 100));
  for (const kernel of [eq(), start]) {
    const posterior = await fit(gp(kernel), points, values);
    const { lower, upper } = posterior.predict(checks.map((x) => at(x)));
    assert.ok(posterior.logMarginalLikelihood >= atStart, `${posterior.logMarginalLikelihood} is below ${atStart}`);
    assert.ok(checks.filter((x, k) => truth(x) >= lower[k] && truth(x) <= upper[k]).length >= 43);
  }
});

Deno.test("data far from a zero mean get a warning that names the remedy", async () => {
  const [points, values] = [times(30, (x) => at(x)), times(30, (x) => 1e9 + Math.sin(x))];
  assert.match((await fit(gp(eq()), points, values)).report.warnings.join(), /mean: "estimate"/);
  assert.doesNotMatch(
    (await fit(gp(eq(), { mean: "estimate" }), points, values)).report.warnings.join(),
    /prior's mean/,
  );
});

Deno.test("a search on as few inducing points as suffice has the likelihood and gradient of the dense solver", () => {
  const random = new Random(3);
  const measurements = times(400, () => at([random.uniform(0, 10), random.uniform(0, 10)]));
  const data = observe(measurements, simulate(gp(eq({ lengthscale: 3 })), measurements, 0.2, 4), 0.04);
  const inducing = observe(measurements.slice(0, 300), times(300, () => 0), 0).design;
  const path = thriftyInducingPath(data.design, inducing);
  const sizes = [3, 1.5].map((lengthscale) => {
    const kernel = eq({ lengthscale });
    const few = path.factor(kernel, data.noise, true);
    const [ours, dense] = [few, densePath(data.design).factor(kernel, data.noise)]
      .map((solver) => new Inference(solver, 0, data));
    close(ours.logLikelihood(), dense.logLikelihood(), 0.3);
    close(ours.gradient([], 1), dense.gradient([], 1), 3);
    return few.inducing.size;
  });
  assert.ok(sizes[0] < 100 && sizes[1] > sizes[0], String(sizes));
  assert.equal(path.factor(eq({ lengthscale: 3 }), data.noise).inducing.size, 300);
});

Deno.test("inducing points bring a smooth fit near its peak only where they are cheap and suffice", async () => {
  const random = new Random(5);
  const measurements = times(700, () => at(random.uniform(0, 10)));
  const values = simulate(gp(eq({ lengthscale: 1 })), measurements, 0.2, 6);
  const { design, noise } = observe(measurements, values, 0.04);
  assert.ok(cheaperInducing(eq({ lengthscale: 1 }), design, noise) > 0);
  assert.equal(cheaperInducing(eq({ lengthscale: 0.02 }), design, noise), 0);
  const fitted = await fit(gp(eq()), measurements, values);
  const { variance, lengthscale, noise: learned } = fitted.hyperparameters;
  assert.equal(fitted.report.solver, "dense");
  for (const factor of [0.95, 1.05]) {
    const beside = gp(eq({ variance, lengthscale: factor * lengthscale })).condition(measurements, values, {
      noise: learned,
    });
    assert.ok(beside.logMarginalLikelihood < fitted.logMarginalLikelihood);
  }
});

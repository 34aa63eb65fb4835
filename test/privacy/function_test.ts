import assert from "node:assert/strict";
import { at, box, eq, functionSensitivity, gaussianScale, gp, interval, linspace, matern32, Matrix, mean } from "unbin";
import { Random, releaseChoice, releaseCloaked, releaseFromJSON, releaseFunction, table, total } from "unbin";
import { plotRelease } from "../../lib/display/plots/release.ts";
import { rowSquares } from "../../lib/linalg/mod.ts";
import { average } from "../../lib/math/statistics.ts";
import { roundOut } from "../../lib/privacy/ellipsoid.ts";
import { close, fixture, refuses, rejects, times } from "../support.ts";

const points = (x) => x.map((value) => at(value));
const x = [0, 0.2, 0.2, 0.9, 1.5, 2.1, 3], rows = [...points(x), total(interval(1, 2.5))];
const y = [...x.map(Math.sin), 1.3], questions = [at(0.4), at(3.5), total(interval(0, 2)), mean(interval(2, 3))];
const options = { bounds: [-2, 2], noise: 0.1, epsilon: 3, delta: 1e-4 }, noiseless = { ...options, epsilon: 1e12 };
const priors = [
  gp(eq({ variance: 2 }), { mean: 0.5 }),
  gp(matern32(), { inducing: 3 }),
  gp(eq(), { inducing: questions }),
];
const seeded = () => ({ ...options, random: new Random(1) });

Deno.test("as ε grows, a function and a cloaked release become the posterior", () => {
  for (const prior of priors) {
    const posterior = prior.condition(rows, y, { noise: 0.1 }), { mean, variance } = posterior.predict(questions);
    const whole = releaseFunction(prior, rows, y, noiseless);
    const cloaked = releaseCloaked(prior, rows, y, { ...noiseless, questions });
    for (const answers of [whole.predict(questions), whole.denoised().predict(questions), cloaked]) {
      close(answers.mean, mean, 1e-4);
      close(answers.variance, variance, 1e-5);
    }
    close(whole.covariance(questions).data, posterior.covariance(questions).data, 1e-5);
  }
});

Deno.test("the sensitivities of the paper's examples are those computed independently", () => {
  const kernel = eq({ lengthscale: Math.SQRT1_2 }), dense = points(linspace(0, 4, 401));
  const ages = functionSensitivity(gp(eq({ lengthscale: 8 * Math.SQRT1_2 })), points(linspace(0, 98, 50)), {
    noise: 10,
  });
  const full = functionSensitivity(gp(kernel), dense, { noise: 0.01 });
  const sparse = functionSensitivity(gp(kernel, { inducing: points([0, 1, 2, 3, 4]) }), dense, { noise: 0.01 });
  const found = [ages, full, sparse].flatMap(({ exact, paper }) => [exact, paper]);
  [0.07913, 0.1289, 1.3182, 293.69, 0.08818, 3.331].forEach((known, k) => close(found[k] / known, 1, 3e-4));
  // The kernel's row sums to 4√π, of which 1 is on the diagonal, beside the noise of 10.
  close(ages.varah, 1 / (12 - 4 * Math.sqrt(Math.PI)), 1e-6);
  assert.equal(full.varah, null);
});

Deno.test("Varah's bound, where it applies, is above the exact sensitivity", () => {
  for (const inducing of [undefined, points([0, 3])]) {
    const { exact, varah } = functionSensitivity(gp(eq({ variance: 3 }), { inducing }), points([0, 2, 4]), {
      noise: 2,
    });
    assert.ok(varah >= exact);
  }
});

Deno.test("the noise is the prior scaled by the exact sensitivity and gaussianScale, and widens the interval", () => {
  const release = releaseFunction(priors[0], rows, y, options), { noiseSd, variance } = release.predict(rows);
  const { exact } = functionSensitivity(priors[0], rows, { noise: 0.1, change: 4 });
  close(release.noiseScale / exact, gaussianScale({ epsilon: 3, delta: 1e-4 }), 1e-7);
  close(noiseSd, priors[0].predict(rows).sd.map((sd) => sd * release.noiseScale), 1e-5);
  const own = priors[0].condition(rows, y, { noise: 0.1 }).predict(rows).variance;
  close(variance, own.map((value, i) => value + noiseSd[i] ** 2), 1e-5);
});

Deno.test("on functions from the prior the errors have the stated size, and denoising makes them smaller", () => {
  const random = new Random(2),
    prior = gp(eq(), { mean: 1 }),
    wide = { ...options, bounds: [-9, 11], epsilon: 200, random };
  const errors = prior.sample([questions[2], ...rows], { count: 250, random }).to2DArray().map(([truth, ...hidden]) => {
    const values = hidden.map((value) => random.normal(value, Math.sqrt(0.1))), asked = [questions[2]];
    const whole = releaseFunction(prior, rows, values, wide);
    const cloaked = releaseCloaked(prior, rows, values, { ...wide, questions: asked });
    return [whole.predict(asked), whole.denoised().predict(asked), cloaked]
      .map(({ mean, variance }) => ({ square: (mean[0] - truth) ** 2, stated: variance[0] }));
  });
  const squares = times(3, (k) => average(errors.map((row) => row[k].square)));
  // A mean of 250 squares has a relative standard error of 9%.
  squares.forEach((square, k) => close(square / errors[0][k].stated, 1, 0.3));
  assert.ok(squares[1] < squares[0] && squares[2] < squares[0]);
});

Deno.test("a function is one draw: its answers repeat, add up, and survive saving", () => {
  for (const prior of priors) {
    const release = releaseFunction(prior, rows, y, options), first = release.predict(questions);
    const [left, right, both] = release.predictMean([[0, 1], [1, 3], [0, 3]].map((ends) => total(interval(...ends))));
    close(left + right, both, 1e-7);
    close(release.predictMean(questions.toReversed()).reverse(), first.mean, 1e-10);
    for (const own of [release, release.denoised()]) {
      const loaded = releaseFromJSON(JSON.stringify(own));
      assert.deepEqual(loaded.predict(questions).mean, own.predict(questions).mean);
      close(loaded.predict(questions).sd, own.predict(questions).sd, 1e-12);
    }
  }
});

Deno.test("of all that is saved, only the noisy coefficients depend on the values, and they lie on a lattice", () => {
  const [a, b] = [y, y.map(() => NaN)].map((values) => releaseFunction(priors[0], rows, values, options).toJSON());
  assert.ok(a.coefficients.values.every((value) => Number.isInteger(value / a.coefficients.step)));
  assert.notDeepEqual(a.coefficients.values, b.coefficients.values);
  assert.deepEqual({ ...a, coefficients: { ...a.coefficients, values: b.coefficients.values } }, b);
});

Deno.test("values out of range or missing are clamped or replaced, and nothing shows it", () => {
  const [dirty, clean] = [[1e99, -7, NaN, Infinity, null, "?", "1.5", 0], [2, -2, 0, 0, 0, 0, 1.5, 0]].map((values) =>
    JSON.stringify([
      releaseFunction(priors[0], rows, values, seeded()),
      releaseCloaked(priors[0], rows, values, { ...seeded(), questions }),
    ])
  );
  assert.equal(dirty, clean);
});

Deno.test("a seeded function is marked in its table, its answers, its figure and after saving", () => {
  const release = releaseFromJSON(JSON.stringify(releaseFunction(priors[1], rows, y, seeded())));
  const flat = releaseFunction(gp(eq()), [mean(box([0, 0], [1, 2]))], [1], seeded());
  for (const shown of [release, release.predict(questions.slice(2)), release.denoised(), flat]) {
    assert.match(table(shown).text(), /NOT PRIVATE/);
    assert.match(JSON.stringify(plotRelease(shown)), /NOT PRIVATE/);
  }
});

Deno.test("the cloaking ellipsoid has the least volume", () => {
  // Around the corners of a sheared square, and points inside it, it is the image of the circle through the corners.
  const square = [[1, 1], [1, -1], [0.5, 0.2], [0, 1], [-0.9, 0.1]];
  const lengths = rowSquares(roundOut(Matrix.from(square.map(([u, v]) => [3 * u + v, 0.01 * v]))));
  close(lengths, square.map(([u, v]) => u * u + v * v), 0.03);
});

Deno.test("the ellipsoid is found among many points, though a sample misses those that touch it", () => {
  const random = new Random(3), cloud = times(3000, () => [random.uniform(-1, 1) / 2, random.uniform(-1, 1) / 90]);
  const lengths = rowSquares(roundOut(Matrix.from(cloud.with(7, [1, 0]).with(1001, [0, 1]))));
  close(lengths, cloud.map(([u, v]) => 2 * (u * u + v * v)).with(7, 2).with(1001, 2), 0.03);
});

Deno.test("cloaking one question adds the noise that its largest weight calls for", () => {
  const weights = times(
    8,
    (i) => gp(eq()).condition(rows, times(8, (j) => +(i === j)), { noise: 0.1 }).predictMean([at(1)]),
  );
  const { noiseSd } = releaseCloaked(gp(eq()), rows, y, { ...options, questions: [at(1), at(1)] });
  const wanted = 4 * Math.max(...weights.map(([weight]) => Math.abs(weight))) *
    gaussianScale({ epsilon: 3, delta: 1e-4 });
  close(noiseSd, [wanted, wanted], 1e-5);
});

Deno.test("as ε grows, the choice is the likeliest model, whether of a lengthscale or of inducing points", async () => {
  const byLength = [0.1, 0.5, 2, 9].map((lengthscale) => gp(eq({ lengthscale })));
  const byPlace = [[8, 9], [0, 1.5, 3], [0, 0.1]].map((places) => gp(eq(), { inducing: points(places) }));
  for (const [list, sensitivity] of [[byLength, "each"], [byPlace, "largest"]]) {
    const logs = list.map((prior) => prior.condition(rows, y, { noise: 0.1 }).logMarginalLikelihood);
    const candidates = list.map((prior) => ({ prior, noise: 0.1 }));
    const choice = await releaseChoice(candidates, rows, y, { bounds: [-2, 2], epsilon: 1e9, sensitivity });
    assert.equal(choice.prior, list[logs.indexOf(Math.max(...logs))]);
    assert.match(table(choice).text(), /exponential mechanism/);
  }
});

Deno.test("whatever would read the private values, or is missing or too large, is refused", async () => {
  const attempt = (prior, more) => () => releaseFunction(prior, rows, y, { ...options, ...more });
  refuses(attempt(gp(eq(), { mean: "estimate" })), /would read the private values/);
  refuses(attempt(gp(eq()).condition(rows, y, { noise: 1 })), /needs a prior/);
  for (const name of ["bounds", "noise", "epsilon", "delta"]) {
    refuses(attempt(gp(eq()), { [name]: undefined }), new RegExp(`${name}.? is undefined`));
  }
  refuses(attempt(gp(eq()), { bounds: [2, 1] }), /least and the greatest/);
  refuses(() => releaseFunction(gp(eq()), rows, [1], options), /8 measurements but 1 values/);
  refuses(() => functionSensitivity(gp(eq()), points(linspace(0, 1, 2001)), { noise: 1 }), /inducing/);
  refuses(() => releaseCloaked(gp(eq()), rows, y, { ...options, questions: [at(1e6)] }), /No value affects/);
  await rejects(releaseChoice([], rows, y, { bounds: [0, 1], epsilon: 1 }), /candidates/);
});

Deno.test("releases saved in version 1 still load, and damaged ones are refused", () => {
  const saved = JSON.parse(fixture("releases_v1.json"));
  const { mean, sd } = releaseFromJSON(saved.function).predict([at(1), total(interval(0, 2))]);
  close([...mean, ...sd], [...saved.answers.mean, ...saved.answers.sd], 1e-10);
  for (const kind of ["function", "bins", "prediction"]) {
    assert.deepEqual(JSON.parse(JSON.stringify(releaseFromJSON(saved[kind]))), saved[kind]);
  }
  refuses(() => releaseFromJSON({ ...saved.bins, values: [1] }), /damaged/);
  refuses(() => releaseFromJSON({ ...saved.function, anchors: [] }), /damaged/);
  refuses(() => releaseFromJSON({ ...saved.function, guarantee: undefined }), /not a guarantee/);
});

import assert from "node:assert/strict";
import { EigenvalueDecomposition, inverse, Matrix as Oracle } from "ml-matrix";
import * as u from "unbin";
import { fourierTransform } from "../../lib/binning/periodic/fourier.ts";
import { plotRegularisedCurve } from "../../lib/display/plots/regularised_curve.ts";
import { average, sum } from "../../lib/math/statistics.ts";
import { close, refuses, rejects, times } from "../support.ts";

const { regularise, regularisationRisk, suggestBins, Random } = u, TAU = 2 * Math.PI;
const grid = (n) => times(n, (i) => (i + 0.5) / n), truth = (x) => 10 / (2 - Math.sin(TAU * x));
const noisy = (x, random, sd = 1) => ({ x, y: x.map((value) => truth(value) + random.normal(0, sd)) });
const KERNELS = {
  periodic: (r, omega) => 2 * sum(times(70, (h) => Math.exp(-((h * omega) ** 2) / 2) * Math.cos(TAU * h * r))),
  gaussian: (r, omega) => Math.exp(-((TAU * r / omega) ** 2) / 2) / Math.sqrt(TAU) / omega,
};

/** The paper's smoother S_B = G(n,m) (G(m) + λ_B I)⁻¹ B, by plain matrices, at any positions. */
function smoother(n, { bins: m = n, omega, lambda, kernel = "periodic" }, x = grid(n)) {
  const gram = (a) => new Oracle(a.map((s) => grid(m).map((t) => KERNELS[kernel](s - t, omega))));
  const averaging = new Oracle(times(m, (j) => times(n, (i) => Math.floor(i * m / n) === j ? m / n : 0)));
  return gram(x).mmul(inverse(gram(grid(m)).add(Oracle.eye(m).mul(m * lambda / n)))).mmul(averaging);
}
const applied = (matrix, y) => matrix.mmul(Oracle.columnVector(y)).to1DArray();

Deno.test("the transform of any length equals the sum that defines it", async () => {
  for (const n of [1, 2, 3, 16, 97, 120]) {
    const y = new Random(n).normals(n), wave = (h, f) => sum(y.map((value, j) => value * f(-TAU * h * j / n)));
    close((await fourierTransform(n))(y), times(n, (h) => [wave(h, Math.cos), wave(h, Math.sin)]).flat(), 1e-11);
  }
});

Deno.test("the eigenvalues are those of the Gram matrix, for odd and even n and heavy aliasing", () => {
  for (const [n, omega] of [[1, 1], [2, 0.5], [5, 0.2], [6, 0.2], [12, 0.5], [31, 1.1]]) {
    const gram = new Oracle(grid(n).map((s) => grid(n).map((t) => KERNELS.periodic(s - t, omega))));
    const expected = new EigenvalueDecomposition(gram, { assumeSymmetric: true }).realEigenvalues;
    close(u.periodicEigenvalues(n, omega).sort(), Float64Array.from(expected).sort(), 1e-11);
  }
});

Deno.test("binned and unbinned curves, and their exact bias and variance, are those of the paper's matrices", async () => {
  const random = new Random(1), elsewhere = [0, 0.123, 0.77];
  for (const kernel of ["periodic", "gaussian"]) {
    for (const [n, bins] of [[23], [24], [24, 6], [35, 7], [36, 12], [8, 2]]) {
      const options = { kernel, bins, omega: random.uniform(0.2, 1.5), lambda: Math.exp(random.uniform(-6, 2)) };
      const data = noisy(grid(n), random), curve = await regularise(data, options), s = smoother(n, options);
      assert.equal(curve.solver, kernel === "periodic" ? "fft" : "dense");
      close(curve.predict(elsewhere).estimate, applied(smoother(n, options, elsewhere), data.y), 1e-7);
      close(curve.binnedLambda, (bins ?? n) * options.lambda / n, 1e-14);
      const f = data.x.map(truth), risk = await regularisationRisk(data.x, truth, { ...options, noise: 3 });
      close(risk.bias, applied(s, f).map((value, i) => value - f[i]), 1e-7);
      close(risk.variance, s.mmul(s.transpose()).mul(3).diag(), 1e-7);
    }
  }
});

Deno.test("the exact risk is the mean squared error of simulated fits, on an uneven design", async () => {
  const random = new Random(2), x = times(50, () => random.uniform()), options = { bins: 9, omega: 0.8, lambda: 0.5 };
  const errors = [];
  for (let run = 0; run < 300; run++) {
    const { estimate } = (await regularise(noisy(x, random), options)).predict(x);
    errors.push(average(estimate.map((value, i) => (value - truth(x[i])) ** 2)));
  }
  // One run's error has a standard deviation near 0.08, so this is four standard errors.
  close((await regularisationRisk(x, truth, options)).risk, average(errors), 0.02);
});

Deno.test("the choice is the least Mallows' Cp of the bins, by brute force", async () => {
  const omegas = [0.3, 0.8, 1.5], lambdas = [1e-4, 0.01, 0.3, 10];
  for (const [seed, kernel, bins] of [[1, "periodic", 30], [2, "periodic", 10], [3, "gaussian", 15]]) {
    const data = noisy(grid(30), new Random(seed)), p = 30 / bins;
    const means = times(bins, (j) => average(data.y.slice(j * p, j * p + p)));
    const [best] = omegas.flatMap((omega) =>
      lambdas.map((lambda) => {
        const s = smoother(bins, { kernel, omega, lambda: lambda / p });
        const cp = p * sum(applied(s, means).map((value, j) => (value - means[j]) ** 2)) + 2 * s.trace();
        return { cp, choice: [omega, lambda, s.trace()] };
      })
    ).sort((a, b) => a.cp - b.cp);
    const curve = await regularise(data, { kernel, bins, omega: omegas, lambda: lambdas, noise: 1 });
    close([curve.omega, curve.lambda, curve.degreesOfFreedom], best.choice, 1e-7);
  }
});

Deno.test("the curve and its interval are a Gaussian process's, for even, uneven, repeated and shuffled x", async () => {
  const random = new Random(3), omega = 0.5, lambda = 0.2, noise = 2, questions = [-3, 0.4, 17];
  const designs = [["fft", times(9, (i) => 24 * (4 * i % 9) / 9)], ["fft", times(96, (i) => 1000 + i)]];
  for (
    const [solver, x] of [...designs, ["dense", times(40, () => random.uniform(-50, 50))], [
      "dense",
      times(30, (i) => i),
    ]]
  ) {
    const y = x.map((hour) => truth(hour / 24) + random.normal());
    const curve = await regularise({ x, y }, { period: 24, omega, lambda, noise, mean: 5 });
    const expected = u.gp(u.periodicGaussian({ variance: noise / lambda, omega, period: 24 }), { mean: 5 })
      .condition(x.map((hour) => u.at(hour)), y, { noise }).predict(questions.map((hour) => u.at(hour)), {
        level: 0.8,
      });
    const { estimate, upper } = curve.predict(questions, { level: 0.8 });
    assert.equal(curve.solver, solver);
    close([...estimate, ...upper], [...expected.mean, ...expected.upper], 1e-7);
  }
});

Deno.test("with the defaults, the noise is recovered and 95% intervals cover a smooth curve nine times in ten", async () => {
  const random = new Random(4), x = grid(120), covered = [], noises = [];
  for (let run = 0; run < 150; run++) {
    const curve = await regularise(noisy(x, random, 0.7), { bins: 24 }), { lower, upper } = curve.predict(x);
    covered.push(average(x.map((value, i) => Number(lower[i] <= truth(value) && truth(value) <= upper[i]))));
    noises.push(curve.noise);
  }
  close(average(noises), 0.49, 0.03);
  assert.ok(average(covered) > 0.9 && average(covered) < 0.99, `coverage ${average(covered)}`);
});

Deno.test("a merged summary of bins gives the curve of its rows, and a prime number of rows goes by FFT", async () => {
  const data = noisy(grid(10_007), new Random(5)), edges = { bins: 61, range: [0, 1] };
  const [a, b] = [0, 1].map((side) => ({
    x: data.x.filter((_, i) => i % 2 === side),
    y: data.y.filter((_, i) => i % 2 === side),
  }));
  const merged = await regularise(u.bin(a, edges).merge(u.bin(b, edges))), whole = await regularise(data);
  const direct = await regularise(data, { bins: 61, noise: merged.noise });
  // The least λ gives a condition number near 1e10, which magnifies the rounding of the merge.
  close(merged.predict(grid(7)).estimate, direct.predict(grid(7)).estimate, 1e-6);
  close(merged.noise, 1, 0.06);
  assert.equal(whole.solver, "fft");
  close(whole.predict(grid(7)).estimate, grid(7).map(truth), 0.15);
  assert.deepEqual([...whole.warnings, ...merged.warnings], []);
});

Deno.test("the dense solver stays accurate at a penalty as weak as ten billion rows make it", async () => {
  const x = times(300, (i) => (i + 0.3 * Math.sin(i)) / 300), data = noisy(x, new Random(9), 2e-4);
  const curve = await regularise(data, { omega: 0.8, lambda: 1e-10 });
  close(curve.predict(grid(11)).estimate, grid(11).map(truth), 2e-4);
});

Deno.test("the suggested bins add under a fifth to the risk of any one wave of that smoothness", async () => {
  for (const [n, smoothness, roughness] of [[1200, 1, 10], [1200, 2, 100], [7200, 4, 100]]) {
    const bins = suggestBins(n, { smoothness, roughness }),
      highest = (smoothness * n * roughness) ** (1 / (2 * smoothness + 1));
    assert.ok(bins <= n / 10 && n % bins === 0, `${bins} bins`);
    const options = { omega: Math.sqrt(2 * Math.log(n * roughness)) / highest, lambda: 1 / roughness };
    for (const h of [1, 2, Math.round(highest / 2)]) {
      const wave = (x) => Math.sqrt(2 * roughness / (1 + h ** (2 * smoothness))) * Math.sin(TAU * h * x);
      const binned = await regularisationRisk(grid(n), wave, { ...options, bins });
      assert.ok(binned.risk < 1.2 * (await regularisationRisk(grid(n), wave, options)).risk, `k ${smoothness}, h ${h}`);
    }
  }
  assert.equal(suggestBins(5), 5);
});

Deno.test("too few bins, and a curve too fine for the grid, are warned of", async () => {
  const random = new Random(6), x = grid(6000);
  assert.match((await regularise(noisy(x, random, 0.2), { bins: 12 })).warnings.join(), /more bins/);
  const fine = { x, y: x.map((value) => 5 * Math.sin(TAU * 60 * value) + random.normal()) };
  assert.match((await regularise(fine)).warnings.join(), /smaller `omega`/);
  assert.deepEqual((await regularise(fine, { omega: [0.02, 0.05] })).warnings, []);
});

Deno.test("a curve lays itself out as a table and as a figure over its bins", async () => {
  const curve = await regularise(noisy(grid(60), new Random(7)), { bins: 15 }), [row] = curve.records();
  close(row.estimate, curve.predict([row.x]).estimate, 1e-12);
  close(plotRegularisedCurve(curve).toJSON().data.find(({ name }) => name === "Means of bins").x, grid(15), 1e-6);
});

Deno.test("bad data and options are refused with a remedy", async () => {
  const data = noisy(grid(10), new Random(8)), uneven = times(3001, (i) => Math.sqrt(i / 3002));
  await rejects(regularise({ ...data, x: times(10, (i) => i) }), /period: 24/);
  await rejects(regularise({ ...data, y: [1, 2] }), /equally many/);
  await rejects(regularise({ ...data, y: data.y.with(3, null) }), /y\[3\] is null/);
  await rejects(regularise({ ...data, y: data.y.map((value) => value * 1e200) }), /overflow/);
  await rejects(regularise({ x: [2, 2, 2], y: [1, 2, 3] }, { kernel: "gaussian" }), /positions that differ/);
  await rejects(regularise({ x: [0, 0.5], y: [1, 2] }), /too few to estimate the noise/);
  await rejects(regularise([1, 2, 3]), /Give \{ x, y \}/);
  await rejects(regularise(data, { lambda: [] }), /`lambda` is empty/);
  await rejects(regularise(data, { bin: 5 }), /no option "bin"/);
  await rejects(regularise(u.bin(data, { bins: 5 }), { bins: 5 }), /already binned/);
  await rejects(regularise({ x: uneven, y: uneven }), /suggestBins/);
  await rejects(regularisationRisk(data.x, truth, { omega: 1 }), /`lambda` is undefined/);
  await assert.rejects(regularise(data, { signal: AbortSignal.abort() }), { name: "AbortError" });
  refuses(() => suggestBins(100, { smoothness: 0 }), /1 or more/);
});

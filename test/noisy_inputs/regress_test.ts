import assert from "node:assert/strict";
import process from "node:process";
import * as unbin from "unbin";
import { plotRegression, plotTraces } from "../../lib/display/plots/regression.ts";
import { average, variance } from "../../lib/math/statistics.ts";
import { close, refuses, rejects, times } from "../support.ts";

const { at, customKernel, eq, gp, interval, kernelSum, mean, periodic, Random, regress, total } = unbin;
const BRIEF = { chains: 1, warmup: 20, draws: 20, naive: false };

function simulate(n, f, xError, yError) {
  const random = new Random(n), z = random.normals(n);
  return { z, x: z.map((value) => random.normal(value, xError)), y: z.map((value) => random.normal(f(value), yError)) };
}
const small = simulate(20, Math.sin, 0.2, 0.1);

Deno.test("with no input error and fixed hyperparameters, it is the ordinary Gaussian process for any kernel", async () => {
  const { x, y } = small, errors = x.map((_, i) => 0.1 + i / 100);
  const questions = [at(-4), at(0.3), mean(interval(0, 1)), total(interval(-1, 2))];
  const kernels = [
    unbin.matern32({ variance: 2 }),
    kernelSum([eq(), unbin.linear(), unbin.white({ variance: 0.01 })]),
    kernelSum([periodic({ period: 5 }), unbin.constant()]),
    customKernel(([u], [v]) => 1 / (1 + (u - v) ** 2)),
  ];
  for (const kernel of kernels) {
    for (const level of [0.5, "estimate"]) {
      const points = Array.from(x, (value) => at(value)), noise = errors.map((error) => error * error);
      const wanted = gp(kernel, { mean: level }).condition(points, y, { noise }).predict(questions, { level: 0.9 });
      for (const [sampler, tolerance] of [["auto", 1e-9], ["basis", 0.01]]) {
        const held = { kernel, fixed: Object.keys(kernel.hyperparameters), sharedNoise: false, mean: level };
        const result = await regress(x, y, {
          ...held,
          xError: 0,
          yError: errors,
          at: questions,
          level: 0.9,
          sampler,
          basisSize: sampler === "basis" ? 64 : undefined,
        });
        close(
          [...result.estimate, ...result.upper],
          [...wanted.mean, ...wanted.upper],
          tolerance,
          `${kernel.name} ${sampler}`,
        );
        close(result.lower, wanted.lower, tolerance);
        assert.deepEqual([result.naive, result.trueInputs().estimate], [undefined, x]);
      }
    }
  }
});

Deno.test("the defaults undo an attenuation of one half, which a uniform prior and the naive curve do not", async () => {
  const { x, y, z } = simulate(300, (z) => 2 * z, 1, 0.7), options = { xError: 1, at: [-1, 1], chains: 1, warmup: 100 };
  const slope = ({ estimate }) => (estimate[1] - estimate[0]) / 2,
    result = await regress(x, y, { ...options, draws: 300 });
  const draws = result.sample([-1, 1], { count: 400 }),
    slopes = times(400, (s) => (draws.get(s, 1) - draws.get(s, 0)) / 2);
  const sd = Math.sqrt(variance(slopes));
  assert.ok(sd < 0.25);
  close(slope(result), 2, 3 * sd);
  close(Math.sqrt(variance(draws.column(0))) / result.sd[0], 1, 0.15);
  close(slope(result.naive), 1, 0.3);
  assert.ok(slope(await regress(x, y, { ...options, inputPrior: "uniform", draws: 100, naive: false })) < 1.5);
  const { estimate, lower, upper } = result.trueInputs();
  assert.ok(average(z.map((value, i) => (estimate[i] - value) ** 2)) < 0.2);
  close(average(z.map((value, i) => +(lower[i] < value && value < upper[i]))), 0.95, 0.07);
  const names = plotRegression(result).toJSON().data.map(({ name }) => name).join();
  assert.match(names, /Observed.*Corrected curve.*Naive/);
});

Deno.test("a change of units changes only the units of the answer", async () => {
  const { x, y } = small, plain = await regress(x, y, { ...BRIEF, xError: 0.2, at: [0, 1] });
  const [u, v] = [(value) => 2000 + value / 1024, (value) => -3e9 + value * 2 ** 30];
  const scaled = await regress(x.map(u), y.map(v), { ...BRIEF, xError: 0.2 / 1024, at: [0, 1].map(u) });
  close([...scaled.estimate, ...scaled.upper], [...plain.estimate, ...plain.upper].map(v), 1e-4 * 2 ** 30);
});

Deno.test("the result is the same on one thread, on two, and with a kernel that cannot leave this one", async () => {
  const { x, y } = small, before = process.env.UNBIN_THREADS, results = [];
  try {
    for (const threads of ["1", "2"]) {
      process.env.UNBIN_THREADS = threads;
      // A fine basis makes the job long enough for a worker to start.
      results.push(
        await regress(x, y, {
          xError: 0.2,
          chains: 4,
          warmup: 0,
          draws: 30,
          basisSize: 192,
          kernel: eq(),
          fixed: ["variance", "lengthscale"],
          naive: false,
          at: [0],
        }),
      );
    }
  } finally {
    before === undefined ? delete process.env.UNBIN_THREADS : process.env.UNBIN_THREADS = before;
  }
  assert.deepEqual(results[0].diagnostics.quantities, results[1].diagnostics.quantities);
  assert.deepEqual(results[0].records(), results[1].records());
  const own = customKernel(([u], [v], p) => Math.exp(-(((u - v) / p.lengthscale) ** 2) / 2), {
    parameters: { lengthscale: 1 },
  });
  const options = { ...BRIEF, xError: 0.2, at: [0, 1], basisSize: 12 };
  const [custom, built] = [
    await regress(x, y, { ...options, kernel: own }),
    await regress(x, y, { ...options, kernel: eq({ lengthscale: 1 }) }),
  ];
  close(custom.estimate, built.estimate, 1e-4);
});

Deno.test("a period that was not given is found, and bounds hold", async () => {
  const { x, y } = simulate(40, (z) => Math.sin(2 * Math.PI * z), 0.03, 0.1);
  const bounds = { lengthscale: [1, 3], period: [0.6, 1.6] };
  const { hyperparameters, diagnostics } = await regress(x, y, {
    ...BRIEF,
    xError: 0.03,
    kernel: periodic(),
    bounds,
    at: [0],
    basisSize: 48,
  });
  close(hyperparameters.period, 1, 0.03);
  assert.ok(diagnostics.quantities.find(({ name }) => name === "lengthscale").chains[0].every((l) => l >= 1 && l <= 3));
});

Deno.test("a run that is too short says so in its warnings, its table and its figures", async () => {
  const result = await regress(small.x, small.y, { ...BRIEF, chains: 2, xError: 3, at: [0] });
  assert.match(result.warnings.join(), /have not mixed.*R-hat.*errors of x account for all of its spread/);
  assert.match(result.tabulate().notes.join(), /not mixed/);
  assert.match(plotRegression(result).toJSON().notes.join(), /not mixed/);
  const lines = plotTraces(result.diagnostics).toJSON().data.filter(({ y }) => y?.length === 20);
  assert.deepEqual(lines.at(-1).y, Array.from(result.diagnostics.quantities.at(-1).chains[1]));
  refuses(() => result.trueInputs(1), /Count them from 0/);
  refuses(() => result.predict([[0, 1]]), /dimension 2/);
});

Deno.test("progress rises to its end, and a signal cancels", async () => {
  const shares = [], controller = new AbortController(), options = { ...BRIEF, xError: 0.2, at: [0] };
  await regress(small.x, small.y, { ...options, onProgress: (done, all) => shares.push(done / all) });
  assert.deepEqual([shares.at(-1), shares], [1, shares.toSorted((a, b) => a - b)]);
  const cancelled = { ...options, signal: controller.signal, onProgress: (done) => done && controller.abort() };
  await assert.rejects(regress(small.x, small.y, cancelled), { name: "AbortError" });
});

Deno.test("bad input gets a message that names the item and the remedy", async () => {
  const x = [1, 2, 3, 4, 5], y = [2, 1, 4, 3, 5];
  for (
    const [call, message] of [
      [[x, y, { xError: -1 }], /`xError` is -1\. Give zero or a positive/],
      [[x, y, { yError: [1, 1, -2, 1, 1] }], /`yError`\[2\] is -2/],
      [[x, y, { xError: [1, 1] }], /`xError` has 2 entries where 5/],
      [[x, y, { xError: [1, 1, NaN, 1, 1] }], /`xError`\[2\] is missing/],
      [[x.with(1, null), y], /x\[1\] is missing.*remove that row/],
      [[x, y.with(4, NaN)], /y\[4\] is missing/],
      [[x.with(0, "1"), y], /x\[0\] is "1"/],
      [[x.with(3, [1, 2]), y], /x\[3\] has 2 axes/],
      [[[1, 2], [1, 2]], /2 rows, too few.*at least 5/],
      [[[], []], /0 rows, too few/],
      [[[1, 2], [1, 2], { fixed: ["variance"] }], /too few/],
      [[x, [1, 2]], /x has 5 rows and y has 2/],
      [[x.map(() => 1), y], /same x/],
      [[x, y.map(() => 1)], /Every y is 1/],
      [[x.map((v) => interval(v, v + 1)), y, { xError: 1 }], /x\[0\] is a region/],
      [[x, y, { xError: 1, sharedNoise: false }], /no noise in y/],
      [[x, y, { xerror: 1 }], /no option "xerror"/],
      [[x, y, { fixed: ["length"] }], /no hyperparameter/],
      [[x, y, { at: [NaN] }], /at\[0\]/],
      [[x, y, { level: 95 }], /`level` is 95/],
      [[x, y, { draws: 1 }], /`draws` is 1/],
      [[times(301, (i) => i), times(301, Math.sin), { sampler: "iba-akaho" }], /at most 300/],
      [[new Float64Array(200_001), []], /limit is 200000/],
    ]
  ) await rejects(regress(...call), message);
});

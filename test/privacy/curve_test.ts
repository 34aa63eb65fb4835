import assert from "node:assert/strict";
import { at, eq, gp, Ledger, linspace, planRelease, Random, releaseChoice, releaseCloaked, releaseCurve } from "unbin";
import { functionSensitivity, matern52, releaseFromJSON, releaseFunction } from "unbin";
import { meanAbsolute, rootMeanSquare } from "../../lib/math/bootstrap.ts";
import { average, sum } from "../../lib/math/statistics.ts";
import { Axis } from "../../lib/privacy/curve/layout.ts";
import { close, refuses, rejects, times } from "../support.ts";

const MECHANISMS = ["bins", "cloaking", "function"];
const bounds = [0, 10];
const truth = (x) => 5 + 3 * Math.sin(x / 3);

/** Simulated rows, which thin out to the right. */
function rowsOf(count, random) {
  const x = times(count, () => 20 * random.uniform() ** 1.5);
  return [x, x.map((value) => truth(value) + random.uniform(-2, 2))];
}

Deno.test("a curve follows the truth within its intervals, as closely as its plan says, and spends no δ", async () => {
  const random = new Random(1);
  const places = linspace(0.5, 19, 20);
  const [errors, held] = [[], []];
  for (let trial = 0; trial < 12; trial++) {
    const ledger = new Ledger({ epsilon: 1 });
    const curve = await releaseCurve(...rowsOf(1500, random), {
      bounds,
      epsilon: 1,
      delta: 1e-6,
      at: places,
      ledger,
      random,
    });
    assert.deepEqual(ledger.spent, { epsilon: 1, delta: 0 });
    errors.push(...places.map((x, i) => curve.mean[i] - truth(x)));
    held.push(...places.map((x, i) => Number(curve.lower[i] <= truth(x) && truth(x) <= curve.upper[i])));
  }
  const plan = planRelease("curve", { x: rowsOf(1500, random)[0], bounds, epsilon: 1 });
  assert.ok(average(held) >= 0.9, String(average(held)));
  close(meanAbsolute(errors) / plan.error, 1, 0.5);
});

Deno.test("estimates and limits stay within the bounds, under every mechanism and however much noise", async () => {
  const random = new Random(2);
  const x = times(60, (i) => i);
  for (const mechanism of MECHANISMS) {
    for (const epsilon of [1e-12, 0.1, 20, 1e12]) {
      const options = { bounds, epsilon, delta: 1e-6, mechanism, at: [-50, 0, 30, 59, 1e6], random };
      const { lower, mean, upper } = await releaseCurve(x, x.map((i) => i < 30 ? -99 : 99), options);
      assert.ok(mean.every((value, i) => 0 <= lower[i] && lower[i] <= value && value <= upper[i] && upper[i] <= 10));
    }
  }
});

Deno.test("the mechanism and the bins follow the public facts, and not the values", async () => {
  const [x, y] = rowsOf(800, new Random(3));
  const release = (values, more) => releaseCurve(x, values, { bounds, epsilon: 1, points: 2, ...more });
  const [one, other] = [await release(y), await release(y.map(() => NaN))];
  assert.deepEqual([one.notes, one.bins.measurements], [other.notes, other.bins.measurements]);
  assert.match(one.notes[0], new RegExp(`^Chosen .* noisy means in ${one.bins.values.length} bins`));
  const counts = [];
  for (const epsilon of [0.1, 1, 10]) counts.push((await release(y, { epsilon })).bins.values.length);
  assert.ok(counts[0] < counts[1] && counts[1] < counts[2], String(counts));
  assert.equal((await release(y, { bins: 7 })).bins.values.length, 7);
  assert.equal((await release(y, { epsilon: 0.01, delta: 0.01 })).guarantee.mechanism, "cloaking");
});

Deno.test("every bin has the rows that its layout counted, with their mean position, however x is tied", async () => {
  const random = new Random(4);
  for (let trial = 0; trial < 25; trial++) {
    const origin = [0, 1.7e9, -1e-3][trial % 3];
    const x = [0, 1, ...times(random.integer(40), () => Math.floor(Math.exp(random.normal(0, 2))))].map((v) =>
      origin + v
    );
    const bins = 1 + random.integer(12);
    const { edges, rows, measurements } = new Axis(x).layout(bins);
    const members = edges.slice(1).map((end, k) =>
      x.filter((v) => v >= edges[k] && (v < end || k === rows.length - 1))
    );
    assert.deepEqual([...rows], members.map(({ length }) => length));
    assert.ok(rows.length <= bins && rows.every((count) => count > 0) && sum(rows) === x.length);
    close(measurements.map(({ region }) => (region.low[0] + region.high[0]) / 2), members.map(average), 1e-5);
    assert.deepEqual((await releaseCurve(x, x, { bounds, epsilon: 1, bins, points: 2, random })).bins.rows, rows);
  }
});

Deno.test("on curves from their prior, the Gaussian mechanisms have the error that they state, and beat their raw forms", async () => {
  const random = new Random(5);
  const x = linspace(0, 10, 150);
  const rows = x.map((value) => at(value));
  const picked = [0, 30, 60, 75, 90, 120, 149];
  const model = { lengthscale: 4, signalSd: 1, noiseSd: 0.5, inducing: 8 };
  const prior = gp(matern52({ lengthscale: 4 }), { inducing: linspace(0, 10, 8).map((value) => at(value)) });
  const shared = { bounds: [-5, 5], epsilon: 3, delta: 1e-6, random };
  const curves = gp(prior.kernel).sample(rows, { count: 60, random }).to2DArray();
  for (const mechanism of ["cloaking", "function"]) {
    const [scores, errors, rawErrors] = [[], [], []];
    for (const curve of curves) {
      const y = curve.map((value) => random.normal(value, 0.5));
      const { mean, sd } = await releaseCurve(x, y, { ...shared, ...model, mechanism, at: picked.map((i) => x[i]) });
      const questions = picked.map((i) => rows[i]);
      const raw = mechanism === "cloaking"
        ? releaseCloaked(prior, rows, y, { ...shared, noise: 0.25, questions }).mean
        : releaseFunction(prior, rows, y, { ...shared, noise: 0.25 }).predictMean(questions);
      errors.push(...picked.map((i, k) => mean[k] - curve[i]));
      scores.push(...picked.map((i, k) => (mean[k] - curve[i]) / sd[k]));
      rawErrors.push(...picked.map((i, k) => raw[k] - curve[i]));
    }
    close(rootMeanSquare(scores), 1, 0.15, mechanism);
    assert.ok(rootMeanSquare(errors) < 0.6 * rootMeanSquare(rawErrors), mechanism);
  }
});

Deno.test("a curve of people has the noise of maxRows rows, under every mechanism", async () => {
  const x = times(90, (i) => i % 30);
  for (const mechanism of MECHANISMS) {
    const options = { bounds, epsilon: 1, delta: 1e-6, mechanism, bins: 3, noiseSd: 1, signalSd: 2, lengthscale: 9 };
    const people = await releaseCurve(x, x, { ...options, person: x, maxRows: 2, change: 3 });
    const rows = await releaseCurve(x.slice(30), x.slice(30), { ...options, change: 6 });
    assert.equal(people.guarantee.maxRows, 2);
    close(people.noiseSd, rows.noiseSd, 1e-6, mechanism);
  }
});

Deno.test("a saved curve opens as it was, with what it was made from", async () => {
  const [x, y] = rowsOf(100, new Random(6));
  for (const mechanism of MECHANISMS) {
    const curve = await releaseCurve(x, y, { bounds, epsilon: 5, delta: 1e-6, mechanism, points: 4, level: 0.8 });
    const opened = releaseFromJSON(JSON.stringify(curve));
    assert.deepEqual([opened.tabulate(), opened.bins?.values], [curve.tabulate(), curve.bins?.values]);
    if (curve.whole) close(opened.whole.predict(curve.measurements).sd, curve.sd, 1e-12);
  }
});

Deno.test("a curve's plan finds the ε for an error, and says when none would do", () => {
  const options = { x: linspace(0, 1, 300), bounds };
  for (const more of [{}, { mechanism: "cloaking", delta: 1e-6, inducing: 8 }]) {
    const { epsilon, error } = planRelease("curve", { ...options, ...more, targetError: 0.6 });
    assert.ok(error <= 0.6 && error > 0.55 && epsilon > 0.05 && epsilon < 20);
  }
  refuses(() => planRelease("curve", { ...options, targetError: 1e-4 }), /even without noise/);
});

Deno.test("a curve's mistakes are refused before anything is spent", async () => {
  const ledger = new Ledger({ epsilon: 9, delta: 0.1 });
  const cases = [
    [{ mechanism: "cloaking" }, /Give `delta`/],
    [{ level: 95 }, /`level`/],
    [{ at: [] }, /`at`/],
    [{ at: [NaN] }, /`at`/],
    [{ bins: 1e4 }, /limit/],
    [{ kernel: "cubic" }, /`kernel`/],
    [{ noiseSd: 0 }, /`noiseSd`/],
    [{ mean: 1e200 }, /`mean`/],
    [{ signalSd: 1e200 }, /`signalSd`/],
    [{ person: ["a", null, ""], maxRows: 2 }, /fewer than two different x/],
  ];
  for (const [more, message] of cases) {
    await rejects(releaseCurve([1, 2, 3], [1, 2, 3], { bounds, epsilon: 1, ledger, ...more }), message);
  }
  await rejects(releaseCurve([1, 2], [1], { bounds, epsilon: 1, ledger }), /differ in length/);
  assert.equal(ledger.entries.length, 0);
});

Deno.test("a prior with a link or an offset is refused, since the proofs are for the linear model", async () => {
  const options = { bounds, noise: 1, epsilon: 1, delta: 1e-6 };
  const data = [[at(0)], [1]];
  for (const prior of [gp(eq(), { link: "log" }), gp(eq(), { link: "logit" }), gp(eq(), { offset: 2 })]) {
    refuses(() => releaseFunction(prior, ...data, options), /no `link` and no `offset`/);
    refuses(() => releaseCloaked(prior, ...data, { ...options, questions: data[0] }), /no `link`/);
    refuses(() => functionSensitivity(prior, data[0], { noise: 1 }), /no `link`/);
    await rejects(releaseChoice([{ prior, noise: 1 }], ...data, { bounds, epsilon: 1 }), /no `link`/);
  }
});

Deno.test("a steep curve on few rows is not taken for scatter and flattened", async () => {
  const x = linspace(0, 1, 40);
  const { mean } = await releaseCurve(x, x.map((v) => 10 * v), { bounds, epsilon: 1e3, bins: 3, at: [1 / 6, 5 / 6] });
  close(mean, [10 / 6, 50 / 6], 0.4);
});

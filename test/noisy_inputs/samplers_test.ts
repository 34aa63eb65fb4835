import assert from "node:assert/strict";
import { box, eq, interval, polygon, Random, regress, union } from "unbin";
import { close, times } from "../support.ts";

const SAMPLERS = ["basis", "collapsed", "iba-akaho"], FIXED = ["variance", "lengthscale"];
const HELD = {
  kernel: eq(),
  fixed: FIXED,
  sharedNoise: false,
  inputPrior: "uniform",
  naive: false,
  chains: 1,
  warmup: 60,
};
const total = (values) => values.reduce((a, b) => a + b);
const k = (p, q) => Math.exp(-total(p.map((value, a) => (value - q[a]) ** 2)) / 2);

/** Two rows under a zero mean, in closed form: their density, and the curve's mean and variance at q. */
function pair([p, r], [u, v], [s, t], q) {
  const a = 1 + s * s, b = k(p, r), d = 1 + t * t, det = a * d - b * b, left = k(p, q), right = k(r, q);
  const form = (e, f, g, h) => (d * e * g - b * (e * h + f * g) + a * f * h) / det;
  const density = Math.exp(-form(u, v, u, v) / 2) / Math.sqrt(det);
  return { density, mean: form(left, right, u, v), variance: 1 - form(left, right, left, right) };
}

/** Posterior moments, from weighted places of the two inputs. */
function integrate(places, y, yError, q) {
  const sums = [0, 0, 0, 0, 0];
  for (const [z, weight] of places) {
    const { density, mean, variance } = pair(z, y, yError, q);
    [1, mean, mean * mean + variance, z[0][0], z[1].at(-1)].forEach((value, m) => sums[m] += weight * density * value);
  }
  const [, mean, square, ...inputs] = sums.map((sum) => sum / sums[0]);
  return { mean, sd: Math.sqrt(square - mean * mean), inputs };
}

function agrees(result, exact, label) {
  // Four standard errors. At least 500 states are kept.
  const size = Math.min(500, ...result.diagnostics.quantities.map(({ effectiveSize }) => effectiveSize));
  assert.ok(size > 200, `${label} has an effective size of ${size}`);
  const error = 4 / Math.sqrt(size), [first, last] = [result.trueInputs(0), result.trueInputs(result.dimension - 1)];
  close(result.estimate[0], exact.mean, error * exact.sd, `${label} mean`);
  close(result.sd[0], exact.sd, error * exact.sd / 2, `${label} sd`);
  close(first.estimate[0], exact.inputs[0], error * first.sd[0], `${label} first input`);
  close(last.estimate[1], exact.inputs[1], error * last.sd[1], `${label} second input`);
}

Deno.test("every sampler, and replica exchange, agrees with quadrature on a reading and a bin", async () => {
  const y = [-1.3, 1.3], yError = [0.45, 0.6], nodes = times(80, (j) => (j + 0.5) / 80);
  const places = nodes.flatMap((s) =>
    nodes.map((t) => [[[8 * s - 4], [1.5 * t - 0.25]], Math.exp(-((8 * s - 4) ** 2) / 1.28)])
  );
  const exact = integrate(places, y, yError, [-0.6]);
  assert.ok(exact.inputs[0] < -0.25, "the outputs must move the inputs far enough for the test to see it");
  for (const extra of [...SAMPLERS.map((sampler) => ({ sampler })), { sampler: "collapsed", temperatures: 2 }]) {
    const options = { ...HELD, xError: [0.8, 0], yError, mean: 0, at: [-0.6], ...extra };
    const draws = extra.sampler === "iba-akaho" ? 4000 : 1000;
    agrees(await regress([0, interval(-0.25, 1.25)], y, { ...options, draws }), exact, JSON.stringify(extra));
  }
});

Deno.test("in the plane, every sampler agrees with importance sampling on a reading and a region of two parts", async () => {
  const random = new Random(1), y = [-1.2, 1.2], yError = [0.4, 0.4];
  const triangle = polygon({ type: "Polygon", coordinates: [[[0, 0], [2, 0], [0, 1], [0, 0]]] });
  const region = union([triangle, box([-1, 1], [0, 2])]);
  const places = times(20_000, () => {
    const [s, t] = [random.uniform(), random.uniform()];
    const inside = random.uniform() < 0.5 ? [s - 1, t + 1] : s + t < 1 ? [2 * s, t] : [2 - 2 * s, 1 - t];
    return [[[random.normal(0.3, 0.7), 0], inside], 1];
  });
  const exact = integrate(places, y, yError, [0.8, 0]);
  for (const sampler of SAMPLERS) {
    const options = {
      ...HELD,
      kernel: eq({ lengthscale: 1 }),
      xError: [[0.7, 0], [0, 0]],
      yError,
      mean: 0,
      at: [[0.8, 0]],
    };
    const size = sampler === "basis"
      ? { basisSize: 16, draws: 1500 }
      : { draws: sampler === "collapsed" ? 1000 : 3000 };
    agrees(await regress([[0.3, 0], region], y, { ...options, sampler, ...size }), exact, sampler);
  }
});

Deno.test("replica exchange crosses between two modes that a plain chain cannot", async () => {
  // All the rows share a bin but for two at the ends, so the curve rises or falls with equal probability.
  const y = [0, 0, ...times(8, (i) => (i - 3.5) / 2.5)], x = [-9, 9, ...times(8, () => interval(-1, 1))];
  const options = {
    ...HELD,
    kernel: eq({ variance: 4, lengthscale: 3 }),
    yError: 0.1,
    at: [1],

    basisSize: 12,
  };
  const rising = (result) => total(Array.from(result.sample([1], { count: 400 }).data, (value) => +(value > 0))) / 400;
  const mixed = await regress(x, y, { ...options, temperatures: 6, warmup: 100, draws: 600 });
  // So short a run crosses only a few times.
  close(rising(mixed), 0.5, 0.45);
  close(mixed.diagnostics.exchangeRates.slice(0, 3), [0.35, 0.35, 0.35], 0.25);
  const plain = await regress(x, y, { ...options, warmup: 100, draws: 600 });
  close(Math.abs(rising(plain) - 0.5), 0.5, 0.02);
});

import assert from "node:assert/strict";
import jstat from "jstat";
import { Random } from "../../lib/math/random.ts";
import { logGamma } from "../../lib/math/special.ts";
import { dot } from "../../lib/math/statistics.ts";
import { close, times } from "../support.ts";

const N = 20_000, choose = (n, k) => logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1);
const summed = (logMass) => {
  let total = 0;
  const table = times(3000, (k) => total += Math.exp(logMass(k)) || 0);
  return (k) => table[k];
};
const binomial = (n, p) =>
  summed((k) => k > n ? -Infinity : choose(n, k) + k * Math.log(p) + (n - k) * Math.log(1 - p));
const poisson = (mean) => summed((k) => k * Math.log(mean) - mean - logGamma(k + 1));

const LAWS = {
  uniform: [(r) => r.uniform(2, 4), (x) => (x - 2) / 2],
  normal: [(r) => r.normal(1, 2), (x) => jstat.normal.cdf(x, 1, 2)],
  "gamma 0.3": [(r) => r.gamma(0.3), (x) => jstat.gamma.cdf(x, 0.3, 1)],
  "gamma 7": [(r) => r.gamma(7), (x) => jstat.gamma.cdf(x, 7, 1)],
  "Poisson 3": [(r) => r.poisson(3), poisson(3)],
  "Poisson 200": [(r) => r.poisson(200), poisson(200)],
  "binomial 20": [(r) => r.binomial(20, 0.7), binomial(20, 0.7)],
  "binomial 2500": [(r) => r.binomial(2500, 0.3), binomial(2500, 0.3)],
};

for (const [name, [draw, cdf]] of Object.entries(LAWS)) {
  Deno.test(`${name} draws pass Kolmogorov's test at the 0.1% level`, () => {
    const random = new Random(name), sorted = Float64Array.from(times(N, () => draw(random))).sort();
    sorted.forEach((x, i) => x !== sorted[i + 1] && close(cdf(x), (i + 1) / N, 1.95 / Math.sqrt(N)));
  });
}

Deno.test("a stream depends on its seed and labels alone, and streams are uncorrelated", () => {
  const used = new Random(5);
  used.normals(17);
  assert.deepEqual(used.stream("a", 1).normals(4), new Random(new Random(5).stream("a", 1).key).normals(4));
  const firsts = (offset) => times(N, (i) => used.stream(i + offset).normal());
  close(dot(firsts(0), firsts(1)) / N, 0, 4 / Math.sqrt(N));
});

Deno.test("every permutation is as likely", () => {
  const random = new Random(3),
    counts = Object.values(Object.groupBy(times(6000, () => random.permutation(3).join()), String));
  close(counts.map((group) => group.length), Array(6).fill(1000), 120);
});

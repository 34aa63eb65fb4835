import assert from "node:assert/strict";
import theirErf from "@stdlib/math-base-special-erf";
import theirErfc from "@stdlib/math-base-special-erfc";
import theirErfcx from "@stdlib/math-base-special-erfcx";
import theirLogGamma from "@stdlib/math-base-special-gammaln";
import { gaussLegendre } from "../../lib/math/gauss.ts";
import {
  erf,
  erfc,
  erfcx,
  inverseMills,
  logGamma,
  logNormalCdf,
  normalCdf,
  normalQuantile,
} from "../../lib/math/special.ts";
import { dot, linspace, logspace, quantiles } from "../../lib/math/statistics.ts";
import { close } from "../support.ts";

Deno.test("the error functions keep their relative accuracy in both tails", () => {
  for (const x of logspace(1e-12, 25, 500).flatMap((x) => [x, -x])) {
    close(erf(x) / theirErf(x), 1, 3e-15, `erf ${x}`);
    close([erfc(x) / theirErfc(x), erfcx(x) / theirErfcx(x)], [1, 1], 2e-15 * (1 + x * x), `erfc ${x}`);
  }
  assert.deepEqual([erf(Infinity), erfc(Infinity), normalCdf(-Infinity), normalCdf(Infinity)], [1, 0, 0, 1]);
});

Deno.test("log Φ and the Mills ratio follow their asymptotic series where Φ underflows", () => {
  const z = -1000;
  close(inverseMills(z), -z - 1 / z + 2 / z ** 3, 1e-11);
  close(logNormalCdf(z), -z * z / 2 - Math.log(-z * Math.sqrt(2 * Math.PI)) - 1 / z ** 2, 1e-9);
  close(logNormalCdf(10) / -7.619853024160527e-24, 1, 1e-13);
});

Deno.test("the normal quantile inverts Φ", () => {
  for (const z of linspace(-37, 3, 200)) close(normalQuantile(normalCdf(z)), z, 1e-12);
});

Deno.test("log Γ agrees with @stdlib", () => {
  for (const x of logspace(1e-8, 1e12, 300)) close(logGamma(x), theirLogGamma(x), 2e-14 * (1 + Math.abs(logGamma(x))));
});

Deno.test("a Gauss rule of n nodes integrates degree 2n − 1 exactly", () => {
  for (const n of [1, 2, 5, 24, 200]) {
    const { nodes, weights } = gaussLegendre(n);
    close(dot(weights, nodes.map((x) => x ** (2 * n - 1))), 1 / (2 * n), 1e-14);
  }
});

Deno.test("quantiles interpolate as R's do", () =>
  close(quantiles([10, 1, 3, 2], [0, 0.5, 0.9, 1]), [1, 2.5, 7.9, 10], 1e-12));

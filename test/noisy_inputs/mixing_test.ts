import assert from "node:assert/strict";
import { Random } from "unbin";
import { hasMixed, mixing } from "../../lib/noisy_inputs/mixing.ts";
import { close, times } from "../support.ts";

const random = new Random(1);
const autoregression = (rho, length = 2000) => {
  let value = random.normal();
  return new Float64Array(length).map(() => value = rho * value + Math.sqrt(1 - rho * rho) * random.normal());
};

Deno.test("the effective size of an autoregression is n (1 − ρ) / (1 + ρ), on any monotone scale", () => {
  for (const rho of [0, 0.5, 0.8]) {
    const chains = times(4, () => autoregression(rho)), { rHat, effectiveSize } = mixing(chains);
    close(effectiveSize / (8000 * (1 - rho) / (1 + rho)), 1, 0.25, `ρ = ${rho}`);
    close(rHat, 1, 0.015);
    assert.equal(mixing(chains.map((chain) => chain.map(Math.exp))).effectiveSize, effectiveSize);
  }
});

Deno.test("chains that differ in place or in spread, that drift, or that never move have not mixed", () => {
  const faults = [(v, c) => v + (c === 0), (v, c) => c ? v : 5 * v, (v, _, s) => v + s / 200, (_, c) => c, () => 1];
  for (const fault of faults) {
    const result = mixing(times(4, (c) => autoregression(0, 400).map((v, s) => fault(v, c, s))));
    assert.ok(
      result.rHat > 1.05 && Number.isFinite(result.rHat + result.effectiveSize) && !hasMixed(result),
      String(fault),
    );
  }
  assert.ok(hasMixed(mixing(times(4, () => autoregression(0, 400)))));
});

import assert from "node:assert/strict";
import { Random } from "../../../lib/math/random.ts";
import { normalCdf } from "../../../lib/math/special.ts";
import { exponentialMechanism } from "../../../lib/privacy/trusted/mechanisms.ts";
import { below, decay, discreteLaplace, roundedNormal, wordsFrom } from "../../../lib/privacy/trusted/samplers.ts";
import { times } from "../../support.ts";

/** How many standard deviations Pearson's χ² is above its mean (Wilson and Hilferty). Rare outcomes share one cell. */
function misfit(draw, chance, trials = 15_000) {
  const seen = new Map();
  for (const value of times(trials, () => Number(draw()))) seen.set(value, (seen.get(value) ?? 0) + 1);
  const cells = times(101, (i) => [seen.get(i - 50) ?? 0, trials * chance(i - 50)]).filter(([, due]) => due >= 10);
  const rest = [0, 1].map((k) => trials - cells.reduce((sum, cell) => sum + cell[k], 0));
  if (rest[0] > 0 || rest[1] > 1) cells.push(rest);
  const chi2 = cells.reduce((sum, [got, due]) => sum + (got - due) ** 2 / Math.abs(due), 0), freedom = cells.length - 1;
  return (Math.cbrt(chi2 / freedom) - 1 + 2 / (9 * freedom)) / Math.sqrt(2 / (9 * freedom));
}

const fits = (...args) => assert.ok(misfit(...args) < 4);
const words = wordsFrom(new Random(1));
const laplace = (rate) => (k) => Math.tanh(rate / 2) * Math.exp(-rate * Math.abs(k));
const rounded = (sd) => (k) => normalCdf((k + 0.5) / sd) - normalCdf((k - 0.5) / sd);

Deno.test("whole numbers are uniform, even where a plain remainder would be far from it", () => {
  const thirds = (k) => k >= 0 && k < 3 ? 1 / 3 : 0;
  for (const bits of [0n, 30n, 62n]) fits(() => below(3n << bits, words) >> bits, thirds, 3000);
});

Deno.test("a trial succeeds with probability exp(−γ)", () => {
  for (const [top, bottom] of [[1n, 7n], [1n, 1n], [7n, 3n]]) {
    const chance = Math.exp(-Number(top) / Number(bottom));
    fits(() => decay(top, bottom, words), (k) => [1 - chance, chance][k] ?? 0);
  }
  assert.ok(decay(0n, 5n, words) && !decay(10n ** 30n, 1n, words));
});

Deno.test("discrete Laplace noise has its distribution, and the test would notice a tenth more", () => {
  for (const [top, bottom] of [[1n, 1n], [3n, 10n], [5n, 2n], [7n << 70n, 10n << 70n]]) {
    fits(() => discreteLaplace(top, bottom, words), laplace(Number(top) / Number(bottom)));
  }
  assert.ok(misfit(() => discreteLaplace(11n, 10n, words), laplace(1)) > 4);
});

Deno.test("rounded normal noise has its distribution, at small scales and in the top and bottom bits of a huge one", () => {
  for (const sd of [1n, 7n]) fits(() => roundedNormal(sd, words), rounded(Number(sd)));
  const huge = times(10_000, () => roundedNormal(5n << 70n, words));
  let i = 0, j = 0;
  fits(() => (huge[i++] + (1n << 69n)) >> 70n, rounded(5), huge.length);
  fits(() => huge[j++] & 7n, (k) => k >= 0 && k < 8 ? 1 / 8 : 0, huge.length);
  assert.ok(misfit(() => roundedNormal(10n, words), rounded(11)) > 4);
});

Deno.test("the exponential mechanism picks in proportion to exp(−ε penalty / 2 reach)", () => {
  const penalties = [5n, -3n, 0n, 12n], weights = penalties.map((penalty) => Math.exp(-1.5 * Number(penalty) / 8));
  const sum = weights.reduce((a, b) => a + b);
  fits(() => exponentialMechanism(penalties, 4n, { epsilon: 1.5, words }), (k) => (weights[k] ?? 0) / sum, 6000);
});

Deno.test("without a seed, every word comes from crypto.getRandomValues and is used once", () => {
  let next = 0;
  crypto.getRandomValues = (buffer) => (buffer.forEach((_, i) => buffer[i] = next++), buffer);
  try {
    const drawn = times(1024, wordsFrom());
    assert.deepEqual(drawn.sort((a, b) => a - b), times(1024, (i) => i));
  } finally {
    delete crypto.getRandomValues;
  }
});

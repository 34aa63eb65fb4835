import assert from "node:assert/strict";
import { gaussianScale, Matrix, Random } from "unbin";
import { fractionOf, latticeFor } from "../../../lib/privacy/trusted/lattice.ts";
import { gaussianMechanism } from "../../../lib/privacy/trusted/mechanisms.ts";
import { wordsFrom } from "../../../lib/privacy/trusted/samplers.ts";
import { penaltiesOf, PENALTY_REACH, quadraticScore } from "../../../lib/privacy/trusted/scores.ts";
import { close, fixture, refuses, times } from "../../support.ts";

const size = (value) => value < 0n ? -value : value;
const ODD = [NaN, Infinity, -Infinity, 1e308, -1e308, 5e-324, -0, null, undefined, "", "x", "7", {}, [], Symbol(), 9n];

Deno.test("gaussianScale agrees with high-precision arithmetic from ε = 1e-300 to 1e12", () => {
  for (const [epsilon, delta, scale] of JSON.parse(fixture("gaussian_scale.json")).rows) {
    close(gaussianScale({ epsilon, delta }) / scale, 1, 1e-11, `ε ${epsilon}, δ ${delta}`);
  }
  close(gaussianScale({ epsilon: 1e300, delta: 1e-6 }) * Math.sqrt(2e300), 1, 1e-11);
});

Deno.test("gaussianScale refuses budgets that make no sense", () => {
  for (const epsilon of [0, -1, NaN, Infinity, "1"]) refuses(() => gaussianScale({ epsilon, delta: 0.1 }), /epsilon/);
  for (const delta of [0, 1, undefined]) refuses(() => gaussianScale({ epsilon: 1, delta }), /delta/);
  refuses(() => gaussianScale({ epsilon: 5e-324, delta: 5e-324 }), /overflows/);
});

Deno.test("a number's fraction is the decimal that it prints as", () => {
  assert.deepEqual([0.1, 2.5, 300, 1e-7, 0].map(fractionOf), [[1n, 10n], [25n, 10n], [300n, 1n], [1n, 10n ** 7n], [
    0n,
    1n,
  ]]);
});

Deno.test("no entry whatever can move its integer by more than the reach", () => {
  const random = new Random(2);
  for (let trial = 0; trial < 300; trial++) {
    const width = 10 ** random.uniform(-20, 20), low = random.normal() * width * 10 ** random.uniform(-2, 10);
    const high = low + width, whole = latticeFor({ low, high, change: high - low });
    const steps = [...ODD, low, high, random.uniform(low, high)].map(whole.of);
    assert.ok(steps.every((a) => size(a) <= whole.largest && steps.every((b) => a - b <= whole.reach)));
    const change = width * random.uniform(),
      part = latticeFor({ low: 0, high: width, change }),
      y = random.uniform(0, width);
    assert.ok(part.of(y + change) - part.of(y) <= part.reach);
  }
});

Deno.test("under the same noise, neighbouring sums are no further apart than the noise was scaled for", () => {
  const random = new Random(3),
    budget = { epsilon: 2, delta: 1e-6 },
    lattice = latticeFor({ low: -1, high: 3, change: 4 });
  // Rows of wildly different sizes that cancel, on which a floating-point sum would depend on its order.
  const rows = Matrix.of(12, 3, (i) => random.normal() * 10 ** (8 - 3 * (i % 6))),
    centres = new Float64Array(12).fill(1);
  const run = (entries) =>
    gaussianMechanism({ rows, centres, lattice }, entries, { ...budget, words: wordsFrom(new Random(4)) });
  const base = times(12, () => -1), { values, sd, step } = run(base);
  const moves = base.map((_, i) => Math.hypot(...run(base.with(i, 1e300)).values.map((value, j) => value - values[j])));
  // The outputs are rounded to `step` afterwards, which can part them by that much more.
  const used = Math.max(...moves) * gaussianScale(budget) / sd;
  assert.ok(used <= 1 + 2 * step / sd * gaussianScale(budget) && used > 1 - 1e-7, `${used}`);
  assert.ok(values.every((value) => Number.isInteger(value / step)));
});

Deno.test("one value moves no score by more than its sensitivity, and no penalty by more than the reach", () => {
  const random = new Random(5), range = { low: -2, high: 1, change: 3 };
  for (let trial = 0; trial < 40; trial++) {
    const models = times(4, (k) => ({
      precision: Matrix.of(4, 4, () => random.normal() * 10 ** k),
      centres: random.normals(4),
      offset: random.normal() * 1e6,
    }));
    const corner = times(4, () => random.integer(2) ? -2 : 1), i = random.integer(4);
    const [a, b] = [corner, corner.with(i, -1 - corner[i])].map((y) => models.map((m) => quadraticScore(m, y, range)));
    a.forEach((score, k) => {
      assert.equal(score.sensitivity, b[k].sensitivity);
      assert.ok(Math.abs(score.loss - b[k].loss) <= score.sensitivity);
    });
    for (const handicap of [undefined, 0, 9]) {
      const others = penaltiesOf(b, handicap);
      assert.ok(penaltiesOf(a, handicap).every((penalty, k) => size(penalty - others[k]) <= PENALTY_REACH));
    }
  }
});

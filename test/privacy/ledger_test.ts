import assert from "node:assert/strict";
import { at, eq, gaussianScale, gp, Ledger, ledgerFromJSON, Random, releaseChoice, releaseCloaked } from "unbin";
import { releaseCounts, releaseFunction, releaseMeans, releaseTotals, table } from "unbin";
import { normalPdf } from "../../lib/math/special.ts";
import { close, fixture, refuses, simpson, times } from "../support.ts";

const count = (ledger, epsilon, more) => releaseCounts([1], { edges: [0, 2], epsilon, ledger, ...more });
const curve = (ledger, epsilon, delta) =>
  releaseFunction(gp(eq()), [at(0)], [1], { bounds: [0, 1], noise: 1, epsilon, delta, ledger });

Deno.test("a ledger spends its budget to the last digit, and not a digit more", () => {
  const ledger = new Ledger({ epsilon: 0.3 });
  for (let i = 0; i < 3; i++) count(ledger, 0.1);
  assert.deepEqual([ledger.spent, ledger.remaining], [{ epsilon: 0.3, delta: 0 }, { epsilon: 0, delta: 0 }]);
  refuses(() => count(ledger, 1e-12), /over its budget/);
  assert.equal(ledger.entries.length, 3);
});

Deno.test("δ has a budget of its own", () => {
  refuses(() => curve(new Ledger({ epsilon: 9 }), 1, 1e-300), /over its budget/);
  const ledger = new Ledger({ epsilon: 9, delta: 1e-5 });
  curve(ledger, 1, 6e-6);
  refuses(() => curve(ledger, 1, 6e-6), /δ = 0.000012/);
});

Deno.test("every kind of release is charged once, and questions and mistakes are free", async () => {
  const ledger = new Ledger({ epsilon: 99, delta: 0.5 }), shared = { bounds: [0, 1], epsilon: 1, ledger };
  curve(ledger, 1, 0.1).denoised().predict([at(3)]);
  releaseCloaked(gp(eq()), [at(0)], [1], { ...shared, noise: 1, delta: 0.2, questions: [at(0)] });
  releaseMeans([1], [1], { ...shared, edges: [0, 2] });
  releaseTotals([1], [1], { ...shared, edges: [0, 2], neighbours: "replace" });
  await releaseChoice([{ prior: gp(eq()), noise: 1 }], [at(0)], [1], shared);
  refuses(() => count(ledger, 1, { edges: [] }), /edges/);
  assert.deepEqual(ledger.spent, { epsilon: 5, delta: 0.3 });
});

Deno.test("beside a release that hides a changed row, one that hides an added row counts twice", () => {
  const ledger = new Ledger({ epsilon: 2, delta: 0.1 });
  count(ledger, 0.75);
  refuses(() => curve(ledger, 1, 0.1), /ε = 2.5.*count twice/);
  assert.deepEqual([ledger.neighbours, ledger.spent.epsilon], ["add-remove", 0.75]);
  curve(ledger, 0.5, 0.1);
  assert.deepEqual([ledger.neighbours, ledger.spent.epsilon], ["value", 2]);
});

Deno.test("a ledger claims to hide no larger a change than its releases do", () => {
  const ledger = new Ledger({ epsilon: 9 });
  const means = (change) => releaseMeans([1], [1], { edges: [0, 2], bounds: [0, 50], change, epsilon: 1, ledger });
  count(ledger, 1);
  means(1);
  assert.match(ledger.tabulate().notes[0], /value changes by at most 1\./);
  means(undefined);
  const { columns, rows, notes } = ledger.tabulate();
  assert.match(notes[0], /by at most the change that each release states/);
  assert.deepEqual(rows.map((row) => row[columns.indexOf("change")]), [null, 1, 50]);
});

Deno.test("a saved ledger remembers what was spent and what was seeded, and a damaged one is refused", () => {
  const ledger = new Ledger({ epsilon: 1 });
  count(ledger, 0.6, { label: "Ages", random: new Random() });
  const text = JSON.stringify(ledger), loaded = ledgerFromJSON(text);
  assert.match(table(loaded).text(), /Ages[^]*NOT PRIVATE/);
  refuses(() => count(loaded, 0.6), /over its budget/);
  for (const wrong of ["-0.6", "1.6", "null"]) refuses(() => ledgerFromJSON(text.replace("0.6", wrong)), /damaged/);
  assert.deepEqual(ledgerFromJSON(JSON.parse(fixture("releases_v1.json")).ledger).spent, { epsilon: 9, delta: 1e-4 });
});

const EXACT = { epsilon: 3, delta: 1e-6, gaussianBudget: 2 };

/** The δ at ε of unit normal noise on answers `shift` apart, by integrating its definition. */
function deltaOf(epsilon, shift) {
  const from = epsilon / shift + shift / 2;
  return simpson((z) => normalPdf(z - shift) - Math.exp(epsilon) * normalPdf(z), from, from + 12, 4000);
}

Deno.test("Gaussian releases fill their budget exactly, by the noise that they really had", () => {
  const ledger = new Ledger(EXACT);
  const { epsilon, delta } = ledger.gaussianAllowance(25);
  assert.ok(epsilon > 4 * new Ledger({ epsilon: 2, delta: 1e-6 }).gaussianAllowance(25).epsilon);
  const shifts = times(25, () => curve(ledger, epsilon, delta)).map((one) => one.sensitivity.exact / one.noiseScale);
  const reached = deltaOf(2, Math.hypot(...shifts));
  assert.ok(reached <= 1e-6 && reached > 0.98e-6, String(reached));
  close(deltaOf(ledger.spent.epsilon, Math.hypot(...shifts)), 1e-6, 1e-11);
  refuses(() => curve(ledger, epsilon, delta), /104% of its Gaussian budget/);
  assert.equal(ledger.entries.length, 25);
});

Deno.test("whatever sizes are asked for, the Gaussian releases that are allowed keep the budget", () => {
  const random = new Random(4);
  for (let trial = 0; trial < 10; trial++) {
    const ledger = new Ledger(EXACT);
    const shifts = [];
    for (let ask = 0; ask < 20; ask++) {
      const size = { epsilon: 10 ** random.uniform(-1, 0.3), delta: 10 ** random.uniform(-9, -3) };
      const shift = 1 / gaussianScale(size);
      const charge = () => ledger.charge({ ...size, mechanism: "cloaking", neighbours: "value", private: true });
      if (deltaOf(2, Math.hypot(shift, ...shifts)) > 1e-6) refuses(charge, /Gaussian budget/);
      else shifts.push(charge() ?? shift);
    }
    assert.ok(shifts.length > 0 && shifts.length === ledger.entries.length);
  }
});

Deno.test("neither part of a split budget can borrow from the other", () => {
  const ledger = new Ledger(EXACT);
  refuses(() => count(ledger, 1.01), /over its budget of ε = 1, δ = 0 for releases that are not Gaussian/);
  refuses(() => curve(ledger, 2.001, 1e-6), /at most ε = 2 at δ = 0.000001/);
  const unknown = { epsilon: 0.1, delta: 1e-9, mechanism: "exponential", neighbours: "value", private: true };
  refuses(() => ledger.charge(unknown), /over its budget/);
  count(ledger, 0.6);
  refuses(() => curve(ledger, 0.1, 1e-6), /count twice/);
  const full = new Ledger(EXACT);
  count(full, 0.5);
  curve(full, 2, 1e-6);
  assert.deepEqual([full.spent, full.remaining], [{ epsilon: 3, delta: 1e-6 }, { epsilon: 0, delta: 0 }]);
  refuses(() => curve(full, 0.001, 1e-6), /None of it is left/);
  refuses(() => new Ledger({ epsilon: 1, gaussianBudget: 1 }), /δ above zero/);
  refuses(() => new Ledger({ ...EXACT, gaussianBudget: 4 }), /at most/);
});

Deno.test("the Gaussian allowance is one that the ledger grants, though it makes add-remove releases count twice", () => {
  const adding = new Ledger({ epsilon: 2, delta: 1e-6 });
  count(adding, 0.6);
  const { epsilon, delta } = adding.gaussianAllowance();
  assert.equal(epsilon, 0.8);
  curve(adding, epsilon, delta);
  for (const budget of [EXACT, { epsilon: 1, delta: 1e-6 }]) {
    const ledger = new Ledger(budget);
    count(ledger, 0.6);
    refuses(() => curve(ledger, 0.001, 1e-9), /count twice/);
    assert.equal(ledger.gaussianAllowance().epsilon, 0);
    assert.doesNotMatch(ledger.tabulate().notes.join(), /there is room/);
  }
});

Deno.test("a ledger says whether it protects rows or people", () => {
  const ledger = new Ledger({ epsilon: 9 });
  count(ledger, 1, { person: ["a"], maxRows: 3 });
  assert.match(ledger.tabulate().notes[0], /one person, with all their rows, is added or removed\.$/);
  count(ledger, 1);
  assert.match(ledger.tabulate().notes[0], /only for people who have at most one row/);
  assert.equal(ledger.toJSON().version, 2);
});

Deno.test("a ledger of version 1 still adds and stays in its version, and one of version 2 opens", () => {
  const stored = JSON.parse(fixture("releases_v1.json")).ledger;
  const old = ledgerFromJSON(stored);
  assert.equal(old.gaussianBudget, undefined);
  assert.deepEqual(JSON.parse(JSON.stringify(old)), stored);
  const { ledger } = JSON.parse(fixture("releases_v2.json"));
  const opened = ledgerFromJSON(ledger);
  assert.deepEqual(JSON.parse(JSON.stringify(opened)), ledger);
  const gaussian = ledger.entries.map(({ guarantee }) => guarantee).filter(({ delta }) => delta > 0);
  const shift = Math.hypot(...gaussian.map(({ epsilon, delta }) => 1 / gaussianScale({ epsilon, delta })));
  close(deltaOf(opened.spent.epsilon - (opened.budget.epsilon - 2 - opened.remaining.epsilon), shift), 1e-6, 1e-11);
  refuses(() => ledgerFromJSON({ ...ledger, gaussianBudget: 0.5 }), /damaged/);
});

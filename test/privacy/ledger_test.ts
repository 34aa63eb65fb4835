import assert from "node:assert/strict";
import { at, eq, gp, Ledger, ledgerFromJSON, Random, releaseChoice, releaseCloaked, releaseCounts } from "unbin";
import { releaseFunction, releaseMeans, releaseTotals, table } from "unbin";
import { fixture, refuses } from "../support.ts";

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

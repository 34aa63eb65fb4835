import assert from "node:assert/strict";
import { scoreTables } from "../../experiments/harness/report_scores.ts";
import { comparisonTable, judge, tally } from "../../experiments/harness/verdict.ts";

const isGood = (verdict) => verdict === "matches" || verdict === "meets target";
const judged = (fields, standIns = []) => judge({ quantity: "Speed", ...fields }, { standIns, full: false });
const verdicts = (rule, values) => values.map((ours) => judged({ ...rule, ours }).verdict).map(isGood);

Deno.test("a figure matches up to the edge of its tolerance, on both sides", () => {
  const around = [false, true, true, false];
  assert.deepEqual(verdicts({ published: 4.87, tolerance: { absolute: 0.1 } }, [4.769, 4.77, 4.97, 4.971]), around);
  assert.deepEqual(verdicts({ published: -200, tolerance: { relative: 0.07 } }, [-215, -214, -186, -185]), around);
});

Deno.test("a target is one-sided, and is never given as a published figure", () => {
  assert.deepEqual(verdicts({ atMost: 2 }, [-50, 2, 2.1]), [true, true, false]);
  assert.deepEqual(verdicts({ atLeast: 2 }, [1.9, 2, 50]), [false, true, true]);
  const own = judged({ atMost: 2, ours: 1 });
  assert.match(comparisonTable([own]).csv(), /Speed,,1,meets target,Target: at most 2/);
  assert.doesNotMatch(scoreTables([own]), /Published/);
  assert.equal(judged({ published: 1.5, atMost: 2, ours: 1 }).published, 1.5);
});

Deno.test("a wide tolerance cannot make a match, nor a narrow one a difference", () => {
  const verdict = (published, ours, absolute) => judged({ published, ours, tolerance: { absolute } }).verdict;
  assert.equal(verdict(7, 41.7, 47), "inconclusive");
  assert.equal(verdict(1.69, 1.695, 0.001), "matches");
  assert.equal(verdict(1.69, 1.72, 0.001), "differs");
  assert.equal(verdict(5802, 5801, 0), "differs");
});

Deno.test("a miss that chance could explain is inconclusive", () => {
  const all = (rule) => [10.5, 12.5, 13.5].map((ours) => judged({ ...rule, chance: 2, ours }).verdict);
  assert.deepEqual(all({ published: 10, tolerance: { absolute: 1 } }), ["matches", "inconclusive", "differs"]);
  assert.deepEqual(all({ atMost: 11 }), ["meets target", "inconclusive", "misses target"]);
});

Deno.test("the quick size gives no figure for what needs the full one", () => {
  const coverage = { quantity: "Coverage", ours: 24, atLeast: 90, needsFull: true, note: "It is 24." };
  const quick = judge(coverage, { full: false });
  assert.equal(quick.verdict, "needs --full");
  assert.doesNotMatch(JSON.stringify(quick), /24/);
  assert.partialDeepStrictEqual(judge(coverage, { full: true }), { ours: 24, verdict: "misses target" });
});

Deno.test("other data are not comparable, however close the figures", () => {
  const exact = { published: 1, ours: 1, tolerance: { absolute: 0 } };
  assert.equal(judged({ ...exact, comparable: false }).verdict, "not comparable");
  assert.equal(judged(exact, ["fish"]).verdict, "not comparable");
  assert.match(judged(exact, ["fish"]).note, /simulated stand-in for fish/);
});

Deno.test("the note gives the reason, or admits that there is none, and the tolerance", () => {
  const apart = { published: 1, ours: 2, tolerance: { relative: 0.07 } };
  assert.equal(judged({ ...apart, note: "A misprint" }).note, "A misprint. Tolerance: ±7%.");
  assert.equal(judged(apart).note, "The cause is not known. Tolerance: ±7%.");
  assert.match(judged({ ...apart, timing: true }).note, /A timing/);
});

Deno.test("a comparison that could not be judged is an error that names it", () => {
  const tolerance = { absolute: 1 };
  for (
    const fields of [
      { published: 1, ours: NaN, tolerance, comparable: false },
      { ours: 1, tolerance },
      { published: 1, ours: 1 },
      { published: 1, ours: 1, tolerance: 0.1 },
      { published: 1, ours: 1, tolerance: { absolute: Infinity } },
      { published: 1, ours: 1, tolerance: { absolute: 1, relative: 1 } },
      { published: 1, ours: 1, tolerance, atMost: 2 },
    ]
  ) assert.throws(() => judged(fields), /InputError.*"Speed"/);
});

Deno.test("verdicts are counted in words", () => {
  assert.equal(tally([1, 2, 9].map((ours) => judged({ atMost: 3, ours }))), "2 targets met, 1 target missed");
});

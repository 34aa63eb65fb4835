import assert from "node:assert/strict";
import { judge, tally } from "../../experiments/harness/verdict.ts";

const judged = (fields, standIns = []) => judge({ quantity: "Speed", ...fields }, standIns);
const verdicts = (rule, values) => values.map((ours) => judged({ ...rule, ours }).verdict === "matches");

Deno.test("a figure matches up to the edge of its tolerance, on both sides", () => {
  const around = [false, true, true, false];
  assert.deepEqual(verdicts({ published: 4.87, tolerance: { absolute: 0.01 } }, [4.859, 4.86, 4.88, 4.881]), around);
  assert.deepEqual(verdicts({ published: -200, tolerance: { relative: 0.07 } }, [-215, -214, -186, -185]), around);
});

Deno.test("a target is one-sided, and stands in for a published figure that is absent", () => {
  assert.deepEqual(verdicts({ atMost: 2 }, [-50, 2, 2.1]), [true, true, false]);
  assert.deepEqual(verdicts({ atLeast: 2 }, [1.9, 2, 50]), [false, true, true]);
  assert.partialDeepStrictEqual(judged({ atMost: 2, ours: 1 }), { published: 2, bound: "at most" });
  assert.equal(judged({ published: 1.5, atMost: 2, ours: 1 }).published, 1.5);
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
  assert.equal(tally([1, 2, 9].map((ours) => judged({ atMost: 3, ours }))), "2 match, 1 differs");
});

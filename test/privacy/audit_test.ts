import assert from "node:assert/strict";
import { at, eq, gaussianScale, gp, Random, releaseChoice, releaseCounts, releaseFunction } from "unbin";
import { releaseMeans, releaseTotals } from "unbin";
import { auditEvent, auditGaussian, withNoiseTimes } from "../../experiments/fish/audit.ts";
import { DELTA as delta, paperScale } from "../../experiments/private_ages/paper.ts";
import { prepareCloak } from "../../lib/privacy/cloaking.ts";

const random = new Random(1), edges = [0, 1, 2], bounds = [-1, 3];

/** The audit must not refute the claim, and must come near it, or it would have no power. */
function stands(bound, epsilon, share) {
  assert.ok(bound <= epsilon && bound > share * epsilon, `The audit gave ${bound} for ε = ${epsilon}`);
}

// Each takes ε and gives an event's outcome on two worst neighbours. The odds of the event differ by exactly e^ε.
const LAPLACE = {
  "counts, with a row added": (epsilon) =>
    [[0.5], []].map((x) => () => releaseCounts(x, { edges, epsilon, random }).values[0] >= 1),
  "counts, with a row moved": (epsilon) =>
    [[0.5], [1.5]].map((x) => () => {
      const { values } = releaseCounts(x, { edges, epsilon, random, neighbours: "replace" });
      return values[0] >= 1 && values[1] <= 0;
    }),
  "totals, with an outlier added": (epsilon) =>
    [[1e9], []].map((y) => () => releaseTotals(y.map(() => 0), y, { edges, bounds, epsilon, random }).values[0] >= 3),
  "totals, with an outlier moved": (epsilon) =>
    [[0.5], [1.5]].map((x) => () => {
      const { values } = releaseTotals(x, [1e9], { edges, bounds, epsilon, random, neighbours: "replace" });
      return values[0] >= 3 && values[1] <= 0;
    }),
  "means, with a value changed": (epsilon) =>
    [[9, 1], [-9, 1]].map((y) => () => releaseMeans([0, 0], y, { edges, bounds, epsilon, random }).values[0] >= 2),
};

for (const [name, events] of Object.entries(LAPLACE)) {
  Deno.test(`the audit upholds ${name}, and catches half the noise`, () => {
    stands(auditEvent(...events(1), 4000), 1, 0.5);
    assert.ok(auditEvent(...events(2), 800) > 1);
  });
}

const rows = [0, 0.3, 0.5, 2].map((x) => at(x)), questions = [0, 2].map((x) => at(x)), noise = 0.2;

function suspect(prior, asked, releases) {
  const noiseless = (values) => prior.condition(rows, values, { noise }).predictMean(asked);
  return { rows: rows.length, bounds, noiseless, releases };
}

function whole(prior, asked, epsilon) {
  const options = { bounds, noise, epsilon, delta, random };
  return suspect(prior, asked, (values) => () => releaseFunction(prior, rows, values, options).predictMean(asked));
}

function cloaked(epsilon) {
  const release = prepareCloak(gp(eq()), rows, { bounds, noise, epsilon, delta, random, questions });
  return suspect(gp(eq()), questions, (values) => () => release(values).mean);
}

const GAUSSIAN = {
  "the full function": () => whole(gp(eq()), rows, 6),
  "the sparse function": () => whole(gp(eq(), { inducing: questions }), questions, 6),
  "cloaking": () => cloaked(6),
};

for (const [name, make] of Object.entries(GAUSSIAN)) {
  Deno.test(`the audit upholds ${name}, and catches half the noise`, () => {
    stands(auditGaussian(make(), { delta, trials: 400 }), 6, 0.5);
    assert.ok(auditGaussian(withNoiseTimes(0.5, make()), { delta, trials: 200 }) > 6);
  });
}

Deno.test("at ε = 20 and the true sensitivity, the audit upholds our scale and catches the paper's", () => {
  const ours = cloaked(20), papers = withNoiseTimes(paperScale(20) / gaussianScale({ epsilon: 20, delta }), ours);
  stands(auditGaussian(ours, { delta, trials: 2400 }), 20, 0.7);
  assert.ok(auditGaussian(papers, { delta, trials: 2400 }) > 20);
});

Deno.test("the audit upholds the choice of a model, and catches an inflated ε", async () => {
  // The two likelihoods move in opposite directions, and each by as much as its bound allows for so small a change.
  const candidates = [-100, 100].map((mean) => ({ prior: gp(eq(), { mean }), noise: 1 }));
  const bound = async (epsilon, sensitivity) => {
    const outcomes = [[], []], options = { bounds: [-1, 1], epsilon, sensitivity, random };
    for (let trial = 0; trial < 1200; trial++) {
      outcomes[trial % 2].push((await releaseChoice(candidates, [at(0)], [trial % 2 ? -1 : 1], options)).index === 1);
    }
    return auditEvent(...outcomes.map((list) => () => list.pop()), 600);
  };
  // With two candidates a choice loses at most half of its ε, and a quarter under the generalised rule.
  stands(await bound(2, "largest"), 2, 0.25);
  stands(await bound(4, "each"), 4, 0.1);
  assert.ok(await bound(8, "largest") > 2);
});

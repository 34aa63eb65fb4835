import assert from "node:assert/strict";
import { at, eq, gaussianScale, gp, Random, releaseChoice, releaseCounts, releaseFunction } from "unbin";
import { Ledger, releaseMeans, releaseQuantiles, releaseTotals } from "unbin";
import { auditEvent, auditGaussian, withNoiseTimes } from "../../experiments/fish/audit.ts";
import { DELTA as delta, paperScale } from "../../experiments/private_ages/paper.ts";
import { prepareCloak } from "../../lib/privacy/cloaking.ts";
import { noisyMeans } from "../../lib/privacy/curve/binned.ts";
import { CurveDesign } from "../../lib/privacy/curve/design.ts";
import { times } from "../support.ts";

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
  "counts by group, with a row moved": (epsilon) =>
    [["a"], ["b"]].map((by) => () => {
      const { values } = releaseCounts(null, { by, groups: ["a", "b"], epsilon, random, neighbours: "replace" });
      return values[0] >= 1 && values[1] <= 0;
    }),
  "totals, with a person of many rows added": (epsilon) =>
    [times(9, () => "a"), []].map((person) => () =>
      releaseTotals(null, person.map(() => 1e9), { person, maxRows: 3, bounds, epsilon, random }).values[0] >= 9
    ),
  "means, with all of a person's values changed": (epsilon) =>
    [9, -9].map((y) => () => {
      const options = { person: ["a", "a", "a"], maxRows: 2, neighbours: "value", bounds, epsilon, random };
      return releaseMeans(null, [y, y, y], options).values[0] >= 3;
    }),
  // A curve is made from its bins alone, so no event of it can show more than the best event of those.
  "the bins of a curve, where a person has a row in each": (epsilon) => {
    const options = { bounds, epsilon, random, bins: 2, person: ["a", "b", "a", "c"], maxRows: 2 };
    const design = new CurveDesign([0, 0, 1, 1], options);
    const choice = design.choose(epsilon);
    return [9, -9].map((y) => () =>
      noisyMeans(design, choice, { values: [y, 1, y, 1], options }).values.every((mean) => mean >= 2)
    );
  },
};

for (const [name, events] of Object.entries(LAPLACE)) {
  Deno.test(`the audit upholds ${name}, and catches half the noise`, () => {
    stands(auditEvent(...events(1), 4000), 1, 0.5);
    assert.ok(auditEvent(...events(2), 800) > 1);
  });
}

Deno.test("the audit upholds means with private counts, and catches half the noise", () => {
  // Beside 50 rows at each bound, a person adds 30 at the top. The event is that the sum above the lower bound is high.
  const person = [...times(100, String), ...times(30, () => "a")];
  const y = person.map((_, i) => i < 50 ? 0 : 1);
  const events = (epsilon) =>
    [130, 100].map((count) => () => {
      const options = { person: person.slice(0, count), maxRows: 30, bounds: [0, 1], epsilon, random };
      const { values, rows } = releaseMeans(null, y.slice(0, count), options);
      return values[0] * rows[0] >= 80;
    });
  stands(auditEvent(...events(1), 2500), 1, 0.5);
  assert.ok(auditEvent(...events(2), 800) > 1);
});

Deno.test("the audit catches a person's rows that are not limited", () => {
  const events = [times(3, String), []].map((person) => () =>
    releaseCounts(null, { person, maxRows: 1, epsilon: 1, random }).values[0] >= 3
  );
  assert.ok(auditEvent(...events, 800) > 1);
});

Deno.test("the audit upholds two quantiles of people with two rows, and catches half the noise", () => {
  // Someone at the top makes all below the others less likely, and all above them more. The event is two draws below.
  const events = (epsilon) =>
    [["a", "a"], ["a", "a", "b", "b"]].map((person) => () => {
      const options = { bounds: [0, 1001], quantiles: [0.5, 0.5001], person, maxRows: 2, epsilon, random };
      return releaseQuantiles(null, person.map((name) => name === "a" ? 500 : 1e9), options).values[1] < 500;
    });
  stands(auditEvent(...events(2), 2000), 2, 0.3);
  assert.ok(auditEvent(...events(4), 2000) > 2);
});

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
  "cloaking for a person whose three rows all change": () => {
    const thrice = (list) => list.flatMap((item) => [item, item, item]);
    const people = { person: thrice(["a", "b", "c", "d"]), maxRows: 3 };
    const options = { bounds, noise: 3 * noise, epsilon: 6, delta, random, questions, ...people };
    const release = prepareCloak(gp(eq()), thrice(rows), options);
    return suspect(gp(eq()), questions, (values) => () => release(thrice(values)).mean);
  },
  "a series of releases that fills a Gaussian budget": () => {
    const ledger = new Ledger({ epsilon: 6, delta, gaussianBudget: 6 });
    const { releases, ...rest } = cloaked(ledger.gaussianAllowance(3).epsilon);
    // The mean of the three is all that the best test needs.
    const meanOf = (draw) => () =>
      times(3, draw).reduce((sum, one) => sum.map((value, i) => value + one[i])).map((v) => v / 3);
    return { ...rest, releases: (values) => meanOf(releases(values)) };
  },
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

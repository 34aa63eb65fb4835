/** The supplement's choice of hyperparameters. Expected likelihoods are sums over the grid, so nothing is sampled. */
import { at, chart, eq, gp, type Layer, table } from "unbin";
import { Cholesky } from "../../lib/linalg/mod.ts";
import { softmax } from "../../lib/math/special.ts";
import { average, dot, extent, logspace, sum } from "../../lib/math/statistics.ts";
import { choicePenalties, likelihoodScore } from "../../lib/privacy/choice.ts";
import { observedCovariance, type Setting, settingOf } from "../../lib/privacy/influence.ts";
import type { Range } from "../../lib/privacy/trusted/lattice.ts";
import { PENALTY_REACH } from "../../lib/privacy/trusted/scores.ts";
import type { Context } from "../mod.ts";
import { fromPaper } from "./paper.ts";

const EPSILONS = [0.1, 0.3, 1, 3, 10, 30, 100];
/** The supplement's formula has one Δ, and its text finds a Δ for each candidate. Both readings are run. */
const RULES = [
  "Paper's rule, one Δ (not private)",
  "Paper's rule, a Δ each (not private)",
  "Largest sensitivity",
  "Each its own (generalised)",
];
/** The least noise variance of a narrower grid, which shows how far the figures depend on the grid. */
const NARROWER_NOISE = 0.1;

/** The supplement's 2 y_max Δ maxᵢ Σⱼ Gᵢⱼ + Gₙₙ y_max Δ. It lacks absolute values, so it is no bound. */
function paperSensitivity(setting: Setting, { high, change }: Range): number {
  const g = Cholesky.of(observedCovariance(setting)).inverse(), last = g.rows - 1;
  return high * change * (2 * extent(g.to2DArray().map(sum))[1] + g.get(last, last));
}

/** The mean of `logs` when each is chosen with a probability proportional to the exponential of its weight. */
function expected(weights: number[], logs: number[]): number {
  return dot(softmax(weights), logs);
}

/** The expected log likelihood when every candidate is given the largest of the sensitivities. */
function byOneSensitivity(logs: number[], sensitivities: number[], epsilon: number): number {
  const [, largest] = extent(sensitivities);
  return expected(logs.map((log) => epsilon / 2 * log / largest), logs);
}

export function gridSearch(context: Context, ages: number[], counts: number[], range: Range): void {
  const axis = logspace(0.01, 12_000, context.full ? 13 : 7), measurements = ages.map((age) => at(age));
  context.settings({ gridPointsPerAxis: axis.length, gridEpsilons: EPSILONS });
  const settings = axis.flatMap((variance) =>
    axis.flatMap((l) =>
      axis.map((noise) => settingOf(gp(eq({ variance, lengthscale: fromPaper(l) })), measurements, noise))
    )
  );
  const scores = settings.map((setting) => likelihoodScore(setting, counts, range));
  const logs = scores.map(({ loss }) => -loss), own = settings.map((setting) => paperSensitivity(setting, range));
  const rows = EPSILONS.map((epsilon) => {
    const weights = (["largest", "each"] as const).map((rule) =>
      choicePenalties(scores, epsilon, rule).map((penalty) => -epsilon / 2 * Number(penalty) / Number(PENALTY_REACH))
    );
    const readings = [
      byOneSensitivity(logs, own, epsilon),
      expected(logs.map((log, k) => epsilon / 2 * log / own[k]), logs),
    ];
    return [epsilon, ...readings, ...weights.map((weight) => expected(weight, logs))];
  });
  const best = extent(logs)[1], chance = average(logs);
  const notes = [
    `Of ${logs.length} candidates the best has ${best.toFixed(1)}, and a blind choice ${chance.toFixed(0)}.`,
    "The paper prints −895 for a blind choice, which involves no rule. So its grid or its counts are not ours.",
  ];
  const title = "Expected log likelihood of the chosen hyperparameters";
  context.table("grid-search", table({ title, columns: ["ε", ...RULES], rows, notes }));
  const lines = RULES.map((name, k): Layer => {
    return { kind: "line", name, x: EPSILONS, y: rows.map((row) => -row[k + 1]), markers: true, dash: k < 2 };
  });
  const level = (name: string, log: number, colour: "grey" | "black"): Layer => {
    return { kind: "line", name, x: EPSILONS, y: EPSILONS.map(() => -log), colour, dash: "dot" };
  };
  const axes = { x: "Privacy loss ε", y: "Expected negative log likelihood", logX: true, logY: true };
  context.figure(
    "grid-search",
    chart(axes, [...lines, level("Blind choice", chance, "grey"), level("Best candidate", best, "black")]),
    {
      caption: "Hyperparameters chosen from a grid by the exponential mechanism, under four rules. Lower is better. " +
        "We could not reproduce the paper's figures, so this says nothing of how its own run fared.",
    },
  );

  // The noise is the grid's last axis.
  const narrower = (values: number[]): number[] => values.filter((_, k) => axis[k % axis.length] >= NARROWER_NOISE);
  const compare = (what: string, published: number, ours: number, detail: string): void =>
    context.compare({
      quantity: `Log likelihood: ${what}`,
      published,
      ours,
      tolerance: { relative: 0.05 },
      comparable: false,
      note:
        `Not reproduced: the supplement does not give its grid's steps, its y_max or the counts that it fits. ${detail}`,
    });
  const withLessRange = (log: number): string =>
    `Without the noise variances under ${NARROWER_NOISE}, ours is ${log.toFixed(0)}.`;
  compare("the best candidate", -174, best, "");
  compare("a blind choice", -895, chance, withLessRange(average(narrower(logs))));
  for (const [epsilon, published] of [[1, -474], [30, -228]]) {
    const [, oneForAll, oneEach] = rows[EPSILONS.indexOf(epsilon)];
    const detail = `${withLessRange(byOneSensitivity(narrower(logs), narrower(own), epsilon))} ` +
      `With a Δ for each candidate it is ${oneEach.toFixed(0)}.`;
    compare(`the paper's rule with one Δ, at ε = ${epsilon}`, published, oneForAll, detail);
  }
}

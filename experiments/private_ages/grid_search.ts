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
const RULES = ["Paper's rule (not private)", "Largest sensitivity", "Each its own (generalised)"];

/** The supplement's 2 y_max Δ maxᵢ Σⱼ Gᵢⱼ + Gₙₙ y_max Δ. It lacks absolute values, so it is no bound. */
function paperSensitivity(setting: Setting, { high, change }: Range): number {
  const g = Cholesky.of(observedCovariance(setting)).inverse(), last = g.rows - 1;
  return high * change * (2 * extent(g.to2DArray().map(sum))[1] + g.get(last, last));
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
    const papers = logs.map((log, k) => epsilon / 2 * log / own[k]);
    return [epsilon, ...[papers, ...weights].map((weight) => dot(softmax(weight), logs))];
  });
  const best = extent(logs)[1], chance = average(logs);
  const notes = [
    `Of ${logs.length} candidates the best has ${best.toFixed(1)}, and a blind choice ${chance.toFixed(0)}.`,
  ];
  const title = "Expected log likelihood of the chosen hyperparameters";
  context.table("grid-search", table({ title, columns: ["ε", ...RULES], rows, notes }));
  const lines = RULES.map((name, k): Layer => {
    return { kind: "line", name, x: EPSILONS, y: rows.map((row) => -row[k + 1]), markers: true, dash: k === 0 };
  });
  const level = (name: string, log: number, colour: "grey" | "black"): Layer => {
    return { kind: "line", name, x: EPSILONS, y: EPSILONS.map(() => -log), colour, dash: "dot" };
  };
  const axes = { x: "Privacy loss ε", y: "Expected negative log likelihood", logX: true, logY: true };
  context.figure(
    "grid-search",
    chart(axes, [...lines, level("Blind choice", chance, "grey"), level("Best candidate", best, "black")]),
    { caption: "Hyperparameters chosen from a grid by the exponential mechanism, under three rules. Lower is better." },
  );

  const papersAt = (epsilon: number): number => rows[EPSILONS.indexOf(epsilon)][1];
  const printed = [
    ["the best candidate", -174, best],
    ["a blind choice", -895, chance],
    ["the paper's rule at ε = 1", -474, papersAt(1)],
    ["the paper's rule at ε = 30", -228, papersAt(30)],
  ] as const;
  for (const [what, published, ours] of printed) {
    context.compare({
      quantity: `Log likelihood: ${what}`,
      published,
      ours,
      tolerance: { absolute: 0.5 },
      comparable: false,
      note: "The supplement gives the grid's ends, but not its steps, its y_max or the counts that it fits.",
    });
  }
}

/** Section 5.5 of Smith, Lawrence and Álvarez: totals over boxes predict the total over another box. */
import { chart, panels, table } from "unbin";
import { bootstrap, meanAbsolute, rootMeanSquare } from "../../lib/math/bootstrap.ts";
import { average, extent } from "../../lib/math/statistics.ts";
import type { Context, Experiment } from "../mod.ts";
import { example } from "./example.ts";
import { type Method, METHODS, type Outcome } from "./forecasts.ts";
import { SIMULATED, simulatePanel } from "./panel.ts";

const SURVEYS_PER_SET = [6, 19];
const SCORES = { RMSE: rootMeanSquare, MAE: meanAbsolute };
/** Table 4: each score and the margin of its 95% interval. */
const PRINTED: Partial<Record<Method, Record<keyof typeof SCORES, number[]>>> = {
  Integral: { RMSE: [126.3, 10.74], MAE: [73.1, 4.52] },
  Centroid: { RMSE: [223.1, 14.88], MAE: [143.5, 7.51] },
};
const NOTES: Partial<Record<Method, string>> = {
  Integral: "The paper does not give its model's settings. Ours has zero mean, three lengthscales and a learned noise.",
  Centroid: "Ours is the density at the new box's centroid times its volume, as the paper's text describes, with the " +
    "integral method's settings and optimiser. The printed baseline is weaker.",
};

/** The per cent of the counts that lie in a method's 95% intervals, if it has any. */
function coverage(outcomes: Outcome[], method: Method): number | null {
  const inside = outcomes.flatMap(({ actual, forecasts: { [method]: { interval } } }) =>
    interval ? [100 * Number(interval[0] <= actual && actual <= interval[1])] : []
  );
  return inside.length ? average(inside) : null;
}

/** Why the paper's model has narrow intervals, and whether averaging mends them. */
function compareCoverage(context: Context, outcomes: Outcome[]): void {
  const noiseless = 100 * average(outcomes.map(({ learnedNoise }) => Number(learnedNoise < 1)));
  context.compare({
    quantity: "Coverage of the 95% intervals, with Poisson noise and averaged hyperparameters (%)",
    ours: coverage(outcomes, "Integral, Poisson noise, averaged")!,
    atLeast: 90,
    // Two standard errors of a share near 90%.
    chance: 200 * Math.sqrt(0.9 * 0.1 / outcomes.length),
    needsFull: true,
    note:
      `The paper's model covers ${coverage(outcomes, "Integral")!.toFixed(0)}%. It takes the five hyperparameters ` +
      `that best fit a few counts as if they were known, and in ${noiseless.toFixed(0)}% of the sets its noise ` +
      "variance is under 1.",
  });
}

function scoreTable(context: Context, outcomes: Outcome[], resamples: number): void {
  const error = ({ actual, forecasts }: Outcome, method: Method): number => forecasts[method].mean - actual;
  const rows = METHODS.map((method) => {
    const errors = outcomes.map((outcome) => error(outcome, method));
    const cells = (["RMSE", "MAE"] as const).flatMap((name) => {
      const random = context.random.stream(method, name), printed = PRINTED[method]?.[name];
      const { estimate, margin } = bootstrap(errors, SCORES[name], { resamples, random });
      if (!printed) return [estimate, margin];
      const common = { needsFull: true, note: NOTES[method] };
      const quantity = `${name}: ${method}`;
      context.compare({
        quantity,
        published: printed[0],
        ours: estimate,
        tolerance: { relative: 0.1 },
        // Three standard errors of the difference, from the two margins.
        chance: 3 / 1.96 * Math.hypot(margin, printed[1]),
        ...common,
      });
      context.compare({
        quantity: `95% margin of ${quantity}`,
        published: printed[1],
        ours: margin,
        tolerance: { relative: 0.2 },
        // A margin rests on the few largest errors, so it varies far more than its score.
        chance: 0.3 * printed[1],
        ...common,
      });
      return [estimate, margin];
    });
    const stalled = outcomes.filter(({ forecasts }) => !forecasts[method].converged).length;
    return [method, ...cells, coverage(outcomes, method), stalled];
  });
  const gain = bootstrap(
    outcomes.map((outcome) => Math.abs(error(outcome, "Centroid")) - Math.abs(error(outcome, "Integral"))),
    average,
    { resamples, random: context.random.stream("gain") },
  );
  const [integral, centroid] = (["Integral", "Centroid"] as const)
    .map((method) => meanAbsolute(outcomes.map((outcome) => error(outcome, method))).toFixed(0));
  context.finding(
    `Over ${outcomes.length} simulated sets of surveys, the integral kernel misses a new survey's count by ${integral} ` +
      `people on average, and the centroid method by ${centroid}. The paper prints 73 and 144.`,
    "forecasts",
  );
  const notes = [
    `${outcomes.length} sets. Paired by set, the centroid method's MAE exceeds the integral method's by ` +
    `${gain.estimate.toFixed(1)} (95% interval ${gain.lower.toFixed(1)} to ${gain.upper.toFixed(1)}).`,
    SIMULATED,
  ];
  const columns = ["method", "RMSE", "RMSE ±", "MAE", "MAE ±", "% inside 95% interval", "not converged"];
  context.table("errors", table({ columns, rows, notes }), {
    caption:
      'Table 4. Errors in people, with the margins of 95% bootstrap intervals, and further methods. An averaged method has hyperparameters: "average".',
  });
}

function scatter(context: Context, outcomes: Outcome[]): void {
  const x = outcomes.map(({ actual }) => actual), diagonal = [0, extent(x)[1]];
  const titles = ["Centroid", "Integral"] as const;
  const ys = titles.map((method) => outcomes.map(({ forecasts }) => forecasts[method].mean));
  const [low, high] = extent([...ys.flat(), ...diagonal]), pad = (high - low) / 30;
  const charts = titles.map((title, m) =>
    chart({ title, x: "Actual count (people)", y: "Forecast (people)", yRange: [low - pad, high + pad] }, [
      { kind: "points", name: "A set of surveys", x, y: ys[m], size: 3 },
      { kind: "line", name: "No error", x: diagonal, y: diagonal, colour: "black", dash: "dot" },
    ])
  );
  context.figure("forecasts", panels(charts).withNote(SIMULATED), { caption: "The forecasts behind table 4." });
}

export default {
  title: "The audience of a new survey",
  question: "From the counts of a few past surveys, each a box of ages, incomes and joining days, how many people " +
    "will a new survey reach?",
  paper: "Smith, Lawrence and Álvarez, Gaussian Process Regression for Binned Data, section 5.5",
  async run(context) {
    const members = simulatePanel((await context.data("family-income")).value, context.random.stream("panel"));
    const sets = context.full ? 1998 : 50, resamples = context.full ? 100_000 : 2000;
    context.settings({ sets, surveysPerSet: SURVEYS_PER_SET, resamples });
    context.compare({ quantity: "Members", published: 5802, ours: members.length, tolerance: { absolute: 0 } });

    const task = { module: import.meta.resolve("./forecasts.ts"), name: "forecastSet" };
    const outcomes = await context.replicates<Outcome>("Survey sets", task, Array(sets).fill(SURVEYS_PER_SET), members);
    scoreTable(context, outcomes, resamples);
    compareCoverage(context, outcomes);
    await example(context, members);
    scatter(context, outcomes);
  },
} satisfies Experiment;

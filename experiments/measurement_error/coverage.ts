/** Beyond the paper: do the default priors give the right curve, and honest intervals, on curves of several kinds? */
import { interval, linspace, panels, type Random, regress, type Regression, type RegressOptions, table } from "unbin";
import { plotRegression } from "../../lib/display/plots/regression.ts";
import { average } from "../../lib/math/statistics.ts";
import type { Context, Replicate } from "../mod.ts";

interface Case {
  f(z: number): number;
  /** The true inputs are uniform on [−2, 2] if so, and otherwise standard normal. */
  flat?: boolean;
  /** Without an error, inputs are known only by their bin, of width 1. */
  xError?: number;
  noise: number;
}

const CASES: Record<string, Case> = {
  "Linear": { f: (z) => 2 * z, xError: 0.5, noise: 0.5 },
  "Attenuated": { f: (z) => 2 * z, xError: 1.5, noise: 0.5 },
  "Steep": { f: (z) => Math.tanh(5 * z), flat: true, xError: 0.3, noise: 0.05 },
  "Wiggly": { f: (z) => Math.sin(6 * z), flat: true, xError: 0.2, noise: 0.15 },
  "Binned": { f: (z) => Math.sin(2 * z), noise: 0.1 },
};
const POINTS = linspace(-1.8, 1.8, 25);
const DATA_SETS = 20;
const data = "synthetic";

function fitCase(name: string, rows: number, plan: RegressOptions & { random: Random }): Promise<Regression> {
  const { f, flat, xError, noise } = CASES[name], { random } = plan;
  const z = Array.from({ length: rows }, () => flat ? random.uniform(-2, 2) : random.normal());
  const x = z.map((value) =>
    xError ? random.normal(value, xError) : interval(Math.floor(value), Math.floor(value) + 1)
  );

  return regress(x, z.map((value) => random.normal(f(value), noise)), {
    xError,
    at: POINTS,
    ...plan,
  });
}

/** The mean squared error and the coverage of the corrected curve, and then of the naive one. */
export async function cover(name: string, { random }: Replicate): Promise<number[]> {
  const result = await fitCase(name, 200, { chains: 2, draws: 800, random });
  const truth = POINTS.map(CASES[name].f);
  return [result, result.naive!].flatMap(({ estimate, lower, upper }) => [
    average(truth.map((value, j) => (estimate[j] - value) ** 2)),
    average(truth.map((value, j) => Number(lower[j] <= value && value <= upper[j]))),
  ]);
}

async function coverageTable(context: Context): Promise<void> {
  const names = Object.keys(CASES);
  context.settings({ coverageDataSets: DATA_SETS });
  const items = names.flatMap((name) => Array(DATA_SETS).fill(name));
  const scores = await context.replicates<number[]>("Coverage", { module: import.meta.url, name: "cover" }, items);
  const rows = names.map((name, c) => {
    const own = scores.slice(c * DATA_SETS, (c + 1) * DATA_SETS);
    const means = own[0].map((_, k) => average(own.map((score) => score[k])));
    context.compare({
      quantity: `Coverage of 95% intervals: ${name.toLowerCase()} (%)`,
      ours: 100 * means[1],
      // The points of one curve err together, so 20 data sets leave a standard error of two or three points.
      atLeast: 90,
      data,
    });
    return [name, ...means.map((mean, k) => k % 2 ? 100 * mean : Math.sqrt(mean))];
  });
  const columns = ["case", "RMSE", "coverage (%)", "naive RMSE", "naive coverage (%)"];
  context.table("coverage", table({ columns, rows }, { digits: 3 }), {
    caption: "The default priors, given only the error of x or its bin, scored at 25 points from −1.8 to 1.8.",
    data,
  });
}

export async function coverage(context: Context): Promise<void> {
  const { full } = context;
  if (full) await coverageTable(context);
  else context.omit("table", "coverage", "How often the intervals of regress hold the true curve, in five cases.");
  const charts = [];
  for (const title of full ? ["Binned", "Attenuated", "Steep", "Wiggly"] : ["Binned"]) {
    const x = linspace(-2, 2, 200),
      result = await fitCase(title, full ? 200 : 40, {
        random: context.random.stream("shown", title),
        chains: full ? 4 : 2,
      });
    const layers = [
      { kind: "line", name: "True curve", x, y: x.map(CASES[title].f), colour: "black", dash: "dot" } as const,
    ];
    charts.push(plotRegression(result, { title, x: "Input", y: "Output", over: interval(-2, 2), layers }));
  }
  context.figure("beyond", panels(charts), {
    caption: "Inputs known only by their bin, and at the full size three harder cases.",
    data,
  });
}

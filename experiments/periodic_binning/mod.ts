import { chart, linspace, panels, table } from "unbin";
import { LAMBDAS, OMEGAS } from "../../lib/binning/periodic/regularise.ts";
import { average, variance } from "../../lib/math/statistics.ts";
import type { Context, Experiment } from "../mod.ts";
import { studyRates } from "./rates.ts";
import { design, type Estimator, FUNCTIONS, tTests } from "./simulation.ts";
import { studyTime } from "./timing.ts";

const N = 120, PER_BIN = [1, 2, 3, 4, 5, 6, 8, 10], data = "synthetic";
const KERNELS = { periodic: "Periodic Gaussian kernel", gaussian: "Gaussian kernel" } as const;
const NAMES = ["periodic", "gaussian"] as const;

/** The errors of every run of function k. */
type Errors = (kernel: Estimator["kernel"], perBin: number, k: number) => number[];

function drawFunctions(context: Context, samples: Float64Array[][]): void {
  const fine = linspace(0, 1, 241);
  const charts = FUNCTIONS.map(({ name, f }, k) =>
    chart({ title: name, x: "x (periods)", y: "y" }, [
      { kind: "points", name: "Data", x: design(N), y: samples[k][0], colour: "grey", size: 4 },
      { kind: "line", name: "True function", x: fine, y: fine.map(f), colour: 0 },
    ])
  );
  context.figure("functions", panels(charts, { columns: 2 }), {
    caption: "Figure 5.1: the four functions, each with one sample of 120 points and unit noise.",
    data,
  });
}

function drawErrors(context: Context, errors: Errors): void {
  const means = NAMES.map((kernel) => FUNCTIONS.map((_, k) => PER_BIN.map((p) => average(errors(kernel, p, k)))));
  const yRange: [number, number] = [0, 1.1 * Math.max(...means.flat(2))];
  const charts = NAMES.map((kernel, i) =>
    chart(
      { title: KERNELS[kernel], x: "Points in each bin", y: "Mean squared error", yRange },
      FUNCTIONS.map(({ name }, k) => ({ kind: "line", name, x: PER_BIN, y: means[i][k], markers: true })),
    )
  );
  context.figure("errors", panels(charts, { columns: 2 }), {
    caption: "Figure 5.2: error against the points in each bin. One point in each is the unbinned estimator.",
    data,
  });
}

async function testErrors(context: Context, errors: Errors): Promise<void> {
  const rows = [];
  for (const kernel of NAMES) {
    for (const [k, { name }] of FUNCTIONS.entries()) {
      for (const perBin of PER_BIN.slice(1)) {
        const whole = errors(kernel, 1, k), binned = errors(kernel, perBin, k), tests = await tTests(binned, whole);
        rows.push({
          kernel,
          function: name,
          bins: N / perBin,
          unbinned: average(whole),
          binned: average(binned),
          "standard error": Math.sqrt(variance(binned) / binned.length),
          "p, two-sample": tests.twoSample,
          "p, paired": tests.paired,
        });
      }
    }
  }
  const twenty = rows.filter(({ bins }) => bins === 20);
  context.table("twenty-bins", table(twenty, { title: "Mean squared error with 20 bins", digits: 3 }), { data });
  context.table("t-tests", table(rows, { title: "Mean squared error with every number of bins", digits: 3 }), { data });
  for (const row of twenty.filter(({ kernel }) => kernel === "periodic")) {
    context.compare({
      quantity: `p-value of 20 bins against none, periodic kernel, ${row.function}`,
      ours: row["p, two-sample"],
      atLeast: 0.05,
      needsFull: true,
      data,
      note: `The paper finds no significant loss. Our errors are ${row.binned.toFixed(4)} binned and ` +
        `${row.unbinned.toFixed(4)} unbinned.`,
    });
  }
  const [unbinned, binned] = (["unbinned", "binned"] as const)
    .map((key) => average(twenty.filter(({ kernel }) => kernel === "periodic").map((row) => row[key])).toFixed(3));
  context.finding(
    `Cutting ${N} points to the means of 20 bins takes the periodic kernel's mean squared error from ${unbinned} to ` +
      `${binned}, and leaves a matrix that needs ${(N / 20) ** 3} times less arithmetic.`,
    "errors",
  );
  const [periodic, gaussian] = NAMES.map((kernel) => average(FUNCTIONS.flatMap((_, k) => errors(kernel, 1, k))));
  context.compare({
    quantity: "Unbinned error of the Gaussian kernel over that of the periodic one",
    ours: gaussian / periodic,
    atLeast: 1,
    data,
    note: "The paper finds the Gaussian kernel's errors generally higher.",
  });
}

export default {
  title: "Binning in periodic regression",
  question: "How much accuracy is lost, and how much time saved, by fitting a curve to the means of bins?",
  paper: "Shi and Yu, Binning in Gaussian Kernel Regularization",
  async run(context) {
    const runs = context.full ? 300 : 25, x = design(N);
    context.settings({ rows: N, runs, perBin: PER_BIN, omega: [...OMEGAS], lambda: [...LAMBDAS], noise: 1 });
    const samples = FUNCTIONS.map(({ f }) =>
      Array.from({ length: runs }, () => x.map((value) => f(value) + context.random.normal()))
    );
    const estimators = NAMES.flatMap((kernel) => PER_BIN.map((perBin): Estimator => ({ kernel, perBin })));
    const task = { module: import.meta.resolve("./simulation.ts"), name: "errors" };
    const results = await context.replicates<number[][]>("Estimators", task, estimators, samples);
    const errors: Errors = (kernel, perBin, k) =>
      results[estimators.findIndex((item) => item.kernel === kernel && item.perBin === perBin)][k];

    drawFunctions(context, samples);
    drawErrors(context, errors);
    await testErrors(context, errors);
    await studyTime(context);
    await studyRates(context);
  },
} satisfies Experiment;

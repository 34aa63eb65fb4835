/** Table 2: the four methods under Laplace noise. */
import { table } from "unbin";
import { bootstrap } from "../../lib/math/bootstrap.ts";
import { average, variance } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";
import { type MethodName, METHODS, type Scores } from "./methods.ts";

const DRAWS = 30, RESAMPLES = 10_000;
/** Draws at the quick size. The constrained fit is some fifty times dearer than the others, so it gets only the first. */
const QUICK_DRAWS = 10;

/** As printed: the RMSE of the four `COLUMNS`, the percentage outside for the last three, and the widest 95% CI. */
const PRINTED = [
  { epsilon: 0.01, rmse: [15.505, 6.165, 5.236, 5.282], outside: [16, 7, 54], margin: 0.024 },
  { epsilon: 0.1, rmse: [5.242, 2.139, 2.158, 2.826], outside: [25, 9, 35], margin: 0.051 },
  { epsilon: 0.2, rmse: [5.087, 1.916, 1.735, 1.966], outside: [22, 8, 12], margin: 0.046 },
  { epsilon: 0.5, rmse: [5.032, 1.874, 1.652, 1.715], outside: [19, 7, 11], margin: 0.012 },
  { epsilon: 1, rmse: [5.033, 1.835, 1.611, 1.696], outside: [16, 7, 12], margin: 0.005 },
  { epsilon: null, rmse: [5.03, 1.962, 1.604, 1.69], outside: [7, 7, 12], margin: 0 },
];
const COLUMNS = ["Simple, as printed", "Centroid", "Integral", "Non-negative"] as const;
const NAMES = Object.keys(METHODS) as MethodName[];

/** One method at one ε. Without noise there is one draw, and so no interval. */
interface Result {
  draws: Scores[];
  rmse: number;
  lower: number;
  upper: number;
}

type Row = typeof PRINTED[number] & { label: string; results: Record<MethodName, Result> };

async function scoreAll(context: Context, counts: number[]): Promise<Row[]> {
  const draws = context.full ? DRAWS : QUICK_DRAWS, constrainedDraws = context.full ? DRAWS : 1;
  context.settings({ epsilons: PRINTED.map((row) => row.epsilon), draws, constrainedDraws, resamples: RESAMPLES });
  const items = PRINTED.flatMap(({ epsilon }) =>
    Array.from({ length: epsilon ? draws : 1 }, (_, draw) => ({
      epsilon,
      methods: NAMES.filter((name) => name !== "Non-negative" || draw < constrainedDraws),
    }))
  );
  const task = { module: import.meta.resolve("./methods.ts"), name: "scoreRelease" };
  const scores = await context.replicates<Partial<Record<MethodName, Scores>>>("Noisy releases", task, items, counts);
  return PRINTED.map((printed) => {
    const label = printed.epsilon ? `ε = ${printed.epsilon}` : "no noise";
    const results = NAMES.map((name): [MethodName, Result] => {
      const draws = scores.flatMap((all, i) => items[i].epsilon === printed.epsilon && all[name] || []);
      const errors = draws.map(({ rmse }) => rmse), rmse = average(errors), random = context.random.stream(label, name);
      const { lower, upper } = draws.length > 1
        ? bootstrap(errors, average, { resamples: RESAMPLES, random })
        : { lower: rmse, upper: rmse };
      return [name, { draws, rmse, lower, upper }];
    });
    return { ...printed, label, results: Object.fromEntries(results) as Row["results"] };
  });
}

/** Three standard errors of the difference between our mean and the paper's. */
function chanceOf(values: number[]): number {
  return 3 * Math.sqrt(variance(values) * (1 / values.length + 1 / DRAWS));
}

const widened = ({ draws }: Result): number[] => draws.map(({ outside }) => outside!.widened);
const widestMargin = ({ results }: Row): number =>
  Math.max(...COLUMNS.map((name) => (results[name].upper - results[name].lower) / 2));

function rmseNote(name: typeof COLUMNS[number], { results }: Row): string {
  if (name === "Simple, as printed") {
    return `This compares every age with every estimate. The true RMSE is ${results.Simple.rmse.toFixed(3)}.`;
  }
  if (name === "Non-negative") {
    return "Ours has the author's settings and a probit of unit scale. The cause of any difference is not known.";
  }
  return `Ours holds the noise at its known variance. With more noise learned on top, along a nearly flat ` +
    `likelihood, it is ${results[`${name}, noise learned`].rmse.toFixed(3)}.`;
}

function compareRow(context: Context, row: Row): void {
  COLUMNS.forEach((name, j) => {
    const result = row.results[name];
    const needsFull = row.epsilon !== null && name === "Non-negative";
    context.compare({
      quantity: `RMSE, ${row.label}: ${name}`,
      published: row.rmse[j],
      ours: result.rmse,
      tolerance: { relative: 0.03 },
      chance: chanceOf(result.draws.map(({ rmse }) => rmse)),
      needsFull,
      note: rmseNote(name, row),
    });
    if (j === 0) return;
    const alone = average(result.draws.map(({ outside }) => outside!.curve)).toFixed(0);
    context.compare({
      quantity: `% outside the interval, ${row.label}: ${name}`,
      published: row.outside[j - 1],
      ours: average(widened(result)),
      tolerance: { absolute: 2 },
      chance: chanceOf(widened(result)),
      needsFull,
      note: `The paper does not say what noise its intervals include. Ours add a variance of 1; with none, ${alone}%.`,
    });
  });
  if (!row.epsilon) return;
  context.compare({
    quantity: `Widest 95% margin of an RMSE, ${row.label}`,
    published: row.margin,
    ours: widestMargin(row),
    tolerance: { relative: 0.1 },
    // A spread estimated from 30 draws has a relative standard error of 13% or more, on each side.
    chance: 3 * Math.SQRT2 * 0.13 * row.margin,
    needsFull: true,
    note: "Ours resamples the 30 draws. The paper does not say what it resamples.",
  });
}

export async function noisyCounts(context: Context, counts: number[]): Promise<void> {
  const rows = await scoreAll(context, counts), shown = [COLUMNS[0], "Simple", ...COLUMNS.slice(1)] as const;
  const notes = [
    context.full
      ? `Each noisy row is the mean of ${DRAWS} draws.`
      : `At the quick size each noisy row is the mean of ${QUICK_DRAWS} draws, and the non-negative method is left out.`,
  ];
  // One noisy draw says little.
  const isShown = ({ draws }: Result, epsilon: number | null): boolean => !epsilon || draws.length > 1;
  const wide = (names: readonly MethodName[], cell: (result: Result) => number): object[] =>
    rows.map(({ label, epsilon, results }) => ({
      release: label,
      ...Object.fromEntries(names.map((name) => [name, isShown(results[name], epsilon) ? cell(results[name]) : null])),
    }));
  context.table("rmse", table(wide(shown, ({ rmse }) => rmse), { notes }), {
    caption: `Table 2. RMSE in people per year of age. The printed "Simple" column stands beside the right one.`,
  });
  context.table("outside", table(wide(COLUMNS.slice(1), (result) => average(widened(result))), { notes, digits: 2 }), {
    caption: "Table 2's brackets. The percentage of ages outside the 95% interval, with a variance of 1 added to it.",
  });
  const details = rows.flatMap(({ label, epsilon, results }) =>
    NAMES.filter((method) => isShown(results[method], epsilon)).map((method) => {
      const { draws, rmse, lower, upper } = results[method];
      const share = (key: "curve" | "widened"): number | null =>
        draws[0].outside ? average(draws.map(({ outside }) => outside![key])) : null;
      const ends = draws.length > 1 ? [lower, upper] : [null, null];
      return [label, method, draws.length, rmse, ...ends, share("curve"), share("widened")];
    })
  );
  const columns = ["release", "method", "draws", "RMSE", "lower", "upper", "% outside", "% outside, 1 added"];
  context.table("scores", table({ columns, rows: details }), {
    caption: "Table 2 in full, with 95% bootstrap intervals, and with the variants that learn a further noise.",
  });

  const { Integral, Simple } = rows.at(-1)!.results;
  context.finding(
    `From ten-year totals, the integral kernel recovers single years with an RMSE of ${Integral.rmse.toFixed(2)} ` +
      `people, against ${Simple.rmse.toFixed(2)} for an even split. The paper's 5.03 for the even split is a slip.`,
    "fits",
  );
  for (const row of rows.toReversed()) compareRow(context, row);
}

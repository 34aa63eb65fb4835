/** Figure 4: seven past surveys and a new one. */
import { chart, type Layer, panels, table } from "unbin";
import type { Context } from "../mod.ts";
import { forecastLast, METHODS } from "./forecasts.ts";
import { type Member, SIMULATED, simulateSurveys } from "./panel.ts";

const SURVEYS = 8, THINNING = 15;
/** The paper's forecast and interval, for a survey that found 1,641 people. */
const PRINTED = { actual: 1641, Integral: [1363, 1178, 1548], Centroid: [1263, 991, 1535] };

export async function example(context: Context, members: Member[]): Promise<void> {
  const surveys = simulateSurveys(members, SURVEYS, context.random.stream("example"))
    .sort((a, b) => a.high[2] - b.high[2]);
  const slices = surveys.map(({ low, high, count }, s) => {
    const joined = members.filter((member, i) => i % THINNING === 0 && member[2] < high[2]), isNew = s === SURVEYS - 1;
    const [x, y] = [0, 1].map((k) => joined.map((member) => member[k]));
    const layers: Layer[] = [
      { kind: "points", name: `Members so far, one in ${THINNING}`, x, y, size: 2.5, colour: "grey" },
      {
        kind: "line",
        ...isNew ? { name: "New survey", colour: 1, dash: true } : { name: "Past survey", colour: 0 },
        x: [low[0], high[0], high[0], low[0], low[0]],
        y: [low[1], low[1], high[1], high[1], low[1]],
      },
    ];
    const title = `Day ${Math.ceil(high[2])}: ${isNew ? "how many?" : `${count} people`}`;
    return chart({ title, x: "Age (years)", y: "Income ($1,000)", xRange: [18, 77], yRange: [0, 215] }, layers);
  });
  context.figure("surveys", panels(slices, { columns: 3 }).withNote(SIMULATED), {
    caption: "Figure 4, as a slice for each survey. A survey is a box in age, income and joining day: it counts " +
      "everyone in its rectangle who had joined by its day.",
  });

  const { actual, forecasts } = await forecastLast(surveys);
  const rows = METHODS.map((method) => {
    const { mean, interval: [lower, upper] = [] } = forecasts[method];
    return { method, forecast: mean, lower, upper, actual };
  });
  context.table("example", table(rows, { notes: [SIMULATED] }), {
    caption: "Forecasts of figure 4's new survey, with 95% intervals.",
  });

  const compare = (what: string, published: number, ours: number): void =>
    context.compare({
      quantity: `Figure 4: ${what}`,
      published,
      ours,
      tolerance: { absolute: 1 },
      comparable: false,
      note: "The paper does not list its surveys, so ours are others.",
    });
  compare("actual count", PRINTED.actual, actual);
  for (const method of ["Integral", "Centroid"] as const) {
    const ours = [forecasts[method].mean, ...forecasts[method].interval!];
    ["forecast", "lower end", "upper end"].forEach((what, k) =>
      compare(`${method} ${what}`, PRINTED[method][k], ours[k])
    );
  }
}

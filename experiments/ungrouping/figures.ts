/** Typical series, and every contest at a glance. */
import { chart, type Figure, panels, plot, ungroup } from "unbin";
import { bestBaseline, type Contest } from "./contest.ts";
import { tablesOf } from "./sets.ts";

/** Of each set, the series with the median error when there is no reference, split without and with one. */
export async function typicalSeries(contests: Contest[]): Promise<Figure> {
  const figures = [];
  for (const { set, edges, alone, referred } of contests) {
    const order = [...alone.errors.keys()].sort((a, b) => alone.errors[a] - alone.errors[b]);
    const s = order[order.length >> 1], { name, truth } = set.series[s], x = truth.map((_, age) => age + 0.5);
    const { tables, references } = tablesOf(set, edges);
    for (const [marks, reference] of [[alone], [referred, references[s]]] as const) {
      figures.push(plot(await ungroup(tables[s], { reference }), {
        title: `${reference ? "With a reference" : `${set.name}: ${name}`} (${marks.errors[s].toFixed(1)}%)`,
        x: "Age (years)",
        y: `${set.unit} per year of age`,
        layers: [{ kind: "points", name: "Truth", x, y: truth, colour: "black", size: 3 }],
      }));
    }
  }
  return panels(figures, { columns: 2 });
}

export function gains(contests: Contest[]): Figure {
  const x = contests.map(({ name }) => name);
  const bars = (name: string, errorOf: (one: Contest) => number) =>
    ({ kind: "bars", name, x, y: contests.map((one) => 100 * (errorOf(one) / bestBaseline(one) - 1)) }) as const;
  return chart({ x: "Set and band width (years)", y: "Change in error (%)" }, [
    bars("ungroup", ({ alone }) => alone.error),
    bars("ungroup with a reference", ({ referred }) => referred.error),
    bars("Pro rata to the reference", ({ baselines }) => baselines["Pro rata"]),
  ]);
}

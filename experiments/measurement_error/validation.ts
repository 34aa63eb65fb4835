/** Figures 4 and 5: cross-validation of the sampler itself, beside the loss that it stands in for. */
import { chart, panels, type Random } from "unbin";
import { average, extent } from "../../lib/math/statistics.ts";
import type { Context, Replicate } from "../mod.ts";
import {
  type Data,
  loss,
  OBSERVATION_POINTS,
  type Protocol,
  runChain,
  type Scales,
  simulate,
  TARGETS,
} from "./paper.ts";

/** Sets of rows to hold out, each row with probability one fifth. None is empty. */
export function validationSets(rows: number, count: number, random: Random): number[][] {
  const sets: number[][] = [];
  while (sets.length < count) {
    const held = Array.from({ length: rows }, (_, i) => i).filter(() => random.uniform() < 0.2);
    if (held.length) sets.push(held);
  }
  return sets;
}

/** Equation 26, averaged over the sets. A held-out row is predicted at its reading, since its true input is unknown. */
export function crossValidate(
  { x, y, sets }: Omit<Data, "z"> & { sets: number[][] },
  protocol: Protocol,
  random: Random,
): number {
  return average(sets.map((held) => {
    const kept = <T>(values: T[]): T[] => values.filter((_, i) => !held.includes(i));
    const estimate = runChain({ x: kept(x), y: kept(y) }, { ...protocol, at: held.map((i) => x[i][0]) }, random).running
      .at(-1)!;
    return average(held.map((i, j) => (y[i] - estimate[j]) ** 2));
  }));
}

type Shared = Data & { sets: number[][]; cycles: number };

export function judge(scales: Scales, { shared, random }: Replicate<Shared>): number[] {
  const protocol = { ...scales, sampler: "basis", cycles: shared.cycles, at: OBSERVATION_POINTS } as const;
  return [crossValidate(shared, protocol, random), loss(runChain(shared, protocol, random).running.at(-1)!, "sign")];
}

export async function validation(context: Context): Promise<void> {
  if (!context.full) {
    return context.omit("figure", "cross-validation", "Figures 4 and 5, the sampler's errors over a grid of λ and β.");
  }
  const random = context.random.stream("validation");
  const data = "synthetic";
  const grid = [0.2, 0.4, 0.7, 1, 1.4, 2];
  const rows = simulate(TARGETS.sign, random);
  const shared = { ...rows, sets: validationSets(rows.y.length, 10, random), cycles: 480 };
  context.settings({ validationGrid: grid, validationSets: shared.sets.length });
  const items = grid.flatMap((beta) => grid.map((lambda) => ({ lambda, beta })));
  const scores = await context.replicates<number[]>(
    "Cross-validation",
    { module: import.meta.url, name: "judge" },
    items,
    shared,
  );
  const best = [0, 1].map((k) => scores.findIndex((own) => own[k] === extent(scores.map((other) => other[k]))[0]));
  const names = grid.map(String),
    charts = ["Validation error", "Loss"].map((name, k) =>
      chart({ title: `${name}: least at λ = ${items[best[k]].lambda}, β = ${items[best[k]].beta}`, x: "λ", y: "β" }, [
        {
          kind: "heatmap",
          name,
          x: names,
          y: names,
          z: grid.map((_, b) => grid.map((_, l) => scores[b * grid.length + l][k])),
        },
      ])
    );
  context.figure("cross-validation", panels(charts, { columns: 1 }), {
    caption:
      "Figures 4 and 5. On one data set, the sampler's cross-validation error, and its loss against the true curve.",
    data,
  });
  ([["Cross-validation", { lambda: 1, beta: 0.4 }], ["The loss", { lambda: 1.4, beta: 1 }]] as const).forEach(
    ([who, printed], k) => {
      for (const [key, letter] of [["lambda", "λ"], ["beta", "β"]] as const) {
        context.compare({
          quantity: `${who} is least at ${letter}`,
          published: printed[key],
          ours: items[best[k]][key],
          tolerance: { absolute: 0.3 },
          comparable: false,
          note: "The paper's figure is for one data set of its own, and it finds the surface flat.",
          data,
        });
      }
    },
  );
}

/** Figure 6: how well the losses of two chains agree, by the paper's sampler and by the library's. */
import { panels, table } from "unbin";
import { variance } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";
import { versus } from "./scatter.ts";

/** The printed correlations, after so many cycles. */
export const PRINTED = [[50, 0.815], [100, 0.874], [200, 0.976], [400, 0.981]];
const SAMPLERS = { "iba-akaho": "The paper's sampler", "basis": "The basis sampler" } as const;
const data = "synthetic";

/** On one data set, by sampler: the losses of two chains at each of the printed lengths. */
export type Pairs = Record<keyof typeof SAMPLERS, number[][]>;

function correlation(pairs: number[][]): number {
  const spread = (of: (pair: number[]) => number): number => variance(pairs.map(of));
  return (spread(([a, b]) => a + b) - spread(([a, b]) => a - b)) / 4 /
    Math.sqrt(spread(([a]) => a) * spread(([, b]) => b));
}

/** How many pairs are more than a factor of two apart. Unlike the correlation, a few large losses cannot decide it. */
function apart(pairs: number[][]): number {
  return pairs.filter(([a, b]) => Math.max(a / b, b / a) > 2).length;
}

export function convergence(context: Context, sets: Pairs[]): void {
  const pairsOf = (sampler: keyof Pairs, k: number): number[][] => sets.map((set) => set[sampler][k]);
  const charts = PRINTED.map(([cycles, published], k) => {
    const pairs = pairsOf("iba-akaho", k);
    const ours = correlation(pairs);
    context.compare({
      quantity: `Correlation of two chains' losses after ${cycles} cycles`,
      published,
      ours,
      tolerance: { absolute: 0.03 },
      // Two standard errors of the difference between two correlations of 50 pairs.
      chance: 2 * Math.sqrt(2 / 47) * (1 - published ** 2),
      note: `With the sampler as the paper describes it, the two losses are over a factor of two apart on ` +
        `${apart(pairs)} of ${sets.length} data sets. The basis sampler, on the same posterior, has a correlation of ` +
        `${correlation(pairsOf("basis", k)).toFixed(2)}.` +
        (ours < published ? " We do not know why the paper's chains agreed better than ours of its sampler." : ""),
      data,
    });
    const axes = { x: "Loss of one chain", y: "Loss of another", logX: true, logY: true };
    const title = `${cycles} cycles: r = ${ours.toFixed(2)}`;
    return versus(pairs.map(([a]) => a), pairs.map(([, b]) => b), { ...axes, title });
  });
  context.figure("convergence", panels(charts), {
    caption: "Figure 6. The losses of two chains of the paper's sampler on each data set.",
    data,
  });
  const rows = (["iba-akaho", "basis"] as const).flatMap((sampler) =>
    PRINTED.map(([cycles, printed], k) => {
      const pairs = pairsOf(sampler, k);
      return [SAMPLERS[sampler], cycles, sampler === "basis" ? null : printed, correlation(pairs), apart(pairs)];
    })
  );
  const columns = ["sampler", "cycles", "printed correlation", "correlation", "pairs over a factor of two apart"];
  context.table("agreement", table({ columns, rows }, { digits: 3 }), {
    caption: `Figure 6 in numbers, over ${sets.length} data sets.`,
    data,
  });
}

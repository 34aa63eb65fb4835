/** The errors of other tools on the same tables, and the targets that they set. The tools are not run here. */
import { table } from "unbin";
import { sum } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";
import { type Baseline, BASELINES, type Contest } from "./contest.ts";

const PEERS = ["Flat", "Monotone spline", "Natural spline", "Sprague", "PCLM", "Paper's EQ", "Pro rata"];
/** In the order of `PEERS`. Sprague's multipliers (R's DemoTools) need five-year bands. PCLM is R's ungroup 1.4.4. */
const QUOTED: Record<string, (number | null)[]> = {
  "UK, 5": [5.62, 4.05, 4.00, 4.00, 6.35, 4.16, 3.83],
  "UK, 10": [8.71, 5.88, 5.75, null, 13.84, 5.91, 5.13],
  "Newcastle, 5": [39.39, 39.65, 40.60, 41.09, 42.73, 40.86, 39.65],
  "Newcastle, 10": [45.74, 45.40, 46.26, null, 45.97, 46.13, 46.16],
  "Sweden, 5": [11.33, 4.78, 3.85, 3.93, 3.43, 4.24, 4.65],
  "Sweden, 10": [21.38, 11.10, 8.01, null, 5.21, 7.87, 7.05],
};
/** The most that our error may be, as a multiple of the best peer's that has no reference. */
const ALONE = 1.05, REFERRED: Record<string, number> = { UK: 0.85, Newcastle: 1.02, Sweden: 0.9 };

export const SUBSAMPLE = "The quick size takes a few series of each set.";

/** The best of the peers that use no reference. */
function bestPeer({ name }: Contest): { peer: string; error: number } {
  const errors = QUOTED[name].slice(0, -1).map((error) => error ?? Infinity), error = Math.min(...errors);
  return { peer: PEERS[errors.indexOf(error)], error };
}

export function againstPeers(context: Context, contests: Contest[]): void {
  const rows = contests.map(({ name }) => [name, ...QUOTED[name]]);
  context.table("peers", table({ columns: ["Set, band width", ...PEERS], rows }, { digits: 3 }), {
    caption: "Other tools' errors (%) on the whole of the real sets, quoted and not run here. Sprague is from R's " +
      "DemoTools, and PCLM is R's ungroup 1.4.4 with its defaults. PCLM is made for counts that fall to zero, which " +
      "the UK's, cut at 90, do not. Only pro rata uses the reference.",
    data: "none",
  });
  for (const [key, label] of [["alone", "no reference"], ["referred", "with a reference"]] as const) {
    for (const one of contests) {
      const { peer, error } = bestPeer(one), ours = one[key].error, change = 100 * (ours / error - 1);
      const gap = `Ours is ${Math.abs(change).toFixed(1)}% ${change < 0 ? "below" : "above"} it.`;
      context.compare({
        quantity: `${one.name}, ${label}: error (%)`,
        ours,
        atMost: error * (key === "alone" ? ALONE : REFERRED[one.set.name]),
        needsFull: true,
        note: `The best peer without a reference is ${peer}, at ${error}. ${gap}`,
        data: [one.set.source],
      });
    }
  }
  const ahead = contests.filter((one) => one.alone.error < bestPeer(one).error).map(({ name }) => name);
  context.compare({
    quantity: `Rows of ${contests.length} in which we are ahead of the best peer, with no reference`,
    ours: ahead.length,
    atLeast: Math.floor(contests.length / 2) + 1,
    needsFull: true,
    note: `They are: ${ahead.join("; ") || "none"}.`,
  });
  // If our baselines give the quoted ones' errors, then the series, the bands and the score are the peers' too.
  for (const baseline of Object.keys(BASELINES) as Baseline[]) {
    const gaps = contests.map(({ name, baselines }) => baselines[baseline] - QUOTED[name][PEERS.indexOf(baseline)]!);
    context.compare({
      quantity: `${baseline}: largest gap between our run and the quoted error (points)`,
      ours: Math.max(...gaps.map(Math.abs)),
      atMost: 0.005,
      needsFull: true,
      note: "The quoted errors have two decimals.",
    });
  }
  context.compare({
    quantity: "Processor time for a series in a batch (ms)",
    ours: sum(contests.map(({ alone, referred }) => alone.processorMs + referred.processorMs)) /
      sum(contests.map(({ set }) => 2 * set.series.length)),
    atMost: 10,
    needsFull: true,
    timing: true,
    note: "PCLM's is quoted as 40–50 ms, from another machine.",
  });
}

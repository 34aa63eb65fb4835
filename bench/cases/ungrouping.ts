/** Batches of real series, from five- and ten-year bands to single years with intervals. */
import { ungroup } from "unbin";
import { loadData } from "../../data/mod.ts";
import { edgesOf, loadSets, tablesOf } from "../../experiments/ungrouping/sets.ts";
import { type BenchCase, bestOf, type Row } from "../harness/mod.ts";

export default {
  title: "Ungrouping",
  async run() {
    const rows: Row[] = [];
    for (const set of (await loadSets(loadData)).studied) {
      const { simulated } = await loadData(set.source), count = set.series.length;
      for (const [width, referred] of [[5, false], [10, false], [5, true]] as const) {
        const { tables, references } = tablesOf(set, edgesOf(set, width));
        const { ms } = await bestOf(2, () => ungroup(tables, { reference: referred ? references : undefined }));
        rows.push({
          what: `One of ${count}${simulated ? " simulated" : ""} series: ${set.name}, ${width}-year bands` +
            (referred ? ", with a reference" : ""),
          ours: ms / count,
          peer: { name: "PCLM (R's ungroup 1.4.4)", skipped: "quoted as 40–50 ms, not run" },
          target: { atMost: 10 },
        });
      }
    }
    return rows;
  },
} satisfies BenchCase;

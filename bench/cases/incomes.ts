/** The statistics of as many income tables as the United States has counties, from the file to the printed table. */
import { readBins, table, ungroupStatistics } from "unbin";
import { loadData } from "../../data/mod.ts";
import { type BenchCase, bestOf } from "../harness/mod.ts";

const TABLES = 3000;

export default {
  title: "Statistics of incomes",
  memoryLimitMb: 500,
  async run() {
    const { value: { from, counties }, simulated } = await loadData("incomes");
    const bands = from.map((low, i) => i + 1 < from.length ? `${low}-${from[i + 1] - 1}` : `${low}+`);
    const rows = Array.from({ length: TABLES }, (_, k) => [`county ${k}`, ...counties[k % counties.length].counts]);
    const file = await Deno.makeTempFile({ suffix: ".csv" });
    try {
      await Deno.writeTextFile(file, [["county", ...bands], ...rows].join("\n"));
      const { ms } = await bestOf(1, async () => table(await ungroupStatistics(await readBins(file))).csv());
      const source = `${counties.length}${simulated ? " simulated" : ""} counties, repeated`;
      return [{ what: `ungroup --statistics, ${TABLES} tables (${source})`, ours: ms, target: { atMost: 30_000 } }];
    } finally {
      await Deno.remove(file);
    }
  },
} satisfies BenchCase;

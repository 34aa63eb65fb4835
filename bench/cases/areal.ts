/** The whole of Sheffield, from LSOAs to output areas: the overlay, the fit and the intervals. */
import { areal } from "unbin";
import { loadData } from "../../data/mod.ts";
import { type BenchCase, bestOf, type Row } from "../harness/mod.ts";

export default {
  title: "Moving counts between maps",
  memoryLimitMb: 2000,
  async run() {
    const { value: { lsoa, oa }, simulated } = await loadData("sheffield"), rows: Row[] = [];
    const source = { zones: lsoa.map((zone) => zone.geometry), values: lsoa.map((zone) => zone.properties.population) };
    for (const weight of [undefined, 1]) {
      const { ms } = await bestOf(1, () => areal(source, { zones: oa.map((zone) => zone.geometry), weight }));
      rows.push({
        what: `${lsoa.length}${simulated ? " simulated" : ""} LSOAs to ${oa.length} output areas` +
          (weight ? ", with weights" : ""),
        ours: ms,
        target: { atMost: 30_000 },
      });
    }
    return rows;
  },
} satisfies BenchCase;

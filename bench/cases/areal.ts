/** The whole of Sheffield, from LSOAs to output areas: the overlay, the fit and the intervals. */
import { areal } from "unbin";
import { loadData } from "../../data/mod.ts";
import { type BenchCase, bestOf } from "../harness/mod.ts";

export default {
  title: "Moving counts between maps",
  memoryLimitMb: 400,
  async run() {
    const { value: { lsoa, oa }, simulated } = await loadData("sheffield");
    const source = { zones: lsoa.map((zone) => zone.geometry), values: lsoa.map((zone) => zone.properties.population) };
    const { ms } = await bestOf(1, () => areal(source, { zones: oa.map((zone) => zone.geometry) }));
    return [{
      what: `${lsoa.length}${simulated ? " simulated" : ""} LSOAs to ${oa.length} output areas`,
      ours: ms,
      target: { atMost: 3000 },
    }];
  },
} satisfies BenchCase;

/** The covariance matrix of the output areas in the paper's square: exact, and from 64 points an area. */
import { gp, mean, polygon, Random, type Region } from "unbin";
import { loadData } from "../../data/mod.ts";
import { approximateAll, areasOf, CENSUS_L, paperKernel } from "../../experiments/sheffield_polygons/paper_shared.ts";
import { agree, type BenchCase, bestOf } from "../harness/mod.ts";

export default {
  title: "Covariances of polygons",
  async run() {
    const { value, simulated } = await loadData("sheffield");
    const zones = areasOf(value).map(({ geometry }) => polygon(geometry));
    const clouds = approximateAll(zones, "points", 64, new Random()), rows = [];
    // The paper's two lengthscales, and one well under an area's width, which is the exact method's hard case.
    for (const l of [1, CENSUS_L, 0.04]) {
      const matrixOf = (regions: Region[]): Float64Array => gp(paperKernel(l)).covariance(regions.map(mean)).data;
      const exact = await bestOf(3, () => matrixOf(zones)), points = await bestOf(2, () => matrixOf(clouds));
      rows.push({
        what: `Exact EQ matrix of ${zones.length}${simulated ? " simulated" : ""} areas, l = ${1000 * l} m`,
        ours: exact.ms,
        peer: { name: "64 points an area, already placed", figure: points.ms },
        target: { timesFaster: 1 },
        // Covariances of means lie between 0 and 1, and chance moves them by up to about 1/√64.
        agreement: agree(exact.result, points.result, { absolute: 1 / 8 }),
      });
    }
    return rows;
  },
} satisfies BenchCase;

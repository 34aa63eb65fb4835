/** What each method's accuracy costs in time. */
import process from "node:process";
import { chart, gp, type Layer, panels, type Polygon, polygon, type Region, table, total } from "unbin";
import { average } from "../../lib/math/statistics.ts";
import { cubature } from "../../lib/regions/cubature.ts";
import { designOf } from "../../lib/regions/design.ts";
import { Box } from "../../lib/regions/region.ts";
import { Composite } from "../../lib/regions/union.ts";
import type { Context } from "../mod.ts";
import {
  approximateAll,
  type Area,
  CENSUS_L,
  EVERY_METHOD,
  meanAbsoluteError,
  METHODS,
  paperKernel,
} from "./paper_shared.ts";

/** The exact method is itself judged on this many areas, against a Gauss rule of this order along each axis. */
const CHECKED = 6, ORDER = 28;

const matrixOf = (regions: Region[]): Float64Array => gp(paperKernel(CENSUS_L)).covariance(regions.map(total)).data;
const relativeError = (ours: Float64Array, truth: Float64Array): number =>
  meanAbsoluteError(ours, truth) / average(truth);

/** Processor time, summed over threads, since methods differ in how many they use. It is the least of two runs. */
function timed(work: () => Float64Array): { seconds: number; matrix: Float64Array } {
  const [first, second] = [0, 1].map(() => {
    const before = process.cpuUsage(), matrix = work(), { user, system } = process.cpuUsage(before);
    // Windows counts in ticks of about 16 ms, and zero has no place on a log axis.
    return { seconds: Math.max((user + system) / 1e6, 1e-3), matrix };
  });
  return { seconds: Math.min(first.seconds, second.seconds), matrix: first.matrix };
}

function byGaussRule(zone: Polygon): Region {
  const rule = cubature(designOf([total(zone)], "zone").shapes, 0, ORDER);
  return new Composite(rule.map(({ low }) => new Box(low, low)), rule.map(({ share }) => share), zone.volume);
}

export function cost(context: Context, areas: Area[]): void {
  const zones = areas.slice(0, context.full ? undefined : 30).map(({ geometry }) => polygon(geometry));
  const counts = context.full ? [2, 4, 8, 16, 32, 64] : [2, 8, 32], random = context.random.stream("cost");
  context.settings({ cost: { areas: zones.length, l: CENSUS_L, counts, checkedAreas: CHECKED, gaussOrder: ORDER } });
  const exact = timed(() => matrixOf(zones)), checked = zones.slice(0, CHECKED);
  const exactError = relativeError(matrixOf(checked), matrixOf(checked.map(byGaussRule)));
  // An untimed pass, so that the first method does not pay for compiling and for starting threads.
  for (const method of EVERY_METHOD) matrixOf(approximateAll(zones, method, 8, random.stream("warm-up")));
  const series = EVERY_METHOD.map((method) => ({
    name: METHODS[method],
    runs: counts.map((count) => {
      const { seconds, matrix } = timed(() => matrixOf(approximateAll(zones, method, count, random)));
      return { count, seconds, error: relativeError(matrix, exact.matrix) };
    }),
  }));
  const finest = series[EVERY_METHOD.indexOf("points")].runs.at(-1)!;
  context.compare({
    quantity: `Time of the exact covariance matrix of ${zones.length} areas over that from ${finest.count} points each`,
    ours: exact.seconds / finest.seconds,
    atMost: 1,
    needsFull: true,
    timing: true,
  });

  const layers = series.map(({ name, runs }): Layer => (
    { kind: "line", name, markers: true, x: runs.map((run) => run.seconds), y: runs.map((run) => run.error) }
  ));
  const axes = { x: "Processor time (s)", y: "Relative error", logX: true, logY: true };
  const all = chart({ title: "With the exact method", ...axes }, [
    ...layers,
    { kind: "points", name: "Exact", x: [exact.seconds], y: [exactError], symbol: "star", size: 12, colour: "black" },
  ]);
  const caption = `The covariance matrix of ${zones.length} output areas (l = ${1000 * CENSUS_L} m), with ` +
    `${counts.join(", ")} points or boxes an area. Times include placing them. The error is the mean absolute error ` +
    `over the mean entry; the exact method's is measured on ${CHECKED} areas against a Gauss rule.`;
  context.figure("cost", panels([chart({ title: "The approximations", ...axes }, layers), all], { columns: 2 }), {
    caption,
  });
  const rows = series.flatMap(({ name, runs }) =>
    runs.map(({ count, seconds, error }) => [name, count, seconds, error])
  );
  const columns = ["Method", "Count", "Processor time (s)", "Relative error"];
  context.table(
    "timings",
    table({ columns, rows: [["Exact", null, exact.seconds, exactError], ...rows] }, { digits: 2 }),
    {
      caption: "The numbers of the figure of error against time.",
    },
  );
}

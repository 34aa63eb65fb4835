/** Beyond the paper: the people of output areas from the totals of the census's own larger zones. */
import process from "node:process";
import { areal, type ArealEstimate, chart, type Figure, panels, plot, type Polygon, polygon, table } from "unbin";
import type { DataValue } from "../../data/mod.ts";
import { average, quantiles, sum } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";
import { compareCoverage, coverage } from "../ungrouping/coverage.ts";
import { meanAbsoluteError } from "./paper_shared.ts";
import { pycnophylactic } from "./pycnophylactic.ts";

type City = DataValue<"sheffield">;
type Level = "lsoa" | "msoa";

const BASELINES = ["Area weighting", "Pycnophylactic", "Equal share"] as const;
/** The baselines' errors in the paper's square, by a separate program. The first two were measured on a 15 m raster. */
const QUOTED = { lsoa: [157.7, 159.6, 73.7], msoa: [195.0, 200.0, 85.3] };
const RASTER = 15;

interface Transfer {
  name: string;
  sources: Polygon[];
  truth: number[];
  /** In the order of `BASELINES`. */
  baselines: ArrayLike<number>[];
  unweighted: ArealEstimate;
  weighted: ArealEstimate;
  /** Of the fit without weights. */
  seconds: number;
}

/** `whole` has the larger zones' own outlines. Without it, each is cut to those of its areas that are given. */
async function transfer(place: string, areas: City["oa"], level: Level, whole?: City[Level]): Promise<Transfer> {
  const zones = areas.map(({ geometry }) => polygon(geometry)), truth = areas.map((a) => a.properties.population);
  const members = Map.groupBy(areas.keys(), (i) => areas[i].properties[level]);
  const sources = [...members].map(([id, group]) =>
    polygon(
      whole?.find((zone) => zone.id === id)?.geometry ??
        { type: "MultiPolygon", coordinates: group.flatMap((i) => zones[i].coordinates()) },
    )
  );
  const values = [...members.values()].map((group) => sum(group.map((i) => truth[i])));
  const sharedBy = (size: (i: number) => number): number[] =>
    areas.map(({ properties }, i) => {
      const group = members.get(properties[level])!;
      return sum(group.map((j) => truth[j])) * size(i) / sum(group.map(size));
    });
  const start = performance.now(), unweighted = await areal({ zones: sources, values }, { zones });
  const seconds = (performance.now() - start) / 1000;
  return {
    name: `${place}, ${sources.length} ${level.toUpperCase()}s`,
    sources,
    truth,
    baselines: [
      sharedBy((i) => zones[i].volume),
      pycnophylactic(sources, values, zones, { cell: RASTER }),
      sharedBy(() => 1),
    ],
    unweighted,
    weighted: await areal({ zones: sources, values }, { zones, weight: 1 }),
    seconds,
  };
}

/** People per hectare in each area, on one scale. */
function densityMaps({ truth, baselines, unweighted, weighted }: Transfer): Figure {
  const { zones } = unweighted;
  const rings = zones.map((zone) => zone.coordinates().flat().map((ring) => ring.map((p) => p.map((x) => x / 1000))));
  const density = (people: ArrayLike<number>): number[] => zones.map(({ volume }, i) => 1e4 * people[i] / volume);
  const range = [0, quantiles(density(truth), [0.95])[0]] as const;
  const maps = Object.entries({
    "The census": truth,
    "Area weighting": baselines[0],
    "areal": unweighted.estimate,
    "areal, weight of 1 per area": weighted.estimate,
  }).map(([title, people]) =>
    chart({ title, x: "Easting (km)", y: "Northing (km)" }, [
      { kind: "shapes", name: "People per hectare", rings, values: density(people), range },
    ])
  );
  return panels(maps, { columns: 2 }).withNote("The census's densest 5% of areas share the last colour.");
}

function tabulate(context: Context, transfers: Transfer[]): void {
  const errors = transfers.map(({ name, truth, baselines: [byArea, smooth, equal], unweighted, weighted }) => [
    name,
    ...[byArea, smooth, unweighted.estimate, equal, weighted.estimate].map((ours) => meanAbsoluteError(ours, truth)),
  ]);
  const columns = ["From", ...BASELINES.slice(0, 2), "areal", BASELINES[2], "areal, weight of 1"];
  context.table("zones", table({ columns, rows: errors }), {
    caption: "Mean absolute error in people per output area. The first two methods take no account of the fact " +
      "that output areas are drawn to hold similar numbers of people. areal infers it, or is told by a weight. In the paper's square, each " +
      "source is cut to its output areas there.",
  });
  const intervals = transfers.flatMap(({ name, truth, unweighted, weighted }) =>
    [unweighted, weighted].map((result) => ({
      "From": name,
      "Weight": result === weighted ? "1 per area" : "none",
      "Learned power": result.power ?? null,
      "Coverage (%)": coverage(result, truth),
      "Mean width (people)": average(result.upper.map((upper, i) => upper - result.lower[i])),
    }))
  );
  context.table("intervals", table(intervals, { digits: 3 }), {
    caption: "The 95% intervals of areal for the people of each output area. The other methods give none.",
  });
  const cases = intervals.map((row) => ({ name: `${row.From}, weight: ${row.Weight}`, coverage: row["Coverage (%)"] }));
  compareCoverage(context, "Output areas", cases);
}

/** The targets, which are set for the square's LSOAs. */
function compareErrors(context: Context, { name, truth, baselines, unweighted, weighted }: Transfer): void {
  for (const [result, b, atMost] of [[unweighted, 0, 0.57], [weighted, 2, 1.05]] as const) {
    const [ours, theirs] = [result.estimate, baselines[b]].map((people) => meanAbsoluteError(people, truth));
    context.compare({
      quantity: `${name}, ${b ? "weight of 1" : "no weight"}: our error over that of ${BASELINES[b].toLowerCase()}`,
      ours: ours / theirs,
      atMost,
      note: `${ours.toFixed(1)} against ${theirs.toFixed(1)} people per area.` +
        (ours > 0.99 * theirs ? " The Gaussian process gains no accuracy worth having here." : ""),
    });
  }
}

export async function betweenZones(context: Context, city: City): Promise<void> {
  context.settings({ zones: { rasterMetres: RASTER, wholeCity: context.full } });
  const square = city.oa.filter(({ properties }) => properties.inSquare), transfers = [];
  for (const level of ["lsoa", "msoa"] as const) {
    const one = await transfer("Square", square, level);
    transfers.push(one);
    BASELINES.forEach((baseline, b) => {
      const ours = meanAbsoluteError(one.baselines[b], one.truth);
      context.compare({
        quantity: `${one.name}: gap between two programs' errors for ${baseline.toLowerCase()} (%)`,
        ours: 100 * Math.abs(ours / QUOTED[level][b] - 1),
        // The equal share needs no raster, so only the printing limits it.
        atMost: baseline === "Equal share" ? 0.1 : 2,
        note: `Ours is ${ours.toFixed(1)} people per area, and a separate program's ${QUOTED[level][b]}.`,
      });
    });
  }
  compareErrors(context, transfers[0]);
  const [{ truth, baselines, unweighted, weighted }] = transfers;
  const [byArea, byProcess, byWeight] = [baselines[0], unweighted.estimate, weighted.estimate]
    .map((people) => meanAbsoluteError(people, truth).toFixed(0));
  context.finding(
    `Moving people from larger zones to output areas, the mean error is ${byArea} people when they are shared by area, ` +
      `${byProcess} with the defaults of areal, and ${byWeight} when it is told that output areas hold like numbers.`,
    "densities",
  );
  context.figure("densities", densityMaps(transfers[0]), {
    caption: `The output areas of the paper's square, from the totals of ${transfers[0].sources.length} LSOAs.`,
  });
  context.figure("uncertainty", plot(transfers[0].unweighted, { value: "People", unit: "m" }), {
    caption: "The same estimate without weights, in people per output area, and the width of its intervals.",
  });
  if (context.full) {
    const whole = await transfer("City", city.oa, "lsoa", city.lsoa), what = `${whole.name} to ${city.oa.length} areas`;
    transfers.push(whole);
    context.compare({ quantity: `${what}: time (s)`, ours: whole.seconds, atMost: 3, timing: true });
    context.compare({
      quantity: `${what}: peak memory (MB)`,
      ours: process.resourceUsage().maxRSS / 1024,
      atMost: 2000,
      timing: true,
      note: "An upper bound, since it is the peak of the whole run so far. The benchmark measures the fit alone.",
    });
    context.figure("city", plot(whole.weighted, { value: "People", unit: "m" }), {
      caption: "The whole city's output areas from its LSOAs, with a weight of 1 per area.",
    });
  }
  tabulate(context, transfers);
}

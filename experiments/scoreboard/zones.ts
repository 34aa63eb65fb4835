/** What the families of maps share. */
import { type Polygon, polygon } from "unbin";
import type { DataValue } from "../../data/mod.ts";
import { sum } from "../../lib/math/statistics.ts";
import { pycnophylactic } from "../sheffield_polygons/pycnophylactic.ts";
import { assigned, type Case, type Context } from "./job.ts";

/** Small zones with known values, each within one source. */
export interface Nesting {
  sources: Polygon[];
  zones: Polygon[];
  /** The small zones of each source. */
  members: number[][];
  truth: number[];
}

/** Cells along the side of a square of the map's area, in the raster of the pycnophylactic method. */
const RASTER_CELLS = 300;

export function totalsOf({ members, truth }: Nesting): number[] {
  return members.map((zones) => sum(zones.map((i) => truth[i])));
}

/** Each source's total, shared among its zones in proportion to `sizes`. */
export function sharedBy(map: Nesting, sizes: number[]): number[] {
  const shares = sizes.map(() => 0);
  totalsOf(map).forEach((total, k) => {
    const whole = sum(map.members[k].map((i) => sizes[i]));
    for (const i of map.members[k]) shares[i] = total * sizes[i] / whole;
  });
  return shares;
}

/** Tobler's smooth density, summed over some targets. */
export function smoothed(map: Nesting, targets: Polygon[]): Float64Array {
  const cell = Math.sqrt(sum(map.sources.map(({ volume }) => volume))) / RASTER_CELLS;
  return pycnophylactic(map.sources, totalsOf(map), targets, { cell });
}

/** The peers that know only the two maps. */
export function mapPeers(map: Nesting): Case["peers"] {
  return {
    "area weighting": sharedBy(map, map.zones.map(({ volume }) => volume)),
    "pycnophylactic": smoothed(map, map.zones),
    "equal shares": sharedBy(map, map.zones.map(() => 1)),
  };
}

/** A case whose error is the mean absolute error of its zones. */
export function perZone(name: string, truth: number[], peers: Case["peers"]): Case {
  return { name, truth, scale: truth.length, peers };
}

type Areas = DataValue<"sheffield">["oa"];

/** Output areas within the larger zones of one level, which are cut to the areas that are given. */
export function censusNesting(areas: Areas, level: "lsoa" | "msoa"): Nesting {
  const zones = areas.map(({ geometry }) => polygon(geometry));
  const members = [...Map.groupBy(areas.keys(), (i) => areas[i].properties[level]).values()];
  const sources = members.map((group) =>
    polygon({ type: "MultiPolygon", coordinates: group.flatMap((i) => zones[i].coordinates()) })
  );
  return { sources, zones, members, truth: areas.map(({ properties }) => properties.population) };
}

/** The paper's square of Sheffield is for reporting. A square of its size to the north of it is for tuning. */
export async function sheffieldSquares({ load, part }: Context): Promise<{ name: string; areas: Areas }[]> {
  const { oa, square: { low, high } } = (await load("sheffield")).value;
  const north = oa.filter(({ geometry, properties }) => {
    const [x, y] = polygon(geometry).coordinates()[0][0][0];
    return !properties.inSquare && x >= low[0] && x < high[0] && y >= high[1] && y < 2 * high[1] - low[1];
  });
  return assigned([
    { name: "sheffield-north", part: "tune", areas: north },
    { name: "sheffield", part: "report", areas: oa.filter(({ properties }) => properties.inSquare) },
  ], part);
}

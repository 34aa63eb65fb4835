/** Targets that are a grid. Unlike a census zone, a small piece of one is no denser than a large piece. */
import { type Polygon, polygon } from "unbin";
import type { DataValue } from "../../../data/mod.ts";
import { sequence } from "../../../data/sets/curves.ts";
import { median, sum } from "../../../lib/math/statistics.ts";
import { bounds, overlapArea } from "../../../lib/regions/rings.ts";
import { assigned, type Context, type Job, once } from "../job.ts";
import { transfer } from "../library.ts";
import { censusNesting, mapPeers, type Nesting, perZone, sheffieldSquares, smoothed, totalsOf } from "../zones.ts";

/** The sides of the squares, in metres. */
const CENSUS_SQUARE = 300;
const TRIP_SQUARE = 500;
/** Trips are given in blocks of this many squares a side. */
const BLOCK = 3;
const METRES_PER_DEGREE = 111_200;

function square(column: number, row: number, side: number): Polygon {
  const corners = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(([x, y]) => [(column + x) * side, (row + y) * side]);
  return polygon({ type: "Polygon", coordinates: [corners] });
}

/** What each target holds, if each zone's value is spread evenly over it. */
function spread(zones: Polygon[], values: number[], targets: Polygon[]): number[] {
  const meet = (a: Polygon, b: Polygon): boolean => [0, 1].every((k) => a.low[k] < b.high[k] && b.low[k] < a.high[k]);
  return targets.map((target) =>
    sum(
      zones.map((zone, i) => meet(zone, target) ? values[i] * overlapArea(zone.rings, target.rings) / zone.volume : 0),
    )
  );
}

/** The squares of which the sources cover at least a tenth. */
function squaresOver(sources: Polygon[]): Polygon[] {
  const { low, high } = bounds(sources.flatMap(({ rings }) => rings));
  const [columns, rows] = low.map((from, k) => {
    const first = Math.floor(from / CENSUS_SQUARE);
    return sequence(Math.ceil(high[k] / CENSUS_SQUARE) - first, first);
  });
  const squares = rows.flatMap((row) => columns.map((column) => square(column, row, CENSUS_SQUARE)));
  const covered = spread(sources, sources.map(({ volume }) => volume), squares);
  return squares.filter(({ volume }, i) => covered[i] >= volume / 10);
}

/** The truth spreads each output area's people evenly over it, so it is smoother than the real one. */
function censusJob(name: string, map: () => Nesting): Job {
  const squares = once(() => squaresOver(map().sources));
  return {
    name,
    data: ["sheffield"],
    unit: "per zone",
    summary: { name: "grids" },
    cases: () => [
      perZone(name, spread(map().zones, map().truth, squares()), {
        "area weighting": spread(map().sources, totalsOf(map()), squares()),
        "pycnophylactic": smoothed(map(), squares()),
      }),
    ],
    solve: async () => [await transfer({ zones: map().sources, values: totalsOf(map()) }, { zones: squares() })],
  };
}

/** The starts of trips, counted in squares. Only blocks with some trip are kept, on one side of the median start. */
function tripNesting({ startLongitude, startLatitude }: DataValue<"citibike">, side: "north" | "south"): Nesting {
  const [longitude, latitude] = [startLongitude, startLatitude].map(median);
  const eastward = METRES_PER_DEGREE * Math.cos(latitude * Math.PI / 180);
  const starts = startLongitude.map((east, i) => ({
    column: Math.floor((east - longitude) * eastward / TRIP_SQUARE),
    row: Math.floor((startLatitude[i] - latitude) * METRES_PER_DEGREE / TRIP_SQUARE),
  })).filter(({ row }) => side === (row >= 0 ? "north" : "south"));
  const blockOf = ({ column, row }: typeof starts[number]): number[] => [column, row].map((i) => Math.floor(i / BLOCK));
  const map: Nesting = { sources: [], zones: [], members: [], truth: [] };
  for (const trips of Map.groupBy(starts, (start) => String(blockOf(start))).values()) {
    const [x, y] = blockOf(trips[0]);
    map.sources.push(square(x, y, BLOCK * TRIP_SQUARE));
    map.members.push(sequence(BLOCK ** 2, map.zones.length));
    for (const row of sequence(BLOCK, BLOCK * y)) {
      for (const column of sequence(BLOCK, BLOCK * x)) {
        map.zones.push(square(column, row, TRIP_SQUARE));
        map.truth.push(trips.filter((trip) => trip.column === column && trip.row === row).length);
      }
    }
  }
  return map;
}

function tripsJob(name: string, map: () => Nesting): Job {
  return {
    name,
    data: ["citibike"],
    unit: "per zone",
    summary: { name: "grids" },
    cases: () => [perZone(name, map().truth, mapPeers(map()))],
    solve: async () => [await transfer({ zones: map().sources, values: totalsOf(map()) }, { zones: map().zones })],
  };
}

export async function grids(context: Context): Promise<Job[]> {
  const trips = (await context.load("citibike")).value;
  const sides = assigned([{ side: "north", part: "tune" }, { side: "south", part: "report" }] as const, context.part);
  return [
    ...(await sheffieldSquares(context)).map(({ name, areas }) =>
      censusJob(`grids/${name}`, once(() => censusNesting(areas, "msoa")))
    ),
    ...sides.map(({ side }) => tripsJob(`grids/citibike-${side}`, once(() => tripNesting(trips, side)))),
  ];
}

import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { rounded, sequence } from "./curves.ts";
import type { Point } from "./geometry.ts";
import { columns, csvRows } from "./parse.ts";

/** Bicycle trips, with the stations' positions in degrees. */
export interface Citibike {
  startLongitude: number[];
  startLatitude: number[];
  endLongitude: number[];
  endLatitude: number[];
  /** In seconds. A few trips last for days; none is left out. */
  duration: number[];
}

function trips(starts: Point[], ends: Point[], duration: number[]): Citibike {
  return {
    startLongitude: starts.map((p) => p[0]),
    startLatitude: starts.map((p) => p[1]),
    endLongitude: ends.map((p) => p[0]),
    endLatitude: ends.map((p) => p[1]),
    duration,
  };
}

/** Along a grid of streets, at New York's latitude. */
function metres(p: Point, q: Point): number {
  return 84_400 * Math.abs(p[0] - q[0]) + 111_000 * Math.abs(p[1] - q[1]);
}

export const citibike: DataSet<Citibike> = {
  title: "Citi Bike trips of 10–11 September 2016",
  credit: "Citi Bike system data",
  terms: "the operator's terms",
  recipes: [{
    sources: SOURCES.citibike,
    async prepare([tripFile, stationFile]) {
      const { id, x, y } = columns(await csvRows(stationFile), { id: "station_id", x: "longitude", y: "latitude" });
      const stations = new Map(id.map((key, i): [number, Point] => [key, [x[i], y[i]]]));
      const { start, end, duration } = columns(await csvRows(tripFile), {
        start: "start_station",
        end: "end_station",
        duration: "duration",
      });
      return trips(start.map((key) => stations.get(key)!), end.map((key) => stations.get(key)!), duration);
    },
  }],
  simulate(random) {
    // Two thirds of the stations lie on a slanted island, and the rest across the river.
    const stations = sequence(570).map((i): Point => {
      const north = random.uniform(), east = random.uniform();
      const [x, y] = i % 3
        ? [-74.017 + 0.045 * north + 0.032 * east, 40.705 + 0.1 * north - 0.008 * east]
        : [-74.005 + 0.04 * north + 0.035 * east, 40.66 + 0.065 * north];
      return [rounded(x, 6), rounded(y, 6)];
    });
    const station = () => stations[random.integer(stations.length)];
    const starts = sequence(100_700).map(station);
    const ends = starts.map((start) => {
      while (true) {
        const end = station();
        if (random.uniform() < Math.exp(-metres(start, end) / 1800)) return end;
      }
    });
    const duration = starts.map((start, i) => {
      const detour = random.uniform() < 0.1 ? Math.exp(random.normal(6.7, 1)) : 0;
      return Math.round(60 + (60 + metres(start, ends[i]) / 4) * Math.exp(random.normal(0, 0.3)) + detour);
    });
    return trips(starts, ends, duration);
  },
};

import { readMap } from "../../lib/lazy.ts";
import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { type Geometry, moved, type Point } from "./geometry.ts";
import { toNumber } from "./parse.ts";
import { simulateBoston, simulateNewYork, type Tract } from "./simulated_tracts.ts";

/**
 * A GeoJSON collection of census tracts, with the measurements that they have in `nested-maps`. Boston's are in degrees
 * (NAD27), and their counts are `units`, `dear` and `POP`. New York's are in UTM zone 18N, and their counts are `cases`,
 * `over65` and `POP8`. Each tract's `parent` is its town or county.
 */
export interface Tracts {
  type: "FeatureCollection";
  features: Tract[];
}

/** Makes a tract's id, parent and measurements from its row. */
type Describe = (row: Record<string, unknown>) => Pick<Tract, "id" | "parent" | "properties">;

async function readTracts(file: Uint8Array, describe: Describe): Promise<Tracts> {
  const features = (await readMap(file)).features.map(({ properties, geometry }): Tract => ({
    type: "Feature",
    ...describe(properties),
    geometry: geometry as Geometry,
  }));
  return { type: "FeatureCollection", features };
}

function picked(row: Record<string, unknown>, names: string[]): Record<string, number> {
  return Object.fromEntries(names.map((name) => [name, toNumber(row[name])]));
}

/** Simulated tracts, moved from metres about the origin to the real map's coordinates. */
function placed(tracts: Tract[], move: (point: Point) => Point): Tracts {
  const features = tracts.map((tract) => ({ ...tract, geometry: moved(tract.geometry, move) }));
  return { type: "FeatureCollection", features };
}

export const boston: DataSet<Tracts> = {
  title: "Housing in Boston's 506 census tracts, 1970",
  credit: "Harrison and Rubinfeld (1978) and Gilley and Pace (1996), as in R's spData",
  terms: "CC0",
  recipes: [{
    sources: SOURCES["boston"],
    prepare: ([file]) =>
      readTracts(file, (row) => ({
        id: String(row.poltract),
        parent: String(row.TOWN),
        properties: {
          ...picked(row, ["units", "POP", "CRIM", "ZN", "INDUS", "NOX", "RM", "AGE", "DIS", "LSTAT"]),
          // Homes worth $35,000 or more.
          dear: toNumber(row.C35_50) + toNumber(row.co50k),
        },
      })),
  }],
  simulate: (random) => placed(simulateBoston(random).fine, ([x, y]) => [-71.1 + x / 82_300, 42.35 + y / 111_000]),
};

export const newYork: DataSet<Tracts> = {
  title: "Leukaemia in 281 census tracts of upstate New York",
  credit: "Waller and Gotway (2004), as in R's spData",
  terms: "CC0",
  recipes: [{
    sources: SOURCES["new-york"],
    prepare: ([file]) =>
      readTracts(file, (row) => ({
        id: String(row.AREAKEY),
        // A tract's code starts with its state's and county's.
        parent: String(row.AREAKEY).slice(0, 5),
        properties: {
          ...picked(row, ["POP8", "PCTOWNHOME", "PCTAGE65P", "PEXPOSURE"]),
          // Cases of unknown address were shared among the tracts, so the file's counts are fractions.
          cases: Math.round(toNumber(row.TRACTCAS)),
          over65: Math.round(toNumber(row.PCTAGE65P) * toNumber(row.POP8)),
        },
      })),
  }],
  simulate: (random) => placed(simulateNewYork(random).fine, ([x, y]) => [420_000 + x, 4_730_000 + y]),
};

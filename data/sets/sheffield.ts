import type { Random } from "../../lib/math/random.ts";
import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { contains, type Feature, type Geometry, innerPoint, moved, type Point, span } from "./geometry.ts";
import { divide, land, ragged } from "./mosaic.ts";
import { csvRows, toNumber } from "./parse.ts";

/** Three nested layers of census zones, in British National Grid metres. The ring of E00040635 touches itself. */
export interface Sheffield {
  /** `inSquare` marks the output areas whose bounding box meets `square`. */
  oa: Feature<{ population: number; lsoa: string; msoa: string; inSquare: boolean }>[];
  lsoa: Feature<{ population: number; msoa: string }>[];
  msoa: Feature<{ population: number }>[];
  /**
   * The part of the city that the binned-data paper used: eastings 433–437 km and northings 384–388 km. It marks 358
   * output areas, with 118,976 people. They belong to 82 LSOAs and 22 MSOAs, some of which reach beyond them.
   */
  square: { low: Point; high: Point };
}

interface Zone {
  id: string;
  geometry: Geometry;
}

/** EPSG:27700, with the Ordnance Survey's Helmert shift from WGS 84, without which the map is 100 m out. */
const NATIONAL_GRID = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy " +
  "+towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489 +units=m";

/** Finds each zone's parent from the map, since the files do not name it, and adds the populations upwards. */
function nest([small, middle, large]: Zone[][], populationOf: (id: string) => number): Sheffield {
  const square: Sheffield["square"] = { low: [433_000, 384_000], high: [437_000, 388_000] };
  const finder = <Z extends Zone>(parents: Z[]) => {
    const spans = parents.map((parent) => span(parent.geometry, 1));
    return (zone: Zone): Z => {
      const point = innerPoint(zone.geometry);
      const found = parents.find(({ geometry }, i) =>
        spans[i][0] <= point[1] && point[1] <= spans[i][1] && contains(geometry, point)
      );
      if (!found) throw new Error(`Zone ${zone.id} lies in no larger zone.`);
      return found;
    };
  };
  const feature = <P>({ id, geometry }: Zone, properties: P): Feature<P> => ({
    type: "Feature",
    id,
    properties,
    geometry,
  });
  const msoa = large.map((zone) => feature(zone, { population: 0 })), msoaOf = finder(msoa);
  const lsoa = middle.map((zone) => feature(zone, { population: 0, msoa: msoaOf(zone).id })), lsoaOf = finder(lsoa);
  const oa = small.map((zone) => {
    const population = populationOf(zone.id), parent = lsoaOf(zone);
    parent.properties.population += population;
    msoa.find(({ id }) => id === parent.properties.msoa)!.properties.population += population;
    const inSquare = ([0, 1] as const).every((axis) => {
      const [low, high] = span(zone.geometry, axis);
      return low <= square.high[axis] && high >= square.low[axis];
    });
    return feature(zone, { population, lsoa: parent.id, msoa: parent.properties.msoa, inSquare });
  });
  return { oa, lsoa, msoa, square };
}

async function prepare(files: Uint8Array[]): Promise<Sheffield> {
  const { default: proj4 } = await import("proj4");
  const grid = proj4("WGS84", NATIONAL_GRID);
  const layers = ["OA11CD", "LSOA11CD", "MSOA11CD"].map((key, i) => {
    const features: Feature<Record<string, string>>[] = JSON.parse(new TextDecoder().decode(files[i])).features;
    return features.map(({ properties, geometry }) => ({
      id: properties[key],
      geometry: moved(geometry, (point) => grid.forward(point)),
    }));
  });
  const populations = new Map((await csvRows(files[3])).map(([id, people]) => [id, people]));
  return nest(layers, (id) => toNumber(populations.get(id)));
}

function simulate(random: Random): Sheffield {
  // Easting, northing and spread of a centre and its suburbs, with moors to the west.
  const towns = [[435_000, 386_000, 1700], [435_000, 387_000, 3500], [436_000, 392_000, 1800], [
    440_000,
    384_500,
    1700,
  ]];
  const city = land([432_000, 388_500], [12_500, 9800], {
    count: 16_000,
    home() {
      const [x, y, spread] = random.uniform() < 0.04 ? [430_000, 389_000, 9000] : towns[random.integer(towns.length)];
      return [random.normal(x, spread), random.normal(y, spread)];
    },
  });
  const large = divide(city, 70, random);
  const middle = large.flatMap((piece, i) => divide(piece, i % 14 ? 5 : 4, random));
  const small = middle.flatMap((piece, i) => divide(piece, i % 15 < 4 ? 6 : 5, random));
  const outline = ragged(130, random);
  const layers = Object.entries({ OA: small, LSOA: middle, MSOA: large }).map(([level, pieces]) =>
    pieces.map((piece, i) => ({ id: `simulated-${level}-${i + 1}`, geometry: outline(piece) }))
  );
  // Output areas are drawn to hold about 300 people, but a few contain halls of residence.
  return nest(layers, () => random.poisson(10 * random.gamma(30) + (random.uniform() < 0.01 ? 600 : 0)));
}

export const sheffield: DataSet<Sheffield> = {
  title: "Sheffield's census zones and populations, 2011",
  credit: "Contains OS and ONS data © Crown copyright and database right. GeoJSON by Martin Chorley",
  terms: "Open Government Licence v3, OS OpenData, CC BY 4.0",
  recipes: [{ sources: SOURCES.sheffield, prepare }],
  simulate,
};

import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { bump } from "./curves.ts";
import { type Feature, innerPoint, moved } from "./geometry.ts";
import { divide, land, ragged } from "./mosaic.ts";
import { toNumber } from "./parse.ts";

/** A GeoJSON collection of counties in degrees, with births and sudden infant deaths. Ids are FIPS codes. */
export interface NcSids {
  type: "FeatureCollection";
  /** `births` and `deaths` are of 1974–78, and `laterBirths` and `laterDeaths` of 1979–84. */
  features: Feature<{ name: string; births: number; deaths: number; laterBirths: number; laterDeaths: number }>[];
}

export const ncSids: DataSet<NcSids> = {
  title: "Births and sudden infant deaths in North Carolina",
  credit: "N. Cressie's North Carolina data, as distributed with R's sf",
  terms: "not stated",
  recipes: [{
    sources: SOURCES["nc-sids"],
    async prepare([shp, _shx, dbf]) {
      const { read } = await import("shapefile");
      const counties: Feature<Record<string, string>>[] = (await read(shp, dbf)).features;
      const features = counties.map(({ properties: p, geometry }) => ({
        type: "Feature" as const,
        id: p.FIPS,
        properties: {
          name: p.NAME,
          births: toNumber(p.BIR74),
          deaths: toNumber(p.SID74),
          laterBirths: toNumber(p.BIR79),
          laterDeaths: toNumber(p.SID79),
        },
        geometry,
      }));
      return { type: "FeatureCollection", features };
    },
  }],
  simulate(random) {
    // Drawn in kilometres from the middle of the state.
    const state = land([0, 0], [380, 120], {
      count: 1500,
      home: () => [random.uniform(-380, 380), random.uniform(-120, 120)],
    });
    const outline = ragged(22, random);
    const features = divide(state, 100, random).map((piece, i) => {
      const geometry = outline(piece), [x, y] = innerPoint(geometry);
      const rate = 0.0015 + 0.003 * (bump(x, 180, 60) * bump(y, 70, 50) + bump(x, 20, 70) * bump(y, -80, 40));
      const births = Math.ceil(Math.exp(random.normal(7.2 + 0.8 * bump(x, 0, 150), 0.85)));
      const laterBirths = random.poisson(1.28 * births);
      const deaths = random.poisson(rate * births), laterDeaths = random.poisson(rate * laterBirths);
      return {
        type: "Feature" as const,
        id: `simulated-${i + 1}`,
        properties: { name: `Simulated county ${i + 1}`, births, deaths, laterBirths, laterDeaths },
        geometry: moved(geometry, ([east, north]) => [-79.9 + east / 91, 35.3 + north / 111]),
      };
    });
    return { type: "FeatureCollection", features };
  },
};

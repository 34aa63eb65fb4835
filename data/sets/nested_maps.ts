import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import type { Geometry } from "./geometry.ts";
import { type NestedMap, simulateBoston, simulateCarolina, simulateNewYork } from "./simulated_tracts.ts";

export type NestedMaps = Record<"boston" | "new-york" | "carolina", NestedMap>;

interface Original {
  properties: { id: string; parent: string; area: number; one: number };
  geometry: Geometry;
}

function featuresOf(file: Uint8Array): Original[] {
  return JSON.parse(new TextDecoder().decode(file)).features;
}

function nestedMap(coarse: Uint8Array, fine: Uint8Array): NestedMap {
  // A zone's area and a column of ones are in the files, and are no measurements.
  const zone = ({ properties: { id, parent: _parent, area: _area, one: _one, ...properties }, geometry }: Original) =>
    ({ type: "Feature", id, properties, geometry }) as const;
  return {
    fine: featuresOf(fine).map((feature) => ({ ...zone(feature), parent: feature.properties.parent })),
    coarse: featuresOf(coarse).map(zone),
  };
}

export const nestedMaps: DataSet<NestedMaps> = {
  title: "Boston, New York and North Carolina, each in small zones within large ones",
  credit: "Harrison and Rubinfeld (1978), Gilley and Pace (1996), Waller and Gotway (2004) and N. Cressie, as in R's " +
    "spData",
  terms: "CC0",
  recipes: [{
    sources: SOURCES["nested-maps"],
    prepare: (files) => ({
      "boston": nestedMap(files[0], files[1]),
      "new-york": nestedMap(files[2], files[3]),
      "carolina": nestedMap(files[4], files[5]),
    }),
  }],
  simulate: (random) => ({
    "boston": simulateBoston(random),
    "new-york": simulateNewYork(random),
    "carolina": simulateCarolina(random),
  }),
};

import { newcastleAges, ukAges } from "./sets/area_ages.ts";
import { censusAges } from "./sets/census_ages.ts";
import { citibike } from "./sets/citibike.ts";
import { divorce } from "./sets/divorce.ts";
import { familyIncome } from "./sets/family_income.ts";
import { fish } from "./sets/fish.ts";
import { howell } from "./sets/howell.ts";
import { incomes } from "./sets/incomes.ts";
import { germanyAges, switzerlandAges } from "./sets/national_ages.ts";
import { ncSids } from "./sets/nc_sids.ts";
import { nestedMaps } from "./sets/nested_maps.ts";
import { polarClouds } from "./sets/polar_clouds.ts";
import { seriesPairs } from "./sets/series_pairs.ts";
import { sheffield } from "./sets/sheffield.ts";
import { swedenDeaths } from "./sets/sweden_deaths.ts";
import { boston, newYork } from "./sets/tracts.ts";

/** Every data set, by name. */
export const CATALOGUE = {
  "census-ages": censusAges,
  "fish": fish,
  "howell": howell,
  "citibike": citibike,
  "family-income": familyIncome,
  "sheffield": sheffield,
  "polar-clouds": polarClouds,
  "nc-sids": ncSids,
  "divorce": divorce,
  "uk-ages": ukAges,
  "newcastle-ages": newcastleAges,
  "sweden-deaths": swedenDeaths,
  "germany-ages": germanyAges,
  "switzerland-ages": switzerlandAges,
  "incomes": incomes,
  "series-pairs": seriesPairs,
  "boston": boston,
  "new-york": newYork,
  "nested-maps": nestedMaps,
};

/** The name of a data set. */
export type DataName = keyof typeof CATALOGUE;

/** The shape of a data set, such as `DataValue<"sheffield">`. */
export type DataValue<N extends DataName> = ReturnType<(typeof CATALOGUE)[N]["simulate"]>;

/** The names of all data sets. */
export const DATA_NAMES = Object.keys(CATALOGUE) as readonly DataName[];

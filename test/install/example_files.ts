/** The files that each page's shell examples name. All are simulated. A page may also give one in a `csv NAME` block. */
import * as xlsx from "@e965/xlsx";
import { zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import { Random } from "../../lib/math/random.ts";
import { collection, dbf, NATIONAL_GRID, ring, shp, zone } from "../io/maps/support.ts";
import { times } from "../support.ts";
import { ROOT } from "./examples.ts";
import { read } from "./steps.ts";

/** A corner in the middle of England, in metres on the National Grid. */
const EAST = 400_000;
const NORTH = 300_000;

const csv = (records) => [Object.keys(records[0]), ...records.map(Object.values)].map((row) => `${row}\n`).join("");

/** Squares of this side, so many across and as many up. */
const squares = (across, side) =>
  times(across ** 2, (i) => ring(EAST + side * (i % across), NORTH + side * Math.floor(i / across), side));

function shapefile(name, rings, fields, valuesOf) {
  return {
    [`${name}.shp`]: shp(rings.map((square) => [square.toReversed()])),
    [`${name}.dbf`]: dbf(rings.map((_, i) => [" ", ...valuesOf(i).map(String)]), fields),
    [`${name}.prj`]: new TextEncoder().encode(NATIONAL_GRID),
  };
}

export function people(count = 60) {
  const random = new Random(1);
  return csv(times(count, () => {
    const age = random.integer(90);
    const band = age - age % 10;
    const weight = Math.min(70, 5 + 4 * age) * random.normal(1, 0.1);
    return { age, age_from: band, age_to: band + 10, weight, income: random.normal(20 + age / 3, 4) };
  }));
}

export function wards() {
  const zones = squares(3, 1000).map((square, i) => zone([square], { population: 900 + 50 * i }));
  return JSON.stringify(collection(zones, "EPSG:27700"));
}

function states() {
  const random = new Random(2);
  return csv(times(25, (i) => ({
    marriage: random.normal(15 + i / 2, 1),
    marriage_se: 1,
    divorce: random.normal(8 + i / 6, 0.7),
    divorce_se: 0.5,
  })));
}

function deaths() {
  const rows = ["North", "South"].flatMap((region, k) =>
    ["0-19", "20-39", "40-59", "60-79", "80+"].map((age, i) => [region, age, (4 + k) * 3 ** i, 9000 - 1500 * i])
  );
  const sheet = xlsx.utils.aoa_to_sheet([["region", "age", "deaths", "population"], ...rows]);
  return xlsx.write({ SheetNames: ["Deaths"], Sheets: { Deaths: sheet } }, { type: "buffer" });
}

function trips(seed) {
  const random = new Random(seed);
  const columnData = [["lon", -73.95], ["lat", 40.75]].map(([name, centre]) => ({
    name,
    data: times(300, () => random.normal(centre, 0.04)),
  }));
  return new Uint8Array(parquetWriteBuffer({ columnData }));
}

export const ages = () => read(ROOT, "data/example_ages.csv");

export const EXAMPLE_FILES = {
  "README.md": () => ({ "data/example_ages.csv": ages() }),
  "docs/areal.md": () => ({
    "wards.geojson": wards(),
    "districts.zip": zipSync(
      shapefile("districts", squares(2, 1500), { code: "C", addresses: "N" }, (i) => [`D${i}`, 700 + 90 * i]),
    ),
    ...shapefile("counties", squares(3, 30_000), { deaths: "N", births: "N" }, (i) => [5 + i, 3000 + 100 * i]),
  }),
  "docs/installation.md": () => ({ "ages.csv": ages() }),
  "docs/large_data.md": () => ({ "people.csv": people(), "trips/a.parquet": trips(3), "trips/b.parquet": trips(4) }),
  "docs/noisy_inputs.md": () => ({ "states.csv": states(), "people.csv": people(25) }),
  "docs/privacy.md": () => ({ "people.csv": people() }),
  "docs/ungrouping.md": () => ({ "data/example_ages.csv": ages(), "deaths.xlsx": deaths() }),
};

// The files that `areal` reads and writes, through the task and with its permissions.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { addAreal } from "../../lib/cli/commands/areal.ts";
import { readMap, readWeightMap, toPlane } from "../../lib/io/maps/mod.ts";
import { fixture } from "../io/maps/support.ts";
import { close } from "../support.ts";
import { Folder, rowsOf, runCommand } from "./support.ts";

const FILES = Object.fromEntries(readdirSync(fixture("")).map((name) => [name, readFileSync(fixture(name))]));

/** Runs the command in this process. A fixture is named as it is. */
async function run(line) {
  const args = line.split(" ").map((word) => word in FILES ? fixture(word) : word);
  const { files, ...rest } = await runCommand(
    addAreal,
    {},
    "areal",
    ...args,
    ...line.includes("--out") ? [] : ["--out", "@a.csv"],
  );
  return { ...rest, rows: files["a.csv"] && rowsOf(files["a.csv"]) };
}

const estimates = ({ rows: [header, ...rows] }) => rows.map((row) => Number(row[header.indexOf("estimate")]));

Deno.test("a GeoPackage, a joined table and a raster go in, and a GeoPackage and a GeoTIFF come out", async () => {
  using folder = new Folder(FILES);
  const runs = await Promise.all([
    folder.unbin(
      "areal src.gpkg --join values.csv --on code --value pop --to tgt.geojson --weight-map w.tif --out x.gpkg",
    ),
    folder.unbin("areal src.fgb --value pop --value homes --grid 1000 --out x.tif"),
  ]);
  for (const { code, stderr } of runs) assert.equal(code, 0, stderr);
  const written = await readMap(folder.path("x.gpkg"));
  assert.deepEqual([written.crs, written.ids()[0], written.records()[0].name], ["EPSG:27700", "001", "Łódź"]);
  // The raster gives the first two targets 60 and 200, and by area they would get about 50 each.
  close(written.numbers("estimate").slice(0, 2), [23, 77], 8);
  const plane = await toPlane([await readMap(fixture("src.geojson"))]);
  const grid = await readWeightMap(folder.path("x.tif"), plane, { weight: "homes_estimate" });
  close(await grid.totalsOver(plane.layers[0]), [40, 90, 150], 1e-6);
});

Deno.test("every format gives the results of the GeoJSON", async () => {
  const expected = estimates(await run("src.geojson --value pop --to tgt.geojson"));
  for (const source of ["src.gpkg", "src.fgb", "src.parquet"]) {
    close(estimates(await run(`${source} --value pop --to tgt.geojson`)), expected, 0.01);
  }
});

Deno.test("a refusal names the flag of the map that it is about", async () => {
  const cases = [
    ["--to src.gpkg --to-layer roads", /Give --to-layer one of/],
    ["--to tgt.geojson --to-crs EPSG:4326", /--to-crs planar/],
    ["--to tgt.geojson --source-id zone", /Give --source-id one of/],
    ["--to tgt.geojson --weight-map src.gpkg --weight-layer roads", /Give --weight-layer one of/],
    ["--to tgt.geojson --join values.csv", /--on/],
    ["--to tgt.geojson --out @a.tif", /holds only a --grid/],
    ["--to src.gpkg --value pop", /given twice/],
    ["--grid 500 --covariate homes", /--covariate names a property of the target/],
    ["--to tgt.geojson --source-weight homes", /Give both/],
    ["--to tgt.geojson --covariate slope", /Give --covariate one of/],
    ["--to tgt.geojson --parent name", /--parent has "Łódź".*no source zone/],
    ["--to tgt.geojson --kind share", /zone "02" is 200, which is more than all.*--kind count/],
    ["--to @a.gpkg --out @a.gpkg", /would overwrite/],
  ];
  for (const [flags, pattern] of cases) {
    const { code, said } = await run(`src.geojson --value pop ${flags}`);
    assert.equal(code, 2);
    assert.match(said, pattern);
  }
});

/** Node and Deno differ in how they import CommonJS, so each format that needs a package is read on Node. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as xlsx from "@e965/xlsx";
import { zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import { dbf, ring, shp } from "../io/maps/support.ts";
import { run, write } from "./steps.ts";

const SCRIPT = `
  import { readMap, readTable, readWeightMap, toPlane } from "unbin";
  const plane = await toPlane([await readMap("zones.gpkg")]);
  const counts = [...await (await readWeightMap("weights.tif", plane)).totalsOver(plane.layers[0])];
  for (const name of process.argv.slice(2)) {
    counts.push(...(await (name.startsWith("map") ? readMap : readTable)(name)).numbers("pop"));
  }
  console.log(JSON.stringify(counts));`;

export async function tryReaders(folder: string) {
  const sheet = xlsx.utils.aoa_to_sheet([["town", "pop"], ["Ulm", 1]]), square = ring(0, 0, 1);
  const zone = { type: "Polygon", arcs: [[0]], properties: { pop: 5 } };
  const files = {
    "table.xlsx": xlsx.write({ SheetNames: ["a"], Sheets: { a: sheet } }, { type: "buffer" }),
    "table.parquet": new Uint8Array(parquetWriteBuffer({ columnData: [{ name: "pop", data: [2] }] })),
    "table.csv": Buffer.from(
      "town,pop\nDie Bevölkerung der Städte Köln und München nach Größe und Fläche,3\n",
      "latin1",
    ),
    "map.zip": zipSync({ "a.shp": shp([[square.toReversed()]]), "a.dbf": dbf([[" ", "Ulm", "4"]]) }),
    "map.json": JSON.stringify({
      type: "Topology",
      arcs: [square],
      objects: { zones: { type: "GeometryCollection", geometries: [zone] } },
    }),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  for (const [name, fixture] of [["zones.gpkg", "src.gpkg"], ["weights.tif", "w.tif"]]) {
    writeFileSync(join(folder, name), readFileSync(new URL(`../fixtures/maps/${fixture}`, import.meta.url)));
  }
  const { stdout } = await run(folder, ["node", write(folder, "readers.js", SCRIPT), ...Object.keys(files)]);
  assert.deepEqual(JSON.parse(stdout), [260, 700, 1180, 1, 2, 3, 4, 5]);
}

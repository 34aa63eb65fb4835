// The binary formats, on small fixtures. gdal.ts tries many more forms of them, and needs GDAL.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { fromWkb, toWkb } from "../../../lib/io/maps/formats/wkb.ts";
import { readMap, toPlane } from "../../../lib/io/maps/mod.ts";
import { Folder } from "../../cli/support.ts";
import { close } from "../../support.ts";
import { refuses } from "../support.ts";
import { fixture, ring } from "./support.ts";

Deno.test("a GeoPackage, FlatGeobuf and GeoParquet give the zones of the same GeoJSON", async () => {
  const plain = await readMap(fixture("src.geojson"));
  const zipped = zipSync({ "a/src.gpkg": readFileSync(fixture("src.gpkg")) });
  for (const source of [...["src.gpkg", "src.fgb", "src.parquet", "src_geoarrow.parquet"].map(fixture), zipped]) {
    const map = await readMap(source);
    const { layers: [expected, found] } = await toPlane([plain, map]);
    // FlatGeobuf stores its features in the order of its index.
    const order = plain.ids().map((id) => map.ids().indexOf(id));
    assert.deepEqual(map.properties.filter((name) => name !== "fid"), plain.properties);
    assert.deepEqual(order.map((i) => map.numbers("pop")[i]), [100, 200, 400]);
    // Two programs' shifts of datum differ by a few metres.
    const slack = map.crs === "EPSG:27700" ? 0 : 3;
    close(
      order.flatMap((i) => [...found[i].low, ...found[i].high]),
      expected.flatMap(({ low, high }) => [...low, ...high]),
      slack,
    );
  }
});

Deno.test("a binary map that is cut short or altered is refused, or read, and never crashes", async () => {
  for (const name of ["src.fgb", "src.parquet", "src.gpkg"]) {
    const bytes = readFileSync(fixture(name));
    for (const share of [0.02, 0.5, 0.9]) {
      await refuses(() => readMap(bytes.subarray(0, share * bytes.length)), /damaged or cut short/);
    }
  }
  const bytes = readFileSync(fixture("src.fgb"));
  for (let at = bytes.length - 200; at < bytes.length; at++) {
    await readMap(Uint8Array.from(bytes).with(at, 0xff)).catch((error) =>
      assert.equal(error.name, "InputError", error.stack)
    );
  }
});

Deno.test("what is not a layer of zones is refused by its kind", async () => {
  await refuses(() => readMap(fixture("w.tif")), /is a raster/);
  await refuses(() => readMap(fixture("../formats/years.parquet")), /no GeoParquet geometry/);
  await refuses(() => readMap(fixture("src.gpkg"), { layer: "roads" }), /no layer "roads".*"src"/);
  using folder = new Folder({ "a.gpkg": readFileSync(fixture("src.gpkg")), "a.gpkg-wal": "unsaved" });
  await refuses(() => readMap(folder.path("a.gpkg")), /Close it/);
});

Deno.test("well-known binary is read in either byte order and any dimension, and written back", () => {
  const [one, two, three] = ["3ff0", "4000", "4008"].map((start) => start.padEnd(16, "0"));
  const read = (hex) => fromWkb(Buffer.from(hex, "hex")).coordinates;
  assert.deepEqual(read(`0000000001${one}${two}`), [1, 2]);
  assert.deepEqual(read(`00000007d1${one}${two}${three}`), [1, 2]);
  assert.deepEqual(read(`00a0000001000010e6${one}${two}${three}`), [1, 2, 3]);
  const geometries = [{ type: "MultiPolygon", coordinates: [[ring(0, 0, 3), ring(1, 1, 1)], []] }, {
    type: "MultiPoint",
    coordinates: [[1, 2]],
  }];
  assert.deepEqual(fromWkb(toWkb({ type: "GeometryCollection", geometries })).geometries, geometries);
});

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { gzipSync, zipSync } from "fflate";
import { readMap, toGeoJson, toPlane } from "../../../lib/io/maps/mod.ts";
import { refuses } from "../support.ts";
import { collection, dbf, NATIONAL_GRID, ring, shp, zone } from "./support.ts";

const bytes = (text: string) => new TextEncoder().encode(text);
const towns = [zone([ring(0, 51, 1)], { name: "Ély", pop: 10 }), zone([ring(1, 51, 1)], { name: "Ayr", pop: "20" })];
const withValues = (...values: unknown[]) =>
  readMap(collection(values.map((pop, i) => zone([ring(i, 0, 1)], { pop, code: `Z${i}`, area: 1 }))), {
    name: "a.json",
  });

Deno.test("GeoJSON reads alike in every encoding and wrapping", async () => {
  const text = JSON.stringify(collection(towns), null, 1), lines = towns.map((town) => JSON.stringify(town));
  for (
    const source of [
      collection(towns),
      towns,
      bytes(`\ufeff${text}`),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
      Buffer.from(text, "latin1"),
      bytes(lines.join("\r\n") + "\r\n"),
      bytes(lines.map((line) => `\x1e${line}\n`).join("")),
      gzipSync(bytes(text)),
      zipSync({ "maps/towns.geojson": bytes(text), "__MACOSX/maps/._towns.geojson": bytes("x") }),
    ]
  ) {
    const map = await readMap(source);
    assert.deepEqual([map.ids(), [...map.numbers("POP")]], [["Ély", "Ayr"], [10, 20]]);
    assert.deepEqual(map.features[1].geometry, towns[1].geometry);
  }
});

Deno.test("a lone feature, a lone geometry and a collection of geometries are maps", async () => {
  const geometries = towns.map(({ geometry }) => geometry);
  assert.deepEqual((await readMap(towns[0])).records(), [{ name: "Ély", pop: 10 }]);
  assert.deepEqual((await readMap(geometries[0])).ids(), ["1"]);
  assert.deepEqual((await readMap({ type: "GeometryCollection", geometries })).ids(), ["1", "2"]);
});

Deno.test("TopoJSON is decoded, and its one layer of areas is chosen", async () => {
  const area = (id: string, arcs: number[]) => ({ type: "Polygon", id, arcs: [arcs] });
  const objects = {
    zones: { type: "GeometryCollection", geometries: [area("west", [0, 1]), area("east", [2, -1])] },
    river: { type: "LineString", arcs: [0] },
  };
  const arcs = [[[1, 0], [0, 1]], [[1, 1], [-1, 0], [0, -1], [1, 0]], [[1, 0], [2, 0], [0, 1], [-2, 0]]];
  const topology = { type: "Topology", transform: { scale: [10, 5], translate: [100, 200] }, arcs, objects };
  const map = await readMap(topology, { crs: "planar" }), { layers: [zones] } = await toPlane([map]);
  assert.deepEqual([map.ids(), zones.map(({ volume }) => volume), zones[1].high], [["west", "east"], [50, 100], [
    130,
    205,
  ]]);
  const two = { ...topology, objects: { ...objects, whole: area("all", [2, 1]) } };
  await refuses(() => readMap(two), /several layers.*`layer`.*"zones", "whole"/);
  assert.deepEqual((await readMap(two, { layer: "whole" })).ids(), ["all"]);
  await refuses(() => readMap({ ...topology, arcs: [] }), /cannot be read as TopoJSON/);
});

const [x, y] = [435_000, 386_000];
const shapefile = {
  "zones.SHP": shp([[ring(x, y, 100).reverse(), ring(x + 10, y + 10, 10)], [ring(x, y, 1).reverse()], [
    ring(x + 100, y, 50).reverse(),
  ]]),
  "zones.dbf": dbf([[" ", "\xa3\xf3d\x9f", "12"], ["*", "Gone", "1"], [" ", "Kalisz", "3.5"]]),
  "zones.prj": bytes(NATIONAL_GRID),
  "zones.cpg": bytes("ANSI 1250\r\n"),
};

Deno.test("a shapefile reads from any of its files, its folder or an archive", async () => {
  const folder = await Deno.makeTempDir();
  try {
    for (const [name, content] of Object.entries(shapefile)) await Deno.writeFile(join(folder, name), content);
    for (const source of [join(folder, "zones.SHP"), join(folder, "zones.dbf"), folder, zipSync(shapefile)]) {
      const map = await readMap(source);
      assert.deepEqual(map.records(), [{ NAME: "Łódź", POP: 12 }, { NAME: "Kalisz", POP: 3.5 }]);
      assert.match(map.notes.join(), /1 feature that the .dbf marks as deleted/);
      assert.deepEqual((await toPlane([map])).layers[0].map(({ volume }) => volume), [9900, 2500]);
    }
    const map = await readMap(towns, { crs: join(folder, "zones.prj") });
    assert.equal(map.crs, NATIONAL_GRID);
    await refuses(() => readMap(join(folder, "other.dbf")), /no .shp beside it/);
    await refuses(() => readMap(join(folder, "other.shp")), /no such file/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a shapefile with no .cpg may be UTF-8, and an archive of several needs a layer", async () => {
  const archive = zipSync({
    ...shapefile,
    "b/other.shp": shp([[ring(0, 0, 1).reverse()]]),
    "b/other.dbf": dbf([[" ", "K\xc3\xb6ln", ""]]),
  });
  await refuses(() => readMap(archive), /several layers.*"zones.SHP", "b\/other.shp"/);
  assert.deepEqual((await readMap(archive, { layer: "other" })).records(), [{ NAME: "Köln", POP: null }]);
});

Deno.test("files that are damaged or are no maps are refused with the cause", async () => {
  const altered = (name: string, content: Uint8Array) => zipSync({ ...shapefile, [name]: content });
  const cases: [string | object, RegExp][] = [
    [altered("zones.SHP", shapefile["zones.SHP"].slice(0, 300)), /zones.SHP in the map is damaged or cut short/],
    [altered("zones.dbf", shapefile["zones.dbf"].slice(0, 120)), /The .dbf of .* cut short/],
    [altered("zones.dbf", dbf([[" ", "A", "1"]])), /3 shapes but its .dbf has 1 row/],
    [zipSync(shapefile).slice(0, 200), /zip archive/],
    [bytes(""), /is empty/],
    [bytes("a,b\n1,2"), /is not a map/],
    [bytes("SQLite format 3\0"), /GeoPackage/],
    [bytes('{"type": "FeatureCollection", "features": ['), /not valid JSON/],
    [bytes(`${JSON.stringify(towns[0])}\n\n{"type"`), /line 3, is not valid JSON/],
    [collection([]), /no features/],
    [collection([towns[0], null]), /feature 2, is null/],
    [{ features: [{ attributes: {}, geometry: { rings: [] } }] }, /Esri JSON/],
    [[collection(towns, "EPSG:4326"), collection(towns, "EPSG:3857")], /mixes the coordinate systems/],
    [JSON.stringify(towns[0]), /taken as a path/],
  ];
  for (const [source, message] of cases) await refuses(() => readMap(source), message);
});

Deno.test("numbers may be text in either convention, and a bad one names its feature", async () => {
  assert.deepEqual([...(await withValues(" 7 ", "1,234.5", "2,000")).numbers("pop")], [7, 1234.5, 2000]);
  assert.deepEqual([...(await withValues("1,5", "2.000")).numbers("pop")], [1.5, 2000]);
  const numbers = async (name: string, ...values: unknown[]) => (await withValues(...values)).numbers(name, "--value");
  for (const gap of [null, undefined, "", "NA", NaN]) {
    await refuses(() => numbers("pop", 1, gap), /^a.json, feature 2 \("Z1"\): "pop" is missing\./);
  }
  await refuses(() => numbers("pop", "many", 1, [2]), /feature 1 .* is "many", not a number, as in 1 other feature/);
  await refuses(() => numbers("code", 1), /Give --value one of: "pop", "area"\.$/);
  await refuses(() => numbers("people", 1), /no property "people". Give --value one of: "pop", "code", "area"/);
  const python = await readMap(bytes(JSON.stringify(zone([], { pop: 0, name: "NaN" })).replace("0", "NaN")));
  assert.deepEqual(python.records(), [{ pop: null, name: "NaN" }]);
});

Deno.test("ids are the features' own, else a unique code, else positions, and never repeat", async () => {
  const map = (...rows: [object, (string | number)?][]) => readMap(rows.map(([row, id]) => zone([], row, id)));
  const own = await map([{ code: "a" }, 0], [{ code: "b" }, 7]);
  assert.deepEqual([own.ids(), own.ids("id"), own.ids("code")], [["0", "7"], ["0", "7"], ["a", "b"]]);
  const census = await map([{ OBJECTID: 5, LAD11CD: "L", OA11CD: "007" }], [{
    OBJECTID: 6,
    LAD11CD: "L",
    OA11CD: "008",
  }]);
  assert.deepEqual(census.ids(), ["007", "008"]);
  await refuses(
    () => census.ids("LAD11CD"),
    /features 1 and 2: both have the id "L".*choose one of: "OBJECTID", "OA11CD"/,
  );
  const bare = await map([{ pop: 5, tag: "a" }], [{ pop: 6 }]);
  assert.deepEqual(bare.ids(), ["1", "2"]);
  await refuses(() => bare.ids("tag"), /feature 2: "tag" is missing/);
  await refuses(async () => (await map([{}, 1], [{}, "1"])).ids(), /both have the id "1"/);
});

Deno.test("GeoJSON output keeps the geometry, the system and every property, and reads back", async () => {
  const map = await readMap(zipSync(shapefile)), written = toGeoJson(map, [{ POP: 1, upper: 2 }, { POP: 3, upper: 4 }]);
  const back = await readMap(bytes(JSON.stringify(written)));
  assert.deepEqual(back.records()[0], { NAME: "Łódź", original_POP: 12, POP: 1, upper: 2 });
  assert.deepEqual([back.crs, back.features[0].geometry], [NATIONAL_GRID, map.features[0].geometry]);
  assert.equal(toGeoJson(await readMap(towns, { crs: 27700 })).crs?.properties.name, "urn:ogc:def:crs:EPSG::27700");
  assert.ok(!("crs" in toGeoJson(await readMap(towns))));
  await refuses(() => toGeoJson(map, [{}]), /2 features/);
});

// Reads what GDAL writes, and has GDAL read what is written here. It needs Debian's gdal-bin, so only CI runs it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { areal, joinTable, readMap, readWeightMap, saveMap, toPlane } from "../../../lib/mod.ts";
import { sum } from "../../../lib/math/statistics.ts";
import { Folder } from "../../cli/support.ts";
import { close } from "../../support.ts";
import { refuses } from "../support.ts";
import { collection, fixture, ring, zone } from "./support.ts";

/** A folder in which `gdal` runs one of GDAL's programs, which must not even warn. */
class Workshop extends Folder {
  gdal(line, ...more) {
    const [program, ...args] = [...line.split(" "), ...more];
    const { success, stdout, stderr } = new Deno.Command(program, { args, cwd: this.root }).outputSync();
    assert.deepEqual([success, new TextDecoder().decode(stderr)], [true, ""], line);
    return new TextDecoder().decode(stdout);
  }
}

const [x, y] = [400_000, 300_000];
const ZONES = collection([
  zone([ring(x, y, 2000), ring(x + 500, y + 500, 500).reverse()], {
    code: "01",
    name: "Łódź 'a\"",
    n: 1.5,
    open: true,
  }),
  {
    type: "Feature",
    properties: { code: "02", name: null, n: null, open: false },
    geometry: { type: "MultiPolygon", coordinates: [[ring(x + 2000, y, 2000)], [ring(x + 5000, y, 1000)]] },
  },
  { type: "Feature", properties: { code: "03", name: "Nowhere", n: 0, open: false }, geometry: null },
], "EPSG:27700");
const FILES = { "zones.json": JSON.stringify(ZONES) };
const OWN_PLANE = "+proj=aea +lat_0=50 +lon_0=-3 +lat_1=51 +lat_2=55 +x_0=1000 +datum=WGS84";

Deno.test("layers are read alike in every format, dimension and system", async () => {
  using folder = new Workshop(FILES);
  const original = await readMap(ZONES);
  // Debian's GDAL has no Parquet driver, so the fixtures of binary_test.ts may be all that tries it.
  const formats = ["gpkg", "fgb", ...folder.gdal("ogr2ogr --formats").includes("Parquet") ? ["parquet"] : []];
  const forms = [[], ["-dim", "XYZM"], ["-nlt", "MULTIPOLYGON"], ["-t_srs", "EPSG:4326"], ["-t_srs", OWN_PLANE]];
  for (const format of formats) {
    for (const [k, form] of forms.entries()) {
      // FlatGeobuf's index takes no feature without a geometry.
      const options = format !== "fgb" ? [] : k % 2 ? ["-where", "code != '03'"] : ["-lco", "SPATIAL_INDEX=NO"];
      folder.gdal(`ogr2ogr ${k}.${format} zones.json`, ...form, ...options);
      const map = await readMap(folder.path(`${k}.${format}`));
      const { layers: [expected, found] } = await toPlane([original, map]);
      const order = ["01", "02"].map((id) => map.ids().indexOf(id));
      assert.deepEqual(order.map((i) => (({ fid: _, ...rest }) => rest)(map.records()[i])), original.records());
      close(order.map((i) => found[i].volume), [3.75e6, 5e6], 200);
      close(order.flatMap((i) => found[i].low), expected.flatMap(({ low }) => low), 3);
    }
  }
});

Deno.test("a GeoPackage's layer of areas is chosen, and curves are refused", async () => {
  const csv = 'WKT,n\n"CURVEPOLYGON(CIRCULARSTRING(0 0,2 0,0 0))",1\n';
  using folder = new Workshop({ ...FILES, "curve.csv": csv, "point.json": '{"type":"Point","coordinates":[0,0]}' });
  folder.gdal("ogr2ogr all.gpkg point.json -nln stops");
  folder.gdal("ogr2ogr -update all.gpkg zones.json -nln", 'my "wards"');
  assert.deepEqual((await readMap(folder.path("all.gpkg"))).ids(), ["01", "02"]);
  folder.gdal("ogr2ogr -update all.gpkg curve.csv -nln round -nlt CURVEPOLYGON");
  await refuses(() => readMap(folder.path("all.gpkg")), /several layers/);
  await refuses(async () => toPlane([await readMap(folder.path("all.gpkg"), { layer: "round" })]), /curved edges/);
  folder.gdal("ogr2ogr --config OGR_SQLITE_JOURNAL WAL logged.gpkg zones.json");
  assert.equal((await readMap(folder.path("logged.gpkg"))).length, 2);
});

Deno.test("rasters are read alike in every layout", async () => {
  using folder = new Workshop();
  const plane = await toPlane([await readMap(fixture("tgt.geojson"))]);
  const totals = async (
    path,
    options,
  ) => [...await (await readWeightMap(path, plane, options)).totalsOver(plane.layers[0])];
  const expected = await totals(fixture("w.tif"));
  const forms = [
    "-ot Byte -co COMPRESS=PACKBITS",
    "-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2",
    "-ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16",
    "-ot UInt32 -co BIGTIFF=YES -co ENDIANNESS=BIG",
    "-of COG -co COMPRESS=ZSTD",
    "-mo AREA_OR_POINT=Point",
    "-ot Int16 -scale 0 100 0 1000 -a_scale 0.1",
    "-ot Float32 -a_nodata -3.4e38 -srcwin -600 -600 1200 1200 -co TILED=YES -co SPARSE_OK=TRUE",
    "-ot Int16 -a_nodata -9999 -srcwin -600 -600 1200 1200 -co TILED=YES -co SPARSE_OK=TRUE",
  ];
  for (const [k, form] of forms.entries()) {
    folder.gdal(`gdal_translate -q ${form}`, fixture("w.tif"), `${k}.tif`);
    close(await totals(folder.path(`${k}.tif`)), expected, 1e-6);
  }
  folder.gdal("gdal_translate -q -a_nodata 100", fixture("w.tif"), "gaps.tif");
  close((await totals(folder.path("gaps.tif"))).slice(4), [80, 300], 1e-9);
});

Deno.test("a raster in another projection gives the totals that GDAL put in it", async () => {
  using folder = new Workshop();
  const plane = await toPlane([await readMap(fixture("tgt.geojson"))]);
  for (const [k, crs] of ["EPSG:4326", "EPSG:3035", "ESRI:54009", OWN_PLANE].entries()) {
    // Each zone's number is burnt into fine cells, so a zone's total is that number times its count of cells.
    folder.gdal(`ogr2ogr ${k}.json`, fixture("tgt.geojson"), "-t_srs", crs);
    folder.gdal(`gdal_rasterize -q -a w -ts 1500 1000 -ot Byte ${k}.json ${k}.tif -a_srs`, crs);
    const { buckets } = JSON.parse(folder.gdal(`gdalinfo -json -hist ${k}.tif`)).bands[0].histogram;
    const totals = await (await readWeightMap(folder.path(`${k}.tif`), plane)).totalsOver(plane.layers[0]);
    close([[0, 10], [1, 30], [3, 40], [4, 100]].map(([t, w]) => totals[t] / (w * buckets[w])), [1, 1, 1, 1], 0.01);
  }
});

Deno.test("of a raster of the world, only the window is read, on both sides of the antimeridian", async () => {
  using folder = new Workshop();
  // Read whole, its 930 million cells would take 7 GB.
  folder.gdal(
    "gdal_create -q -outsize 43200 21600 -a_srs EPSG:4326 -a_ullr -180 90 180 -90 -co TILED=YES -co SPARSE_OK=TRUE world.tif",
  );
  const boxes = [ring(179.5, -17, 0.5), ring(-180, -17, 0.25, 0.5)];
  for (const box of boxes) {
    folder.write("box.json", JSON.stringify(zone([box])));
    folder.gdal("gdal_rasterize -q -optim VECTOR -burn 1 box.json world.tif");
  }
  const plane = await toPlane([await readMap(zone([ring(179, -18, 2)]))]);
  close(
    await (await readWeightMap(folder.path("world.tif"), plane)).totalsOver(plane.layers[0]),
    [60 * 60 + 30 * 60],
    1e-6,
  );
});

Deno.test("GDAL reads a GeoPackage back with its system, its properties and the results", async () => {
  using folder = new Workshop(FILES);
  const source = await joinTable(await readMap(fixture("src.fgb")), fixture("values.csv"), { on: "code" });
  for (const [k, crs] of ["EPSG:27700", "EPSG:4326", OWN_PLANE].entries()) {
    folder.gdal(`ogr2ogr ${k}.gpkg zones.json -t_srs`, crs);
    const target = await readMap(folder.path(`${k}.gpkg`));
    const plane = await toPlane([source, target]);
    const result = await areal({ zones: plane.layers[0], values: source.numbers("pop") }, { zones: plane.layers[1] });
    await saveMap(folder.path(`out${k}.gpkg`), result, { plane, target });
    const { features } = JSON.parse(folder.gdal(`ogr2ogr -f GeoJSON -t_srs EPSG:27700 /vsistdout/ out${k}.gpkg`));
    const { estimate, lower: _lower, upper: _upper, ...kept } = features[0].properties;
    assert.deepEqual(kept, ZONES.features[0].properties);
    close(estimate, result.estimate[0], 1e-9);
    close(features[1].geometry.coordinates.flat(3), ZONES.features[1].geometry.coordinates.flat(3), 0.01);
    // gdal-bin depends on python3-gdal, which has a checker of the standard's requirements.
    execFileSync("/usr/bin/python3", ["-m", "osgeo_utils.samples.validate_gpkg", folder.path(`out${k}.gpkg`)]);
  }
});

Deno.test("GDAL finds a grid's values at their places, in metres, in feet and in a plane of our own", async () => {
  using folder = new Workshop();
  const wards = collection([zone([ring(-74, 40.7, 0.05)], { n: 900 }), zone([ring(-73.95, 40.7, 0.03)], { n: 20 })]);
  folder.write("wards.json", JSON.stringify(wards));
  for (const [k, crs] of ["EPSG:32618", "EPSG:2263", "EPSG:4326"].entries()) {
    folder.gdal(`ogr2ogr ${k}.gpkg wards.json -t_srs ${crs}`);
    const source = await readMap(folder.path(`${k}.gpkg`));
    const plane = await toPlane([source]);
    const result = await areal({ zones: plane.layers[0], values: source.numbers("n") }, { grid: 2000 });
    for (const ending of ["tif", "gpkg"]) {
      await saveMap(folder.path(`grid${k}.${ending}`), { "a<&>": result }, { plane });
    }
    for (const t of [0, result.zones.length - 1]) {
      const [lon, lat] = plane.toDegrees(result.zones[t].low.map((value) => value + 50));
      const values = folder.gdal(`gdallocationinfo -valonly -wgs84 grid${k}.tif ${lon} ${lat}`).trim().split("\n").map(
        Number,
      );
      close(values, [result.estimate[t], result.lower[t], result.upper[t]], 1e-9);
      const found = folder.gdal(
        `ogr2ogr -f CSV /vsistdout/ grid${k}.gpkg -spat_srs OGC:CRS84 -spat ${lon} ${lat} ${lon + 1e-5} ${lat + 1e-5}`,
      );
      assert.equal(found.split("\n")[1].split(",")[0], result.ids[t]);
    }
    assert.equal(JSON.parse(folder.gdal(`gdalinfo -json grid${k}.tif`)).bands[1].description, "a<&>_lower");
    const back = await readWeightMap(folder.path(`grid${k}.tif`), plane, { weight: 1 });
    close(sum(await back.totalsOver(result.zones)), 920, 1e-3);
  }
});

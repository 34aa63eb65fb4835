import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { toGeoTiff } from "../../../lib/io/maps/formats/geotiff_out.ts";
import { readMap, readWeightMap, toPlane } from "../../../lib/io/maps/mod.ts";
import { systemOf } from "../../../lib/io/maps/systems.ts";
import { curvedWarp } from "../../../lib/io/maps/warp.ts";
import { coverageOf } from "../../../lib/io/maps/weights/coverage.ts";
import { sum } from "../../../lib/math/statistics.ts";
import { polygon } from "../../../lib/regions/polygon.ts";
import { overlapArea, rectangle } from "../../../lib/regions/rings.ts";
import { close } from "../../support.ts";
import { refuses } from "../support.ts";
import { collection, fixture, ring, zone } from "./support.ts";

const plane = await toPlane([await readMap(fixture("tgt.geojson"))]);
const totals = async (
  source,
  options,
) => [...await (await readWeightMap(source, plane, options)).totalsOver(plane.layers[0])];
const image = (bands, more) =>
  toGeoTiff({
    left: 400_000,
    top: 302_000,
    side: 2000,
    width: 3,
    height: 1,
    system: 27700,
    notes: [],
    ...more,
    bands: Object.entries(bands).map(([name, values]) => ({ name, values: Float64Array.from(values) })),
  });

Deno.test("a cell counts by the share of it that a zone covers", async () => {
  // Each strip holds four rows of half a cell, a whole one and another half.
  const expected = [0 / 2 + 10 + 10 / 2, 5 + 30 + 15, 15 + 50 + 25, 25 + 40 + 20, 20 + 100 + 50, 50 + 50 + 25];
  for (const source of [fixture("w.tif"), readFileSync(fixture("w.tif"))]) {
    close(
      await totals(source),
      expected.map((row) => 4 * row),
      1e-9,
    );
  }
});

Deno.test("the total within any polygon is that of its overlaps with each cell, and is zero over zeros", async () => {
  const radii = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 4, maxLength: 12 });
  const values = fc.array(fc.constantFrom(0, 0, 0, 0.1, 7, 1e4), { minLength: 30, maxLength: 30 });
  await fc.assert(
    fc.property(radii, values, fc.integer({ min: 0, max: 20 }), (radii, values, x) => {
      const points = radii.map((
        r,
        k,
      ) => [
        x / 2 + r / 8 * Math.cos(2 * Math.PI * k / radii.length),
        5 + r / 8 * Math.sin(2 * Math.PI * k / radii.length),
      ]);
      const { rings } = polygon({ type: "Polygon", coordinates: [points] });
      const cell = (k) => rectangle([2 + k % 6, 3 + Math.floor(k / 6)], [3 + k % 6, 4 + Math.floor(k / 6)]);
      close(
        coverageOf({ left: 2, top: 3, width: 6, height: 5 }, values)(rings),
        sum(values.map((value, k) => value * overlapArea(rings, cell(k)))),
        1e-7,
      );
    }),
    { seed: 1, numRuns: 200 },
  );
  assert.equal(
    coverageOf({ left: 0, top: 0, width: 2, height: 1 }, [1e6 / 3, 0])([
      Float64Array.of(1.1, 0.1, 1.9, 0.3, 1.3, 0.77),
    ]),
    0,
  );
});

Deno.test("no data is no weight, a band is chosen by name or number, and the raster's edge is mentioned", async () => {
  const bytes = image({ day: [2, NaN, 4], night: [6, 8, 0] });
  assert.deepEqual(await totals(bytes, { weight: "day" }), [1, 1, 0, 0, 2, 2]);
  assert.deepEqual(await totals(bytes, { weight: 2 }), [3, 3, 4, 4, 0, 0]);
  await refuses(() => totals(bytes), /several bands. Give `weight` one of: 1 \(day\), 2 \(night\)/);
  const short = await readWeightMap(image({ a: [2] }, { width: 1 }), plane);
  await short.totalsOver(plane.layers[0]);
  assert.match(short.notes.join(), /4 outlines of 6 may pass the edge/);
});

Deno.test("a raster that cannot be a weight is refused", async () => {
  await refuses(() => totals(image({ a: [1, -9999, 1] })), /-9999 in column 2, row 1.*a_nodata/);
  await refuses(() => totals(image({ a: [1, 1, 1] }, { left: 0 })), /does not reach the zones/);
  await refuses(() => totals(image({ a: [1, 1, 1] }, { system: undefined })), /Name it with `crs`/);
  close(sum(await totals(image({ a: [1, 1, 1] }, { system: undefined }), { crs: 27700 })), 3, 1e-12);
  await refuses(() => totals(readFileSync(fixture("w.tif")).subarray(0, 700)), /cut short/);
});

Deno.test("a point counts once, even on a border, and in any system", async () => {
  const point = (x, n) => ({
    type: "Feature",
    properties: { n },
    geometry: { type: "Point", coordinates: [x, 301_000] },
  });
  const points = collection([point(400_500, 2), point(401_000, 3), point(402_500, null), point(0, 9), {
    type: "Feature",
    geometry: null,
  }], "EPSG:27700");
  assert.deepEqual([await totals(points), await totals(points, { weight: "n" })], [[1, 1, 1, 0, 0, 0], [
    2,
    3,
    0,
    0,
    0,
    0,
  ]]);
  const centres = await totals(fixture("centres.parquet"), { weight: "homes" });
  assert.deepEqual([0, 2, 4].map((t) => centres[t] + centres[t + 1]), [40, 90, 150]);
  await refuses(() => totals(collection([point(400_500, -1)], "EPSG:27700"), { weight: "n" }), /cannot be negative/);
  await refuses(() => totals(collection([point(400_500, 1)])), /declares no system/);
  await refuses(
    () => totals({ type: "LineString", coordinates: [[0, 0], [1, 1]] }),
    /layer of points, or a layer of polygons/,
  );
});

Deno.test("a polygon's amount, or else its area, is spread evenly over it", async () => {
  assert.deepEqual(await totals(fixture("src.gpkg"), { weight: "homes" }), [20, 20, 45, 45, 75, 75]);
  assert.deepEqual(await totals(collection([zone([ring(400_990, 300_500, 30, 10)])], "EPSG:27700")), [
    100,
    200,
    0,
    0,
    0,
    0,
  ]);
});

Deno.test("an interpolated change of system is true to a millimetre, even at a seam", async () => {
  for (const [crs, lon, lat] of [["EPSG:27700", -2, 53], ["EPSG:3857", 179.9, 70], ["EPSG:3413", 10, 89.5]]) {
    const { fromDegrees } = await systemOf(crs);
    const { position } = curvedWarp(fromDegrees, {});
    for (let k = 0; k < 300; k++) {
      const place = [lon + k * Math.SQRT2 % 0.3, lat + k * Math.PI % 0.5];
      const [exact, near] = [fromDegrees(place), position(place)];
      // Web Mercator's metres are a third of true ones at this latitude.
      assert.ok(
        Math.hypot(exact[0] - near[0], exact[1] - near[1]) < (crs === "EPSG:3857" ? 3e-3 : 1e-3),
        `${crs} ${place}`,
      );
    }
  }
});

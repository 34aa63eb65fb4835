import assert from "node:assert/strict";
import { readMap, toPlane } from "../../../lib/io/maps/mod.ts";
import { Random } from "../../../lib/math/random.ts";
import { overlapArea } from "../../../lib/regions/rings.ts";
import { refuses } from "../support.ts";
import { collection, NATIONAL_GRID, ring, zone } from "./support.ts";

const RADIAN = Math.PI / 180, AXIS = 6378137;

/** The area between two parallels and two meridians of WGS 84 (Snyder, "Map Projections", equation 3-12). */
function cellArea(south: number, north: number, width: number) {
  const e = Math.sqrt(0.00669437999014);
  const q = (lat: number) => {
    const s = Math.sin(lat * RADIAN);
    return (1 - e * e) * (s / (1 - (e * s) ** 2) + Math.atanh(e * s) / e);
  };
  return AXIS ** 2 * width * RADIAN * (q(north) - q(south)) / 2;
}

const layer = (rings: number[][][], crs?: string, name?: string) => readMap(rings.map((r) => zone([r])), { crs, name });
const plane = async (...layers: Parameters<typeof layer>[]) =>
  await toPlane(await Promise.all(layers.map((args) => layer(...args))));

function near(actual: number, expected: number, relative: number) {
  assert.ok(Math.abs(actual / expected - 1) < relative, `${actual} is not ${expected}`);
}

Deno.test("cells of degrees keep their area on the ellipsoid, wherever they are", async () => {
  const random = new Random(1);
  for (let trial = 0; trial < 40; trial++) {
    const size = 10 ** random.uniform(-3, 1), lon = random.uniform(-180, 350), lat = random.uniform(-90, 80);
    const { layers: [[cell]], unit } = await plane([[ring(lon, lat, size)]]);
    near(cell.volume, cellArea(lat, lat + size, size), 3e-4);
    assert.equal(unit, "m");
  }
});

Deno.test("a zone across the antimeridian is the same cut, uncut or counted past 180°", async () => {
  const uncut = [[179, -18], [-179, -18], [-179, -16], [179, -16], [179, -18]];
  const cut = { type: "MultiPolygon", coordinates: [[ring(179, -18, 1, 2)], [ring(-180, -18, 1, 2)]] };
  const { layers } = await toPlane([await layer([uncut]), await readMap(cut), await layer([ring(179, -18, 2)])]);
  for (const [polygon] of layers) near(overlapArea(polygon.rings, layers[0][0].rings), cellArea(-18, -16, 2), 3e-4);
  const holed = await toPlane([await readMap(zone([uncut, ring(-179.75, -17, 0.5)]))]);
  near(holed.layers[0][0].volume, cellArea(-18, -16, 2) - cellArea(-17, -16.5, 0.5), 3e-4);
});

Deno.test("a polar cap and the whole world keep their areas", async () => {
  near((await plane([[ring(-180, -90, 360, 10)]])).layers[0][0].volume, cellArea(-90, -80, 360), 1e-3);
  const world = await plane([[ring(-180, -90, 360, 180)]]);
  near(world.layers[0][0].volume, cellArea(-90, 90, 360), 1e-9);
  assert.match(world.notes.join(), /distances in the plane are distorted/);
});

Deno.test("a long edge follows its parallel, so small zones beside it stay inside", async () => {
  const { layers: [[state], [county]] } = await plane([[ring(-109, 37, 7, 4)]], [[ring(-105.6, 37, 0.1)]]);
  near(overlapArea(state.rings, county.rings), county.volume, 1e-3);
});

Deno.test("national grids land within 3 m of where PROJ 9 puts them", async () => {
  const cases: [string | number, number, number, number, number][] = [
    ["urn:ogc:def:crs:EPSG::27700", 311503.1, 616014.3, -3.4, 55.43],
    [NATIONAL_GRID, 311503.1, 616014.3, -3.4, 55.43],
    ["http://www.opengis.net/def/crs/EPSG/0/28992", 149730.8, 476335.0, 5.31, 52.275],
    ["epsg:31370", 162844.0, 138267.6, 4.55, 50.555],
    ["urn:ogc:def:crs:EPSG:6.6:2154", 497224.1, 6592839.9, 0.36, 46.405],
    [31467, 3507407.6, 5677238.8, 9.105, 51.23],
    [2056, 2667582.2, 1190811.4, 8.325, 46.865],
    [5514, -536243.3, -1139174.4, 17.425, 49.445],
    [3035, 3981281.0, 3524539.2, 4.725, 54.715],
    [2263, 1279887.3, 281730.0, -72.93, 40.935],
    [27200, 2476163.5, 6060085.4, 172.6, -40.665],
    [7855, 510126.0, 6680101.9, 147.105, -30.01],
    [2048, -9017.5, 3495285.4, 19.095, -31.58],
    ["+proj=utm +zone=33 +south +datum=WGS84", 508542.2, 5577787.5, 15.1, -39.95],
  ];
  for (const [crs, x, y, lon, lat] of cases) {
    const maps = [await layer([ring(lon, lat, 0.01)]), await readMap(zone([ring(x, y, 1000)]), { crs })];
    const { layers: [[inDegrees], [inGrid]], toDegrees } = await toPlane(maps), metres = crs === 2263 ? 1200 / 3937 : 1;
    near(inGrid.volume, (1000 * metres) ** 2, 1e-9);
    const corner = inDegrees.coordinates()[0][0][0], back = toDegrees!(inGrid.low);
    assert.ok(Math.hypot(corner[0] - x * metres, corner[1] - y * metres) < 3, `${crs}: ${corner}`);
    assert.ok(Math.hypot(back[0] - lon, back[1] - lat) < 4e-5, `${crs}: ${back}`);
  }
});

Deno.test("Web Mercator is projected again, since it swells areas", async () => {
  const mercator = ([lon, lat]: number[]) => [AXIS * lon * RADIAN, AXIS * Math.asinh(Math.tan(lat * RADIAN))];
  const { layers: [[a], [b]], notes } = await plane([[ring(10, 59.9, 0.1).map(mercator)], "EPSG:3857"], [[
    ring(10, 59.9, 0.1),
  ]]);
  near(overlapArea(a.rings, b.rings), cellArea(59.9, 60, 0.1), 3e-4);
  assert.match(notes.join(), /EPSG:3857 distorts areas by up to 300%/);
});

Deno.test("a rough shift of datum is mentioned only when it matters", async () => {
  const nad27: Parameters<typeof layer> = [[ring(-80, 35, 1)], "EPSG:4267"];
  assert.doesNotMatch((await plane(nad27, nad27)).notes.join(), /NAD27/);
  assert.match((await plane(nad27, [[ring(-80, 35, 1)]])).notes.join(), /NAD27/);
});

Deno.test("metres that claim to be degrees are refused, naming the option", async () => {
  const metres = [ring(435_000, 386_000, 100)], degrees = [ring(-1.5, 53, 0.1)];
  await refuses(
    () => plane([metres, undefined, "a.json"]),
    /^a.json declares no system.*`crs: "EPSG:27700"`.*`crs: "planar"`/,
  );
  await refuses(
    () => plane([degrees], [metres, "urn:ogc:def:crs:OGC:1.3:CRS84"]),
    /said to be in degrees.*`crs: "planar"`/,
  );
  await refuses(() => plane([[ring(35, 139, 1)]]), /latitude comes first/);
  await refuses(() => plane([metres, "EPSG:99999"]), /"EPSG:99999", which is not known/);
  await refuses(() => plane([metres, "my grid"]), /"my grid", which is not known/);
  await refuses(() => plane([[ring(4e7, 4e7, 100)], "EPSG:3035"]), /feature 1 lies where EPSG:3035 has no place/);
  await refuses(() => plane([metres, "planar"], [degrees]), /cannot be aligned.*`crs: "planar"` too/);
  assert.match((await plane([degrees, "EPSG:27700"])).notes.join(), /looks like degrees/);

  const kept = await toPlane([await readMap(collection([zone(metres)], "EPSG:4326"), { crs: "planar" })]);
  assert.deepEqual([kept.unit, kept.toDegrees, kept.layers[0][0].low], [undefined, undefined, [435_000, 386_000]]);
});

Deno.test("repairs are summarised, and a refusal names the file and the feature", async () => {
  const open = [0, 1, 2, 3, 4].map((x) => ring(x, 0, 1).slice(0, 4));
  const { notes } = await plane([open, "EPSG:4326", "a.json"]);
  assert.ok(notes.includes("In a.json, an open ring was closed: feature 1, feature 2, feature 3 and 2 others."));

  const after = async (geometry: unknown) =>
    await toPlane([await readMap([zone([ring(0, 0, 1)], {}, "A"), { id: "B", geometry }], { name: "a.json" })]);
  const outline = (...points: unknown[]) => ({ type: "Polygon", coordinates: [points] });
  const line = { type: "LineString", coordinates: [[0, 0], [1, 1]] };
  const cases: [unknown, string][] = [
    [{ type: "Polygon", coordinates: [ring(2, 0, 1), ring(2, 0, 1)] }, "no area"],
    [outline([0, 0], [1, null], null), "two finite coordinates"],
    [line, "is a LineString"],
  ];
  for (const [geometry, cause] of cases) {
    await refuses(() => after(geometry), new RegExp(`a.json, feature 2 \\("B"\\).*${cause}`));
  }
  const mixed = await after({ type: "GeometryCollection", geometries: [line, outline(...ring(1, 0, 1))] });
  near(mixed.layers[0][1].volume, cellArea(0, 1, 1), 3e-4);
  assert.match(mixed.notes.join(), /a line was left out: feature 2/);
});

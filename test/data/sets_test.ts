import assert from "node:assert/strict";
import { writeCache } from "../../data/cache.ts";
import { CATALOGUE } from "../../data/catalogue.ts";
import { DATA_NAMES, loadData } from "../../data/mod.ts";
import { contains, innerPoint } from "../../data/sets/geometry.ts";
import { Random } from "../../lib/math/random.ts";
import { sum } from "../../lib/math/statistics.ts";
import { scratch } from "../notebook/helpers.ts";

const bytes = (content) => new TextEncoder().encode(typeof content === "string" ? content : JSON.stringify(content));
const prepare = (name, ...files) => CATALOGUE[name].recipes[0].prepare(files.map(bytes));
const standIn = async (name) => (await loadData(name, { simulated: true })).value;

function allFinite(value): boolean {
  if (typeof value === "object") return (Array.isArray(value) ? value : Object.values(value)).every(allFinite);
  return typeof value === "number" ? Number.isFinite(value) : value !== undefined;
}

function area({ coordinates: [ring] }): number {
  const [x, y] = ring[0];
  return sum(ring.slice(1).map((q, i) => (ring[i][0] - x) * (q[1] - y) - (ring[i][1] - y) * (q[0] - x))) / 2;
}

Deno.test("every source is pinned to a commit and a checksum", () => {
  for (const { sources } of Object.values(CATALOGUE).flatMap((set) => set.recipes)) {
    for (const { url, sha256 } of sources) {
      assert.match(sha256, /^[0-9a-f]{64}$/);
      if (url) assert.match(url, /^https:\/\/.*\/[0-9a-f]{40}\//);
    }
  }
});

Deno.test("with an empty cache every set is a finite stand-in that says so", async () => {
  using cache = scratch();
  for (const name of DATA_NAMES) {
    const { value, simulated, credit, checksums } = await loadData(name, { cache: cache.path });
    assert.deepEqual([simulated, checksums], [true, []]);
    assert.match(credit, /^Simulated/);
    assert.ok(allFinite(value), name);
  }
  assert.deepEqual(await standIn("nc-sids"), await standIn("nc-sids"));
  await assert.rejects(loadData("ages"), /"ages". Choose one of/);
  await assert.rejects(loadData("fish", { seed: 1 }), /no option "seed"/);
});

Deno.test("a cached set comes with its credit and checksums", async () => {
  using cache = scratch();
  const [recipe] = CATALOGUE.howell.recipes;
  await writeCache(cache.path, "howell", { recipe, files: [bytes('"height";"weight";"age";"male"\n100.5;15;4;1\n')] });
  assert.deepEqual(await loadData("howell", { cache: cache.path }), {
    name: "howell",
    value: { height: [100.5], weight: [15], age: [4], male: [1] },
    simulated: false,
    credit: CATALOGUE.howell.credit,
    checksums: [recipe.sources[0].sha256],
  });
  assert.ok((await loadData("howell", { cache: cache.path, simulated: true })).simulated);
});

Deno.test("the census notebook gives its commented counts as the unedited ones", () => {
  const counts = Array.from({ length: 101 }, (_, i) => i % 7), edited = counts.with(19, 0);
  const source = [`#ages = np.array([[${counts}]]).T\n`, `ages = np.array([[${edited.join(",\n ")}]]).T # edited\n`];
  const value = prepare("census-ages", {
    cells: [{ cell_type: "markdown", source: [] }, { cell_type: "code", source }],
  });
  assert.deepEqual([value.counts, value.countsPeakRemoved], [counts, edited]);
});

Deno.test("a trip takes the four coordinates of its two stations", async () => {
  const stations = 'station_id,latitude,longitude,name\n1,40.1,-74.1,"A, B"\n2,40.2,-74.2,C\n';
  assert.deepEqual(await prepare("citibike", "duration,start_station,end_station\n90,2,1\n", stations), {
    startLongitude: [-74.2],
    startLatitude: [40.2],
    endLongitude: [-74.1],
    endLatitude: [40.1],
    duration: [90],
  });
});

Deno.test("zones are projected to the National Grid with the datum shift", async () => {
  // The grid's true origin, 49°N 2°W, is at (400000, −100000). Its meridian lies about 100 m west of WGS 84's 2°W.
  const geometry = { type: "Polygon", coordinates: [[[-2, 53], [-1.9, 53], [-1.9, 53.1], [-2, 53]]] };
  const layers = ["OA11CD", "LSOA11CD", "MSOA11CD"].map((key) => ({
    features: [{ properties: { [key]: key }, geometry }],
  }));
  const { oa: [zone] } = await prepare("sheffield", ...layers, '"Title"\n\n"OA11CD",300\n');
  assert.deepEqual(zone.properties, { population: 300, lsoa: "LSOA11CD", msoa: "MSOA11CD", inSquare: false });
  const [east, north] = zone.geometry.coordinates[0][0];
  assert.ok(Math.abs(east - 400_100) < 15 && Math.abs(north - (-100_000 + 4 * 111_200)) < 200, `${east}, ${north}`);
});

Deno.test("an inner point avoids a hole at the centre", () => {
  const square = (r) => [[-r, -r], [r, -r], [r, r], [-r, r], [-r, -r]];
  const frame = { type: "Polygon", coordinates: [square(3), square(1)] };
  assert.deepEqual([innerPoint(frame), contains(frame, [-2, 0]), contains(frame, [0, 0])], [[-2, 0], true, false]);
});

Deno.test("simulated zones nest exactly and tile the paper's square", async () => {
  const { oa, lsoa, msoa, square } = await standIn("sheffield");
  assert.deepEqual([oa.length, lsoa.length, msoa.length], [1817, 345, 70]);
  for (const [level, zones] of Object.entries({ lsoa, msoa })) {
    const members = Map.groupBy(oa, (zone) => zone.properties[level]);
    for (const { id, geometry, properties } of zones) {
      assert.ok(Math.abs(sum(members.get(id).map((zone) => area(zone.geometry))) / area(geometry) - 1) < 1e-9, id);
      assert.equal(sum(members.get(id).map((zone) => zone.properties.population)), properties.population);
    }
  }
  const random = new Random(1), inSquare = oa.filter((zone) => zone.properties.inSquare);
  for (let i = 0; i < 100; i++) {
    const point = [0, 1].map((axis) => random.uniform(square.low[axis], square.high[axis]));
    assert.equal(inSquare.filter((zone) => contains(zone.geometry, point)).length, 1);
  }
});

Deno.test("simulated tables have the real ones' dimensions and hold counts", async () => {
  for (
    const [name, field, size] of [
      ["family-income", "counts", [41, 12]],
      ["uk-ages", "counts", [374, 91]],
      ["newcastle-ages", "counts", [910, 91]],
      ["sweden-deaths", "deaths", [35, 111]],
      ["sweden-deaths", "exposure", [35, 111]],
    ]
  ) {
    const table = (await standIn(name))[field];
    assert.equal(table.length, size[0]);
    assert.ok(table.every((row) => row.length === size[1] && row.every((n) => Number.isInteger(n) && n >= 0)), name);
  }
});

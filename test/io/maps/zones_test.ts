// From rows to zones: missing values, repeated ids, faults in outlines, and joined tables.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { joinTable, readMap, toPlane } from "../../../lib/io/maps/mod.ts";
import { contains, forEachEdge } from "../../../lib/regions/rings.ts";
import { file, refuses } from "../support.ts";
import { fixture, ring, zone } from "./support.ts";

const mapOf = (rows, options) =>
  readMap(rows.map((row, i) => zone([ring(2 * i, 0, 1)], row)), { crs: "planar", ...options });
const areasOf = async (map) => (await toPlane([map])).layers[0].map(({ volume }) => volume);
const outline = (...parts) => readMap({ type: "MultiPolygon", coordinates: parts }, { crs: "planar" });

Deno.test("nulls and the census's codes are missing values, with a note", async () => {
  const census = await readMap(fixture("sentinel.geojson"));
  assert.deepEqual([census.values("income"), census.values("moe")], [[30000, null, 51000], [2000, null, 3000]]);
  assert.match(
    census.notes.join(),
    /code -666666666 is read as a missing value.*"income" is missing for feature 2 \("02"\)/,
  );
  await refuses(() => census.numbers("income"), /feature 2 .*"income" is missing/);
  assert.equal(
    (await readMap(fixture("null_value.geojson"))).values("pop").filter((value) => value === null).length,
    1,
  );
  const forms = await mapOf(
    ["-999999999.0", Math.fround(-888888888), -555555555, "N/A", -5].map((n) => ({ n, none: null })),
  );
  assert.deepEqual(forms.values("n"), [null, null, 0, null, -5]);
  await refuses(() => forms.values("none"), /"none" is missing, as in 4 other features/);
});

Deno.test("a mainland and its islet are one zone, whose value counts once", async () => {
  const map = await readMap(fixture("multirow_src.geojson"));
  assert.deepEqual([map.ids(), map.values("pop"), await areasOf(map)], [["01", "02"], [100, 200], [4e6, 7.805e6]]);
  assert.match(map.notes.join(), /rows with one "code" are one zone.*"02"/);
  const islands = [["A", "Main", 5], ["A", "Islet", 5], ["B", "Other", 7]]
    .map(([GEOID, name, pop], i) => ({ OBJECTID: i, GEOID, name, pop, Shape_Area: i + 0.5 }));
  assert.deepEqual((await mapOf(islands)).values("pop"), [5, 7]);
  const twice = await readMap([zone([ring(0, 0, 2)], { n: 1 }, 7), zone([ring(0, 0, 2)], { n: 1 }, 7)], {
    crs: "planar",
  });
  assert.deepEqual([twice.ids(), await areasOf(twice)], [["7"], [4]]);
});

Deno.test("rows that share the code of a larger area stay apart, unless that is named as the id", async () => {
  const rows = [{ code: "L", pop: 5, year: 2020 }, { code: "L", pop: 6, year: 2020 }, {
    code: "M",
    pop: 1,
    year: 2020,
  }];
  const apart = await mapOf(rows);
  assert.deepEqual(apart.values("pop"), [5, 6, 1]);
  assert.match(apart.notes.join(), /share a "code" but differ.*`id: "code"`/);
  assert.equal((await mapOf(["a", "b"].map((OA11CD) => ({ LAD11CD: "L", OA11CD, n: 1 })))).length, 2);
  assert.equal((await mapOf(["a", "b"].map((name) => ({ region_code: "L", name, n: 1 })))).length, 2);
  assert.equal((await mapOf(["E1", "E2"].map((id) => ({ id, LAD11CD: "L" })))).length, 2);
  assert.equal((await readMap([1001, 1003].map((id) => zone([ring(0, 0, 1)], { state_code: "AL" }, id)))).length, 2);
  const merged = await mapOf([...rows, rows[2]], { id: "code" });
  assert.deepEqual([merged.ids(), merged.values("pop"), merged.values("year")], [["L", "M"], [11, 2], [2020, 2020]]);
  assert.match(merged.notes.join(), /"pop" differs.*added up/);
  await refuses(() => merged.values("pop", { kind: "mean" }), /its rows have 5, 6/);
});

Deno.test("empty outlines and holes are dropped, and messages still count the file's rows", async () => {
  assert.deepEqual((await readMap(fixture("empty_geom.geojson"))).values("pop"), [100, 200, 400]);
  const { layers, notes } = await toPlane([await readMap(fixture("sliver_hole.geojson"))]);
  assert.deepEqual([layers[0][0].volume, layers[0][0].rings.length], [12e6, 1]);
  assert.match(notes.join(), /an empty hole or part was dropped/);
  const outlines = [[], [[]], [[[0, 0], [1, 1], [2, 2], [0, 0]]], [ring(0, 0, 1)]];
  const map = await readMap(outlines.map((rings) => zone(rings, { pop: 3, text: "x" })));
  assert.deepEqual([map.ids(), map.values("pop")], [["4"], [3]]);
  assert.match(map.notes.join(), /Left out 3 features.*hold 9 of "pop"/);
  await refuses(() => map.values("text"), /feature 4/);
});

Deno.test("bow-ties, overlapping parts and stray holes are repaired, with a note", async () => {
  const bowTie = await outline([[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]]);
  assert.deepEqual(await areasOf(bowTie), [2]);
  assert.match((await toPlane([bowTie])).notes.join(), /crosses itself was repaired: feature 1/);
  assert.deepEqual(await areasOf(await outline([ring(0, 0, 2)], [ring(1, 1, 2)])), [7]);
  assert.deepEqual(await areasOf(await outline([ring(0, 0, 4), ring(3, 1, 2)])), [14]);
  assert.deepEqual(await areasOf(await outline([ring(0, 0, 4), ring(9, 0, 1)])), [17]);
});

Deno.test("a repaired scribble holds just the points that it winds round", async () => {
  const coordinate = fc.integer({ min: 0, max: 20 });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(coordinate, coordinate), { minLength: 1, maxLength: 12 }), async (more) => {
      const points = [[-1, -1], [22, -1], ...more];
      const { layers: [[repaired]] } = await toPlane([await outline([points])]);
      for (let k = 0; k < 60; k++) {
        const [x, y] = [k * Math.SQRT2 * 7 % 20 + 0.013, k * Math.PI * 3 % 20 + 0.029];
        let angle = 0;
        forEachEdge([Float64Array.from(points.flat())], (x0, y0, x1, y1) => {
          angle += Math.atan2((x0 - x) * (y1 - y) - (x1 - x) * (y0 - y), (x0 - x) * (x1 - x) + (y0 - y) * (y1 - y));
        });
        assert.equal(contains(repaired.rings, x, y), Math.abs(angle) > Math.PI);
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("a join keeps leading zeros, and names the codes that match nothing", async () => {
  const map = await mapOf(["01", "1", "02", "03"].map((code) => ({ code, pop: -1 })));
  const joined = await joinTable(map, file("Code;POP ¶ 02;2,5 ¶ 1;7 ¶ 01;100 ¶ 09;4"), { on: "code" });
  assert.deepEqual([joined.ids(), joined.values("pop")], [["01", "1", "02", "03"], [100, 7, 2.5, null]]);
  assert.deepEqual(joined.values("original_pop"), [-1, -1, -1, -1]);
  assert.match(joined.notes.join(), /No zone has these codes.*"09".*no row for these zones.*"03"/);
});

Deno.test("a join finds the map's property, and forgives lost zeros and a census prefix aloud", async () => {
  const map = await mapOf([{ GEOID: "01001", n: 5 }, { GEOID: "01003", n: 6 }]);
  for (const codes of [[1003, 1001], ["0500000US01003", "0500000US01001"]]) {
    const joined = await joinTable(map, codes.map((county, pop) => ({ county, pop })), { on: "county" });
    assert.deepEqual(joined.values("pop"), [1, 0]);
    assert.match(joined.notes.join(), /by "county" and "GEOID".*leading zeros/);
  }
});

Deno.test("rows of a map that share a joined code become one zone", async () => {
  const map = await mapOf([["a", "L"], ["b", "L"], ["c", "M"]].map(([code, parent]) => ({ code, parent })));
  const joined = await joinTable(map, [{ parent: "L", pop: 9 }, { parent: "M", pop: 1 }], { on: "parent" });
  assert.deepEqual([joined.ids(), joined.values("pop"), await areasOf(joined)], [["L", "M"], [9, 1], [2, 1]]);
});

Deno.test("a join that is doubtful or empty is refused", async () => {
  const map = await mapOf([{ a: 1, b: 2 }, { a: 2, b: 1 }]);
  const table = [{ key: 1, n: 10 }, { key: 2, n: 20 }];
  await refuses(() => joinTable(map, table, { on: "key" }), /"a" and "b" match "key" equally well/);
  assert.deepEqual((await joinTable(map, table, { on: "key=b" })).values("n"), [20, 10]);
  await refuses(() => joinTable(map, [...table, table[0]], { on: "key=a" }), /rows 1 and 3: both have the code "1"/);
  await refuses(() => joinTable(map, table, { on: "n" }), /No code in "n".*"10", "20"/);
  await refuses(() => joinTable(map, table, { on: "zone" }), /no column "zone"/);
});

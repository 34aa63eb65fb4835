import assert from "node:assert/strict";
import { addAreal } from "../../lib/cli/commands/areal.ts";
import { sum } from "../../lib/math/statistics.ts";
import { close } from "../support.ts";
import { rowsOf, runCommand } from "./support.ts";

const strip = (west, east, properties) => ({
  type: "Feature",
  properties,
  geometry: { type: "Polygon", coordinates: [[[west, 50], [east, 50], [east, 50.1], [west, 50.1], [west, 50]]] },
});
const map = (...features) => JSON.stringify({ type: "FeatureCollection", features });
const FILES = {
  "wards.json": map(
    strip(0, 0.2, { code: "W1", people: 4000, gap: 1 }),
    strip(0.2, 0.4, { code: "W2", people: 4000, gap: null }),
  ),
  "towns.json": map(strip(0.1, 0.4, { name: "East", homes: 3 }), strip(0, 0.1, { name: "=West", homes: 1 })),
};
const run = (...flags) => runCommand(addAreal, FILES, "areal", "@wards.json", ...flags);

Deno.test("counts in degrees move to targets in their order, as CSV, as GeoJSON and as a map", async () => {
  const flags = ["--value", "people", "--to", "@towns.json", "--id", "name", "--weight", "homes"];
  const { said, files } = await run(...flags, "--out", "@out.csv", "--plot", "@map.html"),
    [header, ...rows] = rowsOf(files["out.csv"]);
  assert.deepEqual([header, rows.map(([id]) => id)], [["id", "estimate", "lower", "upper"], ["East", "'=West"]]);
  close(rows.map((row) => Number(row[1])), [6000, 2000], 20);
  assert.match(said, /equal-area/);
  assert.match(files["map.html"], /Easting \(km\)/);
  const { features } = JSON.parse((await run(...flags, "--out", "@out.geojson")).files["out.geojson"]);
  assert.deepEqual(features[0].geometry, JSON.parse(FILES["towns.json"]).features[0].geometry);
  assert.deepEqual([features[0].properties.homes, features[0].properties.estimate], [3, Number(rows[0][1])]);
});

Deno.test("a grid is written in degrees, and keeps the total", async () => {
  const { features } = JSON.parse(
    (await run("--value", "people", "--grid", "8000", "--out", "@grid.geojson")).files["grid.geojson"],
  );
  close(sum(features.map(({ properties }) => properties.estimate)), 8000, 1e-6);
  close(features[0].geometry.coordinates[0][0], [0.2, 50.05], 0.3);
});

Deno.test("a missing value is named, and a missing target refused", async () => {
  const missing = await run("--value", "gap", "--to", "@towns.json", "--out", "@out.csv");
  assert.equal(missing.code, 0);
  assert.match(missing.said, /estimated from their neighbours: W2/);
  assert.match((await run("--value", "people")).said, /either --to FILE or --grid SIZE/);
});

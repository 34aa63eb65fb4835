// Maps that are easy to get wrong, through the command.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { addAreal } from "../../lib/cli/commands/areal.ts";
import { sum } from "../../lib/math/statistics.ts";
import { fixture } from "../io/maps/support.ts";
import { close } from "../support.ts";
import { Folder, rowsOf } from "./support.ts";

const FILES = Object.fromEntries(readdirSync(fixture("")).map((name) => [name, readFileSync(fixture(name))]));
const featuresOf = (name) => JSON.parse(FILES[name].toString()).features;

/** The command's columns by name, and its notes. */
async function run(line, files = {}) {
  using folder = new Folder({ ...FILES, ...files });
  const { code, stdout, stderr } = await folder.inProcess(addAreal, `areal ${line}`);
  assert.equal(code, 0, stderr);
  const [header, ...rows] = rowsOf(stdout);
  const column = (name, k) => [name, rows.map((row) => ["id", "value"].includes(name) ? row[k] : Number(row[k]))];
  return { ...Object.fromEntries(header.map(column)), header, said: stderr };
}

Deno.test("a source whose weights are all zero is spread by area, and leaves the weights on elsewhere", async () => {
  const { estimate, lower, said } = await run("src.geojson --value pop --to zero_w.geojson --weight w");
  close(estimate, [0, 100, 100, 100, 267, 133], 3);
  assert.ok(lower[2] < 70, "nothing is known of where that source's people are");
  assert.match(said, /all zero are spread by area: 02\./);
});

Deno.test("the intervals of small towns in wide country hold their people", async () => {
  const { lower, upper } = await run("towns_src.geojson --value pop --to towns_tgt.geojson");
  const held = featuresOf("towns_tgt.geojson").filter(({ properties: { truth } }, t) =>
    lower[t] <= truth && truth <= upper[t]
  );
  assert.ok(held.length >= 27, `${held.length} of 30`);
});

Deno.test("percentages get a warning as means, and stay in bounds as shares", async () => {
  const line = "pct.geojson --value pct --to tgt.geojson --kind";
  const [means, shares] = await Promise.all([run(`${line} mean`), run(`${line} share`)]);
  assert.match(means.said, /If they are percentages, use --kind share/);
  assert.ok(shares.lower.every((end) => end >= 0) && shares.upper.every((end) => end <= 100));
  close([0, 2, 4].map((t) => (shares.estimate[t] + shares.estimate[t + 1]) / 2), [0.5, 2, 95], 1e-6);
});

Deno.test("several values gain a column that tells them apart", async () => {
  const { header, value, estimate } = await run("src.geojson --value pop --value homes --to tgt.geojson");
  assert.deepEqual(header, ["id", "value", "estimate", "lower", "upper"]);
  close(["pop", "homes"].map((name) => sum(estimate.filter((_, k) => value[k] === name))), [700, 280], 1e-6);
});

Deno.test("a census code and a null are missing values, and are estimated from their neighbours", async () => {
  const [coded, empty] = await Promise.all([
    run("sentinel.geojson --value income --kind mean --to tgt.geojson"),
    run("null_value.geojson --value pop --to tgt.geojson"),
  ]);
  assert.match(coded.said, /-666666666 is read as a missing value/);
  assert.ok(coded.estimate.slice(2, 4).every((income) => income > 30_000 && income < 51_000));
  const missing = sum(empty.estimate.slice(2, 4));
  assert.ok(missing > 100 && missing < 400 && empty.upper[2] > 2 * empty.estimate[2]);
  close(sum(empty.estimate) - missing, 500, 1e-6);
  for (const { said } of [coded, empty]) assert.match(said, /estimated from their neighbours: 02\./);
});

Deno.test("no deaths in no births say nothing of the rate", async () => {
  const { estimate, lower, upper } = await run("zero_src.geojson --value deaths --exposure births --to tgt.geojson");
  close(estimate.slice(2, 4), [0.015, 0.015], 0.005);
  assert.ok(lower[2] < 0.005 && upper[2] > 0.03);
});

Deno.test("rows of one id, an empty hole and an empty outline leave the totals right", async () => {
  const cases = [
    ["multirow_src.geojson --to multirow_tgt.geojson", 300, /one zone/],
    ["multirow_src.geojson --to multirow_tgt.geojson --id code", 300, /one zone/],
    ["sliver_hole.geojson --to tgt.geojson", 100, /empty hole/],
    ["empty_geom.geojson --to tgt.geojson", 700, /empty outline/],
  ];
  await Promise.all(cases.map(async ([line, total, note]) => {
    const { estimate, said } = await run(`${line} --value pop`);
    close(sum(estimate), total, 1e-6);
    assert.match(said, note);
  }));
});

Deno.test("the sources' own weight says how much lies outside the targets", async () => {
  const { estimate } = await run("src.geojson --value pop --to partial_tgt.geojson --weight w --source-weight homes");
  close(estimate, [100 * 10 / 40, 200 * 45 / 90], 1);
});

Deno.test("parents give the results of the overlay, and each covariate's effect is reported", async () => {
  const features = featuresOf("tgt.geojson").map((feature, t) => ({
    ...feature,
    properties: {
      ...feature.properties,
      homes: [40, 90, 150][t >> 1],
      use: t % 2 ? 21 : 11,
      soil: t ? "clay" : "sand",
    },
  }));
  const files = { "nested.geojson": JSON.stringify({ ...JSON.parse(FILES["tgt.geojson"].toString()), features }) };
  const line = "src.geojson --value pop --to nested.geojson --covariate w --covariate soil --category use";
  const [overlaid, nested] = await Promise.all([run(line, files), run(`${line} --parent homes`, files)]);
  close(nested.estimate, overlaid.estimate, 1e-6);
  assert.match(nested.said, /--parent is matched to "homes"/);
  const reported = [...nested.said.matchAll(/effect of "(.*)" on the log count is \S+ \(95% interval \S+ to \S+\)/g)];
  assert.deepEqual(reported.map(([, name]) => name), ["w", "soil = clay", "soil = sand", "use = 11", "use = 21"]);
});

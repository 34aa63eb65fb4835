// Invented tables that were once misread, each through the command.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { addUngroup } from "../../lib/cli/commands/ungroup.ts";
import { close } from "../support.ts";
import { Folder, rowsOf } from "./support.ts";

/** Runs `ungroup` on a fixture. Gives its rows as records, and the sum of the estimates in each series. */
async function ungroup(line, files = {}) {
  using folder = new Folder(files);
  const [name, ...flags] = line.split(" ");
  const path = name in files ? name : fileURLToPath(new URL(`../fixtures/tables/${name}`, import.meta.url));
  const { code, stdout, stderr } = await folder.inProcess(addUngroup, ["ungroup", path, ...flags]);
  const [header, ...cells] = rowsOf(stdout);
  const rows = cells.map((row) => Object.fromEntries(header.map((column, j) => [column, row[j]])));
  const sums = {};
  for (const { group = "all", estimate } of rows) sums[group] = (sums[group] ?? 0) + Number(estimate);
  return { code, stderr, rows, sums };
}

for (
  const [line, expected, note = /./] of [
    ["blank_repeat_named.csv", { men: 2190, women: 2265 }],
    ["single_ages_p.csv", { all: 1025 }, /5 bins from 0, up to 5/],
    ["flag_p_as_plus.tsv --value 2030", { XA: 6033, XB: 15033 }],
    ["open_band_three_ja.csv", { 2025: 8100, 2030: 8200, 2035: 8330 }, /open bin from 70[^]*from 80[^]*from 85/],
    ["two_header_sex_moe.csv --value Female --error none", { all: 2260 }],
    ["column_number_row.csv", { Eastmark: 9800, Westmark: 5000 }],
    ["dash_rounded_total.csv", { Alfa: 1500, Beta: 2300 }, /dash as zero.*Alfa: 90.*Beta: 90/],
    ["series_name_case.csv", { Northvale: 9881, "South Bay": 5167 }],
    ["coarse.csv --edges 0,2,6,Infinity", { all: 29 }],
    ["label_row_above_values.csv --value Men", { all: 2190 }],
    ["accumulated_below.csv", { all: 1000 }],
    ["subtotal_rows.tsv", { Falls: 97, Fire: 60 }],
    ["table.px", { men: 2190, women: 2265 }],
    ["age_unknown.csv", { all: 9800 }, /--unknown share.*Not stated \(200\)/],
    ["age_unknown.csv --unknown share", { all: 10000 }],
  ]
) {
  Deno.test(`${line} gives ${JSON.stringify(expected)}`, async () => {
    const { code, stderr, sums } = await ungroup(line);
    assert.deepEqual([code, Object.keys(sums)], [0, Object.keys(expected)], stderr);
    close(Object.values(sums), Object.values(expected), 1e-6);
    assert.match(stderr, note);
  });
}

for (
  const [line, message] of [
    ["two_header_sex_moe.csv", /--value: "Total \/ Estimate", "Female \/ Estimate"/],
    ["confidence_limits_as_edges.csv --value Deaths", /has no bins/],
  ]
) {
  Deno.test(`${line} is refused`, async () => {
    const { code, stderr } = await ungroup(line);
    assert.equal(code, 2);
    assert.match(stderr, message);
  });
}

Deno.test("rates are averaged, with a note that names --kind", async () => {
  const { rows, stderr } = await ungroup("rates_no_kind.csv");
  close(Number(rows[75].estimate), 0.04, 0.01);
  assert.match(stderr, /--kind/);
});

Deno.test("edges that stop early get a note", async () => {
  assert.match((await ungroup("coarse.csv --edges 0,2,6")).stderr, /from 6 up\. End --edges with Infinity/);
});

Deno.test("a bad series is named, and --skip-bad goes on without it", async () => {
  const files = { "towns.csv": "town,0-4,5-9,10-14\nAsh,10,20,30\nElm,10,lots,30\nOak,11,22,33\n" };
  assert.match((await ungroup("towns.csv", files)).stderr, /series "Elm"\. Give --skip-bad/);
  assert.deepEqual(Object.keys((await ungroup("towns.csv --skip-bad", files)).sums), ["Ash", "Oak"]);
});

Deno.test("--mean is a number or a column", async () => {
  const files = { "sizes.csv": "town,0-4,5-9,10+,average\nAsh,10,20,30,11\n" };
  const { rows } = await ungroup("sizes.csv --mean 12", files);
  close(rows.reduce((sum, row) => sum + (Number(row.from) + 0.5) * row.estimate / 60, 0), 12, 0.1);
  assert.equal((await ungroup("sizes.csv --mean average", files)).code, 0);
});

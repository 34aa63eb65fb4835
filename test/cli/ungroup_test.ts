import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { addUngroup } from "../../lib/cli/commands/ungroup.ts";
import { sum } from "../../lib/math/statistics.ts";
import { close, times } from "../support.ts";
import { rowsOf, runCommand } from "./support.ts";

const run = (table, flags = [], files = {}) =>
  runCommand(addUngroup, { "in.csv": table, ...files }, "ungroup", "@in.csv", "--out", "@out.csv", ...flags);

Deno.test("the example goes through the task, from another folder, to a CSV and a figure", async () => {
  const folder = await Deno.makeTempDir(), path = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
  try {
    await Deno.copyFile(path("data/example_ages.csv"), `${folder}/ages.csv`);
    const args = [
      "task",
      "--quiet",
      "--config",
      path("deno.json"),
      "unbin",
      "ungroup",
      "ages.csv",
      "--plot",
      "ages.svg",
    ];
    const { code, stdout } = await new Deno.Command(Deno.execPath(), { args, cwd: folder, env: { INIT_CWD: folder } })
      .output();
    const [header, ...rows] = rowsOf(new TextDecoder().decode(stdout));
    assert.deepEqual([code, header, rows.length], [0, ["from", "to", "estimate", "lower", "upper"], 110]);
    close(sum(rows.slice(20, 30).map((row) => Number(row[2]))), 112, 1e-9);
    assert.match(await Deno.readTextFile(`${folder}/ages.svg`), /95% interval/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("labelled bands of several groups give rates in new bands", async () => {
  const lines = ["North", "South"].flatMap((area, k) =>
    ["0-4", "5-9", "10+"].map((band, i) => `${area},${band},${(k + 1) * (i + 1)},1000`)
  );
  const { said, files } = await run(`area,size,deaths,people\n${lines.join("\n")}\n`, [
    "--by",
    "area",
    "--value",
    "deaths",
    "--exposure",
    "people",
    "--edges",
    "0,10,20",
  ]);
  const [header, ...rows] = rowsOf(files["out.csv"]);
  assert.deepEqual([header[0], rows.map((row) => row.slice(0, 3).join())], ["group", [
    "North,0,10",
    "North,10,20",
    "South,0,10",
    "South,10,20",
  ]]);
  close(rows.map((row) => Number(row[3])), [0.0015, 0.003, 0.003, 0.006], 1e-12);
  assert.match(said, /spread up to 20[^]*rates/);
});

Deno.test("quarters become dated months that follow an indicator", async () => {
  const months = times(12, (m) => 100 + 30 * Math.sin(m * m)),
    quarters = times(4, (q) => `2020-Q${q + 1},${(2 * sum(months.slice(3 * q, 3 * q + 3))).toFixed(3)}`);
  const indicator = `month,sales\n${
    months.map((value, m) => `2020-${String(m + 1).padStart(2, "0")},${value.toFixed(4)}`).join("\n")
  }\n`;
  const { files } = await run(`quarter,output\n${quarters.join("\n")}\n`, [
    "--kind",
    "total",
    "--reference",
    "@sales.csv",
  ], { "sales.csv": indicator });
  const rows = rowsOf(files["out.csv"]).slice(1);
  assert.deepEqual(rows[11].slice(0, 2), ["2020-12-01", "2021-01-01"]);
  close(rows.map((row) => row[2] / 2), months, 3);
});

Deno.test("input to correct gets exit code 2, one message that names it, and no file", async () => {
  const cases = [
    ["from,to,count\n0,5,1\n9,6,2\n", [], /in\.csv.*row 3/],
    ["from,to,count\n", [], /in\.csv/],
    ["from,to,count\n0,5,1\n5,10,-2\n", [], /in\.csv.*bin from 5 to 10 is -2/],
    ["from,to,count\n0,5,1\n", ["--step", "x"], /--step is "x"/],
    ["from,to,count\n0,5,1\n", ["--plot", "@figure.gif"], /\.svg, \.png/],
    ["from,to,count\n0,5,1\n", ["--out", "@in.csv"], /would overwrite/],
  ];
  for (const [table, flags, message] of cases) {
    const { code, said, files } = await run(table, flags);
    assert.deepEqual([code, files], [2, { "in.csv": table }]);
    assert.match(said.split("\n").at(-1), message);
  }
});

// What all commands share: the formats of --out, repeated flags, and flags in messages.
import assert from "node:assert/strict";
import { read, utils } from "@e965/xlsx";
import { addBin } from "../../lib/cli/commands/bin.ts";
import { addRegress } from "../../lib/cli/commands/regress.ts";
import { addUngroup } from "../../lib/cli/commands/ungroup.ts";
import { table } from "../../lib/display/mod.ts";
import { readTable } from "../../lib/io/mod.ts";
import { Folder, runCommand, TASK } from "./support.ts";

const FILES = { "rows.csv": "age,pay\n1,2\n3,4\n10,9\n12,3\n15,1\n", "bins.csv": "age,people\n0-9,10\n10-19,20\n" };
const bin = (line) => runCommand(addBin, FILES, "bin", "@rows.csv", ...line.split(" "));

Deno.test("--out writes JSON and xlsx under the task's permissions", async () => {
  using folder = new Folder(FILES);
  const write = (name) => folder.unbin(`bin rows.csv --x age --y pay --edges 0,5,11 --out ${name}`);
  assert.deepEqual((await Promise.all(["a.json", "a.XLSX"].map(write))).map(({ code }) => code), [0, 0]);
  const expected = [{ from: 0, to: 5, count: 2, mean: 3, variance: 2 }, {
    from: 5,
    to: 11,
    count: 1,
    mean: 9,
    variance: null,
  }];
  assert.deepEqual(JSON.parse(folder.text("a.json")), expected);
  const { Sheets } = read(folder.bytes("a.XLSX"));
  assert.deepEqual(utils.sheet_to_json(Sheets.Table, { defval: null }), expected);
  assert.match(utils.sheet_to_csv(Sheets.Notes), /Left out 2 of 5 rows/);
});

Deno.test("every format for programs reads back as it was written, with text as text", async () => {
  using folder = new Folder();
  const data = { columns: ["name", "2021", "2011"], rows: [['a\u00e9 "b", c', 0.1 + 0.2, null], ["007", -1e-300, 5]] };
  for (const name of ["a.json", "a.xlsx"]) {
    await table(data, { notes: ["Simulated."] }).save(folder.path(name));
    const { columns, rows } = (await readTable(folder.path(name), { headerRows: 1 })).tabulate();
    assert.deepEqual({ columns, rows: rows.map((row) => row.slice(1)) }, {
      columns: data.columns,
      rows: data.rows.map((row) => row.slice(1)),
    }, name);
  }
  const odd = table({ columns: ["a", "a"], rows: [["=1+1", Infinity], ["007", NaN]] });
  for (const name of ["b.json", "b.xlsx", "b.tsv"]) await odd.save(folder.path(name));
  assert.deepEqual(JSON.parse(folder.text("b.json")), [{ a: "=1+1", a_2: "Infinity" }, { a: "007", a_2: null }]);
  const { A2, A3, B2, B3 } = read(folder.bytes("b.xlsx")).Sheets.Table;
  assert.deepEqual([A2.t, A2.v, A2.f, A3.v, B2.v, B3], ["s", "=1+1", undefined, "007", "Infinity", undefined]);
  assert.match(folder.text("b.tsv"), /^a\ta\n'=1\+1\tInfinity\n/);
});

Deno.test("an extension that is not written is refused, and one that promises nothing gets CSV", async () => {
  for (const name of ["x.gpkg", "x.geojson", "x.parquet", "x.csv.gz", "x.dta", "x.xls", "x.svg"]) {
    const { code, said, files } = await runCommand(addUngroup, FILES, "ungroup", "@bins.csv", "--out", `@${name}`);
    assert.deepEqual([code, files[name]], [2, undefined]);
    assert.match(said, /ungroup does not write.*\.json, \.xlsx/);
  }
  for (const name of ["x", "x.txt"]) {
    assert.match((await bin(`--x age --bins 1 --out @${name}`)).files[name], /^from,to/);
  }
});

Deno.test("a flag given twice warns, unless it gathers its values", async () => {
  const { said, files } = await bin("--x pay --x age --bins 1 --bins 1 --centres --centres --out @a.csv");
  assert.match(said, /--x cannot be repeated. --x age is used, and the earlier --x pay is not/);
  assert.equal(said.match(/Warning/g).length, 3);
  assert.match(files["a.csv"], /\n1,15,5/);
  assert.doesNotMatch((await bin("--x age,pay --edges 0,20 --edges 0,10 --out @a.csv")).said, /Warning/);
});

Deno.test("a command's messages name its flags where the library's name options", async () => {
  assert.match((await bin("--x age --bins 0")).said, /^--bins.* is 0/);
  assert.match((await bin("--x age --edges 0,1 --range 0,1")).said, /--edges already settles --range and --spacing/);
  const { said } = await runCommand(
    addRegress,
    FILES,
    "regress",
    "@rows.csv",
    ..."--x age --y pay --chains 99".split(" "),
  );
  assert.match(said, /--chains is 99/);
});

Deno.test({
  name: "a terminal gets a short aligned table, and a pipe gets all of the CSV",
  // The script of util-linux gives the command a terminal.
  ignore: Deno.build.os !== "linux",
  async fn() {
    const rows = Array.from({ length: 200 }, (_, i) => `${2000 + i / 16},${Math.sqrt(i + 2)}`);
    using folder = new Folder({ "rows.csv": `year,pay\n${rows.join("\n")}\n` });
    const line = "bin rows.csv --x year --y pay --bins 50 --range 2000,2012.5";
    const command = `${TASK.map((word) => `'${word}'`).join(" ")} ${line}`;
    const { stdout } = await new Deno.Command("script", {
      args: ["-qec", command, "/dev/null"],
      cwd: folder.root,
      env: { INIT_CWD: folder.root },
    }).output();
    const shown = new TextDecoder().decode(stdout);
    // The first bin's mean is (√2 + √3 + 2 + √5) / 4.
    assert.match(shown, /^ *2000 +2000\.25 +4 +1\.846 /m);
    assert.match(shown, /20 of 50 rows are shown\. --out FILE/);
    assert.equal((await folder.unbin(line)).stdout.trim().split("\n").length, 51);
  },
});

Deno.test("a figure's labels come from the file, unless flags give others", async () => {
  const { files } = await bin("--x age --y pay --bins 2 --out @a.csv --plot @a.svg --y-label Pay<5> --title Wages");
  for (const label of [">age<", ">Pay&#60;5&#62;<", ">Wages<", ">Rows per bin<"]) {
    assert.ok(files["a.svg"].includes(label), label);
  }
  assert.ok(!files["a.svg"].includes(">pay<"));
});

// Values that a format states plainly must be read as stated.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as xlsx from "@e965/xlsx";
import { parquetWriteBuffer } from "hyparquet-writer";
import { loadGrid } from "../../../lib/io/formats/source.ts";
import { binFrom } from "../../../lib/io/large/mod.ts";
import { readMap } from "../../../lib/io/maps/mod.ts";
import { readTable } from "../../../lib/io/mod.ts";
import { Folder } from "../../cli/support.ts";
import { file, refuses } from "../support.ts";

const fixture = (name) => fileURLToPath(new URL(`../../fixtures/formats/${name}`, import.meta.url));

Deno.test("columns whose names are numbers keep their places", async () => {
  assert.deepEqual([...(await binFrom(fixture("years.parquet"), { x: "age", y: "3", bins: 1 })).mean], [201.5]);
  for (const json of ['[{"age":0,"2021":1,"2011":2,"all":3}]', '{"age":[0],"2021":[1],"2011":[2],"all":[3]}']) {
    const { names, rows } = await loadGrid(file(json), {});
    assert.deepEqual([names, rows], [["age", "2021", "2011", "all"], [[0, 1, 2, 3]]]);
  }
});

Deno.test("a Parquet column of a type that cannot be decoded matters only if it is used", async () => {
  assert.deepEqual([...(await binFrom(fixture("interval.parquet"), { x: "x", bins: 2 })).count], [1, 2]);
  await refuses(() => binFrom(fixture("interval.parquet"), { x: "b", bins: 2 }), /interval.* in "b"/);
});

Deno.test("the fields of a Parquet struct are columns, even in a row that lacks it", async () => {
  const schema = [
    { name: "root", num_children: 1 },
    { name: "home", num_children: 2, repetition_type: "OPTIONAL" },
    { name: "rooms", type: "INT32", repetition_type: "OPTIONAL" },
    { name: "1", type: "INT32", repetition_type: "OPTIONAL" },
  ];
  const bytes = parquetWriteBuffer({ schema, columnData: [{ name: "home", data: [null, { rooms: 4, 1: 7 }] }] });
  const { names, rows } = await loadGrid(bytes, {});
  assert.deepEqual([names, rows], [["home.rooms", "home.1"], [[null, null], [4, 7]]]);
});

Deno.test("Parquet's times are the same in every time zone", async () => {
  using folder = new Folder();
  const args = ["bin", fixture("hours.parquet"), "--x", "n", "--bins", "1"];
  assert.equal((await folder.unbin(args, { env: { TZ: "Europe/Berlin" } })).code, 0);
  const module = new URL("../../../lib/io/formats/source.ts", import.meta.url);
  const program = `const { loadGrid } = await import("${module}");
    console.log((await loadGrid(${JSON.stringify(fixture("hours.parquet"))}, {})).rows.map(([time]) => time).join());`;
  const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["eval", program], env: { TZ: "Europe/Berlin" } })
    .output();
  assert.equal(
    new TextDecoder().decode(stdout).trim(),
    "2020-01-01T22:00:00,2020-01-01T23:00:00,2020-01-02,2020-01-02T01:00:00",
  );
});

Deno.test("a workbook's durations stay numbers, and its dates become dates", async () => {
  assert.deepEqual([...(await readTable(fixture("formats.xlsx"))).numbers("v")], new Array(15).fill(0.5));
  const cases = [
    ['d "days" h:mm', 40.5, 40.5],
    ["dd:hh:mm", 2.25, 2.25],
    ["[h]:mm", 43831, 43831],
    ["General", 43831, 43831],
    ["[$-x-sysdate]dddd, mmmm dd, yyyy", 43831, "2020-01-01"],
    ['m"月"d"日"', 43831, "2020-01-01"],
    ["[Red]d/m/yy h:mm", 43831.5, "2020-01-01T12:00:00"],
    ["mmm-yy", 367, "1901-01-01"],
  ];
  const book = xlsx.utils.book_new(xlsx.utils.aoa_to_sheet(cases.map(([z, v]) => [{ t: "n", v, z }])));
  const { rows } = await loadGrid(xlsx.write(book, { type: "array" }), {});
  assert.deepEqual(rows.flat(), cases.map(([, , expected]) => expected));
});

Deno.test("an OpenDocument cell that closes itself keeps its value", async () => {
  for (const strict of [false, true]) {
    assert.deepEqual([...(await readTable(fixture("people.ods"), { strict })).numbers("age")], new Array(100).fill(25));
  }
  const cells = [
    'office:value-type="float" office:value="2" table:number-columns-repeated="2"',
    'table:number-columns-repeated="1"',
    'office:value-type="date" office:date-value="2020-01-02"',
    'office:value-type="boolean" office:boolean-value="true"',
    'office:value-type="currency" office:value="1.5"',
  ].map((attributes) => `<table:table-cell ${attributes} />`).join("");
  const flat =
    '<?xml version="1.0"?><office:document office:mimetype="application/vnd.oasis.opendocument.spreadsheet">' +
    `<office:body><office:spreadsheet><table:table table:name="S"><table:table-row>${cells}</table:table-row>` +
    "</table:table></office:spreadsheet></office:body></office:document>";
  assert.deepEqual((await loadGrid(file(flat), {})).rows, [[2, 2, null, "2020-01-02", true, 1.5]]);
});

Deno.test("the code pages of DOS are read, whether a .cpg, a .dbf or the user names them", async () => {
  const names = async (name) => (await readMap(fixture(name))).tabulate().rows.flat();
  assert.ok((await names("cp850.shp")).includes("Köln0"));
  assert.ok((await names("ldid38.shp")).includes("Москва0"));
  const bytes = Uint8Array.from("town,n\nK\x94ln,1\n", (character) => character.charCodeAt(0));
  assert.equal((await loadGrid(bytes, { encoding: "CP850" })).rows[1][0], "Köln");
  await refuses(() => loadGrid(bytes, { encoding: "hex" }), /"hex" is not known/);
});

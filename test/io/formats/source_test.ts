import assert from "node:assert/strict";
import * as xlsx from "@e965/xlsx";
import { gzipSync, zipSync } from "fflate";
import { Matrix } from "ml-matrix";
import { parquetWriteBuffer } from "hyparquet-writer";
import { MAX_BYTES } from "../../../lib/io/formats/grid.ts";
import { readTable } from "../../../lib/io/mod.ts";
import { bins, file, refuses } from "../support.ts";

const ROWS = [["town", "y"], ["Köln", 1.5], ["Ulm", 2]];
const RECORDS = [{ town: "Köln", y: 1.5 }, { town: "Ulm", y: 2 }];
const CSV = "town,y\nKöln,1.5\nUlm,2\n";

function workbook(sheets: Record<string, unknown[][] | xlsx.WorkSheet>, bookType: xlsx.BookType = "xlsx") {
  const book = xlsx.utils.book_new();
  for (const [name, sheet] of Object.entries(sheets)) {
    xlsx.utils.book_append_sheet(book, Array.isArray(sheet) ? xlsx.utils.aoa_to_sheet(sheet) : sheet, name);
  }
  return new Uint8Array(xlsx.write(book, { type: "array", bookType }));
}

const json = (value: unknown) => file(JSON.stringify(value, null, 1));
const singleBytes = (text: string) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const utf16 = (text: string) => new Uint8Array(Uint16Array.from(text, (letter) => letter.charCodeAt(0)).buffer);

for (
  const [kind, source] of Object.entries({
    "an array of records": () => RECORDS,
    "an array of rows": () => ROWS,
    "an object of columns": () => ({ town: ["Köln", "Ulm"], y: Float64Array.of(1.5, 2) }),
    "a danfojs frame": () => ({ columns: ROWS[0], values: ROWS.slice(1), shape: [2, 2] }),
    "another table": () => readTable(RECORDS),
    "JSON records in a wrapper": () => json({ note: "x", data: RECORDS }),
    "JSON by column, as pandas writes it": () => json({ town: { 0: "Köln", 1: "Ulm" }, y: { 0: 1.5, 1: 2 } }),
    "JSON lines": () => file(RECORDS.map((record) => JSON.stringify(record)).join("\n")),
    "xlsx with a sheet of notes": () =>
      workbook({ Notes: [["Made in", 2020], ["Version", 2]], Data: [["Towns"], [], ...ROWS] }),
    "xls": () => workbook({ Data: ROWS }, "xls"),
    "ods": () => workbook({ Data: ROWS }, "ods"),
    "an HTML table": () =>
      file(`<table>${ROWS.map((row) => `<tr><td>${row.join("</td><td>")}</td></tr>`).join("")}</table>`),
    "Parquet": () =>
      parquetWriteBuffer({ columnData: [{ name: "town", data: ["Köln", "Ulm"] }, { name: "y", data: [1.5, 2] }] }),
    "gzip": () => gzipSync(file(CSV)),
    "a zip archive of one table": () => zipSync({ "a/b.csv": file(CSV) }),
    "Windows-1252": () => singleBytes(CSV),
    "Windows-1252 indented by no-break spaces": () => singleBytes(CSV.replace("Ulm", `${"\xa0".repeat(8)}Ulm`)),
    "UTF-16": () => utf16(`\ufeff${CSV}`),
    "UTF-16 with no byte-order mark": () => utf16(CSV),
    "accents as separate characters": () => file(CSV.normalize("NFD")),
  })
) Deno.test(`${kind} reads`, async () => assert.deepEqual((await readTable(await source())).records(), RECORDS));

Deno.test("a matrix has columns by position, and no header", async () => {
  const matrix = new Matrix([[0, 5, 10, 15], [5, 10, 7, 2]]);
  assert.deepEqual([...(await readTable(matrix)).numbers(3)], [10, 7]);
});

Deno.test("JSON-stat is unrolled with its last dimension fastest", async () => {
  const dimension = {
    sex: { category: { index: { M: 1, F: 0 }, label: { F: "Women", M: "Men" } } },
    age: { category: { index: ["Y_LT5", "Y_GE5"] } },
  };
  const cube = json({ id: ["sex", "age"], size: [2, 2], dimension, value: { 0: 1, 1: 2, 3: 4 } });
  assert.equal(await bins(cube), "Women = 0..5:1 5..:2 | Men = 5..:4");
});

Deno.test("ranges that a workbook holds as dates are recovered", async () => {
  const sheet = xlsx.utils.aoa_to_sheet([["age", "n"], ["0-4", 1], [0, 2], [0, 3], ["15+", 4]]);
  Object.assign(sheet, { A3: { t: "n", v: 45421, z: "d-mmm" }, A4: { t: "n", v: 41913, z: "mmm-yy" } });
  assert.equal(await bins(workbook({ Data: sheet })), "0..5:1 5..10:2 10..15:3 15..:4");
});

Deno.test("tables on several sheets are a choice", async () => {
  const book = workbook({ Men: ROWS, Women: [["y"], [8], [9]] });
  await refuses(() => readTable(book), /`sheet`: "Men", "Women"/);
  for (const sheet of ["women", 2]) assert.deepEqual([...(await readTable(book, { sheet })).numbers("y")], [8, 9]);
  await refuses(() => readTable(book, { sheet: "All" }), /no single sheet "All"/);
});

Deno.test("an encoding is guessed aloud, taken from the option, or refused", async () => {
  assert.match((await readTable(singleBytes(CSV))).notes.join(), /"Köln" is garbled, give `encoding`/);
  const polish = singleBytes("town,y\n\xa3\xf3d\x9f,1\n");
  assert.deepEqual((await readTable(polish, { encoding: "cp1250" })).text("town"), ["Łódź"]);
  await refuses(() => readTable(Uint8Array.of(...file(CSV), 0xf6, 44, 49)), /row 4: .*`encoding`/);
  await refuses(() => readTable(polish, { encoding: "klingon" }), /"klingon" is not known/);
});

Deno.test("files that are damaged or are no tables are refused", async () => {
  await refuses(() => readTable(workbook({ Data: ROWS }).slice(0, 300)), /damaged/);
  await refuses(() => readTable(gzipSync(file(CSV)).slice(0, 20)), /damaged/);
  await refuses(() => readTable(file("PAR1\x15\x00 and no more")), /damaged/);
  await refuses(() => readTable(file("%PDF-1.7")), /not a table/);
  await refuses(() => readTable(file('[{"y": 1},')), /not valid JSON/);
  await refuses(() => readTable({ x: [1, 2], y: [1] }), /"y" has 1 entries/);
  await refuses(() => readTable(undefined!), /is undefined/);
});

Deno.test("a path is read, and one that is missing or too large is refused", async () => {
  const path = await Deno.makeTempFile();
  try {
    await Deno.writeTextFile(path, CSV);
    assert.deepEqual((await readTable(path)).records(), RECORDS);
    await Deno.truncate(path, MAX_BYTES + 1);
    await refuses(() => readTable(path), /more than 200 MB/);
  } finally {
    await Deno.remove(path);
  }
  await refuses(() => readTable(path), /no such file/);
});

Deno.test("a dash reads standard input", async () => {
  const module = new URL("../../../lib/io/table/read_table.ts", import.meta.url);
  const args = [
    "eval",
    `import { readTable } from "${module}"; console.log(JSON.stringify((await readTable("-")).records()));`,
  ];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" }).spawn();
  await new Blob([CSV]).stream().pipeTo(child.stdin);
  assert.deepEqual(JSON.parse(new TextDecoder().decode((await child.output()).stdout)), RECORDS);
});

import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { type ReadOptions, readTable } from "../../../lib/io/mod.ts";
import { file, refuses } from "../support.ts";

async function column(text: string, name: string | number = "y", options?: ReadOptions) {
  return [...(await readTable(file(text), options)).numbers(name, { missing: "nan" })];
}

for (
  const [shape, text] of Object.entries({
    "commas": "x,y ¶ 1,1234.5 ¶ 2,7",
    "semicolons and a decimal comma": "x;y ¶ 1;1234,5 ¶ 2;7",
    "thousands points": "x;y ¶ 1;1.234,5 ¶ 2;7",
    "thousands commas": 'x,y ¶ 1,"1,234.5" ¶ 2,7',
    "thin spaces and apostrophes": "x\ty ¶ 1\t1\u202f234,5 ¶ 2\t'7",
    "currencies and flags": "x|y ¶ 1|CHF 1'234.50 ¶ 2|7 p",
    "a footnote mark on a number": "x,y ¶ 1,1234.5¹ ¶ 2,7*",
    "aligned columns": "  x      y ¶   1 1234.5 ¶   2      7",
    "a Markdown table": "| x | y | ¶ |---|--:| ¶ | 1 | 1234.5 | ¶ | 2 | 7 |",
    "a declared separator": "sep=: ¶ x:y ¶ 1:1234.5 ¶ 2:7",
    "old line ends and a byte-order mark": "\ufeffx,y\r1,1234.5\r\n2,7\r",
    "titles, gaps and footnotes":
      "Fish, by age ¶ # made in 2020 ¶ ¶ x,y,z ¶ ¶ 1,1234.5,0 ¶ ,, ¶ 2,7,0 ¶ ¶ Source: Us, 2020",
    "details above the header": 'Made by,Us ¶ Year,2020 ¶ "Units :",cm ¶ ¶ x,y ¶ 1,1234.5 ¶ 2,7',
    "a row of units": "x,y ¶ days,cm ¶ 1,1234.5 ¶ 2,7",
    "a total row": "x,y ¶ 1,1234.5 ¶ 2,7 ¶ Total,1241.5",
    "a header that is repeated on each page": "x,y ¶ 1,1234.5 ¶ x,y ¶ 2,7",
    "R's row names": '"x" "y" ¶ "1" 1 1234.5 ¶ "2" 2 7',
    "one column": "y ¶ 1234.5 ¶ 7",
    "a quoted line end": 'x,y ¶ "a\nb",1234.5 ¶ c,7',
  })
) Deno.test(`a file with ${shape} reads`, async () => assert.deepEqual(await column(text), [1234.5, 7]));

Deno.test("marks for missing values are NaN if allowed, and are otherwise refused by row", async () => {
  const text = "Title ¶ x,y ¶ 1,5 ¶ 2,: ¶ 3,(X) ¶ 4,n/a ¶ 5, ¶ 6,#DIV/0! ¶ 7,…";
  assert.deepEqual(await column(text), [5, NaN, NaN, NaN, NaN, NaN, NaN]);
  await refuses(async () => (await readTable(file(text))).numbers("y"), /row 4: "y" is ":", a missing value/);
});

Deno.test("a mark that could be decimal or thousands is settled by the table, or else refused", async () => {
  await refuses(() => column("x;y ¶ 1;1.234 ¶ 2;5.678"), /row 2: "1.234".*`decimal/);
  await refuses(() => column("x,y ¶ 1,1.234 ¶ 2,987"), /`decimal/);
  assert.deepEqual(await column("x;y ¶ 1;1.234 ¶ 2;5.678", "y", { decimal: "," }), [1234, 5678]);
  assert.deepEqual(await column("x;y ¶ 1,5;1.234 ¶ 2;5.678"), [1234, 5678]);
  assert.deepEqual(await column("x;y ¶ 1.5;1.234 ¶ 2;5.678"), [1.234, 5.678]);
  assert.deepEqual(await column("x;y ¶ 1;1.230 ¶ 2;987"), [1230, 987]);
  assert.deepEqual(await column("x,y ¶ 1,1.234 ¶ 2,5.678"), [1.234, 5.678]);
  await refuses(() => column("x;y ¶ 1;1,5 ¶ 2;2,5 ¶ 3;2.5"), /row 4: "2.5"/);
});

Deno.test("broken rows are refused by row", async () => {
  await refuses(() => column("x,y ¶ 1,2 ¶ 3,4,5"), /row 3: it has 3 fields/);
  await refuses(() => column('x,y ¶ "a,2 ¶ b,3'), /row 2: a quotation mark/);
  await refuses(() => column('x,y ¶ "a,2 ¶ "b",3 ¶ "c,4'), /row 2: a quotation mark/);
  await refuses(() => column("x,y ¶ a,about 2 ¶ b,3"), /row 2: "about 2"/);
  await refuses(() => column("x,y ¶ a,1e999 ¶ b,3"), /row 2: .* not a finite number/);
});

Deno.test("a column is found whatever its case, by a part of its name, or by position", async () => {
  const sheet = await readTable(file("Âge (days),Female,2019,body_mass,Body length,n,n ¶ 1,2,3,4,5,6,7"));
  const found = ["age", "FEMALE", 2019, "Body Mass", "leng", "n", "n (2)", 2].map((name) => sheet.numbers(name)[0]);
  assert.deepEqual(found, [1, 2, 3, 4, 5, 6, 7, 2]);
  assert.match(sheet.notes.join("\n"), /Several columns are named "n"/);
  await refuses(() => sheet.numbers("body"), /several columns.*"body_mass", "Body length"/);
  await refuses(() => sheet.column("male", "--y"), /no column "male". Give --y one of: "Âge \(days\)"/);
});

Deno.test("the header can be placed by hand, and a second table is reached by skipping", async () => {
  assert.deepEqual(await column("1,2 ¶ 3,4", 2), [2, 4]);
  assert.deepEqual(await column("1,2 ¶ 3,4", "2", { headerRows: 1 }), [4]);
  const two = "a,b,c ¶ 1,2,3 ¶ 4,5,6 ¶ ¶ x,y,z ¶ 7,8,9 ¶ 1,2,3";
  assert.match((await readTable(file(two))).notes.join("\n"), /another table on rows 5–7; `skip: 4`/);
  assert.deepEqual(await column(two, "y", { skip: 4 }), [8, 2]);
});

Deno.test("a year may name the only column of values under a list of details", async () => {
  const sheet = await readTable(
    file("Census ¶ Units,Persons ¶ Sex,All ¶ ¶ area,2011 ¶ ¶ E1,194 ¶ E2,250 ¶ ¶ ,Records were swapped"),
  );
  assert.deepEqual(sheet.records(), [{ area: "E1", 2011: 194 }, { area: "E2", 2011: 250 }]);
  assert.deepEqual(sheet.lines, [7, 8]);
});

Deno.test("codes keep their leading zeros", async () => {
  const sheet = await readTable(file("id,y ¶ 007,1 ¶ 120,2"));
  assert.deepEqual([sheet.text("id"), sheet.tabulate().rows], [["007", "120"], [["007", 1], ["120", 2]]]);
});

Deno.test("quoted fields split as csv-parse splits them", async () => {
  const field = fc.string({ unit: fc.constantFrom("a", "é", ",", ";", '"', "\n"), maxLength: 6 }).map((text) =>
    `k${text}k`
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(field, field), { minLength: 1, maxLength: 5 }), async (pairs) => {
      const text = "a,b,y\n" +
        pairs.map((pair, i) => `${pair.map((f) => `"${f.replaceAll('"', '""')}"`)},${i}\n`).join("");
      const sheet = await readTable(new TextEncoder().encode(text), { separator: "," });
      const expected = parse(text, { from: 2 }).map((row) => row[1].replace(/\n+/g, " "));
      assert.deepEqual(sheet.text("b"), expected);
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("numbers read back from the formats of many countries", async () => {
  const locale = fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "en-IN", "sv-SE", "es-ES");
  await fc.assert(
    fc.asyncProperty(locale, fc.array(fc.integer({ min: -1e9, max: 1e9 }), { minLength: 1 }), async (locale, cents) => {
      const { format } = new Intl.NumberFormat(locale, { minimumFractionDigits: 2 });
      assert.deepEqual(
        await column(`x;y\n${cents.map((c) => `a;${format(c / 100)}`).join("\n")}`),
        cents.map((c) => c / 100),
      );
    }),
    { seed: 2, numRuns: 100 },
  );
});

Deno.test("in a strict table no cell changes another row, the notes or whether reading succeeds", async () => {
  const hostile = fc.oneof(
    fc.constantFrom(
      '"',
      '"a,',
      "1,5",
      "1.234",
      "Total",
      "y",
      "",
      "NaN",
      "Infinity",
      ";;;;",
      "\t",
      "# x",
      "5%",
      "7 p",
      "---",
    ),
    fc.string(),
  ).map((text) => new TextEncoder().encode(text));
  const bytes = fc.uint8Array({ maxLength: 8 }).map((all) => all.filter((byte) => byte !== 10 && byte !== 13));
  const read = async (cells: Uint8Array[]) => {
    const parts = ["id,y\n", ...cells.flatMap((cell, i) => [`${i},`, cell as Uint8Array<ArrayBuffer>, "\n"])];
    const sheet = await readTable(new Blob(parts), { strict: true });
    return { values: [...sheet.numbers("y")], notes: sheet.notes, columns: sheet.columns };
  };
  const cell = fc.oneof(hostile, bytes);
  await fc.assert(
    fc.asyncProperty(fc.array(cell, { minLength: 4, maxLength: 4 }), fc.nat(3), cell, async (cells, i, other) => {
      const [a, b] = [await read(cells), await read(cells.with(i, other))];
      assert.equal(a.values.length, 4);
      assert.deepEqual({ ...a, values: a.values.with(i, 0) }, { ...b, values: b.values.with(i, 0) });
    }),
    { seed: 3, numRuns: 300 },
  );
});

Deno.test("a strict table takes its decimal mark from the option alone, and keeps every row", async () => {
  const text = "x;y ¶ a;1,5 ¶ b;2.5 ¶ ; ¶ Total;4";
  assert.deepEqual(await column(text, "y", { strict: true }), [NaN, 2.5, NaN, 4]);
  assert.deepEqual(await column(text, "y", { strict: true, decimal: "," }), [1.5, NaN, NaN, 4]);
  assert.deepEqual(await column("y ¶ 1 ¶ ¶ 3", "y", { strict: true }), [1, NaN, 3]);
  assert.deepEqual(await column('{"y":1} ¶ {"y":{"a":2}} ¶ {"y":', "y", { strict: true }), [1, NaN, NaN]);
  assert.deepEqual(await column("x,y", "y", { strict: true }), []);
});

Deno.test("no value in a JSON Lines record stops a strict reading", async () => {
  for (const odd of ['"a\u2028b"', '[{"toString":1}]']) {
    const sheet = await readTable(new TextEncoder().encode(`{"x":${odd}}\n{"x":2}\n`), { strict: true });
    assert.deepEqual(Array.from(sheet.numbers("x", { missing: "nan" })), [NaN, 2]);
  }
});

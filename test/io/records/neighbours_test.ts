// Neighbouring files differ in one record. Read from their bytes, their exact statistics must differ by no more than
// the sensitivity that docs/privacy.md states, and nothing else may differ at all.
import * as xlsx from "@e965/xlsx";
import * as fc from "fast-check";
import { zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { Random, readTable, releaseCounts, releaseTotals } from "unbin";
import { Folder } from "../../cli/support.ts";
import { times } from "../../support.ts";

const EDGES = [0, 20, 40, 60, 100];
const MOST_PAY = 50;
const NAMES = ["note", "age", "pay"];

const person = fc.record({
  note: fc.constantFrom("x", "a b", '"tall', 'short"'),
  age: fc.nat(99),
  pay: fc.nat(MOST_PAY),
});
const PIECES = [
  '"',
  '"',
  '""',
  ",",
  ";",
  "\t",
  "|",
  " ",
  "7",
  "1.234",
  "age",
  "Total",
  "sep=;",
  "{",
  "[",
  "\0",
  "é",
  "#",
];
const oddText = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((pieces) => pieces.join(""));
const oddCell = fc.oneof(oddText, fc.constantFrom(null, true, -1e300, 1e300, "a\nb", "25\n25\n25"), fc.nat(200));
const oddCells = fc.record({ note: oddCell, age: oddCell, pay: oddCell });
const oddJson = fc.oneof(oddCell, fc.jsonValue({ maxDepth: 2 }), fc.constant([{ age: 25 }, { age: 25 }]));
const oddKeys = fc.constantFrom("age", "Age", "AGE", "age ", "age (years)", "ages", "pay", "data", "1", "__proto__");
const oddItem = fc.oneof(oddJson, fc.dictionary(oddKeys, oddJson), fc.constant(["age", "pay"]));

const cellsOf = (record) => NAMES.map((name) => record[name]);
const columnsOf = (records, shape) =>
  Object.fromEntries(NAMES.map((name) => [name, shape(records.map((r) => r[name]))]));
const quote = (cell) => `"${String(cell ?? "").replaceAll('"', '""')}"`;
const utf16 = (text) => new Uint8Array(Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer);

/** Text from a careless writer, which quotes nothing. The odd record is any line at all. */
function careless(separator, pack = (text) => text) {
  const lineOf = (record) => typeof record === "string" ? record : cellsOf(record).join(separator).replace("a b", "ab");
  return {
    odd: fc.oneof(oddText, fc.array(oddText, { maxLength: 5 }).map((cells) => cells.join(separator))),
    write: (records) => pack([NAMES.map(quote).join(separator), ...records.map(lineOf), ""].join("\n")),
  };
}

function workbook(bookType) {
  const write = (records) => {
    const sheet = xlsx.utils.aoa_to_sheet([NAMES, ...records.map(cellsOf)]);
    return xlsx.write({ SheetNames: ["a"], Sheets: { a: sheet } }, { type: "buffer", bookType });
  };
  return { odd: oddCells, write, runs: 12 };
}

const json = (odd, shape) => ({ odd, write: (records) => JSON.stringify(shape(records)) });
const asLine = (record) => typeof record === "string" ? record.replaceAll("\n", "") : JSON.stringify(record);

const FORMATS = {
  "commas.csv": careless(","),
  "tabs.tsv": careless("\t"),
  "semicolons.csv": careless(";"),
  "bars.txt": careless("|"),
  "spaces.txt": careless(" "),
  "utf16.txt": careless("\t", utf16),
  "packed.csv.gz": careless(",", gzipSync),
  "packed.zip": careless(",", (text) => zipSync({ "a.csv": new TextEncoder().encode(text) })),
  "multiline.csv": {
    odd: oddCells,
    write: (records) => [NAMES, ...records.map(cellsOf)].map((cells) => cells.map(quote).join(",")).join("\r\n"),
    options: { multiline: true },
  },
  "records.json": json(oddItem, (records) => records),
  "wrapped.json": json(oddItem, (people) => ({ source: { year: 2020 }, people })),
  "numbered.json": json(oddItem, (records) => ({ ...records })),
  "features.json": json(oddItem, (records) => ({ features: records.map((properties) => ({ properties })) })),
  "rows.json": json(oddCells, (records) => [NAMES, ...records.map(cellsOf)]),
  "split.json": json(oddCells, (records) => ({ columns: NAMES, data: records.map(cellsOf) })),
  "columns.json": json(fc.record({ note: oddJson, age: oddJson, pay: oddJson }), (all) => columnsOf(all, (v) => v)),
  "pandas.json": json(
    fc.record({ note: oddJson, age: oddJson, pay: oddJson }),
    (all) => columnsOf(all, (v) => ({ ...v })),
  ),
  "lines.jsonl": { odd: oddItem, write: (records) => records.map(asLine).join("\n") },
  "table.xlsx": workbook("xlsx"),
  "table.xls": workbook("xls"),
  "table.ods": workbook("ods"),
  "table.parquet": {
    odd: oddCells,
    write: (records) => {
      const columnData = NAMES.map((name) => ({
        name,
        type: "STRING",
        data: records.map((r) => r[name]?.toString() ?? null),
      }));
      return new Uint8Array(parquetWriteBuffer({ columnData }));
    },
  },
};

/** At so large an ε the noise is nothing, so these are the exact statistics. */
function statistics(ages, pay) {
  const options = { edges: EDGES, epsilon: 1e12, random: new Random(1) };
  return {
    counts: releaseCounts(ages, options).values,
    totals: releaseTotals(ages, pay, { ...options, bounds: [0, MOST_PAY] }).values,
  };
}

const distance = (a, b) => a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0);

for (const [name, { odd, write, options, runs = 60 }] of Object.entries(FORMATS)) {
  Deno.test(`in ${name}, one record moves a count by at most 1 and a total by at most its bound`, async () => {
    using folder = new Folder();
    const read = async (records) => {
      folder.write(name, write(records));
      const sheet = await readTable(folder.path(name), { strict: true, ...options });
      return { ...statistics(sheet.numbers("age"), sheet.numbers("pay")), notes: sheet.notes };
    };
    const neighbours = async (people, record, place) => {
      const without = await read(people);
      const added = await read(people.toSpliced(place, 0, record));
      // A reader that found nothing would pass the rest.
      const truth = statistics(people.map(({ age }) => age), people.map(({ pay }) => pay));
      assert.deepEqual(without.counts, truth.counts);
      assert.ok(distance(without.totals, truth.totals) < 1e-6);
      assert.ok(distance(without.counts, added.counts) <= 1);
      assert.ok(distance(without.totals, added.totals) <= MOST_PAY + 1e-6);
      assert.deepEqual(added.notes, without.notes);
    };
    const property = fc.asyncProperty(fc.array(person, { maxLength: 8 }), odd, fc.nat(4), neighbours);
    await fc.assert(property, { seed: 13, numRuns: runs });
  });
}

Deno.test("with multiline, each record of a well-formed file is one row, whatever its cells hold", async () => {
  const random = new Random(1);
  const marks = ['"', '"', "\n", "\r", ",", ";", "\t", " ", "=", "7", "\u2028", "\0"];
  const cell = () => quote(times(random.integer(7), () => marks[random.integer(marks.length)]).join(""));
  for (const separator of [",", ";", "\t", "|", " "]) {
    const records = [["a", "id", "b"], ...times(500, (i) => [cell(), i, cell()])];
    const text = records.map((record) => record.join(separator)).join("\r\n");
    const sheet = await readTable(new Blob([text]), { strict: true, multiline: true, separator });
    assert.deepEqual([...sheet.numbers("id")], times(500, (i) => i));
  }
});

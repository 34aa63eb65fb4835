// What needs DuckDB itself is in routes.ts.
import assert from "node:assert/strict";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bin } from "../../../lib/binning/bins/mod.ts";
import { toCsv } from "../../../lib/io/formats/csv_out.ts";
import { checkGzip, isLarge, readHead } from "../../../lib/io/large/head.ts";
import { binFrom, readBinSummary } from "../../../lib/io/large/mod.ts";
import { readBins } from "../../../lib/io/mod.ts";
import { Random } from "../../../lib/math/random.ts";
import { assertSameBins } from "../../binning/bins_helpers.ts";

const bytes = (text) => new TextEncoder().encode(text);
const refuses = (work, message) => assert.rejects(work, { name: "InputError", message });

Deno.test("a small table is read as people write it, and binned by the rules of arrays", async () => {
  const text =
    "Simulated;;\n;;\nid;Age (years);Pay\na;1,5;10\nb;2;NA\nc;inf;3\n;;\nd;4;20\ne;3,5;30\nf;9;1\nTotal;20;64\n";
  const bins = await binFrom(bytes(text), { x: "age", y: "pay", edges: [0, 2, 4] });
  const rows = { x: [1.5, 2, Infinity, null, 4, 3.5, 9], y: [10, null, 3, null, 20, 30, 1] };
  assertSameBins(bins, bin(rows, { edges: [0, 2, 4] }));
  assert.deepEqual([bins.axes, bins.valueName], [["Age (years)"], "Pay"]);
  assertSameBins(await binFrom(rows, { x: "x", y: "y", edges: [0, 2, 4] }), bins);
});

Deno.test("bad sources and options are refused by name", async () => {
  const table = bytes("a,b\n1,2\n3,oops\n4,5\n");
  await refuses(binFrom(table, { x: "a", y: "b", bins: 2 }), /row 3: "oops"/);
  await refuses(binFrom(table, { x: "c", bins: 2 }), /no column "c". Give `x` one of/);
  await refuses(binFrom(table, { bins: 2 }), /`x` is undefined/);
  await refuses(binFrom(table, { x: ["a", "a"], bins: 2 }), /once/);
  await refuses(binFrom(table, { x: "a", bins: 2, engine: "duckdb" }), /only files/);
  await refuses(binFrom("no such file.csv", { x: "a", bins: 2 }), /no such file or folder/);
  await refuses(binFrom(import.meta.dirname, { x: "a", bins: 2 }), /is a folder/);
  await refuses(binFrom("*.csv", { x: "a", bins: 0 }), /whole number/);
});

Deno.test("a packed file is judged by its unpacked size, and refused if it was cut short", async () => {
  const folder = await Deno.makeTempDir(), path = join(folder, "rows.csv.gz");
  try {
    await Deno.writeFile(path, gzipSync("a,b\n" + "1,2\n".repeat(1000)));
    assert.equal(await isLarge(await readHead(path)), false);
    const packed = gzipSync("a,b\n" + "1,2\n".repeat(3e6));
    await Deno.writeFile(path, packed);
    assert.equal(await isLarge(await readHead(path)), true);
    await checkGzip(path);
    await Deno.writeFile(path, packed.subarray(0, packed.length - 100));
    await refuses(checkGzip(path), /unfinished gzip/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a table of bins is read back with its whole grid, in any dimension", async () => {
  const random = new Random(1);
  for (const dimension of [1, 2, 3, 5]) {
    for (const y of [random.normals(40), undefined]) {
      const x = Array.from({ length: dimension }, () => random.normals(40));
      const bins = bin({ x, y }, { bins: 11, range: [-12, 9] });
      assertSameBins(await readBinSummary(bytes(toCsv(bins.tabulate({ centres: true })))), bins);
    }
  }
  await refuses(readBinSummary(bytes("from,to,count\n0,2,1\n1,3,1\n")), /row 2: .*overlaps/);
  await refuses(readBinSummary(bytes("from,to,count,mean,variance\n0,1,3,2,\n1,2,1,2,\n")), /row 2: .*variance/);
  await refuses(readBinSummary(bytes("age,people\n0,2\n1,3\n")), /readBins/);
});

Deno.test("readBins takes the table as it is: counts with their zeros, or means with their errors", async () => {
  const bins = bin({ x: [0, 0.5, 1, 3, 3.2, 3.4, 3.6], y: [1, 3, 7, 2, 2, 6, 6] }, { bins: 4, range: [0, 4] });
  const table = bytes(toCsv(bins.tabulate()));
  const [counts] = (await readBins(table)).series;
  assert.deepEqual([counts.from, counts.to, counts.values], [[0, 1, 2, 3], [1, 2, 3, 4], [2, 1, 0, 4]]);
  const means = await readBins(table, { value: "mean" }), [{ from, values, sd }] = means.series;
  assert.deepEqual([means.kind, from, values, sd[0]], ["mean", [0, 1, 3], [2, 7, 4], 1]);
});

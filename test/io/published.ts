// Reads tables as statistics offices published them, and compares each with what release 0.1.0 made of it.
// Usage: deno run -A test/io/published.ts FOLDER
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { InputError, readBins } from "../../lib/mod.ts";

const [folder] = Deno.args;
const recorded = JSON.parse(await Deno.readTextFile(new URL("../fixtures/published.json", import.meta.url)));

/** The number of series, and a checksum of all their names, edges, values and errors. */
async function reading(file, options) {
  try {
    const { series, kind = null } = await readBins(join(folder, "published", file), options);
    const numbers = series.map(({ group, from, to, values, sd }) => [group, from, to, values, sd]);
    return { series: series.length, kind, sha256: createHash("sha256").update(JSON.stringify(numbers)).digest("hex") };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refused: /has no bins|has several columns of values/.exec(error.message)?.[0] ?? error.message };
  }
}

for (const { file, options, expected } of recorded) {
  assert.deepEqual(await reading(file, options), expected, `${file} with ${JSON.stringify(options)}`);
}
console.log(`${recorded.length} readings of published tables are as before.`);

// Single ages by year, where the office's own totals are the check.
for (
  const [file, period, count, last] of [
    ["germany-ages.csv", "header", 22, "31.12.2021"],
    ["switzerland-ages.px", "Jahr", 3 * 161, "Frau / 2020"],
  ]
) {
  const path = join(folder, "upstream", file);
  const { series, notes } = await readBins(path);
  assert.deepEqual([series.length, series.at(-1).group], [count, last]);
  assert.ok(notes.includes("The bins add up to the table's total."), file);
  assert.equal((await readBins(path, { period })).series.at(-1).period, Number(last.slice(-4)));
}

// Releases the ages of Howell's census from a fresh clone of the last commit, and ungroups them:
// deno run -A test/install/howell.ts PATH/Howell1.csv
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { Folder, rowsOf } from "../cli/support.ts";
import { close, times } from "../support.ts";
import { ROOT } from "./examples.ts";
import { read, run, trial } from "./steps.ts";

const EDGES = times(10, (i) => 10 * i);
/** At ε = 1, the noise of a count passes this once in a billion. */
const MOST_NOISE = 20;

await trial("Howell's ages are released and ungrouped from a fresh clone", async () => {
  const census = resolve(Deno.args[0]);
  using folder = new Folder();
  await run(folder.root, ["git", "clone", "--quiet", ROOT, "."]);
  const unbin = (...args: string[]) =>
    run(folder.root, [Deno.execPath(), "task", "unbin", ...args], { env: { INIT_CWD: folder.root } });
  const flags = `--column age --decimal . --edges ${EDGES} --epsilon 1 --ledger ledger.json --budget 2 --out ages.csv`;
  await unbin("release", "histogram", census, ...flags.split(" "));
  assert.equal(JSON.parse(folder.text("ledger.json")).entries.length, 1);

  const ages = read(census).trim().split("\n").slice(1).map((line) => Number(line.split(";")[2]));
  const truth = EDGES.slice(1).map((end) => ages.filter((age) => age >= end - 10 && age < end).length);
  close(rowsOf(folder.text("ages.csv")).slice(1).map(([, , count]) => Number(count)), truth, MOST_NOISE);

  const years = rowsOf((await unbin("ungroup", "ages.csv")).stdout).slice(1).map(([, , estimate]) => Number(estimate));
  assert.ok(years.length === 90 && years.every((count) => count >= 0));
  close(truth.map((_, k) => years.slice(10 * k, 10 * k + 10).reduce((sum, count) => sum + count)), truth, MOST_NOISE);
});

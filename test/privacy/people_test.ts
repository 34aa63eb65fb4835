// How the commands tell whose each row is. At ε = 1e9 the noise is too small to see.
import assert from "node:assert/strict";
import { addRelease } from "../../lib/cli/commands/release.ts";
import { rowsOf, runCommand } from "../cli/support.ts";

/** The number of rows that a release of one row for each person uses. */
async function rowsUsed(name, text) {
  const flags = "--column age --edges 0,100 --person id --max-rows 1 --epsilon 1e9 --out @out.csv".split(" ");
  const { files } = await runCommand(addRelease, { [name]: text }, "release", "histogram", `@${name}`, ...flags);
  return Number(rowsOf(files["out.csv"])[1][2]);
}

const withIds = (ids) => ["id,age", ...ids.map((id) => `${id},30`)].join("\n");

Deno.test("a mark for a missing name is nobody, so it cannot give a person a second share of rows", async () => {
  const marks = ["NA", "N/A", "n/a", "NaN", "nan", "NULL", "None", "<NA>", "\\N", "#N/A", ".", "-", "?"];
  assert.equal(await rowsUsed("in.csv", withIds(["Ann", "Ann", ...marks])), 1);
  const records = [{ id: "Ann", age: 30 }, { id: { key: "Ann" }, age: 30 }, { id: null, age: 30 }];
  assert.equal(await rowsUsed("in.json", JSON.stringify(records)), 1);
});

Deno.test("a letter or a short name that looks like such a mark is a person", async () => {
  assert.equal(await rowsUsed("in.csv", withIds(["c", "X", "Na", "Nan", "Nat", "0"])), 6);
});

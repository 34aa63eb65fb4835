// Invented series over time, each through the command.
import assert from "node:assert/strict";
import { addUngroup } from "../../lib/cli/commands/ungroup.ts";
import { close, fixture, times } from "../support.ts";
import { Folder, rowsOf } from "./support.ts";

const NAMES = ["years", "quarters", "flat_years", "flat_quarters", "quarters_two", "stocks"];
const FILES = Object.fromEntries(NAMES.map((name) => [`${name}.csv`, fixture(`series/${name}.csv`)]));

async function ungroup(line, files = {}) {
  using folder = new Folder({ ...FILES, ...files });
  const { code, stdout, stderr } = await folder.inProcess(addUngroup, `ungroup ${line}`);
  const rows = rowsOf(stdout).slice(1);
  const [estimate, lower, upper] = [2, 3, 4].map((j) => rows.map((row) => Number(row[j])));
  return { code, stderr, from: rows.map(([from]) => from), estimate, lower, upper };
}

Deno.test("plain years are split into their indicator's quarters", async () => {
  const { from, estimate, stderr } = await ungroup("years.csv --kind total --reference quarters.csv");
  assert.deepEqual([from.length, from[1], from[19]], [20, "2019-04-01", "2023-10-01"]);
  close(estimate.slice(0, 4), [60, 80, 100, 160], 0.5);
  assert.match(stderr, /from 2024-01-01 to 2025-01-01 were not used.*--extend/);
  assert.match(stderr, /weight 1\.00/);
});

Deno.test("flat totals are no evidence against a seasonal indicator, which --extend follows onwards", async () => {
  const { estimate, lower, upper } = await ungroup(
    "flat_years.csv --kind total --reference flat_quarters.csv --step 3 --extend",
  );
  // The tolerances are 3% of each quarter.
  close([60, 80, 100, 160].map((value, q) => estimate[q] / value), [1, 1, 1, 1], 0.03);
  const onwards = [64, 86, 107, 171];
  close(onwards.map((value, q) => estimate[20 + q] / value), [1, 1, 1, 1], 0.03);
  assert.ok(onwards.every((value, q) => lower[20 + q] < 0.95 * value && upper[20 + q] > 1.05 * value));
});

Deno.test("every column of the reference is an indicator, and each gets a weight", async () => {
  const { estimate, stderr } = await ungroup("flat_years.csv --kind total --reference quarters_two.csv --step 3");
  close([60, 80, 100, 160].map((value, q) => estimate[q] / value), [1, 1, 1, 1], 0.1);
  assert.match(stderr, /"footfall" has the weight 0\.[1-9][^]*"cards" has the weight 0\.[1-9]/);
});

Deno.test("indicators may come from several files, at different frequencies", async () => {
  const months = times(60, (t) => `${2019 + Math.floor(t / 12)}-${String(t % 12 + 1).padStart(2, "0")},${50 + t % 12}`);
  const { from, stderr } = await ungroup("years.csv --kind total --reference quarters.csv --reference months.csv", {
    "months.csv": `month,vans\n${months.join("\n")}\n`,
  });
  assert.deepEqual([from.length, from[1]], [60, "2019-02-01"]);
  assert.match(stderr, /"footfall" has the weight[^]*"vans" has the weight/);
});

Deno.test("a year-end stock is December's value", async () => {
  const { from, estimate, lower, upper } = await ungroup("stocks.csv --kind last");
  const december = from.indexOf("2022-12-01");
  close([estimate[december], lower[december], upper[december]], [150, 150, 150], 1e-6);
  assert.ok(estimate[december - 6] > 115 && estimate[december - 6] < 145 && upper[december - 6] > 140);
});

Deno.test("plain years become dates when given a unit, and messages show dates", async () => {
  const { from } = await ungroup("years.csv --kind total --date-unit months --step 3");
  assert.deepEqual(from.slice(0, 2), ["2019-01-01", "2019-04-01"]);
  const { code, stderr } = await ungroup("years.csv --kind total --reference short.csv", {
    "short.csv": "quarter,x\n2020Q1,1\n2020Q2,2\n2020Q3,3\n",
  });
  assert.equal(code, 2);
  assert.match(stderr, /runs from 2020-01-01 to 2020-10-01, which does not cover the table's 2019-01-01 to 2024-01-01/);
});

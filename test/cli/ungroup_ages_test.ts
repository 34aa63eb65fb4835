// The flags for ages, through the task. Every table here is simulated.
import assert from "node:assert/strict";
import { Random } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { close, times } from "../support.ts";
import { Folder, rowsOf } from "./support.ts";

const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");

/** The command's output, as records of numbers. */
async function records(folder, line) {
  const { code, stdout, stderr } = await folder.unbin(line);
  assert.equal(code, 0, stderr);
  const [header, ...rows] = rowsOf(stdout);
  return rows.map((row) =>
    Object.fromEntries(row.map((cell, k) => [header[k], Number(cell) || cell === "0" ? Number(cell) : cell]))
  );
}

Deno.test("--period follows cohorts into their single years, and --sums joins in", async () => {
  const random = new Random(1);
  const births = times(30, () => Math.round(random.normal(50_000, 5000)));
  const people = (age, year) => births[year - age - 1980];
  const years = times(8, (k) => 2000 + k);
  const bands = years.flatMap((year) =>
    [0, 5, 10, 15].flatMap((first) =>
      ["F", "M"].map((sex) => [year, sex, `${first}-${first + 4}`, sum(times(5, (k) => people(first + k, year)))])
    )
  );
  using folder = new Folder({
    "bands.csv": csv("year,sex,age,people", bands),
    "all.csv": csv("year,age,people", years.flatMap((year) => times(20, (age) => [year, age, 2 * people(age, year)]))),
  });
  const line = "ungroup bands.csv --period year --by sex --value people";
  const [alone, summed] = await Promise.all([records(folder, line), records(folder, `${line} --sums all.csv`)]);
  const errorOf = (rows) =>
    average(rows.map(({ period, from, estimate }) => Math.abs(estimate - people(from, period))));
  assert.equal(alone.length, 320);
  // An even split would miss by about 3,600.
  assert.ok(errorOf(alone) < 1800, String(errorOf(alone)));
  close(errorOf(summed), 0, 1);
});

Deno.test("--examples lend their shape", async () => {
  const shape = (age) => age === 3 ? 3 : 1;
  using folder = new Folder({
    "bands.csv": "age,people\n0-4,7000\n5-9,5000\n10-14,5000\n",
    "others.csv": csv(
      "age,a,b,c,d",
      times(15, (age) => [age, ...[2000, 3000, 5000, 9000].map((size) => size * shape(age))]),
    ),
  });
  const rows = await records(folder, "ungroup bands.csv --examples others.csv");
  close(rows[3].estimate, 3000, 200);
});

Deno.test("an open band ends at 110, a share keeps its bounds, and heaps go", async () => {
  const heaped = times(60, (age) => [age, Math.round(5000 * Math.exp(-age / 40) * (age % 5 ? 0.85 : 1.6))]);
  using folder = new Folder({
    "open.csv": "age,people\n0-14,900\n15-44,2000\n45+,2100\n",
    "cases.csv": "age,cases,deaths\n0-19,3000,3\n20-49,40000,300\n50-69,30000,2000\n70+,12000,4000\n",
    "heaped.csv": csv("age,n", heaped),
  });
  const [open, shares, smoothed] = await Promise.all([
    records(folder, "ungroup open.csv"),
    records(folder, "ungroup cases.csv --value deaths --exposure cases --kind share"),
    records(folder, "ungroup heaped.csv --heaped"),
  ]);
  assert.equal(open.at(-1).to, 110);
  assert.ok(sum(open.slice(100).map(({ estimate }) => estimate)) < 10);
  assert.ok(
    shares.every(({ lower, estimate, upper }) => 0 <= lower && lower <= estimate && estimate <= upper && upper <= 1),
  );
  close(smoothed[30].estimate / smoothed[31].estimate, Math.exp(1 / 40), 0.03);
  close(sum(smoothed.map(({ estimate }) => estimate)), sum(heaped.map(([, n]) => n)), 1e-6);
});

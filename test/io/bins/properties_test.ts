import assert from "node:assert/strict";
import { Command } from "commander";
import * as fc from "fast-check";
import { InputError } from "../../../lib/base/errors.ts";
import { addBinFlags, binOptions } from "../../../lib/cli/reading.ts";
import { BIN_OPTIONS } from "../../../lib/io/bins/options.ts";
import { readBins, readTable } from "../../../lib/io/mod.ts";
import { file } from "../support.ts";

const STYLES = [
  [(a: number, b: number) => `${a}-${b - 1}`, (a: number) => `${a}+`],
  [(a: number, b: number) => `${a} to ${b} years`, (a: number) => `over ${a}`],
  [(a: number, b: number) => `${a} bis unter ${b} Jahre`, (a: number) => `${a} Jahre und mehr`],
  [(a: number, b: number) => `Y${a}_${b - 1}`, (a: number) => `Y_GE${a}`],
  [(a: number, b: number) => `(${a},${b}]`, (a: number) => `(${a},Inf]`],
] as const;

Deno.test("any partition reads back in any notation, direction and number format, among titles and totals", async () => {
  const table = fc.record({
    bins: fc.array(fc.tuple(fc.integer({ min: 2, max: 15 }), fc.nat(3e6), fc.nat(3e6)), { minLength: 3, maxLength: 9 }),
    style: fc.constantFrom(...STYLES),
    format: fc.constantFrom([",", "en-US"], [";", "fr-FR"], ["\t", "de-CH"]),
    across: fc.boolean(),
    clutter: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(table, async ({ bins, style: [closed, open], format: [separator, locale], across, clutter }) => {
      const from = bins.map((_, k) => bins.slice(0, k).reduce((edge, [width]) => edge + width, 0));
      const to = [...from.slice(1), Infinity];
      const labels = from.map((a, k) => to[k] < Infinity ? closed(a, to[k]) : open(a));
      const areas = ["Ash", "Elm"].map((group, g) => ({ group, from, to, values: bins.map((bin) => bin[g + 1]) }));
      const cells = areas.map(({ values }) =>
        [...values, ...clutter ? [values.reduce((a, b) => a + b)] : []].map((x) => x.toLocaleString(locale))
      );
      if (clutter) labels.push("Total");
      const rows = across ? [["area", ...labels], ...areas.map(({ group }, g) => [group, ...cells[g]])] : [
        ["area", "band", "people"],
        ...areas.flatMap(({ group }, g) => labels.map((label, k) => [group, label, cells[g][k]])),
      ];
      const lines = rows.map((row) => row.map((cell) => cell.includes(separator) ? `"${cell}"` : cell).join(separator));
      const text = (clutter ? ["Table 3: people, 2021", "", ...lines, "", "Source: census"] : lines).join("\n");
      assert.deepEqual((await readBins(file(text))).series, areas);
    }),
    { seed: 4, numRuns: 200 },
  );
});

Deno.test("any jumble of cells gives sound bins or an InputError, never a crash", async () => {
  const cell = fc.constantFrom(
    ...[
      "",
      "",
      "1",
      "5",
      "10",
      "0",
      "-3",
      "2020",
      "1.234",
      "2,5",
      "0-4",
      "5-9",
      "10+",
      "<5",
      "9-May",
      "Total",
      "age",
      "from",
      "to",
    ],
    ...[
      "count",
      "sd",
      "mean",
      "A",
      "B",
      "-",
      "NaN",
      "Inf",
      "2020-Q1",
      "2020-01-31",
      "Q2",
      "Margin of Error",
      "Y_OPEN",
      "5%",
    ],
  );
  const grid = fc.integer({ min: 1, max: 4 }).chain((n) =>
    fc.array(fc.array(cell, { minLength: n, maxLength: n }), { maxLength: 5 })
  );
  const options = fc.constantFrom({}, {}, { value: "all" }, { bins: 1 }, { bins: "header" }, { from: 1, to: 2 }, {
    by: 1,
  }, { to: 1 });
  const expected = (error: unknown) => assert.ok(error instanceof InputError, (error as Error).stack);
  await fc.assert(
    fc.asyncProperty(grid, options, async (rows, options) => {
      const bytes = file(rows.map((row) => row.join(";")).join("\n"));
      await readTable(bytes).then((sheet) => sheet.tabulate(), expected);
      for (const { from, to, values } of (await readBins(bytes, options).catch(expected))?.series ?? []) {
        assert.ok(
          from.length > 0 && from.every((x, k) => Number.isFinite(x) && to[k] > x && Number.isFinite(values[k])),
        );
      }
    }),
    { seed: 5, numRuns: 600 },
  );
});

Deno.test("every option is a flag of the same name", () => {
  const command = addBinFlags(new Command().option("--step <n>"));
  assert.deepEqual(command.options.map((option) => option.attributeName()).slice(1).sort(), [...BIN_OPTIONS].sort());
  command.parse("--where a=1 --where b=2 --header-rows 2 --step 5".split(" "), { from: "user" });
  assert.deepEqual(binOptions(command.opts()), { where: ["a=1", "b=2"], headerRows: 2 });
});

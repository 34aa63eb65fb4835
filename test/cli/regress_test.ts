import { Command } from "commander";
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { interval, Random, regress } from "unbin";
import { addRegress } from "../../lib/cli/commands/regress.ts";
import { exitCodeOf } from "../../lib/cli/running.ts";
import { close, times } from "../support.ts";

const ROWS = times(12, (i) => [1000 + 10 * i, 1010 + 10 * i, 2 + i % 3, 50 + 3 * i + (i * 7) % 5]);
const TEXT = `Dose;Top;Dose SE;Response\n${ROWS.map((row) => row.join(";")).join("\n")}\n`;
const BRIEF = "--chains 1 --warmup 10 --draws 10", PLAN = { chains: 1, warmup: 10, draws: 10, naive: false };
const [dose, top, doseError, response] = times(4, (j) => ROWS.map((row) => row[j]));

/** Runs the command on some text. A word such as @a.csv is a file beside it, and its cells come back as `extra`. */
async function run(line, text = TEXT) {
  const folder = await Deno.makeTempDir(), path = (file) => join(folder, file), { error } = console, notes = [];
  const cells = (file) =>
    existsSync(path(file)) && readFileSync(path(file), "utf8").trim().split("\n").map((row) => row.split(","));
  const program = new Command(), flags = line.split(" ").map((word) => word[0] === "@" ? path(word.slice(1)) : word);
  addRegress(program);
  writeFileSync(path("in.csv"), text);
  console.error = (note) => notes.push(note);
  try {
    const code = await exitCodeOf(program, ["regress", path("in.csv"), "--out", path("out.csv"), ...flags]);
    return { code, notes: notes.join("\n"), table: cells("out.csv"), extra: cells("a.csv") };
  } finally {
    console.error = error;
    await Deno.remove(folder, { recursive: true });
  }
}

Deno.test("regress prints the library's curve in the file's units, the true inputs, and its warnings", async () => {
  const flags = `--x dose --x-error dose_se --y response --y-error 1.5 --seed 3 --inputs @a.csv ${BRIEF}`;
  const { code, table: [header, ...rows], extra, notes } = await run(flags);
  const wanted = await regress(dose, response, { ...PLAN, xError: doseError, yError: 1.5, random: new Random(3) });
  assert.deepEqual([code, header, rows.length, rows[0][0], rows[100][0]], [
    0,
    ["x", "estimate", "lower", "upper"],
    101,
    "1000",
    "1110",
  ]);
  close(rows.flat().map(Number), wanted.tabulate().rows.flat(), 0);
  assert.deepEqual(extra[1].slice(0, 4), ["2", "Dose", "1000", String(wanted.trueInputs().estimate[0])]);
  assert.match(notes, /standard errors from "Dose SE"[^]*R-hat[^]*Warning: The chains have not mixed/);
});

Deno.test("regress takes bins, several inputs, and rows with gaps on request", async () => {
  const binned = await run(
    `--x dose --x-to top --y response --at 1050 --drop-missing ${BRIEF}`,
    `${TEXT}1200;1210;2;\n`,
  );
  const wanted = await regress(dose.map((from, i) => interval(from, top[i])), response, { ...PLAN, at: [1050] });
  close(Number(binned.table[1][1]), wanted.estimate[0], 0);
  assert.match(binned.notes, /Dropped 1 row with a missing value/);
  const plane = await run(`--x dose --x dose_se --y response ${BRIEF}`);
  assert.deepEqual(plane.table[0], ["x1", "x2", "estimate", "lower", "upper"]);
  assert.match(plane.notes, /x is taken as exact/);
});

Deno.test("regress refuses bad input with code 2, names the row, and writes nothing", async () => {
  const usual = "--x dose --y response";
  for (
    const [flags, message, text] of [
      [`${usual} --x-error -1`, /--x-error is -1.*not negative/],
      [`${usual} --x-error dose_se`, /in\.csv, row 3: "Dose SE" is -3.*negative/, TEXT.replace("1020;3", "1020;-3")],
      [usual, /in\.csv, row 2: the value of "Response" is missing.*--drop-missing/, TEXT.replace(";50", ";NA")],
      [usual, /in\.csv: There are 3 rows, too few/, TEXT.split("\n").slice(0, 4).join("\n")],
      [`${usual} --y-error sigma`, /no column "sigma". Give --y-error one of/],
      [`${usual} --x-to dose_se`, /row 2: "Dose SE" is 2, which is not above "Dose"/],
      [`${usual} --x top --x-error 1`, /2 of --x and 1 of --x-error/],
      ["--x dose --y dose", /given twice/],
      [`${usual} --no-shared-noise`, /Give --y-error too/],
      [`${usual} --inputs @in.csv`, /would overwrite/],
      [`${usual} --traces @a.gif`, /End its name with/],
    ]
  ) {
    const { code, notes, table } = await run(flags, text);
    assert.match(notes, message);
    assert.deepEqual([code, table], [2, false]);
  }
});

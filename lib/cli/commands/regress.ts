import { type Command, Option } from "commander";
import { extname, resolve } from "node:path";
import { probability, whole } from "../../base/checks.ts";
import { InputError, rethrowAt } from "../../base/errors.ts";
import type { TableData } from "../../base/tabular.ts";
import { type Figure, progress } from "../../display/mod.ts";
import { plotRegression, plotTraces } from "../../display/plots/regression.ts";
import { readTable, type Sheet } from "../../io/mod.ts";
import { counted, quoted } from "../../io/text/words.ts";
import { Random } from "../../math/random.ts";
import { regress, type Regression, type RegressOptions } from "../../noisy_inputs/mod.ts";
import { SAMPLERS } from "../../noisy_inputs/problem.ts";
import { box, type Region } from "../../regions/mod.ts";
import { KERNELS, number, numberList, repeatable } from "../flags.ts";
import { addOutputFlags, emit, emitFigure, FIGURE_ENDINGS, note, type OutputFlags, TABLE_ENDINGS } from "../output.ts";
import { addTableFlags, tableOptions } from "../reading.ts";

type Passed = "sharedNoise" | "inputPrior" | "level" | "sampler" | "chains" | "warmup" | "draws" | "temperatures";

interface Flags extends OutputFlags, Pick<RegressOptions, Passed> {
  x: string[];
  y: string;
  xError?: string[];
  xTo?: string[];
  yError?: string;
  dropMissing?: boolean;
  at?: number[];
  kernel: keyof typeof KERNELS;
  seed: number;
  inputs?: string;
  traces?: string;
}

/** A column of numbers, or one number for every row, and how the notes call it. */
interface Column {
  name: string;
  values: Float64Array;
}

function column(sheet: Sheet, wanted: string, flag: string): Column {
  const name = sheet.column(wanted, flag);
  return { name, values: sheet.numbers(name, { missing: "nan" }) };
}

function errors(sheet: Sheet, wanted: string, flag: string): Column & { words: string } {
  const value = wanted.trim() ? Number(wanted) : NaN;
  if (!Number.isNaN(value)) {
    if (!(value >= 0 && value < Infinity)) {
      throw new InputError(
        `${flag} is ${wanted}. Give a standard error, which is finite and not negative, or a column.`,
      );
    }
    return { name: wanted, values: new Float64Array(sheet.length).fill(value), words: `a standard error of ${value}` };
  }
  const found = column(sheet, wanted, flag), i = found.values.findIndex((error) => error < 0);
  if (i < 0) return { ...found, words: `standard errors from "${found.name}"` };
  throw new InputError(
    `${sheet.name}, row ${sheet.lines[i]}: "${found.name}" is ${found.values[i]}, and a standard error cannot be ` +
      `negative. Correct it.`,
  );
}

/** The rows that have every value. Any other is refused, unless it may be dropped. */
function completeRows(sheet: Sheet, columns: readonly Column[], drop?: boolean): number[] {
  return Array.from({ length: sheet.length }, (_, i) => i).filter((i) => {
    const gap = columns.find(({ values }) => Number.isNaN(values[i]));
    if (!gap || drop) return !gap;
    throw new InputError(
      `${sheet.name}, row ${
        sheet.lines[i]
      }: the value of "${gap.name}" is missing. Fill it in, or give --drop-missing.`,
    );
  });
}

/** The data as `regress` takes them, and how they were understood. */
interface Rows {
  x: (number[] | Region)[];
  y: number[];
  errors: Pick<RegressOptions, "xError" | "yError">;
  names: { x: string[]; y: string };
  /** Where each row is in the file. */
  lines: number[];
  notes: string[];
}

function readRows(sheet: Sheet, flags: Flags): Rows {
  for (const [flag, given] of [["--x-error", flags.xError], ["--x-to", flags.xTo]] as const) {
    if (!given || given.length === flags.x.length) continue;
    throw new InputError(`There are ${flags.x.length} of --x and ${given.length} of ${flag}. Give one for each --x.`);
  }
  const x = flags.x.map((name) => column(sheet, name, "--x")), y = column(sheet, flags.y, "--y");
  const ends = flags.xTo?.map((name) => column(sheet, name, "--x-to"));
  const xError = flags.xError?.map((name) => errors(sheet, name, "--x-error"));
  const yError = flags.yError === undefined ? undefined : errors(sheet, flags.yError, "--y-error");
  const twice = [...x, y].find(({ name }, k, all) => all.findIndex((other) => other.name === name) < k);
  if (twice) throw new InputError(`"${twice.name}" is given twice among --x and --y. Name different columns.`);
  const rows = completeRows(sheet, [...x, y, ...ends ?? [], ...xError ?? [], yError ?? y], flags.dropMissing);
  const across = (columns: readonly Column[], i: number): number[] => columns.map(({ values }) => values[i]);
  const readings = rows.map((i) => {
    const low = across(x, i), high = ends ? across(ends, i) : low, k = low.findIndex((from, k) => from >= high[k]);
    if (low.every((from, k) => from === high[k])) return low;
    if (k < 0) return box(low, high);
    throw new InputError(
      `${sheet.name}, row ${sheet.lines[i]}: "${ends![k].name}" is ${high[k]}, which is not above "${x[k].name}", ` +
        `${low[k]}. Give the bin's upper edge.`,
    );
  });
  const described = x.map(({ name }, k) =>
    ends ? `bins from "${name}" to "${ends[k].name}"` : `"${name}"${xError ? `, with ${xError[k].words}` : ""}`
  );
  const notes = [
    `${counted(rows.length, "row")}. y is "${y.name}"${yError ? `, with ${yError.words}` : ""}. x is ${
      described.join("; ")
    }.`,
    rows.length < sheet.length && `Dropped ${counted(sheet.length - rows.length, "row")} with a missing value.`,
    !xError && !ends && "With no --x-error, x is taken as exact, and this is an ordinary regression.",
  ].filter((sentence) => typeof sentence === "string");
  return {
    x: readings,
    y: rows.map((i) => y.values[i]),
    errors: {
      xError: xError && rows.map((i) => across(xError, i)),
      yError: yError && rows.map((i) => yError.values[i]),
    },
    names: { x: x.map(({ name }) => name), y: y.name },
    lines: rows.map((i) => sheet.lines[i]),
    notes,
  };
}

/** Checks the files that this command alone writes, before any work is done. */
function checkFiles(file: string, { out, plot, inputs, traces }: Flags): void {
  for (
    const [flag, path, endings] of [["--inputs", inputs, TABLE_ENDINGS], ["--traces", traces, FIGURE_ENDINGS]] as const
  ) {
    if (path === undefined) continue;
    if (!endings.some((ending) => ending === extname(path).toLowerCase())) {
      throw new InputError(`${flag} is "${path}". End its name with ${endings.join(", ")}.`);
    }
    if ([file, out, plot].some((other) => other && resolve(other) === resolve(path))) {
      throw new InputError(`${flag} would overwrite ${path}, which this command also uses. Choose another name.`);
    }
  }
}

function inputsTable(result: Regression, names: readonly string[], lines: readonly number[]): TableData {
  const rows = names.flatMap((name, axis) =>
    result.trueInputs(axis).tabulate().rows.map((row, i) => [lines[i], name, ...row])
  );
  return { columns: ["row", "column", "observed", "estimate", "lower", "upper"], rows };
}

async function run(file: string, flags: Flags): Promise<void> {
  checkFiles(file, flags);
  const { sharedNoise, inputPrior, level, sampler, chains, warmup, draws, temperatures, at, size } = flags;
  if (level !== undefined) probability(level, "--level");
  if (at && flags.x.length > 1) throw new InputError("--at takes one --x. Leave it out to get a grid over them all.");
  if (!sharedNoise && flags.yError === undefined) {
    throw new InputError("--no-shared-noise leaves y with no noise at all. Give --y-error too.");
  }
  const sheet = await readTable(file, tableOptions(flags)),
    { x, y, errors, names, lines, notes } = readRows(sheet, flags);
  const random = new Random(whole(flags.seed, "--seed", 0)), kernel = KERNELS[flags.kernel]();
  const model = { ...errors, sharedNoise, inputPrior, kernel, at, level, naive: !!flags.plot };
  const plan = { sampler, chains, warmup, draws, temperatures, random, onProgress: progress("Sampling") };
  const result = await regress(x, y, { ...model, ...plan }).catch((error) => rethrowAt(sheet.name, error));
  note(
    ...sheet.notes,
    ...notes,
    result.diagnostics.summary,
    ...result.warnings.map((warning) => `Warning: ${warning}`),
  );
  if (names.x.length > 1) note(`The columns x1 to x${names.x.length} are ${quoted(names.x)}.`);
  const figure = (): Figure => plotRegression(result, { x: names.x[0], y: names.y }, names.x);
  await emit({ out: flags.out }, result, figure);
  if (flags.inputs) await emit({ out: flags.inputs }, inputsTable(result, names.x, lines), figure);
  await emitFigure(flags, figure);
  await emitFigure({ plot: flags.traces, size }, () => plotTraces(result.diagnostics, { y: names.y }));
}

export function addRegress(program: Command): void {
  const collect = repeatable(String);
  const choice = (flag: string, help: string, choices: readonly string[]): Option =>
    new Option(flag, help).choices(choices).default(choices[0]);
  const command = program.command("regress")
    .description("fit a curve of y against an x that was measured with error, or is known only by its bin")
    .argument("<file>", "a table with a row for each observation, or - for standard input")
    .requiredOption("--x <column>", "the input; repeat it for several", collect)
    .requiredOption("--y <column>", "the output")
    .option("--x-error <column|n>", "the standard error of x, in its units; one for each --x", collect)
    .addOption(
      new Option("--x-to <column>", "the upper edge of the bin that starts at --x").argParser(collect).conflicts(
        "xError",
      ),
    )
    .option("--y-error <column|n>", "the known standard error of y, in its units")
    .option("--drop-missing", "leave out rows with a missing value, rather than refuse them")
    .option("--at <x,…>", "print the curve at these x, not at 101 across their range", numberList("--at"))
    .option("--level <p>", "the probability that lower and upper enclose; 0.95 unless given", number("--level"))
    .option("--inputs <file>", "write where each row's x really was, in any format of --out")
    .option("--traces <file>", "write a figure of the chains: .svg, .png, .pdf or .html")
    .optionsGroup("The model and its sampling:")
    .option("--no-shared-noise", "take --y-error as all the noise, with no further scatter to learn")
    .addOption(choice("--input-prior <name>", "how the true x are distributed", ["learned", "normal", "uniform"]))
    .addOption(choice("--kernel <name>", "how smooth the curve is", Object.keys(KERNELS).reverse()))
    .addOption(choice("--sampler <name>", "all give the same answer", ["auto", ...SAMPLERS]))
    .option("--chains <n>", "4 unless given", number("--chains"))
    .option("--warmup <n>", "sweeps that each chain discards; 300 unless given", number("--warmup"))
    .option("--draws <n>", "sweeps that each chain keeps; until they mix unless given", number("--draws"))
    .option("--temperatures <n>", "replica exchange, for chains that stay apart; try 6", number("--temperatures"))
    .option("--seed <n>", "one seed gives one result", number("--seed"), 0);
  addOutputFlags(addTableFlags(command)).action(run).addHelpText(
    "after",
    "\nExample:\n  unbin regress states.csv --x marriage --x-error marriage_se --y divorce --y-error divorce_se --plot curve.svg",
  );
}

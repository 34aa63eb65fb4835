/** Where a command's results go: a table to standard output or a file, a figure to a file, and notes to standard error. */
import { type Command, Option } from "commander";
import { extname, resolve } from "node:path";
import process from "node:process";
import { InputError } from "../base/errors.ts";
import type { TableData, Tabular } from "../base/tabular.ts";
import { type Figure, type FigureOptions, table } from "../display/mod.ts";
import { writeAtomically } from "../io/files.ts";
import { inFlags } from "./option_names.ts";

export interface OutputFlags {
  out?: string;
  plot?: string;
  size?: FigureOptions["size"];
}

const FIGURES = [".svg", ".png", ".pdf", ".html"];
/** Extensions that promise a format which no command writes. */
const UNWRITTEN = [".xlsx", ".xls", ".ods", ".parquet", ".shp", ".zip", ".tsv", ".svg", ".png", ".pdf"];

/** Adds `--out`, `--plot` and `--size`, which are checked before any work is done. */
export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup("Results (CSV on standard output unless told):")
    .option("--out <file>", "write the table to this file: CSV, or Markdown (.md), LaTeX (.tex) or HTML (.html)")
    .option("--plot <file>", "write a figure: .svg, .png, .pdf or .html")
    .addOption(new Option("--size <size>", "the figure's width").choices(["screen", "one-column", "two-column"]))
    .optionsGroup("Options:")
    .hook("preAction", () => {
      const { out, plot } = command.opts<OutputFlags>(), ending = (path: string): string => extname(path).toLowerCase();
      if (plot !== undefined && !FIGURES.includes(ending(plot))) {
        throw new InputError(`--plot is "${plot}". End its name with ${FIGURES.join(", ")}.`);
      }
      if (out === "" || (out && UNWRITTEN.includes(ending(out)))) {
        throw new InputError(`--out is "${out}", a format that tables are not written in. End its name with .csv.`);
      }
      if (out && [...command.args, plot ?? ""].some((other) => resolve(other) === resolve(out))) {
        throw new InputError(`--out would overwrite ${out}, which this command also uses. Choose another name.`);
      }
    });
}

/** Tells the user how the input was understood, or what to beware of. */
export function note(...sentences: readonly string[]): void {
  for (const sentence of sentences) console.error(inFlags(sentence));
}

/** Writes the results. The table goes first, so that a figure that fails does not lose it. */
export async function emit(flags: OutputFlags, result: Tabular | TableData, figure: () => Figure): Promise<void> {
  const rows = table(result);
  if (!flags.out || flags.out === "-") await toStandardOutput(rows.csv());
  else if (/\.(md|tex|html)$/i.test(flags.out)) await rows.save(flags.out);
  else await writeAtomically(flags.out, rows.csv());
  await emitFigure(flags, figure);
}

/** Writes the figure, if one was asked for. */
export async function emitFigure({ plot, size }: OutputFlags, figure: () => Figure): Promise<void> {
  if (plot) await figure().save(plot, { size });
}

function toStandardOutput(text: string): Promise<void> {
  return new Promise((done, fail) => {
    // A reader such as `head` may close the pipe early, which is no fault.
    const finish = (error?: Error | null): void =>
      error && !/EPIPE|broken pipe/i.test(error.message) ? fail(error) : done();
    process.stdout.on("error", finish).write(text, finish);
  });
}

/** Where a command's results go: a table to standard output or a file, a figure to a file, and notes to standard error. */
import { type Command, Option } from "commander";
import { extname, resolve } from "node:path";
import process from "node:process";
import { InputError } from "../base/errors.ts";
import type { TableData, Tabular } from "../base/tabular.ts";
import type { Figure, FigureOptions } from "../display/mod.ts";
import { neededDigits } from "../display/format.ts";
import { type Labels, relabel } from "../display/relabel.ts";
import { table } from "../display/table.ts";
import { sheet, toText } from "../display/table_formats.ts";
import { writeAtomically } from "../io/files.ts";
import { inFlags } from "./option_names.ts";

export interface OutputFlags extends Labels {
  out?: string;
  plot?: string;
  size?: FigureOptions["size"];
}

export const FIGURE_ENDINGS = [".svg", ".png", ".pdf", ".html"];
export const TABLE_ENDINGS = [".csv", ".tsv", ".json", ".xlsx", ".md", ".tex", ".html"];
/** These promise no format, so they get what standard output would. */
const PLAIN_ENDINGS = ["", ".txt"];

/** A path's extension in lower case, with its dot. */
export function endingOf(path: string): string {
  return extname(path).toLowerCase();
}

/**
 * Adds `--out`, `--plot` and the flags of the figure, which are checked before any work is done. `ownEndings` are further formats, which
 * the command writes itself.
 */
export function addOutputFlags(command: Command, ownEndings: readonly string[] = []): Command {
  const endings = [...TABLE_ENDINGS, ...ownEndings];
  return command
    .optionsGroup("Results (a table on a terminal, and CSV in a pipe, unless told):")
    .option("--out <file>", `write the results to this file: ${endings.join(", ")}`)
    .option("--plot <file>", `write a figure: ${FIGURE_ENDINGS.join(", ")}`)
    .addOption(new Option("--size <size>", "the figure's width").choices(["screen", "one-column", "two-column"]))
    .option("--title <text>", "the figure's title")
    .option("--x-label <text>", "the title of its horizontal axis; from the file unless given")
    .option("--y-label <text>", "the title of its vertical axis")
    .option("--colour-label <text>", "the title of its colour bar")
    .optionsGroup("Options:")
    .hook("preAction", () => {
      const { out, plot } = command.opts<OutputFlags>();
      if (plot !== undefined && !FIGURE_ENDINGS.includes(endingOf(plot))) {
        throw new InputError(`--plot is "${plot}". End its name with ${FIGURE_ENDINGS.join(", ")}.`);
      }
      if (out === "" || (out && ![...endings, ...PLAIN_ENDINGS].includes(endingOf(out)))) {
        throw new InputError(
          `--out is "${out}", a format that ${command.name()} does not write. End its name with ${endings.join(", ")}.`,
        );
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

/** The results for a person to read: aligned, rounded, and cut short if there are many. */
function forTerminal(data: TableData, flags: OutputFlags): string {
  // A private release spends its ε, and cannot be made again to see the rest.
  const repeatable = !("epsilon" in flags);
  // The notes have gone to standard error already.
  const shown = sheet({ columns: data.columns, rows: data.rows }, (cells) => neededDigits(cells, 4), repeatable);
  const notes = shown.notes.map((count) => `${count} --out FILE writes them all, and --out - prints them as CSV.`);
  return `${toText({ ...shown, notes })}\n`;
}

/** Writes the results. The table goes first, so that a figure that fails does not lose it. */
export async function emit(
  flags: OutputFlags,
  result: Tabular | TableData,
  figure: () => Figure | Promise<Figure>,
): Promise<void> {
  const data = table(result).tabulate();
  const rows = table({ ...data, notes: data.notes?.map((sentence) => inFlags(sentence)) });
  if (!flags.out && process.stdout.isTTY) await toStandardOutput(forTerminal(data, flags));
  else if (!flags.out || flags.out === "-") await toStandardOutput(rows.csv());
  else if (PLAIN_ENDINGS.includes(endingOf(flags.out))) await writeAtomically(flags.out, rows.csv());
  else await rows.save(flags.out);
  await emitFigure(flags, figure);
}

/** Writes the figure, if one was asked for. */
export async function emitFigure(flags: OutputFlags, figure: () => Figure | Promise<Figure>): Promise<void> {
  if (flags.plot) await relabel(await figure(), flags).save(flags.plot, { size: flags.size });
}

function toStandardOutput(text: string): Promise<void> {
  return new Promise((done, fail) => {
    // A reader such as `head` may close the pipe early, which is no fault.
    const finish = (error?: Error | null): void =>
      error && !/EPIPE|broken pipe/i.test(error.message) ? fail(error) : done();
    process.stdout.on("error", finish).write(text, finish);
  });
}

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

export const FIGURE_ENDINGS = [".svg", ".png", ".pdf", ".html"];
export const TABLE_ENDINGS = [".csv", ".tsv", ".json", ".xlsx", ".md", ".tex", ".html"];
/** These promise no format, so they get what standard output would. */
const PLAIN_ENDINGS = ["", ".txt"];

/** A path's extension in lower case, with its dot. */
export function endingOf(path: string): string {
  return extname(path).toLowerCase();
}

/**
 * Adds `--out`, `--plot` and `--size`, which are checked before any work is done. `ownEndings` are further formats, which
 * the command writes itself.
 */
export function addOutputFlags(command: Command, ownEndings: readonly string[] = []): Command {
  const endings = [...TABLE_ENDINGS, ...ownEndings];
  return command
    .optionsGroup("Results (CSV on standard output unless told):")
    .option("--out <file>", `write the results to this file: ${endings.join(", ")}`)
    .option("--plot <file>", `write a figure: ${FIGURE_ENDINGS.join(", ")}`)
    .addOption(new Option("--size <size>", "the figure's width").choices(["screen", "one-column", "two-column"]))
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

/** Writes the results. The table goes first, so that a figure that fails does not lose it. */
export async function emit(flags: OutputFlags, result: Tabular | TableData, figure: () => Figure): Promise<void> {
  const data = table(result).tabulate();
  const rows = table({ ...data, notes: data.notes?.map((sentence) => inFlags(sentence)) });
  if (!flags.out || flags.out === "-") await toStandardOutput(rows.csv());
  else if (PLAIN_ENDINGS.includes(endingOf(flags.out))) await writeAtomically(flags.out, rows.csv());
  else await rows.save(flags.out);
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

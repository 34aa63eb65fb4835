import { Command, Option } from "commander";
import { readFile } from "node:fs/promises";
import process from "node:process";
import { InputError } from "unbin";
import { exitCodeOf, fromCaller } from "../../lib/cli/running.ts";
import { toMarkdown, toText } from "../../lib/display/table_formats.ts";
import { fileError, writeAtomically } from "../../lib/io/files.ts";
import { type Board, score } from "./board.ts";
import { type Part, PARTS } from "./job.ts";
import { layOut } from "./layout.ts";

interface Flags {
  part: Part;
  json?: string;
  against?: string;
  markdown?: boolean;
}

async function readBoard(path: string, part: Part): Promise<Board> {
  let board: Board | undefined;
  try {
    board = JSON.parse(await readFile(fromCaller(path), "utf8"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw fileError(error, "read", path);
  }
  if (!Array.isArray(board?.rows) || !PARTS.includes(board.part)) {
    throw new InputError(`${path} is not a saved scoreboard. Give a file that --json wrote.`);
  }
  if (board.part === part) return board;
  throw new InputError(`${path} scores the part "${board.part}", not "${part}". Add --part ${board.part}.`);
}

/** Keeps one line of a terminal up to date. */
function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

async function run(filters: string[], { part, json, against, markdown }: Flags): Promise<void> {
  const earlier = against === undefined ? undefined : await readBoard(against, part);
  const board = await score(part, filters, (name, done, count) => showProgress(`${done + 1} of ${count}: ${name}`));
  showProgress("");
  console.log((markdown ? toMarkdown : toText)(layOut(board, earlier)));
  if (json !== undefined) await writeAtomically(fromCaller(json), `${JSON.stringify(board, null, 2)}\n`);
  if (board.rows.some(({ failed }) => failed)) process.exitCode = 1;
}

const command: Command = new Command("deno task score")
  .description("Scores unbin on data whose fine values are known, beside the best peer given the same information.")
  .argument("[JOB...]", "whole steps of the jobs' names, such as ages/uk or covariates; all jobs by default")
  .addOption(new Option("--part <PART>", "the part of each set to score").choices(PARTS).default("report"))
  .option("--json <FILE>", "save the scores")
  .option("--against <FILE>", "compare with saved scores, and mark the rows that are over 2% worse")
  .option("--markdown", "print a Markdown table")
  .addHelpText("after", "\nExample:\n  deno task score ages/uk incomes --part tune")
  .action(run);

Deno.exitCode = await exitCodeOf(command, Deno.args);

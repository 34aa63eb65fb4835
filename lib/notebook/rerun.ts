import { basename } from "node:path";
import { Command } from "commander";
import process from "node:process";
import { positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { exitCodeOf } from "../cli/running.ts";
import { findNotebooks } from "./find.ts";
import { NotebookError, rerun } from "./run.ts";
import { onStopSignals } from "./signals.ts";
import { passTogether } from "./type_check.ts";

const LARGE_BYTES = 1e6;

async function notebooks(names: string[], flags: { check?: boolean; timeout: string; save: boolean }): Promise<void> {
  const timeout = positive(Number.isNaN(+flags.timeout) ? flags.timeout : +flags.timeout, "--timeout");
  const paths = await findNotebooks(names), failed: string[] = [];
  const stop = new AbortController();
  using _signals = onStopSignals(() => stop.abort());
  // An interrupt shows again, and is reported, at the first notebook.
  const isTyped = await passTogether(paths, stop.signal).catch(() => false);
  for (const path of paths) {
    const name = basename(path), start = performance.now();
    try {
      const bytes = await rerun(path, { ...flags, timeout, isTyped, signal: stop.signal });
      const done = bytes === undefined ? "checked" : `${flags.save ? "saved" : "ran"}, ${Math.ceil(bytes / 1000)} kB`;
      console.error(`${name}: ${done} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
      if (bytes && bytes > LARGE_BYTES) console.error(`Warning: ${name} is over 1 MB. Show fewer or smaller outputs.`);
    } catch (error) {
      if (stop.signal.aborted) {
        console.error(`Interrupted. ${name} is unchanged.`);
        Deno.exit(130);
      }
      console.error(error instanceof NotebookError || error instanceof InputError ? error.message : error);
      failed.push(name);
    }
  }
  if (!failed.length) return;
  console.error(`\n${failed.length} of ${paths.length} failed, and left unchanged: ${failed.join(", ")}`);
  process.exitCode = 1;
}

const command: Command = new Command("deno task notebooks")
  .description("Type-checks notebooks, reruns them on the Deno kernel and saves their outputs.")
  .argument("[NAME...]", "a notebook's name, number or path; all of notebooks/ by default")
  .option("--check", "only type-check the cells")
  .option("--timeout <S>", "seconds allowed to each cell", "300")
  .option("--no-save", "run, but leave the files as they are")
  .addHelpText("after", "\nExample:\n  deno task notebooks robot-speed --no-save")
  .action(notebooks);

Deno.exitCode = await exitCodeOf(command, Deno.args);

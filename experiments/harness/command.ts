import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { exitCodeOf, fromCaller } from "../../lib/cli/running.ts";
import { oneOf, whole } from "../../lib/base/checks.ts";
import { InputError } from "../../lib/base/errors.ts";
import { writeAtomically } from "../../lib/io/files.ts";
import { threadCount } from "../../lib/threads/pool.ts";
import { type Plan, runBatch } from "./batch.ts";
import { experimentNames, knownName, NAMES } from "./catalogue.ts";
import { reportPage } from "./report.ts";
import { ResultsFolder } from "./results_folder.ts";
import { DEFAULT_SEED } from "./study.ts";

interface Flags {
  full?: boolean;
  seed: string;
  out?: string;
  size?: string;
}

function planOf({ full = false, seed, out, size }: Flags, root: string): Plan {
  if (out === "") throw new InputError("--out is empty. Name a folder.");
  return {
    root,
    full,
    seed: whole(/^\d+$/.test(seed) ? Number(seed) : seed, "--seed", 0),
    out: out ? fromCaller(out) : fileURLToPath(new URL("../results", root)),
    size: size === undefined ? undefined : oneOf(size, "--size", ["one-column", "two-column"] as const),
  };
}

/** Runs the experiments and writes the report. Gives the exit code. */
async function run(names: readonly string[], plan: Plan): Promise<number> {
  const folder = new ResultsFolder(plan.out), threads = threadCount(), failed: string[] = [];
  await folder.prepare(names);
  console.error(
    `Running ${names.length === 1 ? names[0] : `${names.length} experiments`} at the ${plan.full ? "full" : "quick"} ` +
      `size with seed ${plan.seed}, on ${threads === 1 ? "one core" : `${threads} cores`}.`,
  );
  const width = Math.max(...names.map((name) => name.length));
  await runBatch(names, plan, (outcome) => {
    if (outcome.failed) failed.push(outcome.name);
    console.error(`${outcome.name.padEnd(width)}  ${outcome.summary}`);
  });
  await writeAtomically(folder.report, await reportPage(await folder.entries(NAMES)));
  if (failed.length) console.error(`Failed: ${failed.join(", ")}.`);
  console.error(`The report is ${folder.report}`);
  return failed.length ? 1 : 0;
}

/** The command behind `deno task start` and `deno task experiment`, for the experiments in `root`. Gives the exit code. */
export async function main(args: readonly string[], root: string): Promise<number> {
  const known = experimentNames(root);
  const command = new Command("deno task experiment")
    .description("Runs experiments, writes each one's figures and tables, and then the report, index.html.")
    .argument("[NAME...]", `all by default: ${known.join(", ")}`)
    .option("--full", "run at the full size, which takes minutes and resumes if interrupted")
    .option("--seed <N>", "the seed of the random numbers", String(DEFAULT_SEED))
    .option("--out <DIR>", "where to write (default: results/ in the checkout)")
    .option("--size <SIZE>", "export figures for a journal: one-column or two-column")
    .addHelpText("after", "\nExample:\n  deno task experiment census-ages --full --size one-column");
  return await exitCodeOf(command, args, async () => {
    const names = command.args.length ? new Set(command.args.map((name) => knownName(name, root))) : known;
    return await run([...names], planOf(command.opts<Flags>(), root));
  });
}

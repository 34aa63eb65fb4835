import { existsSync, readdirSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { exitCodeOf } from "../../lib/cli/running.ts";
import { oneOf } from "../../lib/base/checks.ts";
import { InputError } from "../../lib/base/errors.ts";
import { table } from "../../lib/display/mod.ts";
import { type BenchCase, COLUMNS } from "./rows.ts";

const BLAS_THREADS = 2;

/** A file whose name starts with `_` is code that cases share. */
function caseNames(folder: URL): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files.filter((file) => /^[^_.].*\.ts$/.test(file)).map((file) => file.slice(0, -3)).sort();
}

/** Runs a case in a process of its own, so that no other has warmed its code or raised its peak memory. */
async function runCase(module: URL): Promise<{ title: string; rows: string[][] } | undefined> {
  // Left set, these two hold OpenBLAS below the speed at which it would tune itself, and so flatter us.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = Deno.env.toObject();
  const outcomeFile = await Deno.makeTempFile();
  try {
    const { success, signal } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", fileURLToPath(import.meta.resolve("./run_case.ts")), module.href, outcomeFile],
      clearEnv: true,
      env: { ...inherited, OPENBLAS_NUM_THREADS: String(BLAS_THREADS) },
    }).spawn().status;
    if (signal) console.error(`The case was stopped by ${signal}.`);
    const outcome = await Deno.readTextFile(outcomeFile);
    return success && outcome ? JSON.parse(outcome) : undefined;
  } finally {
    await Deno.remove(outcomeFile);
  }
}

function hardware(): string {
  return `${cpus()[0]?.model.trim() ?? "Unknown processor"}, ${availableParallelism()} cores, ` +
    `${Math.round(totalmem() / 2 ** 30)} GB, ${Deno.build.target}, Deno ${Deno.version.deno}, ` +
    `OpenBLAS on ${BLAS_THREADS} threads.`;
}

async function run(names: readonly string[], folder: URL): Promise<number> {
  const rows: string[][] = [], failed: string[] = [];
  for (const name of names) {
    console.error(`Running ${name}`);
    const outcome = await runCase(new URL(`${name}.ts`, folder));
    if (!outcome) failed.push(name);
    const cells = outcome?.rows ?? [COLUMNS.map((_, j) => j ? "" : "FAILED")];
    rows.push(...cells.map((row, i) => [i ? "" : outcome?.title ?? name, ...row]));
  }
  console.log(table({ columns: ["Case", ...COLUMNS], rows, notes: [hardware()] }).markdown());
  if (failed.length) console.error(`Failed: ${failed.join(", ")}.`);
  return failed.length ? 1 : 0;
}

/** The command behind `deno task bench`, for the cases in `folder`. Gives the exit code. */
export async function main(args: readonly string[], folder: URL): Promise<number> {
  const known = caseNames(folder);
  const command = new Command("deno task bench")
    .description(
      "Times each case beside its peer and prints a Markdown table. The exit code is 1 if a case fails or its " +
        "answers disagree. A missed target shows only in the table, since it depends on the machine.",
    )
    .argument("[CASE...]", `all by default: ${known.join(", ")}`)
    .option("--list", "show the cases and run none")
    .addHelpText("after", `\nExample:\n  deno task bench ${known[0] ?? ""}`);
  return await exitCodeOf(command, args, async () => {
    const names = command.args.length ? command.args.map((name) => oneOf(name, "The case", known)) : known;
    if (!names.length) throw new InputError(`There are no cases in ${fileURLToPath(folder)}. Add one.`);
    if (!command.opts().list) return await run(names, folder);
    for (const name of names) {
      const { title }: BenchCase = (await import(new URL(`${name}.ts`, folder).href)).default;
      console.log(`${name.padEnd(Math.max(...names.map((other) => other.length)))}  ${title}`);
    }
    return 0;
  });
}

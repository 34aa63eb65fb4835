/** The `unbin` command. */
import { Command } from "commander";
import process from "node:process";
import { VERSION } from "../base/version.ts";
import { exitCodeOf, fromCaller } from "./running.ts";

/** Loading takes most of a small job's time, so a run loads only the command that it names. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  ungroup: async () => (await import("./commands/ungroup.ts")).addUngroup,
  areal: async () => (await import("./commands/areal.ts")).addAreal,
  release: async () => (await import("./commands/release.ts")).addRelease,
  regress: async () => (await import("./commands/regress.ts")).addRegress,
  bin: async () => (await import("./commands/bin.ts")).addBin,
};

const args = process.argv.slice(2);
const program = new Command("unbin")
  .description("Recovers what lies under coarse data, with honest uncertainty.")
  .version(VERSION, "--version")
  .addHelpText("after", "\nExample:\n  unbin ungroup ages.csv --plot ages.svg");
for (const name of Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS)) {
  (await COMMANDS[name]())(program);
}

process.chdir(fromCaller("."));
process.exitCode = await exitCodeOf(program, args);

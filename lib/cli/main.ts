/** The `unbin` command. */
import { Command } from "commander";
import process from "node:process";
import { VERSION } from "../base/version.ts";
import { addAreal } from "./commands/areal.ts";
import { addBin } from "./commands/bin.ts";
import { addRegress } from "./commands/regress.ts";
import { addRelease } from "./commands/release.ts";
import { addUngroup } from "./commands/ungroup.ts";
import { exitCodeOf, fromCaller } from "./running.ts";

const program = new Command("unbin")
  .description("Recovers what lies under coarse data, with honest uncertainty.")
  .version(VERSION, "--version")
  .addHelpText("after", "\nExample:\n  unbin ungroup ages.csv --plot ages.svg");
for (const add of [addUngroup, addAreal, addRelease, addRegress, addBin]) add(program);

process.chdir(fromCaller("."));
process.exitCode = await exitCodeOf(program, process.argv.slice(2));

import { Command } from "commander";
import process from "node:process";
import { oneOf } from "../lib/base/checks.ts";
import { InputError } from "../lib/base/errors.ts";
import { exitCodeOf, fromCaller } from "../lib/cli/running.ts";
import { defaultCache, readCache } from "./cache.ts";
import { CATALOGUE, DATA_NAMES } from "./catalogue.ts";
import type { DataSet } from "./data_set.ts";
import { fillCache } from "./fill.ts";
import { downloader, folderSearch } from "./suppliers.ts";

async function list(sets: Record<string, DataSet>, cache: string): Promise<void> {
  for (const [name, set] of Object.entries(sets)) {
    const state = await readCache(cache, name, set)
      .then((real) => real ? "cached" : "not cached, so simulated", () => "damaged or out of date");
    console.log(`${name} (${state})\n  ${set.title}\n  Credit: ${set.credit}\n  Terms: ${set.terms}`);
  }
}

async function data(names: string[], options: { from?: string; list?: boolean }): Promise<void> {
  const chosen = names.length ? names.map((name) => oneOf(name, "The data set", DATA_NAMES)) : DATA_NAMES;
  const sets: Record<string, DataSet> = Object.fromEntries(chosen.map((name) => [name, CATALOGUE[name]]));
  const cache = defaultCache();
  if (options.list) return await list(sets, cache);
  if (options.from === "") throw new InputError("--from is empty. Name a folder.");
  const supply = options.from ? await folderSearch(fromCaller(options.from)) : downloader();
  let ready = 0;
  for await (const { name, status, reason } of fillCache(sets, cache, supply)) {
    // Asking for everything is no mistake just because one set cannot be downloaded by anyone.
    const offline = sets[name].recipes.every(({ sources }) => sources.some(({ url }) => !url));
    const skipped = reason && offline && !names.length && !options.from;
    console.error(`${name.padEnd(16)} ${skipped ? "skipped" : status}${reason ? `: ${reason}` : ""}`);
    if (!reason) ready++;
    else if (!skipped) process.exitCode = 2;
  }
  console.error(`${ready} of ${Object.keys(sets).length} ready in ${cache}`);
}

const command: Command = new Command("deno task data")
  .description("Downloads the real data sets, checks their SHA-256 and prepares them in the cache.")
  .argument("[NAME...]", `all by default: ${DATA_NAMES.join(", ")}`)
  .option("--from <DIR>", "find the originals under this folder, by checksum, and download nothing")
  .option("--list", "show each set's credit and terms, and whether it is cached")
  .addHelpText("after", "\nExample:\n  deno task data census-ages sheffield")
  .action(data);

Deno.exitCode = await exitCodeOf(command, Deno.args);

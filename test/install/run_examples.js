// Imports modules in turn, each from its own folder, and writes what each threw, or null, to a JSON file.
// Runs in Deno and in Node. Usage: run_examples.js REPORT MODULE…
import { writeFileSync } from "node:fs";
import { dirname } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const [report, ...modules] = process.argv.slice(2), errors = [];
for (const path of modules) {
  process.chdir(dirname(path));
  errors.push(await import(pathToFileURL(path).href).then(() => null, (error) => String(error?.stack ?? error)));
}
writeFileSync(report, JSON.stringify(errors));

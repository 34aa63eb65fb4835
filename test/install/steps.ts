/** What the trials of check.ts share. */
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./examples.ts";

export const read = (...path: string[]) => readFileSync(join(...path), "utf8");

/** Writes a file and its folder, and gives its path. */
export function write(folder: string, name: string, text: string) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

/** Copies a script of this folder, so that "unbin" in it means the installed package. */
export const copyScript = (folder: string, name: string) => write(folder, name, read(ROOT, "test/install", name));

/** Runs a program, which must exit with `code`. */
export async function run(cwd: string, [program, ...args]: string[], { code = 0, env = {} } = {}) {
  const output = await new Deno.Command(program, { args, cwd, env: { NO_COLOR: "1", ...env }, stdin: "null" }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert.equal(output.code, code, `${program} ${args.join(" ").slice(0, 200)}\n${stdout.slice(-3000)}\n${stderr}`);
  return { stdout, stderr };
}

/** Starts a project and installs packages in it. */
export async function install(folder: string, ...args: string[]) {
  write(folder, "package.json", '{ "type": "module" }');
  await run(folder, ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...args]);
}

/** Runs one trial and reports it. A failure sets the exit code, and the other trials go on. */
export async function trial(name: string, work: () => Promise<unknown>) {
  const began = performance.now();
  try {
    await work();
    console.log(`ok      ${name} (${Math.round((performance.now() - began) / 1000)} s)`);
    return true;
  } catch (error) {
    console.error(`FAILED  ${name}\n${(error as Error).stack}`);
    Deno.exitCode = 1;
    return false;
  }
}

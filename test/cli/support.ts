import { Command } from "commander";
import { join } from "node:path";
import { exitCodeOf } from "../../lib/cli/running.ts";

/**
 * Runs a command in this process, on files that it writes to a temporary folder. An argument that starts with "@" names a
 * file there. Gives the exit code, the notes, and every file as text.
 */
export async function runCommand(add, files, ...args) {
  const folder = await Deno.makeTempDir(), program = new Command(), said = [], { error } = console;
  add(program);
  console.error = (text) => said.push(text);
  try {
    for (const [name, text] of Object.entries(files)) await Deno.writeTextFile(join(folder, name), text);
    const code = await exitCodeOf(program, args.map((arg) => arg.startsWith("@") ? join(folder, arg.slice(1)) : arg));
    const written = [...Deno.readDirSync(folder)].map(({ name }) => [name, Deno.readTextFileSync(join(folder, name))]);
    return { code, said: said.join("\n"), files: Object.fromEntries(written) };
  } finally {
    console.error = error;
    await Deno.remove(folder, { recursive: true });
  }
}

export const rowsOf = (csv) => csv.trim().split("\n").map((line) => line.split(","));

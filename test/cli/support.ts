import { Command } from "commander";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { exitCodeOf } from "../../lib/cli/running.ts";

const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));

/** The program and arguments of `deno task unbin`, as they are given from any folder. */
export const TASK = [Deno.execPath(), "task", "--quiet", "--config", CONFIG, "unbin"];

/**
 * A temporary folder in which to run `deno task unbin` as a user does, with the task's own permissions.
 *
 *     using folder = new Folder({ "ages.csv": "age,people\n0-9,100\n10-19,140\n" });
 *     const { code, stdout, stderr } = await folder.unbin("ungroup ages.csv --out years.csv");
 *     folder.text("years.csv");
 */
export class Folder {
  root = realpathSync(mkdtempSync(join(tmpdir(), "unbin-")));

  /** Takes the files to start with, as text or bytes, by name. */
  constructor(files = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name) {
    return join(this.root, name);
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  bytes(name) {
    return readFileSync(this.path(name));
  }

  text(name) {
    return readFileSync(this.path(name), "utf8");
  }

  names() {
    return readdirSync(this.root).sort();
  }

  /** Runs the command here. `args` is a list, or a line that is split at its spaces. `stdin` is text or bytes to pipe in. */
  async unbin(args, { stdin = undefined, env = {} } = {}) {
    const [program, ...task] = TASK;
    const child = new Deno.Command(program, {
      args: [...task, ...typeof args === "string" ? args.split(" ") : args],
      cwd: this.root,
      // The task that runs the tests has set INIT_CWD, and an inner task would keep it.
      env: { INIT_CWD: this.root, NO_COLOR: "1", ...env },
      stdin: stdin === undefined ? "null" : "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    // A command that refuses its flags exits without reading its input.
    const fed = stdin === undefined ? undefined : new Blob([stdin]).stream().pipeTo(child.stdin).catch(() => {});
    const [{ code, stdout, stderr }] = await Promise.all([child.output(), fed]);
    const decoder = new TextDecoder();
    return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
  }

  [Symbol.dispose]() {
    rmSync(this.root, { recursive: true });
  }
}

/**
 * Runs a command in this process, on files that it writes to a temporary folder. An argument that starts with "@" names a
 * file there. Gives the exit code, the notes, and every file as text. It has the tests' wide permissions, so it is only
 * for trying many inputs quickly: whatever touches the system is tested with `Folder`.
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

import { Command } from "commander";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { exitCodeOf } from "../../lib/cli/running.ts";

const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));

/** The program and arguments of `deno task unbin`, as they are given from any folder. */
export const TASK = [Deno.execPath(), "task", "--quiet", "--config", CONFIG, "unbin"];

let turn = Promise.resolve();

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

  /**
   * The same in this process, for trying many inputs quickly. `add` adds the command. It has the tests' wide permissions,
   * so whatever touches the system is tested with `unbin`. Runs take turns, as they share the console.
   */
  inProcess(add, args) {
    const run = () => this.#run(add, args);
    return turn = turn.then(run, run);
  }

  async #run(add, args) {
    const words = typeof args === "string" ? args.split(" ") : args;
    const isFile = (word, k) =>
      !isAbsolute(word) &&
      (this.names().includes(word) || ["--out", "--plot"].includes(words[k - 1]) && word !== "-" && word !== "");
    const [program, printed, said] = [new Command(), [], []];
    const [{ error }, { write }] = [console, process.stdout];
    add(program);
    console.error = (text) => said.push(`${text}\n`);
    process.stdout.write = (text, done) => printed.push(text) && done();
    try {
      const code = await exitCodeOf(program, words.map((word, k) => isFile(word, k) ? this.path(word) : word));
      return { code, stdout: printed.join(""), stderr: said.join("").replaceAll(this.root + sep, "") };
    } finally {
      [console.error, process.stdout.write] = [error, write];
      process.stdout.removeAllListeners("error");
    }
  }

  [Symbol.dispose]() {
    rmSync(this.root, { recursive: true });
  }
}

/** Runs a command in this process on some files, which arguments name after an "@". Gives every file back as text. */
export async function runCommand(add, files, ...args) {
  using folder = new Folder(files);
  const words = args.map((arg) => arg.startsWith("@") ? folder.path(arg.slice(1)) : arg);
  const { code, stderr } = await folder.inProcess(add, words);
  return {
    code,
    said: stderr.trimEnd(),
    files: Object.fromEntries(folder.names().map((name) => [name, folder.text(name)])),
  };
}

export const rowsOf = (csv) => csv.trim().split("\n").map((line) => line.split(","));

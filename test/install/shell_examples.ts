/** Runs the commands that the README and the manual show, in a shell, as a reader would type them. */
import assert from "node:assert/strict";
import { delimiter } from "node:path";
import process from "node:process";
import { Folder } from "../cli/support.ts";
import { EXAMPLE_FILES } from "./example_files.ts";
import { blocksIn, pages, ROOT } from "./examples.ts";
import { read, run } from "./steps.ts";

/** The ways to start the command, at the start of a line or after a pipe. */
const START = /(^|[|;&] *)(?:npx -y deno@[\d.]+ task |deno task |npx )?unbin(?= )/g;
/** A whole command in a sentence. One with a placeholder such as FILE has no file's name after its first word. */
const INLINE = /`([^`]*task unbin [a-z ]+ \S+\.\w+[^`]*)`/g;

/**
 * A page's commands that call unbin, in order, with `unbin` for each way to start it. Blocks marked `sh ignore` are left
 * out. So are those marked `sh ci`, which need a large download such as DuckDB, unless `ci` is set.
 */
export function commandsIn(page: string, { ci = false } = {}) {
  const inBlocks = blocksIn(page).filter(({ info }) => info === "sh" || (ci && info === "sh ci")).flatMap(
    ({ line, code }) => {
      let next = line + 1;
      return code.split(/(?<!\\)\n/).map((command) => {
        const start = next;
        next += command.split("\n").length;
        return { line: start, command };
      });
    },
  );
  const inSentences = page.split("\n").flatMap((text, i) =>
    [...text.matchAll(INLINE)].map(([, command]) => ({ line: i + 1, command }))
  );
  return [...inBlocks, ...inSentences].filter(({ command }) => command.search(START) >= 0)
    .map(({ line, command }) => ({ line, command: command.replace(START, "$1unbin") })).sort((a, b) => a.line - b.line);
}

/** The files that a page shows, in blocks such as "```csv ages.csv". */
export function filesIn(page: string) {
  const named = blocksIn(page).filter(({ info }) => /^\w+ \S+\.\w+$/.test(info));
  return Object.fromEntries(named.map(({ info, code }) => [info.split(" ")[1], code]));
}

/** The pages that have commands to run. */
export const pagesWithCommands = (options = {}) =>
  pages().filter((file) => commandsIn(read(ROOT, file), options).length > 0);

/** Runs a page's commands in turn, in one folder that starts with its files. `start` is the program that `unbin` means. */
export async function tryPage(file: string, start: string[], options = {}) {
  const page = read(ROOT, file);
  using folder = new Folder({ ...EXAMPLE_FILES[file]?.(), ...filesIn(page) });
  using programs = new Folder({ unbin: `#!/bin/sh\nexec ${start.map((word) => `'${word}'`).join(" ")} "$@"\n` });
  Deno.chmodSync(programs.path("unbin"), 0o755);
  const env = { PATH: `${programs.root}${delimiter}${process.env.PATH}`, INIT_CWD: folder.root };
  for (const { line, command } of commandsIn(page, options)) {
    assert.doesNotMatch(command, /:\/\//, `${file}:${line} names a server. Mark its block "sh ignore".`);
    await run(folder.root, ["bash", "-o", "pipefail", "-c", command], { env }).catch((error) => {
      throw new Error(`${file}:${line} fails. Its files belong in test/install/example_files.ts.\n${error.message}`);
    });
  }
}

import { rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { writeAtomically } from "../io/files.ts";
import { type Notebook, readNotebook, sourceOf } from "./document.ts";

/** A line of the module that is checked, with its place in the notebook. */
interface Line {
  text: string;
  place: string;
  imported?: boolean;
}

const IMPORT = /^import\b(?!\s*[(.])[^"';]*["'][^"'\n]+["'](?:\s*with\s*\{[^}]*\})?/gm;

/**
 * A notebook as one module. The kernel lets a cell declare a name again, so each cell opens a block inside the one
 * before. Imports cannot stand in a block, and move to the top.
 */
function asModule({ cells }: Notebook): Line[] {
  const head: Line[] = [{ text: '/// <reference lib="deno.unstable" />', place: "start" }], body: Line[] = [];
  let depth = 0;
  for (const [i, cell] of cells.entries()) {
    if (cell.cell_type !== "code") continue;
    const placed = (text: string, first: number): Line[] =>
      text.split("\n").map((text, k) => ({ text, place: `cell ${i + 1}, line ${first + k}` }));
    const source = sourceOf(cell);
    const rest = source.replace(IMPORT, (statement, offset) => {
      const first = source.slice(0, offset).split("\n").length;
      head.push(...placed(`${statement};`, first).map((line) => ({ ...line, imported: true })));
      return statement.replace(/[^\n]/g, " ");
    });
    body.push({ text: ";{", place: body.at(-1)?.place ?? "start" }, ...placed(rest.replace(/^export (?!\{)/gm, ""), 1));
    depth++;
  }
  return [...head, ...body, { text: `${"}".repeat(depth)} export {};`, place: body.at(-1)?.place ?? "end" }];
}

/** Turns the checker's report into one message an error, each starting with its notebook, cell and line. */
function problems(report: string, { url, name, module }: { url: string; name: string; module: Line[] }): string[] {
  const blocks = report.split(/^(?=TS\d+ |error: )/m).filter((block) => /^(TS\d|error: (?!Type checking))/.test(block));
  if (!blocks.length) return [`${name}: the type check failed.\n${report}`];
  return blocks.flatMap((block) => {
    const text = block.replace(/\s*Found \d+ errors\.[^]*/, "").trim();
    const [before, ...after] = text.split(`${url}:`), lineAt = (rest: string) => module[parseInt(rest) - 1];
    // Where the first place named is in an imported file, that file is at fault.
    if (!after.length || (text.startsWith("TS") && /^\s+at file:/m.test(before))) return [`${name}: ${text}`];
    // The kernel also lets a cell import a name again.
    if (text.startsWith("TS2300") && lineAt(after[0])?.imported) return [];
    const [first, ...others] = after;
    const tail = others.map((rest) => rest.replace(/^\d+:\d+/, lineAt(rest)?.place)).join("");
    return [
      `${name}, ${lineAt(first)?.place}: ${before.replace(/\s*at $/, "")}${first.replace(/^\d+:\d+/, "")}${tail}`,
    ];
  });
}

/** Checks some modules in one run, as files of a folder. Gives their addresses, and the checker's report if they fail. */
async function runChecker(
  folder: string,
  modules: readonly Line[][],
  signal?: AbortSignal,
): Promise<{ urls: string[]; report?: string }> {
  const cwd = await Deno.realPath(folder);
  // Beside the notebook, imports resolve as they do in the kernel.
  const files = modules.map(() => join(cwd, `.cells-${crypto.randomUUID()}.ts`));
  const urls = files.map((file) => pathToFileURL(file).href);
  // Deno passes a file in a folder that deno.json excludes without looking at it, unless another file imports it.
  const entry = await Deno.makeTempFile({ suffix: ".ts" });
  try {
    for (const [k, file] of files.entries()) await writeAtomically(file, modules[k].map(({ text }) => text).join("\n"));
    await Deno.writeTextFile(entry, urls.map((url) => `import ${JSON.stringify(url)};`).join("\n"));
    const args = ["check", "--quiet", entry];
    const env = { NO_COLOR: "1", RUST_BACKTRACE: "0" };
    const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd, env, signal }).output();
    signal?.throwIfAborted();
    return { urls, report: success ? undefined : new TextDecoder().decode(stderr) };
  } finally {
    await Promise.all([...files, entry].map((path) => rm(path, { force: true })));
  }
}

/** Type-checks the cells of the notebook at `path`, which the kernel never does. Gives one message an error. */
export async function typeCheck(path: string, notebook: Notebook, signal?: AbortSignal): Promise<string[]> {
  const module = asModule(notebook);
  const name = basename(path);
  const { urls: [url], report } = await runChecker(dirname(path), [module], signal);
  if (report === undefined) return [];
  if (report.includes(`${url}:${module.length}:`)) {
    // An open brace swallows the cells after it, so the parser only notices on the module's own last line.
    const open = notebook.cells.findIndex((cell) =>
      cell.cell_type === "code" && sourceOf(cell).split("{").length > sourceOf(cell).split("}").length
    );
    return [`${name}, ${open < 0 ? module.at(-1)!.place : `cell ${open + 1}`}: a bracket or statement is left open.`];
  }
  return problems(report, { url, name, module });
}

/**
 * Whether several notebooks of one folder all pass. Checking the library takes most of the time, so all cost
 * hardly more than one. If they do not pass, `typeCheck` says which is at fault.
 */
export async function passTogether(paths: readonly string[], signal?: AbortSignal): Promise<boolean> {
  if (paths.length < 2 || new Set(paths.map((path) => dirname(path))).size > 1) return false;
  const notebooks = await Promise.all(paths.map((path) => readNotebook(path).catch(() => undefined)));
  if (notebooks.includes(undefined)) return false;
  const modules = notebooks.map((notebook) => asModule(notebook!));
  return (await runChecker(dirname(paths[0]), modules, signal)).report === undefined;
}

import { join } from "node:path";
import { formatNotebook } from "../../lib/notebook/document.ts";
import { ROOT } from "../../lib/notebook/kernel_spec.ts";

/** A temporary folder that goes when the block ends. */
export function scratch() {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "unbin-test-" }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** A notebook of these cells. One that starts with "# " is Markdown. */
export function notebookOf(...sources: string[]) {
  return { cells: sources.map((source) => ({ cell_type: source.startsWith("# ") ? "markdown" : "code", source })) };
}

/** Writes a notebook of these cells, and gives its path. */
export function writeNotebook(folder: string, name: string, ...sources: string[]): string {
  const path = join(folder, `${name}.ipynb`);
  Deno.writeTextFileSync(path, formatNotebook(notebookOf(...sources)));
  return path;
}

/** Runs one of the project's entry points. */
export async function runScript(script: string, args: string[], env: Record<string, string> = {}) {
  const command = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", script, ...args],
    cwd: ROOT,
    env: { NO_COLOR: "1", ...env },
  });
  const { code, stdout, stderr } = await command.output(), decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

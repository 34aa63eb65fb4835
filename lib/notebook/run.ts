import { Buffer } from "node:buffer";
import { basename, dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import { writeAtomically } from "../io/files.ts";
import { formatNotebook, type Notebook, readNotebook, sourceOf } from "./document.ts";
import { Kernel, KernelStopped } from "./kernel.ts";
import { withoutMachinePaths } from "./machine_paths.ts";
import { errorOf, Outputs } from "./outputs.ts";
import { typeCheck } from "./type_check.ts";

/** Options of a rerun. */
export interface RerunOptions {
  /** Seconds allowed to each cell. */
  timeout: number;
  /** Stop after the type check. */
  check?: boolean;
  /** Whether the types are already known to pass. */
  isTyped?: boolean;
  /** Whether to save the outputs. True by default. */
  save?: boolean;
  signal?: AbortSignal;
}

/** A fault in a notebook. The message names the notebook and the cell. */
export class NotebookError extends Error {
  override name = "NotebookError";
}

/** A copy of a notebook with the outputs of a fresh kernel. It throws at the first cell that fails. */
export async function runCells(path: string, notebook: Notebook, { timeout, signal }: RerunOptions): Promise<Notebook> {
  const outputs = new Outputs();
  const code = [...notebook.cells.keys()].filter((i) => notebook.cells[i].cell_type === "code");
  const runnable = code.filter((i) => sourceOf(notebook.cells[i]).trim());
  let place = basename(path);
  try {
    const env = { UNBIN_STATIC_FIGURES: "1", NO_COLOR: "1" };
    await using kernel = await Kernel.start({ cwd: dirname(path), env, signal });
    for (const i of runnable) {
      place = `${basename(path)}, cell ${i + 1}`;
      const messages = await kernel.execute(sourceOf(notebook.cells[i]), timeout), error = errorOf(messages);
      if (error) throw new NotebookError(`${place}: ${error}`);
      outputs.add(i, messages);
    }
  } catch (error) {
    throw error instanceof KernelStopped ? new NotebookError(`${place}: ${error.message}`) : error;
  }
  const cells = notebook.cells.map((cell, i) => {
    const count = runnable.indexOf(i) + 1;
    if (!code.includes(i)) return cell;
    return { ...cell, execution_count: count || null, outputs: outputs.of(i, count, withoutMachinePaths) };
  });
  return { ...notebook, cells };
}

/** Type-checks, runs and saves a notebook, and gives its size in bytes if it ran. A failure leaves the file as it was. */
export async function rerun(path: string, options: RerunOptions): Promise<number | undefined> {
  const notebook = await readNotebook(path);
  const problems = options.isTyped ? [] : await typeCheck(path, notebook, options.signal);
  if (problems.length) throw new NotebookError(problems.join("\n\n"));
  if (options.check) return undefined;
  const text = formatNotebook(await runCells(path, notebook, options));
  if (options.save ?? true) {
    if (formatNotebook(await readNotebook(path)) !== formatNotebook(notebook)) {
      throw new InputError(`${basename(path)} was edited while it ran, so its outputs were not saved. Run it again.`);
    }
    await writeAtomically(path, text);
  }
  return Buffer.byteLength(text);
}

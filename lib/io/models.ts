import { readFile } from "node:fs/promises";
import { InputError, rethrowAt, show } from "../base/errors.ts";
import { Posterior } from "../gp/posterior.ts";
import { modelFromJSON, type RestoreOptions } from "../gp/restore.ts";
import { fileError, writeAtomically } from "./files.ts";

/**
 * Writes a posterior, with its data, as versioned JSON. An existing file is replaced only once the new one is whole.
 *
 * ```ts
 * import { at, eq, gp, loadModel, saveModel } from "unbin";
 * await saveModel("model.json", gp(eq()).condition([at(0)], [1]));
 * (await loadModel("model.json")).predict([at(1)]);
 * ```
 */
export async function saveModel(path: string, model: Posterior): Promise<void> {
  if (!(model instanceof Posterior)) {
    throw new InputError(`saveModel was given ${show(model)}. Give a path, then a posterior.`);
  }
  await writeAtomically(path, JSON.stringify(model) + "\n");
}

/** Reads what `saveModel` wrote, in this version or any earlier one. */
export async function loadModel(path: string, options: RestoreOptions = {}): Promise<Posterior> {
  try {
    return modelFromJSON(await readFile(path, "utf8"), options);
  } catch (error) {
    if (error instanceof InputError) rethrowAt(path, error);
    throw fileError(error, "read", path);
  }
}

import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { fromCaller } from "../cli/running.ts";
import { NOTEBOOKS } from "./kernel_spec.ts";

/** `03_census_ages.ipynb` and `census-ages` have the same stem. */
function stem(name: string): string {
  return name.replace(/\.ipynb$/, "").replaceAll("_", "-").toLowerCase();
}

/**
 * The paths of the notebooks named, or of all in the folder. A name is the path of a file, or else a notebook of the
 * folder, by its whole name, its number or its name without the number.
 */
export async function findNotebooks(names: string[], folder: string = NOTEBOOKS): Promise<string[]> {
  const files = (existsSync(folder) ? await readdir(folder) : []).filter((file) => /^[^.].*\.ipynb$/.test(file)).sort();
  if (!names.length && !files.length) throw new InputError(`${folder} holds no notebook. Name an .ipynb file.`);
  if (!names.length) return files.map((file) => join(folder, file));
  const paths = names.flatMap((name) => {
    const path = fromCaller(name);
    if (name.endsWith(".ipynb") && existsSync(path)) return [path];
    const found = files.filter((file) => [stem(file), ...stem(file).match(/^(\d+)-(.*)/) ?? []].includes(stem(name)));
    if (found.length) return found.map((file) => join(folder, file));
    const choices = files.length ? `, or one of: ${files.map(stem).join(", ")}` : "";
    throw new InputError(`There is no notebook "${name}". Give the path of an .ipynb file${choices}.`);
  });
  return [...new Set(paths)];
}

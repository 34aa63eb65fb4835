import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../lib/base/errors.ts";
import { fromCaller } from "../lib/cli/running.ts";
import { fileError, writeAtomically } from "../lib/io/files.ts";
import type { DataSet, Recipe } from "./data_set.ts";

/** Raise this when a recipe's result changes, so that older caches are prepared again. */
const FORMAT = 1;

/** A prepared set, with the SHA-256 of the originals that it came from. */
export interface Prepared {
  checksums: string[];
  value: unknown;
}

/** UNBIN_DATA_DIR, or else `.cache/data` in the checkout. */
export function defaultCache(): string {
  const chosen = Deno.env.get("UNBIN_DATA_DIR");
  return chosen ? fromCaller(chosen) : fileURLToPath(new URL("../.cache/data", import.meta.url));
}

function checksumsOf({ sources }: Recipe<unknown>): string[] {
  return sources.map(({ sha256 }) => sha256);
}

/** The cached set, if there is one. A damaged one is an error, lest a stand-in take the real data's place unnoticed. */
export async function readCache(cache: string, name: string, set: DataSet): Promise<Prepared | undefined> {
  const path = join(cache, `${name}.json`);
  try {
    const entry = JSON.parse(await readFile(path, "utf8"));
    const known = set.recipes.some((recipe) => String(checksumsOf(recipe)) === String(entry?.checksums));
    if (known && entry.format === FORMAT && entry.value) return { checksums: entry.checksums, value: entry.value };
  } catch (error) {
    if ((error as { code?: string }).code === "ENOENT") return undefined;
    if (!(error instanceof SyntaxError)) throw fileError(error, "read", path);
  }
  throw new InputError(`${path} is damaged or out of date. Run "deno task data ${name}", or delete the file.`);
}

/** Prepares checked originals and stores the result, whole or not at all. */
export async function writeCache(
  cache: string,
  name: string,
  { recipe, files }: { recipe: Recipe<unknown>; files: Uint8Array[] },
): Promise<void> {
  const entry = { format: FORMAT, checksums: checksumsOf(recipe), value: await recipe.prepare(files) };
  await writeAtomically(join(cache, `${name}.json`), JSON.stringify(entry));
}

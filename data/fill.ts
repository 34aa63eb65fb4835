import { InputError } from "../lib/base/errors.ts";
import { readCache, writeCache } from "./cache.ts";
import type { DataSet } from "./data_set.ts";
import type { Supplier } from "./suppliers.ts";

/** What became of one set. */
export interface Outcome {
  name: string;
  status: "prepared" | "already cached" | "failed";
  /** Why it failed. */
  reason?: string;
}

async function prepare(name: string, set: DataSet, cache: string, supply: Supplier): Promise<void> {
  const errors: unknown[] = [];
  for (const recipe of set.recipes) {
    const files: Uint8Array[] = [];
    try {
      for (const source of recipe.sources) files.push(await supply(source));
    } catch (error) {
      errors.push(error);
      continue;
    }
    return await writeCache(cache, name, { recipe, files });
  }
  throw errors[0];
}

/** Puts each set in the cache unless a sound copy is there. One set's failure does not stop the others. */
export async function* fillCache(
  sets: Record<string, DataSet>,
  cache: string,
  supply: Supplier,
): AsyncGenerator<Outcome> {
  for (const [name, set] of Object.entries(sets)) {
    if (await readCache(cache, name, set).catch(() => undefined)) {
      yield { name, status: "already cached" };
      continue;
    }
    try {
      await prepare(name, set, cache, supply);
      yield { name, status: "prepared" };
    } catch (error) {
      yield { name, status: "failed", reason: error instanceof InputError ? error.message : String(error) };
    }
  }
}

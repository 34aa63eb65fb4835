import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../lib/base/errors.ts";
import { fileError } from "../lib/io/files.ts";
import type { Source } from "./data_set.ts";

/** Gives the checked content of an original file, or throws an `InputError` that says why it cannot. */
export type Supplier = (source: Source) => Promise<Uint8Array>;

function matches(content: Uint8Array, source: Source): boolean {
  return createHash("sha256").update(content).digest("hex") === source.sha256;
}

/** Reads an answer until it ends or passes `limit` bytes. Gives up on a silent server, but not on a slow one. */
async function receive(url: string, limit: number, patience: number): Promise<Uint8Array> {
  const stop = new AbortController();
  const wait = () => setTimeout(() => stop.abort(new Error(`no answer for ${patience} s`)), 1000 * patience);
  let timer = wait();
  try {
    const response = await fetch(url, { signal: stop.signal });
    if (!response.ok) {
      await response.body?.cancel();
      throw new Error(`the server answered ${response.status}`);
    }
    const chunks: Uint8Array[] = [];
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      if ((limit -= chunk.length) < 0) break;
      clearTimeout(timer);
      timer = wait();
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(timer);
  }
}

/** Supplies files from their pinned addresses. `patience` is how many seconds a server may stay silent. */
export function downloader(patience = 30): Supplier {
  return async (source) => {
    const { file, url, bytes } = source, remedy = "name a folder that holds a copy with --from DIR";
    if (!url) throw new InputError(`${file} has no public address: ${remedy}.`);
    const content = await receive(url, bytes, patience).catch((error: Error) => {
      const cause = error.cause instanceof Error ? error.cause.message : error.message;
      throw new InputError(`Cannot download ${url}: ${cause}. Try again, or ${remedy}.`);
    });
    if (matches(content, source)) return content;
    throw new InputError(`${url} gave a file with the wrong SHA-256, which was discarded. Try again, or ${remedy}.`);
  };
}

/** Supplies files from anywhere under a folder, whatever their names. Only files of the right size are read. */
export async function folderSearch(folder: string): Promise<Supplier> {
  const bySize = new Map<number, string[]>(), seen = new Set<string>();
  const visit = async (path: string): Promise<void> => {
    const info = await stat(path);
    if (info.isFile()) bySize.set(info.size, [...bySize.get(info.size) ?? [], path]);
    if (!info.isDirectory()) return;
    // Links are followed, so a folder can turn up again inside itself.
    const real = await realpath(path);
    if (seen.has(real)) return;
    seen.add(real);
    // A broken link or a closed folder must not end the search.
    for (const name of await readdir(path)) await visit(join(path, name)).catch(() => {});
  };
  await visit(folder).catch((error) => {
    throw fileError(error, "read", folder);
  });
  return async (source) => {
    for (const path of bySize.get(source.bytes) ?? []) {
      const content = await readFile(path).catch(() => undefined);
      if (content && matches(content, source)) return content;
    }
    const remedy = source.url ? `Save ${source.url} there` : "Put an unchanged copy there";
    throw new InputError(`No file under ${folder} has the SHA-256 of ${source.file}. ${remedy}.`);
  };
}

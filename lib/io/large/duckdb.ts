/** Embedded DuckDB. It is 140 MB, so nothing here lets a bundler or Deno fetch it before it is needed. */
import { availableParallelism } from "node:os";
import { InputError } from "../../base/errors.ts";
import type { WorkOptions } from "../../base/work.ts";

const PACKAGE = "@duckdb/node-api", VERSION = "1.5.6-r.1";

interface Connection {
  runAndReadAll(sql: string): Promise<{ getRows(): unknown[][] }>;
  progress: { percentage: number };
  interrupt(): void;
  closeSync(): void;
}

interface Package {
  DuckDBInstance: {
    create(
      path: string,
      settings: Record<string, string>,
    ): Promise<{ connect(): Promise<Connection>; closeSync(): void }>;
  };
}

/** Runs one statement. `onShare` is told what share of it is done. */
export type Query = (sql: string, onShare?: (share: number) => void) => Promise<unknown[][]>;

async function load(): Promise<Package> {
  const inDeno = "Deno" in globalThis, specifier = inDeno ? `npm:${PACKAGE}@${VERSION}` : PACKAGE;
  try {
    return await import(specifier);
  } catch (cause) {
    const remedy = inDeno
      ? "Deno downloads it (140 MB) on first use, so go online once and allow native libraries (--allow-ffi)"
      : `Install it (140 MB) with "npm install ${PACKAGE}@${VERSION}"`;
    throw new InputError(
      `Large files and globs need DuckDB, which could not be loaded. ${remedy}. ` +
        'A single file of up to 200 MB can do without it: give `engine: "memory"`.',
      { cause },
    );
  }
}

/** Text as an SQL string. */
export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Runs `work` with a database in memory that writes no file and fetches no extension. */
export async function withDuckDb<T>({ signal }: WorkOptions, work: (query: Query) => Promise<T>): Promise<T> {
  const instance = await (await load()).DuckDBInstance.create(":memory:", {
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    allow_community_extensions: "false",
    // Otherwise it keeps what it reads, up to most of the machine's memory.
    enable_external_file_cache: "false",
    memory_limit: `${1000 + 150 * availableParallelism()}MB`,
    temp_directory: "",
  });
  const connection = await instance.connect();
  const query: Query = async (sql, onShare) => {
    signal?.throwIfAborted();
    const watch = setInterval(() => {
      if (signal?.aborted) connection.interrupt();
      else onShare?.(Math.max(0, connection.progress.percentage) / 100);
    }, 100);
    try {
      return (await connection.runAndReadAll(sql)).getRows();
    } finally {
      clearInterval(watch);
      signal?.throwIfAborted();
    }
  };
  try {
    await query("SET enable_progress_bar = true; SET enable_progress_bar_print = false");
    return await work(query);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

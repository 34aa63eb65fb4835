import { stat } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { knownOptions, oneOf } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { GRID_OPTIONS, Plan } from "../../binning/bins/edges.ts";
import type { BinSummary } from "../../binning/bins/summary.ts";
import { checkTableOptions, TABLE_OPTIONS, type TableSource } from "../options.ts";
import { binOnServer } from "./clickhouse.ts";
import { binFiles, isGlob } from "./files.ts";
import { isLarge, readHead } from "./head.ts";
import { binInMemory } from "./memory.ts";
import { type BinFromOptions, wantedColumns } from "./options.ts";

function checkOptions(options: BinFromOptions): void {
  knownOptions(options, "binFrom", [
    "x",
    "y",
    ...GRID_OPTIONS,
    "table",
    "engine",
    ...TABLE_OPTIONS,
    "onProgress",
    "signal",
  ]);
  checkTableOptions(options);
  const wanted = wantedColumns(options), axes = [options.x].flat();
  const bad = axes.length
    ? wanted.find(({ column }) => typeof column !== "string" || !column)
    : { option: "`x`", column: [] };
  if (bad) throw new InputError(`${bad.option} is ${show(bad.column)}. Give the name of a column.`);
  if (new Set(axes).size < axes.length) throw new InputError(`\`x\` is ${show(axes)}. Name each column once.`);
  // Bad bins are refused before any file is read.
  new Plan(options, axes);
}

/** The source as paths or addresses, unless it is a table in memory. */
function namesOf(source: unknown): string[] | undefined {
  const all = Array.isArray(source) ? source : [source];
  if (!all.length || !all.every((item) => typeof item === "string" || item instanceof URL)) return undefined;
  return all.map((item) => item instanceof URL && item.protocol === "file:" ? fileURLToPath(item) : String(item));
}

/**
 * Bins the rows of a file, of a glob or a list of files, of a table on a ClickHouse server, or of anything that
 * `readTable` reads. Large CSV and Parquet files and globs go to DuckDB, which is loaded only then. The rules are those
 * of `bin` on every route.
 *
 * ```ts ignore
 * import { binFrom } from "unbin";
 * await binFrom("trips/*.parquet", { x: "hour", y: "minutes", bins: 96 });
 * await binFrom("https://warehouse.example.org:8443", { table: "city.trips", x: ["lon", "lat"], bins: 50 });
 * ```
 */
export async function binFrom(source: TableSource | readonly string[], options: BinFromOptions): Promise<BinSummary> {
  checkOptions(options);
  options.signal?.throwIfAborted();
  const engine = oneOf(options.engine ?? "auto", "`engine`", ["auto", "memory", "duckdb"]), names = namesOf(source);
  if (options.table !== undefined || names?.some((name) => /^\s*[a-z][\w+.-]+:\/\//i.test(name))) {
    if (names?.length === 1 && engine === "auto") return await binOnServer(names[0], options);
    throw new InputError("A table on a server takes one address, and no `engine`. Leave out the rest.");
  }
  if (names && (names.length > 1 || isGlob(names[0]))) {
    if (engine !== "memory") return await binFiles(names, options);
    throw new InputError(
      '`engine: "memory"` reads one file. Leave it out, or bin each file with the same edges and merge.',
    );
  }
  const path = names?.[0], status = path === undefined || path === "-" ? undefined : await stat(path).catch(() => {});
  if (status?.isDirectory()) throw new InputError(`${path} is a folder. Name its files, as in "${path}/*.parquet".`);
  if (status?.isFile() && engine !== "memory" && (engine === "duckdb" || await isLarge(await readHead(path!)))) {
    return await binFiles([path!], options);
  }
  if (engine === "duckdb" && (status || !path || path === "-")) {
    throw new InputError('`engine: "duckdb"` reads only files. Save the table as one, or leave `engine` out.');
  }
  return await binInMemory(path ?? source, options);
}

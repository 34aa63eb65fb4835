/** CSV and Parquet files in DuckDB. Each is queried on its own, so none is forced into the types of another. */
import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import process from "node:process";
import { InputError } from "../../base/errors.ts";
import { Plan } from "../../binning/bins/edges.ts";
import { BinSummary } from "../../binning/bins/summary.ts";
import { MOST_OCCUPIED, refuseOccupied } from "../../binning/bins/tally.ts";
import { sum } from "../../math/statistics.ts";
import { isMissing, toNumber } from "../text/cells.ts";
import { toCell } from "../formats/grid.ts";
import { counted, quoted } from "../text/words.ts";
import { findColumns, namesOnly, refuseType } from "./columns.ts";
import { type Query, quoteText, withDuckDb } from "./duckdb.ts";
import { tallyDatabase } from "./group.ts";
import { checkGzip, type Head, readHead, textLayout } from "./head.ts";
import type { BinFromOptions } from "./options.ts";
import type { Database, Grouping, Scope } from "./sql.ts";

interface DataFile {
  path: string;
  size: number;
  /** The SQL that reads it. */
  from: string;
  /** The wanted columns. `number` is null where a value is missing, and where `text` is no number. */
  columns: { name: string; number: string; text?: string }[];
}

const NUMERIC = /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\)|BOOLEAN|"?NULL"?)$/;

/** Whether a path is a pattern. The name of a file that exists never is. */
export function isGlob(path: string): boolean {
  return /[*?[]/.test(path) && !existsSync(path);
}

/** A path that DuckDB can take neither for a pattern nor for an address. */
function plainPath(path: string): string {
  return resolve(path).replace(/[*?[]/g, "[$&]");
}

async function expand(query: Query, paths: readonly string[]): Promise<string[]> {
  const files = new Map<string, string>();
  for (const path of paths) {
    const found = isGlob(path)
      ? (await query(`SELECT file FROM glob(${quoteText(resolve(plainPath("."), path))}) ORDER BY file`))
        .map(([file]) => isAbsolute(path) ? String(file) : relative(process.cwd(), String(file)))
      : [path];
    if (!found.length) throw new InputError(`No file matches ${path}. Check it, and the folder that you are in.`);
    for (const file of found) files.set(resolve(file), file);
  }
  return [...files.values()];
}

/** DuckDB's complaint about a file, without its advice on options that users cannot reach. */
function complaint(error: unknown, path: string): unknown {
  const { message } = error as Error;
  if (error instanceof InputError || !/^[A-Z][\w ]* Error: /.test(message)) return error;
  if (message.startsWith("Out of Memory")) {
    return new InputError(`Too many bins of ${path} hold rows to fit in memory. Ask for fewer bins, or fewer axes.`);
  }
  if (/is not [\w-]+ encoded/.test(message)) {
    return new InputError(`DuckDB reads UTF-8, UTF-16 and Latin-1, and ${path} is none throughout. Save it as UTF-8.`);
  }
  if (message.includes("state machine reached an invalid state")) {
    return new InputError(`${path} mixes kinds of line ending, or has a stray quotation mark. Save it again.`);
  }
  const cause = message.split(/\n\s*(?:Possible|LINE \d|file =)/)[0].replace(/\s+/g, " ").trim().slice(0, 300);
  return new InputError(`Cannot bin ${path}: ${cause.replace(/\.$/, "")}. Mend the file, or save it again.`);
}

async function parquetFile(
  query: Query,
  { path, size }: Head,
  options: BinFromOptions,
  notes: string[],
): Promise<DataFile> {
  const from = `read_parquet(${quoteText(plainPath(path))}, hive_partitioning = false)`;
  const described = await query(`DESCRIBE SELECT * FROM ${from}`) as string[][];
  const columns = findColumns(namesOnly(path, described.map(([name]) => name), notes), options).map((j) => {
    const [name, type] = described[j], column = `"${name.replaceAll('"', '""')}"`;
    if (type === "VARCHAR") return { name, number: `TRY_CAST(${column} AS DOUBLE)`, text: column };
    return NUMERIC.test(type) ? { name, number: `CAST(${column} AS DOUBLE)` } : refuseType(path, name, type);
  });
  return { path, size, from, columns };
}

async function textFile(head: Head, options: BinFromOptions, notes: string[]): Promise<DataFile | undefined> {
  const layout = await textLayout(head, options, notes);
  if (!layout) return undefined;
  const { path, size, gzip } = head, { encoding, separator, skip, width, columns } = layout;
  if (gzip) await checkGzip(path, options.signal);
  // Fields are read as text, since a type guessed from the first rows would round or refuse later ones.
  const fields = Array.from({ length: width }, (_, j) => `f${j}: 'VARCHAR'`);
  // Only digits matter below the header, so Latin-1 stands in for any code page.
  const charset = encoding === "utf-8" ? "utf-8" : encoding === "utf-16le" ? "utf-16" : "latin-1";
  return {
    path,
    size,
    from: `read_csv(${quoteText(plainPath(path))}, auto_detect = false, header = false, hive_partitioning = false, ` +
      `skip = ${skip}, delim = ${quoteText(separator)}, quote = '"', escape = '"', encoding = '${charset}', ` +
      `compression = '${gzip ? "gzip" : "none"}', columns = {${fields.join(", ")}})`,
    columns: columns.map(({ name, field, decimal }) => ({
      name,
      number: `TRY_CAST(${decimal === "," ? `translate(f${field}, ',.', '.,')` : `f${field}`} AS DOUBLE)`,
      text: `f${field}`,
    })),
  };
}

/** The query of one file. Text that is no number comes back as further keys, to be judged by the common reader's rules. */
function statement({ from, columns }: DataFile, valued: boolean, grouping: Grouping): string {
  // The file's own columns are left behind at once, so that none of their names can meet one of ours.
  const read = columns.map(({ number, text }, k) => `${number} AS number${k}, ${text ?? "NULL"} AS text${k}`);
  let source = `(SELECT ${read.join(", ")} FROM ${from})`;
  let names = 0;
  const name = (expression: string): string => {
    source = `(SELECT *, ${expression} AS _unbin${names} FROM ${source})`;
    return `_unbin${names++}`;
  };
  const numbers = columns.map((_, k) => `number${k}`);
  const odd = columns.map(({ text }, k) => text ? `if(number${k} IS NULL, text${k}, NULL)` : "NULL");
  const x = numbers.map((number) => name(`coalesce(${number}, 'NaN'::DOUBLE)`)), y = valued ? x.pop() : undefined;
  const scope: Scope = { x, y, name, using: (values, body) => body(...values.map(name)) };
  const { keys, aggregates } = grouping(scope);
  return `SELECT ${[...odd, ...keys, ...aggregates].join(", ")} FROM ${source} GROUP BY ALL LIMIT ${MOST_OCCUPIED + 1}`;
}

function checkText({ path, columns }: DataFile, texts: unknown[]): void {
  const k = texts.findIndex((text) => !isMissing(toCell(text)));
  if (k < 0) return;
  const cell = toCell(texts[k]), readable = [toNumber(cell, "."), toNumber(cell, ",")].some(Number.isFinite);
  const remedy = readable
    ? 'Large files take no thousands marks or units: remove them, or give `decimal` or `engine: "memory"`'
    : "Correct it, or leave it empty";
  throw new InputError(`${path}: ${quoted([String(cell)])} in "${columns[k].name}" is not a plain number. ${remedy}.`);
}

function asDatabase(query: Query, files: DataFile[], name: string, options: BinFromOptions): Database {
  const size = sum(files.map(({ size }) => size)), { onProgress, spacing, y } = options;
  let passes = 0;
  async function* select(grouping: Grouping, last = false): AsyncIterable<number[][]> {
    // How many passes the quantiles will need is a guess.
    const total = passes + (last ? 1 : spacing === "quantile" ? 4 : 2);
    let read = 0;
    for (const file of files) {
      const onShare = (share: number): void => onProgress?.(passes + (read + share * file.size) / size, total);
      const rows = await query(statement(file, y !== undefined, grouping), onShare).catch((error) => {
        throw complaint(error, file.path);
      });
      for (const row of rows) checkText(file, row.slice(0, file.columns.length));
      if (rows.length > MOST_OCCUPIED) refuseOccupied();
      yield rows.map((row) => row.slice(file.columns.length).map(Number));
      onShare(1);
      read += file.size;
    }
    passes++;
  }
  const summarise: Database["summarise"] = (grouping) =>
    select((scope) => {
      const { keys, x, y } = grouping(scope);
      return {
        keys,
        aggregates: ["count()", ...x.map((v) => `avg(${v})`), ...y ? [`favg(${y})`, `var_pop(${y})`] : []],
      };
    }, true);
  return { name, select, summarise };
}

/** Bins files and globs of them as one table. */
export function binFiles(paths: readonly string[], options: BinFromOptions): Promise<BinSummary> {
  return withDuckDb(options, async (query) => {
    const files: DataFile[] = [], notes: string[] = [];
    for (const path of await expand(query, paths)) {
      const head = await readHead(path);
      if (head.format === "other") {
        throw new InputError(
          `${path} is neither CSV nor Parquet. Save it as one, or bin it alone with \`engine: "memory"\`.`,
        );
      }
      const opening = head.format === "parquet"
        ? parquetFile(query, head, options, notes)
        : textFile(head, options, notes);
      const file = await opening.catch((error) => Promise.reject(complaint(error, path)));
      if (!file) {
        notes.push(`${path} has no rows.`);
        continue;
      }
      files.push(file);
      const [first, own] = [files[0], file].map(({ columns }) => quoted(columns.map(({ name }) => name), 100));
      if (first.toLowerCase() !== own.toLowerCase()) {
        throw new InputError(`${path} has ${own} where ${files[0].path} has ${first}. Name the columns alike.`);
      }
    }
    if (!files.length) throw new InputError(`${notes[0]} Give a table with a header and at least one row.`);
    const name = files.length > 1 ? counted(files.length, "file") : files[0].path;
    const axes = files[0].columns.map(({ name }) => name), value = options.y === undefined ? undefined : axes.pop();
    const tally = await tallyDatabase(asDatabase(query, files, name, options), new Plan(options, axes), value);
    return new BinSummary(tally, [`Read ${name} with DuckDB.`, ...new Set(notes)]);
  });
}

/** Binning on a ClickHouse server or cluster, with functions that version 18.16 already has. */
import { InputError } from "../../base/errors.ts";
import { Plan } from "../../binning/bins/edges.ts";
import { BinSummary } from "../../binning/bins/summary.ts";
import { MOST_OCCUPIED, refuseOccupied } from "../../binning/bins/tally.ts";
import { sum } from "../../math/statistics.ts";
import { findColumns, namesOnly, refuseType } from "./columns.ts";
import { tallyDatabase } from "./group.ts";
import type { BinFromOptions } from "./options.ts";
import { Server } from "./server.ts";
import { type Database, type Grouping, literal } from "./sql.ts";

const NUMERIC = /^(LowCardinality\(|Nullable\()*(U?Int\d|B?Float\d|Decimal|Bool)/;

/** Settings under which a server would answer from a part of the table without saying so, and their safe values. */
const STRICT: Record<string, string> = {
  limit: "0",
  offset: "0",
  skip_unavailable_shards: "0",
  ...Object.fromEntries(
    ["read", "group_by", "result", "timeout"].flatMap((what) =>
      ["", "_leaf"].map((where) => [`${what}_overflow_mode${where}`, "throw"])
    ),
  ),
};

/** Where mean² exceeds the variance this many times, Σy² − n·mean² has lost five digits or more. */
const SHAKY = 1e5;
const SHIFTS_PER_QUERY = 2500;

function quoteName(name: string): string {
  return `\`${name.replace(/[\\`]/g, "\\$&")}\``;
}

/** Only what must change is sent, because a read-only account may set nothing. */
async function forbidPartialAnswers(server: Server): Promise<void> {
  // `offset` and `limit` cut short the list of settings too. The first hides a lone row, and the second spares the first.
  if ((await server.query("SELECT 1", 1)).length === 0) server.settings.set("offset", STRICT.offset);
  const names = Object.keys(STRICT).map((name) => `'${name}'`).join(", ");
  const sql = `SELECT name, value FROM system.settings WHERE name IN (${names}) ORDER BY name != 'limit'`;
  const override = async (): Promise<void> => {
    for (const [name, value] of await server.query(sql, 2)) {
      const safe = STRICT[String(name)];
      if (safe && safe !== value) server.settings.set(String(name), safe);
    }
  };
  await override();
  if (server.settings.has("limit")) await override();
}

async function countRows(server: Server, table: string): Promise<number> {
  // Some versions give no row for the count of an empty table.
  const [[count] = [0]] = await server.query(`SELECT count() FROM ${table}`, 1);
  if (Number.isSafeInteger(Number(count))) return Number(count);
  throw server.failure("gave no count of the rows", "", "Check that this is its HTTP interface, and try again");
}

function statement(table: string, columns: string[], valued: boolean, grouping: Grouping): [string, number] {
  const named: string[] = [];
  let lambdas = 0;
  // An alias would hide a column of the same name.
  let prefix = "_unbin";
  while (columns.some((column) => column.startsWith(prefix))) prefix += "_";
  const name = (expression: string): string => {
    const alias = `${prefix}${named.length}`;
    named.push(`${expression} AS ${alias}`);
    return alias;
  };
  // An alias is expanded at each use, which doubles at every step of a search. A lambda's argument is not.
  const using = (values: readonly string[], body: (...names: string[]) => string): string => {
    const names = values.map(() => `${prefix}_v${lambdas++}`);
    return `arrayMap((${names.join(", ")}) -> ${body(...names)}, ${values.map((v) => `[${v}]`).join(", ")})[1]`;
  };
  const x = columns.map((column) => name(`ifNull(toFloat64(${quoteName(column)}), nan)`));
  const y = valued ? x.pop() : undefined, { keys, aggregates } = grouping({ x, y, name, using });
  const by = keys.map((key) => /^\w+$/.test(key) ? key : name(key)).join(", ");
  return [
    `WITH ${named.join(", ")} SELECT ${by}, ${aggregates.join(", ")} FROM ${table} GROUP BY ${by} LIMIT ${
      MOST_OCCUPIED + 1
    }`,
    keys.length + aggregates.length,
  ];
}

/**
 * In 18.16 the states of varPopStable cannot pass between shards, and varPop cancels when the mean dwarfs the spread.
 * So the bins where it did are asked for again, with their first means subtracted from y.
 */
async function* summarise(
  select: (grouping: Grouping) => Promise<number[][]>,
  grouping: Parameters<Database["summarise"]>[0],
): AsyncIterable<number[][]> {
  let keyCount = 0, valued = false;
  const keyOf = (row: number[]): string => row.slice(0, keyCount).join();
  const pass = (shifts?: Map<string, number>): Promise<number[][]> =>
    select((scope) => {
      const { keys: expressions, x, y } = grouping(scope), keys = expressions.map(scope.name);
      const aggregates = ["count()", ...x.map((v) => `avg(${v})`)];
      [keyCount, valued] = [keys.length, y !== undefined];
      if (!y) return { keys, aggregates };
      const key = `concat(${keys.map((key) => `toString(${key})`).join(", ',', ")})`;
      const lists = shifts && `['${[...shifts.keys()].join("','")}'], [${[...shifts.values()].map(literal)}]`;
      const v = lists ? scope.name(`${y} - transform(${key}, ${lists}, 0e0)`) : y;
      return { keys, aggregates: [...aggregates, `avg(${v})`, `varPop(${v})`, `min(${y})`, `max(${y})`] };
    });
  const tidy = (row: number[], shift = 0): number[] => {
    const [mean, variance, least, most] = row.slice(-4);
    return [...row.slice(0, -4), ...least === most ? [least, 0] : [shift + mean, Math.max(0, variance)]];
  };
  const isShaky = (row: number[]): boolean => row.at(-1) !== row.at(-2) && row.at(-4)! ** 2 > SHAKY * row.at(-3)!;

  const first = await pass();
  if (!valued) return yield first;
  const shaky = [...new Map(first.filter(isShaky).map((row) => [keyOf(row), row.at(-4)!]))];
  const again = new Set(shaky.map(([key]) => key));
  yield first.filter((row) => !again.has(keyOf(row))).map((row) => tidy(row));
  while (shaky.length) {
    const shifts = new Map(shaky.splice(0, SHIFTS_PER_QUERY));
    yield (await pass(shifts)).filter((row) => shifts.has(keyOf(row))).map((row) => tidy(row, shifts.get(keyOf(row))));
  }
}

/** Bins a table where it lies. */
export async function binOnServer(address: string, options: BinFromOptions): Promise<BinSummary> {
  const server = new Server(address, options.signal), { table: given } = options;
  if (typeof given !== "string" || !given) {
    throw new InputError("An address is taken as a ClickHouse server. Name a `table` on it, or download the file.");
  }
  const parts = server.database ? [given] : /^([^.]+)\.(.+)$/s.exec(given)?.slice(1) ?? [given];
  const table = parts.map(quoteName).join("."), name = `${given} on ${server.name}`;
  const notes = [`Binned ${name}.`, ...server.exposed ? ["The credentials were sent unencrypted. Prefer https."] : []];

  await forbidPartialAnswers(server);
  const described = (await server.query(`DESCRIBE TABLE ${table}`, 2)).map((row) => row.map(String));
  const columns = findColumns(namesOnly(name, described.map(([column]) => column), notes), options)
    .map((j) => NUMERIC.test(described[j][1]) ? described[j][0] : refuseType(name, described[j][0], described[j][1]));
  const valued = options.y !== undefined;
  let passes = 0;
  const select = async (grouping: Grouping): Promise<number[][]> => {
    options.onProgress?.(passes, ++passes + 1);
    const [sql, width] = statement(table, columns, valued, grouping), answer = await server.query(sql, width);
    if (answer.length > MOST_OCCUPIED) refuseOccupied();
    const rows = answer.map((row) => row.map((value) => Number(value ?? NaN)));
    if (rows.every((row) => row.every(Number.isFinite))) return rows;
    throw server.failure("gave a summary that is not a finite number", "", "If the values overflow, use larger units");
  };
  const database: Database = {
    name,
    async *select(grouping) {
      yield await select(grouping);
    },
    summarise: (grouping) => summarise(select, grouping),
  };
  const plan = new Plan(options, valued ? columns.slice(0, -1) : columns);
  const before = await countRows(server, table);
  const tally = await tallyDatabase(database, plan, valued ? columns.at(-1) : undefined);
  const summary = new BinSummary(tally, notes);
  const seen = summary.rows + sum(Object.values(summary.leftOut));
  // A table that is being written to has held every number of rows between its two counts.
  const after = seen === before ? before : await countRows(server, table);
  if (seen < Math.min(before, after) || seen > Math.max(before, after)) {
    throw server.failure(
      `counts ${after} rows in ${given}, but its bins account for ${seen}`,
      "",
      "Check the account's profile for settings that cut an answer short, or try again if the table was changing",
    );
  }
  options.onProgress?.(passes, passes);
  return summary;
}

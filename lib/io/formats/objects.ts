import { isList } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import type { TableData } from "../../base/tabular.ts";
import { checkCells, type Grid, toCell } from "./grid.ts";

export type Fields = Record<string, unknown>;

interface JsonStat {
  id: string[];
  size: number[];
  value: Record<number, unknown>;
  dimension: Record<
    string,
    { category: { index?: string[] | Record<string, number>; label?: Record<string, string> } }
  >;
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !isList(value) && !(value instanceof Date);
}

/** JSON text without the comments above it, or the Markdown fence around it. */
export function withoutWrapping(text: string): string {
  return text.replace(/^(?:\s*(?:```|\/\/).*)+|```\s*$/g, "");
}

/** Parses JSON, and also the NaN and Infinity that Python writes, which become text. */
export function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const stringOrWord = /"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity)/g;
    return JSON.parse(text.replace(stringOrWord, (all, word) => word ? `"${word}"` : all));
  }
}

/** The cells of a table that is already in memory, in any of the shapes that libraries and JSON give it. */
export function gridOf(data: unknown, name: string): Grid {
  if (isList(data)) return fromList(Array.from(data), name);
  if (!isFields(data)) {
    throw new InputError(
      `${name} is ${show(data)}. Give a path, an array of records or rows, or an object of columns.`,
    );
  }
  if (typeof data.tabulate === "function") {
    const { columns, rows } = data.tabulate() as TableData;
    return fromRows(rows, name, columns);
  }
  if (typeof data.to2DArray === "function") {
    const rows = data.to2DArray() as number[][];
    return fromRows(rows, name, (rows[0] ?? []).map(() => ""));
  }
  if (data instanceof Map) return fromRows([...data], name, ["label", "value"]);
  // A danfojs frame has `values`; pandas writes `data`.
  const body = data.values ?? data.data;
  if (Array.isArray(data.columns) && Array.isArray(body) && !body.some(isFields)) {
    return fromRows(body.map((row) => isList(row) ? row : [row]), name, data.columns);
  }
  if (isFields(data.dimension) && data.value) {
    return fromJsonStat({ ...data.dimension, ...data } as unknown as JsonStat, name);
  }
  if (Array.isArray(data.features)) return fromList(data.features.map((feature) => feature?.properties ?? {}), name);

  const entries = Object.entries(data);
  const nested = entries.filter(([, v]) => Array.isArray(v) && (isFields(v[0]) || isList(v[0])));
  if (nested.length === 1) return gridOf(nested[0][1], name);
  if (nested.length > 1) {
    throw new InputError(`${name} holds several tables: ${nested.map(([key]) => key).join(", ")}. Give one of them.`);
  }
  const lists = entries.filter((entry): entry is [string, ArrayLike<unknown>] => isList(entry[1]));
  if (lists.length) return fromColumns(lists, name);
  if (entries.length === 1 && isFields(entries[0][1])) return gridOf(entries[0][1], name);
  if (entries.length && entries.every(([, v]) => isFields(v))) return fromKeyed(entries as [string, Fields][], name);
  return fromList([data], name);
}

function fromRows(rows: readonly ArrayLike<unknown>[], name: string, names?: readonly unknown[]): Grid {
  checkCells(rows.length * (names ?? rows[0] ?? []).length, name);
  return {
    name,
    names: names?.map((column) => String(toCell(column) ?? "")),
    rows: rows.map((row) => Array.from(row, toCell)),
    lines: rows.map((_, i) => i + 1),
    notes: [],
  };
}

function fromList(items: unknown[], name: string): Grid {
  const first = items.find((item) => isList(item) || isFields(item));
  if (isList(first)) return fromRows(items.map((item) => isList(item) ? item : [item]), name);
  if (!first) return fromRows(items.map((item) => [item]), name, ["value"]);
  const records = items.map((item) => isFields(item) ? flatten(item) : new Map());
  const names = new Set<string>();
  for (const record of records) for (const key of record.keys()) names.add(key);
  checkCells(records.length * names.size, name);
  return fromRows(records.map((record) => Array.from(names, (key) => record.get(key))), name, [...names]);
}

function flatten(record: Fields, prefix = "", into = new Map<string, unknown>()): Map<string, unknown> {
  for (const [key, value] of Object.entries(record)) {
    if (isFields(value) && prefix.split(".").length < 4) flatten(value, `${prefix}${key}.`, into);
    else into.set(prefix + key, value);
  }
  return into;
}

function fromColumns(columns: [string, ArrayLike<unknown>][], name: string): Grid {
  const [first, { length }] = columns[0];
  const odd = columns.find(([, values]) => values.length !== length);
  if (odd) {
    throw new InputError(
      `${name}: "${odd[0]}" has ${odd[1].length} entries and "${first}" has ${length}. Give columns of one length.`,
    );
  }
  checkCells(length * columns.length, name);
  const rows = Array.from({ length }, (_, i) => columns.map(([, values]) => values[i]));
  return fromRows(rows, name, columns.map(([key]) => key));
}

/** `{ column: { row: value } }`, as pandas writes by default, or `{ row: { column: value } }`. */
function fromKeyed(entries: [string, Fields][], name: string): Grid {
  const isCount = (keys: string[]): boolean => keys.every((key, i) => key === String(i));
  if (isCount(entries.map(([key]) => key))) return fromList(entries.map(([, record]) => record), name);
  const index = [...new Set(entries.flatMap(([, column]) => Object.keys(column)))];
  const columns = entries.map(([key, column]): [string, unknown[]] => [key, index.map((row) => column[row])]);
  return fromColumns(isCount(index) ? columns : [["", index], ...columns], name);
}

/** JSON-stat, which Eurostat and the PxWeb offices serve: a cube whose last dimension varies fastest. */
function fromJsonStat({ id, size, dimension, value }: JsonStat, name: string): Grid {
  if (!Array.isArray(id) || !Array.isArray(size) || id.some((key) => !dimension[key]?.category)) {
    throw new InputError(`${name} looks like JSON-stat but lacks its id, size or categories. Download it again.`);
  }
  const labels = id.map((key) => {
    const { index, label = {} } = dimension[key].category;
    const codes = Array.isArray(index)
      ? index
      : Object.keys(index ?? label).sort((a, b) => index ? index[a] - index[b] : 0);
    return codes.map((code) => label[code] ?? code);
  });
  const length = size.reduce((a, b) => a * b, 1);
  checkCells(length * (id.length + 1), name);
  const strides = size.map((_, d) => size.slice(d + 1).reduce((a, b) => a * b, 1));
  const rows = Array.from(
    { length },
    (_, i) => [...labels.map((l, d) => l[Math.floor(i / strides[d]) % size[d]]), value[i]],
  );
  return fromRows(rows, name, [...id, "value"]);
}

/** Private rows as JSON, or as objects in memory. The outer keys show the layout, and each record is read on its own. */
import { isList } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { textOf, toCell } from "../formats/grid.ts";
import { type Fields, gridOf, isFields, parseLeniently } from "../formats/objects.ts";
import { readGrid } from "./grids.ts";
import { isNamed, plainName } from "./header.ts";
import type { RecordOptions, Records } from "./records.ts";

const JSON_LINES_FILE = /\.(jsonl|ndjson)(\.gz)?$/i;
const JSON_FILE = /\.(geo)?json(\.gz)?$/i;
/** An object, or a list with any first item. A header such as "[age],[weight]" is neither. */
const JSON_OPENING = /^\s*(\{\s*["}]|\[\s*([[{\]"\d-]|(null|true|false|NaN|Infinity)\b))/;
/** The keys under which programs put their list of records. */
const LIST_KEYS = ["data", "records", "rows", "results", "items"];

/** Whether a text is read as JSON. */
export function isJson(name: string, text: string): boolean {
  return JSON_LINES_FILE.test(name) || JSON_OPENING.test(text) || (JSON_FILE.test(name) && /^\s*[[{]/.test(text));
}

/** Undefined for what is not JSON. The parser's message is dropped, since it quotes the text. */
function parsed(text: string): unknown {
  try {
    return parseLeniently(text);
  } catch {
    return undefined;
  }
}

/** The records of a JSON document, or of JSON Lines, where a damaged line is a record with no values. */
export function readJson(name: string, text: string, options: RecordOptions): Records {
  const isNamedLines = JSON_LINES_FILE.test(name);
  const document = isNamedLines ? undefined : parsed(text);
  if (document !== undefined) return withFormat(readObjects(name, document, options), "JSON");
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim());
  const items = lines.map(parsed);
  // A record of a damaged document may stand alone on its line, but the document opens with a list or a lone brace.
  const isDocument = /^\s*(\[|\{\s*$)/.test(lines[0] ?? "") && items[0] === undefined ||
    /^\s*\]/.test(lines.at(-1) ?? "");
  if (isNamedLines || (!isDocument && items.some((item) => isFields(item) || isList(item)))) {
    return withFormat(fromItems(name, items, options), "JSON Lines");
  }
  throw new InputError(
    `${name} is not valid JSON. Mend it, or save it again. If it has a record on each line, end its name with .jsonl.`,
  );
}

function withFormat(records: Records, format: string): Records {
  return { ...records, notes: [`Read ${records.name} as ${format}.`, ...records.notes] };
}

/** The records of parsed JSON, or of a table in memory. */
export function readObjects(name: string, data: unknown, options: RecordOptions): Records {
  if (isList(data)) return fromItems(name, Array.from(data), options);
  if (!isFields(data) || data instanceof Map || [data.tabulate, data.to2DArray].some((f) => typeof f === "function")) {
    return readGrid(gridOf(data, name), options);
  }
  // A danfojs frame has `values`; pandas writes `data`.
  const body = data.values ?? data.data;
  if (Array.isArray(data.columns) && Array.isArray(body)) {
    const names = data.columns.map((column) => textOf(scalar(column)));
    const cellsOf = (row: unknown): unknown[] =>
      isList(row)
        ? evenRow(row, names.length)
        : isFields(row)
        ? names.map((key) => valueIn(row, key))
        : evenRow([row], names.length);
    return fromRows(name, names, body.map(cellsOf), options);
  }
  if (Array.isArray(data.features)) return fromItems(name, data.features.map((item) => item?.properties), options);
  const listKey = LIST_KEYS.find((key) => isList(data[key]));
  if (listKey) return fromItems(name, Array.from(data[listKey] as ArrayLike<unknown>), options, listKey);

  const entries = Object.entries(data);
  const numbered = entries.filter(([key]) => /^\d+$/.test(key));
  if (numbered.length > entries.length / 2) return fromItems(name, Object.values(data), options);
  const lists = entries.filter((entry): entry is [string, ArrayLike<unknown>] => isList(entry[1]));
  if (lists.length === 1) return fromItems(name, Array.from(lists[0][1]), options, lists[0][0]);
  if (lists.length > 1) return fromColumns(name, lists, options);
  const objects = entries.filter((entry): entry is [string, Fields] => isFields(entry[1]));
  if (objects.length === 0 || objects.length < entries.length) return fromItems(name, [data], options);
  const [[, inner]] = objects;
  if (objects.length === 1 && LIST_KEYS.some((key) => isList(inner[key]))) return readObjects(name, inner, options);
  // What is left is `{ column: { row: value } }`, as pandas writes by default.
  const index = [...new Set(objects.flatMap(([, column]) => Object.keys(column)))];
  return fromColumns(name, objects.map(([key, column]) => [key, index.map((row) => column[row])]), options);
}

/** A list or an object is no value, and is not looked into: it may be nested without limit. */
function scalar(value: unknown): Cell {
  return isList(value) || isFields(value) ? "[object]" : toCell(value);
}

/** A list of another length than the header may have slipped, so it gives no values. */
function evenRow(row: ArrayLike<unknown>, width: number): unknown[] {
  return row.length === width ? Array.from(row) : [];
}

function fromRows(name: string, names: string[], rows: unknown[][], options: RecordOptions): Records {
  const lines = rows.map((_, i) => i + 1);
  return readGrid({ name, names, rows: rows.map((row) => row.map(scalar)), lines, notes: [] }, options);
}

function fromColumns(name: string, columns: [string, ArrayLike<unknown>][], options: RecordOptions): Records {
  const { length } = columns[0][1];
  if (columns.some(([, values]) => values.length !== length)) {
    throw new InputError(
      `${name} holds lists of different lengths. Give one list of records, or columns of one length.`,
    );
  }
  const rows = Array.from({ length }, (_, i) => columns.map(([, values]) => values[i]));
  return fromRows(name, columns.map(([key]) => key), rows, options);
}

/**
 * A record's value, under whichever of its own keys has the name. Part of a key is not enough, or a record that lacks
 * "age" would give its "age_at_death". "home.town" looks inside "home".
 */
function valueIn(record: Fields, column: string): unknown {
  if (Object.hasOwn(record, column)) return record[column];
  const keys = Object.keys(record);
  const found = keys.filter((key) => isNamed(key, column));
  if (found.length === 1) return record[found[0]];
  const outer = keys.find((key) => column.startsWith(`${key}.`) && isFields(record[key]));
  return outer === undefined ? undefined : valueIn(record[outer] as Fields, column.slice(outer.length + 1));
}

/**
 * The records of a list. An object is read by its own keys, a list by the names in the first item, and a bare value is
 * in the column `listName`. No name is refused, or the one record that had it would turn a refusal into a success.
 */
function fromItems(name: string, all: unknown[], options: RecordOptions, listName = "value"): Records {
  const { skip = 0, headerRows = 1 } = options;
  const first = all[skip];
  const header = isList(first)
    ? Array.from(first, (cell, j) => (headerRows > 0 && textOf(scalar(cell))) || `column ${j + 1}`)
    : [];
  const start = skip + (isList(first) ? headerRows : 0);
  const records = all.slice(start).map((item): Fields => {
    if (isList(item)) return Object.fromEntries(evenRow(item, header.length).map((value, j) => [header[j], value]));
    if (isFields(item)) return item;
    return item === null || item === undefined ? {} : { [listName]: item };
  });
  return {
    name,
    notes: ["Each record has its own keys, so a column that none of them has is empty, without notice."],
    lines: records.map((_, i) => start + i + 1),
    names: () => {
      const keys = [...new Set([...header, ...records.flatMap(Object.keys)])];
      const firstSpelling = new Map(keys.toReversed().map((key) => [plainName(key), key]));
      return keys.filter((key) => firstSpelling.get(plainName(key)) === key);
    },
    cells: ({ column }) => {
      const typed = String(column).trim();
      const isPosition = /^[1-9]\d*$/.test(typed) && !header.includes(typed);
      const key = (isPosition && header[Number(typed) - 1]) || typed;
      return records.map((record) => scalar(valueIn(record, key)));
    },
  };
}

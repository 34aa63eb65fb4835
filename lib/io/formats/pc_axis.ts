/** PC-Axis files: statements such as `VALUES("sex")="men","women";`, and then the cells of a cube after `DATA=`. */
import { isUtf8 } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import type { Cell } from "../../base/tabular.ts";
import type { ReadOptions } from "../options.ts";
import { counted, quoted } from "../text/words.ts";
import { decode, type Decoded } from "./encoding.ts";
import { checkCells, type Grid, toCell } from "./grid.ts";

/** One side of the cube. */
interface Variable {
  name: string;
  labels: string[];
  /** In a sparse file, how its rows name each label. */
  keys?: string[];
}

/** The items of a statement in the file's main language: `items("VALUES", "sex")`. */
type Statements = (keyword: string, variable?: string) => string[];

/** A keyword, its language and its variables, up to the equals sign. */
const KEYWORD = /\s*([A-Z][\w-]*)\s*(?:\[([\w-]+)\])?\s*(?:\(((?:"[^"]*"|[^")])*)\))?\s*=/iy;
const FIRST_KEYWORDS =
  /^(?:CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX|SUBJECT-\w+|TITLE) *=/;
/** The keywords all come first, and CODEPAGE is among the earliest. */
const OPENING_BYTES = 4000;

function opening(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, OPENING_BYTES)).replaceAll("\0", "").replace(/^[^!-~]+/, "");
}

/** Whether a file opens as PC-Axis files do. */
export function isPcAxis(bytes: Uint8Array): boolean {
  return FIRST_KEYWORDS.test(opening(bytes));
}

/** One row for each cell: its variables in the file's main language, its "value" and, if those differ, its "unit". */
export async function readPcAxis(bytes: Uint8Array, name: string, options: ReadOptions): Promise<Grid> {
  if (options.strict) {
    throw new InputError(`${name} is a PC-Axis table of totals. Give a file with a row for each record.`);
  }
  const { text, encoding, note } = await decodeDeclared(bytes, name, options.encoding);
  const { items, data } = readStatements(text, name);
  const variables = [...items("STUB"), ...items("HEADING")].map((variable) => readVariable(items, variable, name));
  if (!variables.length) throw damaged(name, "it has no STUB or HEADING");
  const size = sizeOf(variables);
  checkCells(size * (variables.length + 1), name);

  const tokens = data.match(/"[^"]*"|[^\s,;"]+/g) ?? [];
  const sparse = variables.some(({ keys }) => keys);
  const cells = sparse ? sparseCells(tokens, variables, name) : tokens.map(cellOf);
  if (cells.length !== size) {
    throw damaged(name, `DATA has ${counted(cells.length, "cell")} where ${size} are declared`);
  }
  if (!data.includes(";") && !/\s$/.test(data)) throw damaged(name, "DATA stops without its semicolon");

  // The last variable varies fastest.
  const strides = stridesOf(variables);
  const rows = cells.map((cell, i) => [
    ...variables.map(({ labels }, d) => labels[Math.floor(i / strides[d]) % labels.length]),
    cell,
  ]);
  const names = [...variables.map((variable) => variable.name), "value"];
  // One variable may list what is measured, each with a unit of its own.
  const contents = names.indexOf(items("CONTVARIABLE")[0]);
  const unitOf = (label: string): string => items("UNITS", label)[0] ?? items("UNITS")[0] ?? "";
  const units = new Map((variables[contents]?.labels ?? [""]).map((label) => [label, unitOf(label)]));
  const distinct = [...new Set(units.values())];
  if (distinct.length > 1) {
    names.push("unit");
    for (const row of rows) row.push(units.get(String(row[contents])) || null);
  }
  const title = items("TITLE")[0] ?? items("CONTENTS")[0];
  const titles = [title, ...distinct.length > 1 ? [] : distinct].filter(Boolean);
  const notes = [`Read ${name} as PC-Axis in ${encoding}${titles.length ? `: ${quoted(titles)}` : ""}.`];
  if (note) notes.push(note);
  if (sparse) notes.push("The file lists only rows that are not all zero, so the others are zero.");
  return { name, names, rows, lines: rows.map((_, i) => i + 1), notes, titles };
}

function damaged(name: string, cause: string): InputError {
  return new InputError(`${name} is a damaged or unfinished PC-Axis file: ${cause}. Download it again.`);
}

/** Files are often saved again as UTF-8 with their old CODEPAGE, so that counts only if the bytes are not UTF-8. */
async function decodeDeclared(bytes: Uint8Array, name: string, given?: string): Promise<Decoded> {
  const declared = /CODEPAGE *= *"([^"]+)"/.exec(opening(bytes))?.[1];
  const encoding = given ?? (isUtf8(bytes) || /^utf/i.test(declared ?? "") ? undefined : declared);
  return await decode(bytes, name, { encoding, guess: true });
}

function readStatements(text: string, name: string): { items: Statements; data: string } {
  const bodies = new Map<string, string>();
  const items: Statements = (keyword, variable = "") => itemsOf(bodies.get(`${keyword} ${variable}`) ?? "");
  let position = 0;
  for (;;) {
    KEYWORD.lastIndex = position;
    const match = KEYWORD.exec(text);
    if (!match) throw damaged(name, `no keyword or DATA follows row ${text.slice(0, position).split("\n").length}`);
    const [, keyword, language, variables = ""] = match;
    const start = KEYWORD.lastIndex;
    if (keyword.toUpperCase() === "DATA") return { items, data: text.slice(start).replaceAll("\x1a", "") };
    const end = endOfStatement(text, start);
    if (end < 0) throw damaged(name, `${keyword} has no end`);
    const key = `${keyword.toUpperCase()} ${itemsOf(variables).join()}`;
    if (!language || (language === items("LANGUAGE")[0] && !bodies.has(key))) bodies.set(key, text.slice(start, end));
    position = end + 1;
  }
}

/** The first semicolon outside quotes, or −1. */
function endOfStatement(text: string, start: number): number {
  let inQuotes = false;
  for (let i = start; i < text.length; i++) {
    if (text[i] === '"') inQuotes = !inQuotes;
    else if (text[i] === ";" && !inQuotes) return i;
  }
  return -1;
}

/** The items between commas. A long text is written as several quoted pieces with no comma between them. */
function itemsOf(body: string): string[] {
  const items = body.match(/(?:"[^"]*"\s*)+|[^\s,"]+/g) ?? [];
  return items.map((item) => String(toCell(item.replace(/"\s*"|"/g, "")) ?? ""));
}

function readVariable(items: Statements, name: string, file: string): Variable {
  const codes = items("CODES", name);
  const written = items("VALUES", name);
  const values = written.length ? written : codes;
  if (!values.length) throw damaged(file, `"${name}" has no VALUES`);
  const uses = groupBy(values, (value) => value);
  // Two municipalities may share a name.
  const labels = values.map((value, k) => uses.get(value)!.length > 1 ? `${value} (${codes[k] ?? k + 1})` : value);
  const [keyedBy] = items("KEYS", name);
  return { name, labels, keys: keyedBy === undefined ? undefined : keyedBy === "CODES" ? codes : values };
}

function sizeOf(variables: Variable[]): number {
  return variables.reduce((size, { labels }) => size * labels.length, 1);
}

function stridesOf(variables: Variable[]): number[] {
  return variables.map((_, d) => sizeOf(variables.slice(d + 1)));
}

/** A dash is the format's mark for nil. One to six dots mark a missing value, and stay as text. */
function cellOf(token: string): Cell {
  const text = token.replaceAll('"', "").trim();
  if (text === "-") return 0;
  return text && Number.isFinite(Number(text)) ? Number(text) : toCell(text);
}

/** With KEYS, each row starts by naming its place in the stub, and rows of zeros are not written. */
function sparseCells(tokens: string[], variables: Variable[], name: string): Cell[] {
  const keyed = variables.filter(({ keys }) => keys);
  const places = keyed.map(({ keys }) => new Map(keys!.map((key, k) => [key, k])));
  const strides = stridesOf(variables);
  const width = sizeOf(variables.slice(keyed.length));
  if (tokens.length % (keyed.length + width)) throw damaged(name, "a row of DATA is incomplete");
  const cells = new Array<Cell>(sizeOf(variables)).fill(0);
  let next = 0;
  while (next < tokens.length) {
    let start = 0;
    for (const [d, variable] of keyed.entries()) {
      const [key] = itemsOf(tokens[next++]);
      const place = places[d].get(key);
      if (place === undefined) throw damaged(name, `"${key}" in DATA is no value of "${variable.name}"`);
      start += place * strides[d];
    }
    for (let k = 0; k < width; k++) cells[start + k] = cellOf(tokens[next++]);
  }
  return cells;
}

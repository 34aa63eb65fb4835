import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { isNumber } from "../text/cells.ts";
import { checkCells, type Grid, toCell } from "./grid.ts";

const ALIGNED = "  ";
// In order of preference: a comma is often part of a label or a number, and a tab hardly ever.
const NAMES = new Map([
  ["\t", "tab"],
  [";", "semicolon"],
  ["|", "bar"],
  [",", "comma"],
  [" ", "space"],
  [ALIGNED, "spaces"],
]);

/** Splits text into rows of cells. */
export function readDelimited(
  text: string,
  name: string,
  { separator: given, skip = 0 }: { separator?: string; skip?: number },
): Grid & { separatorName: string } {
  const lines = text.split(/\r\n?|\n/);
  if (lines.at(-1) === "") lines.pop();
  const declared = declaredSeparator(lines[0] ?? "");
  const start = Math.max(skip, declared ? 1 : 0);
  const sample = lines.slice(start, start + 500).filter((line) => line.trim());
  const separator = given !== undefined ? separatorNamed(given) : declared ?? sniff(sample);
  const split = splitter(separator);
  const grid: Grid = { name, rows: [], lines: [], notes: [], separator, eitherDecimal: /[\t;|]/.test(separator) };
  let cells = 0;
  for (let i = start; i < lines.length; i++) {
    const first = i;
    let row = split(lines[i]);
    for (let record = lines[i]; !row; row = lines[i].includes('"') ? split(record) : undefined) {
      if (++i === lines.length || i - first > 200) throw unclosed(name, first + 1);
      record += `\n${lines[i]}`;
      // Text after the closing quote shows that the quote belongs to another field, and that rows would be swallowed.
      const after = /^(?:[^"]|"")*"(?!") *(.?)/.exec(lines[i])?.[1];
      if (after && after !== separator && separator.trim()) throw unclosed(name, first + 1);
    }
    checkCells(cells += row.length, name);
    grid.rows.push(row);
    grid.lines.push(first + 1);
  }
  return { ...grid, separatorName: separatorName(separator) };
}

function unclosed(name: string, line: number): InputError {
  return new InputError(`${name}, row ${line}: a quotation mark is never closed. Close it, or remove it.`);
}

/** The separator that a first line such as "sep=;" declares. */
export function declaredSeparator(line: string): string | undefined {
  return /^"?sep=(.)"?[,;\t]*$/i.exec(line)?.[1];
}

/** What notes call a separator. */
export function separatorName(separator: string): string {
  return NAMES.get(separator) ?? `"${separator}"`;
}

/** The regular expression of what lies between two fields. */
export function gapPattern(separator: string): string {
  if (separator === " ") return "[ \\t]+";
  if (separator === ALIGNED) return "[ \\t]{2,}|\\t";
  return `\\u${separator.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** The separator that a user gave, as itself or by its name. */
export function separatorNamed(separator: string): string {
  const found = [...NAMES].find(([, name]) => name === separator)?.[0] ?? (separator === "\\t" ? "\t" : separator);
  if (found === ALIGNED || /^[^"\r\n]$/.test(found)) return found;
  throw new InputError(
    `\`separator\` is "${separator}". Give one character, or one of: ${[...NAMES.values()].join(", ")}.`,
  );
}

/** Makes a function that splits a record, or gives undefined if it ends inside quotes. */
function splitter(separator: string): (record: string) => Cell[] | undefined {
  const blank = separator === " " || separator === ALIGNED;
  const gap = gapPattern(separator);
  const plain = blank ? new RegExp(gap) : separator;
  // ="007" is how exports keep a spreadsheet from converting a field.
  const field = new RegExp(` *(?:=?"([^"]*(?:""[^"]*)*)(?:"|($)))?([^]*?)(${gap}|$)`, "y");
  return (record) => {
    if (blank) record = record.trim();
    if (!record.includes('"')) return record.split(plain).map(toCell);
    const row: Cell[] = [];
    field.lastIndex = 0;
    for (;;) {
      const [, inside = "", open, outside, end] = field.exec(record)!;
      if (open !== undefined) return undefined;
      row.push(toCell(inside.replaceAll('""', '"') + outside));
      if (!end) return row;
    }
  };
}

function sniff(lines: string[]): string {
  const trials = [...NAMES.keys()].map((separator) => {
    const split = splitter(separator);
    const rows = lines.map((line) =>
      split(line.replace(/"[^"]*"/g, (s) => isNumber(s.slice(1, -1)) ? "0" : "q")) ?? []
    );
    const tally = new Map<number, number>();
    for (const row of rows) if (row.length > 1) tally.set(row.length, (tally.get(row.length) ?? 0) + 1);
    const [width, even] = [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
    const numeric = rows.filter((row) => row.length > 1 && row.some(isNumber)).length;
    return { separator, width, even, numeric, blank: separator[0] === " " };
  });
  if (lines.length === 1) {
    const marked = trials.filter((trial) => !trial.blank).sort((a, b) => b.width - a.width)[0];
    return marked.width > 1 ? marked.separator : ",";
  }
  const most = Math.max(...trials.map((trial) => trial.numeric));
  const found = trials.find((trial) => !trial.blank && trial.numeric > 0 && trial.numeric >= 0.6 * most) ??
    trials.find((trial) => !trial.blank && trial.even > lines.length / 2);
  if (found) return found.separator;
  // Spaces also stand inside labels and between thousands, so they separate only when the lines agree.
  const spaced = trials.filter((trial) => trial.blank).sort((a, b) => b.even - a.even)[0];
  const oneColumn = lines.filter((line) => isNumber(line.trim())).length >= lines.length - 1 &&
    !/\S\s+\S/.test(lines[0]);
  return spaced.numeric > 0 && spaced.even > lines.length / 2 && !oneColumn ? spaced.separator : ",";
}

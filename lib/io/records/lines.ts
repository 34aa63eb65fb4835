/** Private rows as delimited text. The header alone shows the separator, and each line is split on its own. */
import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { declaredSeparator, gapPattern, separatorName, separatorNamed } from "../formats/delimited.ts";
import { toCell } from "../formats/grid.ts";
import { isNumber } from "../text/cells.ts";
import { findColumn, namesOf } from "./header.ts";
import type { Fit, LineShape, RecordOptions, Records, Wanted } from "./records.ts";

/** A record's text, and the line on which it starts. */
interface Line {
  text: string;
  number: number;
}

interface Fields {
  cells: Cell[];
  strayQuote: boolean;
}

/** A line's cells under the header's columns. */
interface Row extends LineShape {
  cells: Cell[];
}

/** In order of preference: a comma is often part of a name, and a tab hardly ever. */
const MARKS = ["\t", ";", "|", ","];
/** A field in quotes. Exports write ="007" to keep a spreadsheet from converting it. */
const QUOTED = ' *=?"([^"]*(?:""[^"]*)*)" *?';

/** Makes a function that splits a line. A quote is text unless it encloses a whole field. */
function splitter(separator: string): (line: string, quotes?: "as text") => Fields {
  const gap = gapPattern(separator);
  const anyGap = new RegExp(gap);
  const field = new RegExp(`(?:${QUOTED}|([^]*?))(${gap}|$)`, "y");
  return (line, quotes) => {
    const text = separator[0] === " " ? line.trim() : line;
    const hasQuote = text.includes('"');
    if (!hasQuote || quotes === "as text") return { cells: text.split(anyGap).map(toCell), strayQuote: hasQuote };
    const fields: Fields = { cells: [], strayQuote: false };
    field.lastIndex = 0;
    for (;;) {
      const [, inside, plain, end] = field.exec(text)!;
      fields.cells.push(toCell(plain ?? inside.replaceAll('""', '"')));
      fields.strayQuote ||= /^ *"|" *$/.test(plain ?? "");
      if (!end) return fields;
    }
  };
}

/** The mark that cuts a header into the most names. Blanks also stand inside names, so they count only between quotes. */
function separatorOf(header: string): string | undefined {
  const unquoted = header.replace(/"[^"]*"/g, "");
  const widths = MARKS.map((mark) => unquoted.split(mark).length);
  const most = Math.max(...widths);
  if (most > 1) return MARKS[widths.indexOf(most)];
  return /^ *"[^"]*"( +"[^"]*")+ *$/.test(header) ? " " : undefined;
}

/** Joins the lines of each record whose quoted fields hold line breaks. */
function joinQuoted(lines: Line[], separator: string): Line[] {
  const gap = gapPattern(separator);
  const field = new RegExp(`(?:${QUOTED}|[^\\n]*?)(\\n|${gap}|$)`, "y");
  const text = lines.map((line) => line.text).join("\n");
  const records: Line[] = [];
  for (let i = 0; i < lines.length;) {
    const start = field.lastIndex;
    let end: string;
    do end = field.exec(text)![2]; while (end !== "\n" && end !== "");
    const parts = text.slice(start, field.lastIndex - end.length).split("\n");
    records.push({ text: parts.join(" "), number: lines[i].number });
    i += parts.length;
  }
  return records;
}

/** Whether a line that has one field too many starts with a row name, rather than holding a separator in a value. */
function startsWithRowName(line: string, cells: Cell[], separator: string): boolean {
  if (cells.at(-1) === null) return false;
  if (separator.trim() === "" || line.startsWith('"')) return true;
  return /^\d+$/.test(String(cells[0])) && isNumber(cells.at(-1));
}

/** Makes a function that puts a line's fields under the header's columns. An even line has one of `widths` fields. */
function aligner(separator: string, widths: number[], rowNames: boolean | undefined): (line: string) => Row {
  const split = splitter(separator);
  const skipped = rowNames ? 1 : 0;
  const width = Math.max(...widths);
  const isEven = ({ cells }: Fields): boolean => widths.includes(cells.length - skipped);
  return (line) => {
    let fields = split(line);
    // Two stray quotes in one line look like a field that holds separators.
    if (fields.cells.length - skipped < width && !isEven(fields) && isEven(split(line, "as text"))) {
      fields = split(line, "as text");
    }
    let cells = fields.cells.slice(skipped);
    const first = cells[0] ?? null;
    let fit: Fit = isEven(fields) ? "even" : cells.length < width ? "short" : "long";
    if (rowNames === undefined && cells.length === width + 1 && startsWithRowName(line, cells, separator)) {
      fit = "row name";
      cells = cells.slice(1);
    }
    // Between blanks an empty field leaves no trace, so any of them may be the missing one.
    if (fit === "short" && separator[0] === " ") cells = [];
    return { cells, fit, first, strayQuote: fields.strayQuote };
  };
}

/** A header of one name shows no separator. Its lines are then single values, but for a row name or empty fields. */
function asOneColumn(line: string): string {
  return line.replace(/^("[^"]*")[ ,;](?=\S)/, "$1\t").replace(/(?<![,;])[,;]+$/, "");
}

/** The records of delimited text. */
export function readLines(name: string, text: string, encoding: string, options: RecordOptions): Records {
  const { headerRows = 1, skip = 0, multiline = false } = options;
  const all = text.split(/\r\n?|\n/).map((line, i): Line => ({ text: line, number: i + 1 }));
  if (all.at(-1)?.text === "") all.pop();
  const declared = declaredSeparator(all[0]?.text ?? "");
  const start = Math.max(skip, declared ? 1 : 0);
  const top = all.findIndex((line, i) => i >= start && /[^\s,;|]/.test(line.text));
  if (top < 0) throw new InputError(`${name} is empty. Give a table with a header.`);

  const found = options.separator === undefined
    ? declared ?? separatorOf(all[top].text)
    : separatorNamed(options.separator);
  const separator = found ?? "\t";
  const lines = multiline ? joinQuoted(all.slice(top), separator) : all.slice(top);
  const split = splitter(separator);
  const head = lines.slice(0, Math.max(headerRows, 1)).map((line) => split(line.text).cells);
  const names = headerRows ? namesOf(head) : head[0].map((_, j) => `column ${j + 1}`);
  // R's write.csv leaves a blank in the header for the row names, so they shift nothing.
  const rowNames = head.at(-1)![0] === null ? false : options.rowNames;
  const align = aligner(separator, [names.length, head.at(-1)!.length], rowNames);

  // A line with nothing on it is no record, unless that is how the table's one column shows a missing value.
  const isRecord = (line: Line): boolean => names.length === 1 || /[^ ]/.test(line.text);
  const body = lines.slice(headerRows).filter(isRecord);
  const rowOf = (line: Line): Row => align(found === undefined ? asOneColumn(line.text) : line.text);
  const position = (wanted: Wanted): number => findColumn(name, names, wanted);
  const format = found === undefined ? "one column of" : `${separatorName(separator)}-separated`;
  const unit = multiline
    ? "A quoted field may hold line breaks, so every quote must be well formed."
    : "Each line is one row. If quoted fields hold line breaks, give `multiline`.";
  return {
    name,
    separator,
    notes: [`Read ${name} as ${format} text in ${encoding}. ${unit}`],
    lines: body.map((line) => line.number),
    names: () => names,
    position,
    cells: (wanted) => {
      const j = position(wanted);
      return body.map((line) => rowOf(line).cells[j] ?? null);
    },
    shapes: () => body.map(rowOf).map(({ fit, first, strayQuote }) => ({ fit, first, strayQuote })),
  };
}

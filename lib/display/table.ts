import { isList, knownOptions, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type Cell, type TableData, Tabular } from "../base/tabular.ts";
import { toCsv } from "../io/formats/csv_out.ts";
import { toJsonRecords } from "../io/formats/json_out.ts";
import { saveAs } from "./save.ts";
import { captions, list, text } from "./spec.ts";
import { type LatexOptions, sheet, toHtml, toLatex, toMarkdown, toText } from "./table_formats.ts";
import { webPage } from "./web_page.ts";

/** How a table is headed and rounded. */
export interface TableOptions {
  /** Replaces the source's own title. */
  title?: string;
  /** Added after the source's own notes. */
  notes?: readonly string[];
  /** Significant figures to show: 4 unless told. CSV is never rounded. */
  digits?: number;
}

/** Rows and columns that show themselves in a notebook and export themselves. `table` makes one. */
export class Table extends Tabular {
  readonly #data: TableData;
  /** The significant figures that it shows. */
  readonly digits: number;

  constructor(data: TableData, digits = 4) {
    super();
    if (whole(digits, "`digits`") > 17) {
      throw new InputError(`\`digits\` is ${digits}. Numbers have at most 17 figures.`);
    }
    const columns = list(data.columns, "columns", "names").map((name, j) => text(name, `columns[${j}]`));
    const rows = list(data.rows, "rows", "rows").map((row, i) => {
      if (isList(row) && row.length === columns.length) return columns.map((name, j) => cellOf(row[j], i, name));
      throw new InputError(
        `rows[${i}] is ${show(row)}. Give an array of ${columns.length} cells, one for each column.`,
      );
    });
    this.#data = { columns, rows, ...captions(data) };
    this.digits = digits;
  }

  /** The rows and columns. */
  tabulate(): TableData {
    return this.#data;
  }

  /** The table as plain data, from which `table` makes it again. */
  toJSON(): TableData {
    return structuredClone(this.#data);
  }

  /** A copy with one more note under it. */
  withNote(note: string): Table {
    return table(this, { notes: [text(note, "The note")] });
  }

  /** The header and rows at full precision. Text that a spreadsheet would run as a formula gets a leading `'`. */
  csv(): string {
    return toCsv(this.#data);
  }

  /** The table as Markdown. */
  markdown(): string {
    return toMarkdown(sheet(this.#data, this.digits));
  }

  /** The table as LaTeX, for the booktabs package. */
  latex(options: LatexOptions = {}): string {
    return toLatex(sheet(this.#data, this.digits), options);
  }

  /** The table as a fragment of HTML. */
  html(): string {
    return toHtml(sheet(this.#data, this.digits));
  }

  /** The table as aligned plain text, with every row. */
  text(): string {
    return toText(sheet(this.#data, this.digits));
  }

  /** Writes the table to a file ending in .csv, .tsv, .json, .xlsx, .md, .tex, .html or .txt. The options are for .tex. */
  async save(path: string, options: LatexOptions = {}): Promise<void> {
    await saveAs(path, {
      ".csv": () => this.csv(),
      ".tsv": () => toCsv(this.#data, "\t"),
      ".json": () => toJsonRecords(this.#data),
      ".xlsx": async () => (await import("../io/formats/xlsx_out.ts")).toXlsx(this.#data),
      ".md": () => this.markdown(),
      ".tex": () => this.latex(options),
      ".html": () => webPage(this.#data.title ?? "Table", this.html()),
      ".txt": () => `${this.text()}\n`,
    });
  }
}

function cellOf(value: unknown, row: number, column: string): Cell {
  if (value === null || value === undefined) return null;
  if (typeof value === "number" || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Date) return value.toJSON();
  throw new InputError(`rows[${row}] has ${show(value)} under "${column}". Give a number, text, a boolean or null.`);
}

function dataOf(source: Tabular | TableData | readonly object[]): TableData {
  if (source instanceof Tabular) return source.tabulate();
  if (!Array.isArray(source)) {
    if (typeof source === "object" && source !== null && "rows" in source) return source;
    throw new InputError(`table was given ${show(source)}. Give a result, { columns, rows } or an array of records.`);
  }
  const records = source.map((record, i) => {
    if (typeof record === "object" && record !== null && !isList(record)) return new Map(Object.entries(record));
    throw new InputError(`Record ${i} is ${show(record)}. Give an object such as { age: 30, people: 12 }.`);
  });
  const columns = [...new Set(records.flatMap((record) => [...record.keys()]))];
  return { columns, rows: records.map((record) => columns.map((name) => record.get(name) as Cell)) };
}

/**
 * Makes a table from a result (a model, a prediction), from `{ columns, rows }`, or from an array of records.
 *
 * ```ts
 * import { table } from "unbin";
 *
 * const errors = table([{ method: "Flat", error: 8.2134 }, { method: "Smooth", error: 3.1416 }], { digits: 3 });
 * console.log(errors.markdown());
 * ```
 */
export function table(source: Tabular | TableData | readonly object[], options: TableOptions = {}): Table {
  knownOptions(options, "table", ["title", "notes", "digits"]);
  const data = dataOf(source);
  const notes = new Set([data, options].flatMap((part) => captions(part).notes ?? []));
  const digits = options.digits ?? (source instanceof Table ? source.digits : undefined);
  return new Table({ ...data, title: options.title ?? data.title, notes: [...notes] }, digits);
}

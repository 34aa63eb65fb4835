import { withoutWrapping } from "../formats/objects.ts";
import { knownOptions, oneOf } from "../../base/checks.ts";
import type { Cell, TableData } from "../../base/tabular.ts";
import { textOf } from "../formats/grid.ts";
import { type Content, openSource } from "../formats/source.ts";
import { checkTableOptions, type TableSource } from "../options.ts";
import { Frame } from "../table/frame.ts";
import { Sheet } from "../table/sheet.ts";
import { type Decimal, toNumber } from "../text/cells.ts";
import { fold, vocabulary } from "../text/words.ts";
import { readGrid } from "./grids.ts";
import { isJson, readJson, readObjects } from "./json.ts";
import { readLines } from "./lines.ts";
import type { RecordOptions, Records } from "./records.ts";

// As R, databases, forms and spreadsheets in the main European languages write them.
const TRUE = vocabulary("true t yes y wahr vrai verdadero verdadeiro vero waar");
const FALSE = vocabulary("false f no n falsch faux falso onwaar");

/** 1 for a word that means true, 0 for one that means false, and otherwise NaN. */
export function truthOf(cell: Cell): number {
  if (typeof cell === "number" || cell === null) return NaN;
  const word = fold(String(cell));
  return TRUE.has(word) ? 1 : FALSE.has(word) ? 0 : NaN;
}

/** The finite number in a cell, or NaN. */
export function numberIn(cell: Cell, decimal: Decimal): number {
  const value = toNumber(cell, decimal);
  return Number.isFinite(value) ? value : truthOf(cell);
}

/** A table of private rows. Nothing is inferred from its values, and no error or note depends on one. */
export class PrivateSheet extends Sheet {
  constructor(readonly source: Records, readonly decimal: Decimal) {
    const { name, lines } = source;
    const notes = [
      ...source.notes,
      `Nothing is inferred from the values: the decimal mark is "${decimal}" (\`decimal\`).`,
    ];
    super(new Frame({ name, notes }, { headers: [], rows: [], lines }));
  }

  override get columns(): readonly string[] {
    return this.source.names();
  }

  override get length(): number {
    return this.lines.length;
  }

  /** Without a header, a column is called what it was asked for by. */
  override column(column: string | number, flag?: string): string {
    const position = this.source.position?.({ column, option: flag });
    return position === undefined ? String(column) : this.columns[position];
  }

  override numbers(column: string | number, options: { missing?: "refuse" | "nan" } = {}): Float64Array {
    knownOptions(options, "numbers", ["missing"]);
    oneOf(options.missing ?? "nan", "missing", ["refuse", "nan"]);
    return Float64Array.from(this.source.cells({ column }), (cell) => numberIn(cell, this.decimal));
  }

  override text(column: string | number): string[] {
    return this.source.cells({ column }).map(textOf);
  }

  override tabulate(): TableData {
    const { columns, notes, lines } = this;
    const cells = columns.map((column) => this.source.cells({ column }));
    return { columns, rows: lines.map((_, i) => cells.map((values) => values[i])), notes };
  }
}

function recordsIn(content: Content, options: RecordOptions): Records {
  if ("rows" in content) return readGrid(content, options);
  if ("data" in content) return readObjects(content.name, content.data, options);
  const { name, text, encoding } = content;
  const json = withoutWrapping(text);
  return isJson(name, json) ? readJson(name, json, options) : readLines(name, text, encoding, options);
}

/** Reads private rows from any source, under the rule of records.ts. */
export async function readRecords(source: TableSource, given: RecordOptions): Promise<PrivateSheet> {
  checkTableOptions(given);
  const options = { ...given, strict: true };
  return new PrivateSheet(recordsIn(await openSource(source, options), options), options.decimal ?? ".");
}

import { mark } from "../../base/caveats.ts";
import { knownOptions, oneOf } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { type Cell, type TableData, Tabular } from "../../base/tabular.ts";
import { textOf } from "../formats/grid.ts";
import { Frame } from "./frame.ts";

/**
 * A table that has been read. A column is named by its header, whatever the case and spacing, by a part of its header
 * that no other has, or by its position from 1.
 */
export class Sheet extends Tabular {
  readonly #frame: Frame;

  /** Made by `readTable`. */
  constructor(frame: Frame) {
    super();
    this.#frame = frame;
  }

  /** How messages call the source: its path, "standard input" or "the table". */
  get name(): string {
    return this.#frame.origin.name;
  }

  /** The columns' names. Those from several header rows are joined by " / ". */
  get columns(): readonly string[] {
    return this.#frame.names;
  }

  /** How the table was understood. Reading a column may add to these, so show them afterwards. */
  get notes(): readonly string[] {
    return this.#frame.origin.notes;
  }

  /** Where each row is in the source, from 1. */
  get lines(): readonly number[] {
    return this.#frame.lines;
  }

  /** The number of rows. */
  get length(): number {
    return this.#frame.rows.length;
  }

  /** The full name of a column. If there is none, the error lists the choices and names `flag`. */
  column(column: string | number, flag?: string): string {
    return this.columns[this.#frame.find(column, flag)];
  }

  /**
   * A column as numbers. A missing value is refused, or is NaN if `missing` is "nan"; other text is always refused.
   * In a strict table both are NaN, and nothing is refused.
   */
  numbers(column: string | number, options: { missing?: "refuse" | "nan" } = {}): Float64Array {
    knownOptions(options, "numbers", ["missing"]);
    const missing = oneOf(options.missing ?? "refuse", "missing", ["refuse", "nan"]);
    const frame = this.#frame;
    const j = frame.find(column);
    const values = mark(frame.numbers(j), frame.caveats());
    const gap = missing === "nan" ? -1 : values.findIndex(Number.isNaN);
    if (gap < 0) return values;
    const found = frame.rows[gap][j] === null ? "is empty" : `is "${frame.rows[gap][j]}", a missing value`;
    throw new InputError(`${frame.place(gap)}: "${frame.names[j]}" ${found}. Fill it in, or remove the row.`);
  }

  /** A column as text, with "" for an empty cell. */
  text(column: string | number): string[] {
    return this.#frame.texts(this.#frame.find(column));
  }

  /** The table, with numbers in each column that reads as numbers throughout. Codes such as "007" stay text. */
  tabulate(): TableData {
    // A copy, so that showing a table adds no notes to it.
    const frame = new Frame({ ...this.#frame.origin, notes: [] }, this.#frame);
    const columns = frame.names.map((_, j): Cell[] => {
      const cells = frame.cells(j);
      if (!frame.isNumeric(j) || cells.some((cell) => /^0\d|^\d{16,}$|^</.test(textOf(cell)))) {
        return cells;
      }
      try {
        return Array.from(frame.numbers(j), (value) => Number.isNaN(value) ? null : value);
      } catch (error) {
        if (error instanceof InputError) return cells;
        throw error;
      }
    });
    return {
      columns: this.columns,
      rows: frame.rows.map((_, i) => columns.map((cells) => cells[i])),
      notes: this.notes,
    };
  }
}

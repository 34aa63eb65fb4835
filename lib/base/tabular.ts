/** One cell of a table. `null` is a missing value. */
export type Cell = number | string | boolean | null;

/** A table as plain data. */
export interface TableData {
  title?: string;
  columns: readonly string[];
  rows: readonly (readonly Cell[])[];
  /** Sentences shown under the table: warnings, sources, how to read it. */
  notes?: readonly string[];
}

/**
 * A result that can be laid out as a table. The display layer teaches every `Tabular` to show itself, so that models
 * and methods need not import it.
 */
export abstract class Tabular {
  /** The result as rows and columns. */
  abstract tabulate(): TableData;

  /** One object per row, as `new DataFrame(records)` in danfojs takes them. */
  records(): Record<string, Cell>[] {
    const { columns, rows } = this.tabulate();
    return rows.map((row) => Object.fromEntries(columns.map((name, j) => [name, row[j]])));
  }
}

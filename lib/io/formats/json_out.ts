import type { Cell, TableData } from "../../base/tabular.ts";

function valueOf(cell: Cell): string {
  // JSON has no infinity, and null would turn the open end of a bin into a missing one.
  return JSON.stringify(cell === Infinity || cell === -Infinity ? String(cell) : cell);
}

/** The names, with a number added to each that repeats an earlier one, since an object keeps one value for a key. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, j) => {
    if (names.indexOf(name) === j) return name;
    let count = 2;
    while (taken.has(`${name}_${count}`)) count++;
    taken.add(`${name}_${count}`);
    return `${name}_${count}`;
  });
}

/**
 * The rows as a JSON array of records, one to a line, with the keys in the columns' order. Numbers keep full precision,
 * a missing value is null, and an infinite one is the text "Infinity". The title and notes are left out.
 */
export function toJsonRecords({ columns, rows }: TableData): string {
  const keys = distinct(columns).map((name) => JSON.stringify(name));
  const records = rows.map((row) => `\n{${row.map((cell, j) => `${keys[j]}:${valueOf(cell)}`).join(",")}}`);
  return `[${records.join(",")}\n]\n`;
}

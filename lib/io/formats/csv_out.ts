import type { Cell, TableData } from "../../base/tabular.ts";

/** Spreadsheets run text that starts like this as a formula, quoted or not. */
const FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const SIGNED_NUMBER = /^[+-](\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function field(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = FORMULA.test(cell) && !SIGNED_NUMBER.test(cell) ? `'${cell}` : cell;
  // Semicolons and tabs are quoted too, since spreadsheets in many countries split at them.
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * The header and rows as CSV. Numbers keep full precision, a missing value is an empty field, and text that a
 * spreadsheet would run as a formula gets a leading apostrophe. The title and notes are left out.
 */
export function toCsv({ columns, rows }: TableData, separator: "," | "\t" = ","): string {
  // A lone empty field is quoted, or readers would skip its row as a blank line.
  return [columns, ...rows].map((row) => `${row.map(field).join(separator) || '""'}\n`).join("");
}

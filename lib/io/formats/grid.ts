import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import type { ReleasedBins } from "../../privacy/mod.ts";

/** The largest file that is read, after unpacking. */
export const MAX_BYTES = 200e6;

/** The most cells that a table may have. */
export const MAX_CELLS = 20e6;

/** The cells of a source, before any are known to be titles, header or data. Empty cells are null. */
export interface Grid {
  /** How messages call the source. */
  name: string;
  rows: Cell[][];
  /** Where each row is in the source, from 1. */
  lines: number[];
  notes: string[];
  /** The columns' names, for formats that state them. */
  names?: string[];
  /** The lines above the table, or what its format states: a title, a unit. */
  titles?: string[];
  /** What separates the fields, for text. */
  separator?: string;
  /** Whether a decimal comma is as likely in this format as a decimal point. */
  eitherDecimal?: boolean;
  /** The saved private release that the rows show. */
  release?: ReleasedBins;
}

/** Refuses a source of more than `MAX_BYTES`. */
export function checkBytes(bytes: number, name: string): void {
  if (bytes <= MAX_BYTES) return;
  throw new InputError(`${name} holds more than ${MAX_BYTES / 1e6} MB. Keep only the rows and columns that you need.`);
}

/** Refuses a table of more than `MAX_CELLS`. */
export function checkCells(cells: number, name: string): void {
  if (cells <= MAX_CELLS) return;
  throw new InputError(
    `${name} has more than ${MAX_CELLS / 1e6} million cells. Keep only the rows and columns that you need.`,
  );
}

// deno-lint-ignore no-control-regex
const INVISIBLE = /\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\u00ad\u200b\u200e\u200f\ufeff]/g;

/** Any value as a cell: text is trimmed and on one line, dates are ISO text, and blanks are null. */
export function toCell(value: unknown): Cell {
  if (typeof value === "string") {
    const plain = !/[^ -~]| {2}/.test(value);
    return (plain ? value : value.replace(INVISIBLE, "").replace(/\s+/g, " ").normalize()).trim() || null;
  }
  if (typeof value === "number" || typeof value === "boolean") return value;
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Date) return isoText(value);
  if (value === null || value === undefined) return null;
  return Array.isArray(value) ? `[${value.map(toCell).join(", ")}]` : "[object]";
}

/** A moment as ISO text in UTC, without its time of day if that is midnight. Null for an invalid date. */
export function utcText(date: Date): string | null {
  return isNaN(+date) ? null : date.toISOString().replace(/(T00:00:00)?\.000Z$/, "");
}

function isoText(date: Date): string | null {
  // `new Date(2020, 0, 1)` means that day wherever it is run, though in UTC it may still be the day before.
  const local = new Date(+date - date.getTimezoneOffset() * 60_000);
  return utcText(+local % 86_400_000 === 0 ? local : date);
}

/** A cell as text, empty if it is missing. */
export function textOf(cell: Cell | undefined): string {
  return String(cell ?? "");
}

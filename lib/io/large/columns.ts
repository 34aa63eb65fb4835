/** Columns of raw rows, found and read as `readTable` does, but for infinities, which are kept to be counted. */
import { InputError } from "../../base/errors.ts";
import { isMissing } from "../text/cells.ts";
import { Frame } from "../table/frame.ts";
import { type Grid, textOf } from "../formats/grid.ts";
import { layOut } from "../table/layout.ts";
import { isTotal } from "../text/words.ts";
import { type BinFromOptions, wantedColumns } from "./options.ts";

const INFINITE = /^[-+]?(inf(inity)?|∞)$/i;

export function frameOf(grid: Grid, options: BinFromOptions): Frame {
  return new Frame({ ...grid, decimal: options.decimal }, layOut(grid, options));
}

/** A frame of names alone, to find a database's columns by. */
export function namesOnly(name: string, names: readonly string[], notes: string[]): Frame {
  return new Frame({ name, notes }, { headers: names.map((text) => [text]), rows: [], lines: [] });
}

/** The indices of the wanted columns. */
export function findColumns(frame: Frame, options: BinFromOptions): number[] {
  return wantedColumns(options).map(({ column, option }) => frame.find(column, option));
}

export function refuseType(source: string, column: string, type: string): never {
  throw new InputError(
    `In ${source}, "${column}" has the type ${type}. Bin a column of numbers, or convert it to one.`,
  );
}

/** A column in these rows, with NaN for a missing value and Infinity for an infinity of either sign. */
export function readColumn(frame: Frame, column: number, rows: number[]): Float64Array {
  const isInfinite = (i: number): boolean => INFINITE.test(textOf(frame.rows[i][column]));
  const values = frame.numbers(column, rows.filter((i) => !isInfinite(i)));
  return Float64Array.from(rows, (i) => Number.isNaN(values[i]) && isInfinite(i) ? Infinity : values[i]);
}

/** The rows of a frame, less a first or last one that alone is labelled as a total. */
export function dataRows(frame: Frame): number[] {
  const { rows } = frame;
  return [...rows.keys()].filter((i) => {
    const label = i === 0 || i === rows.length - 1 ? textOf(rows[i].find((cell) => !isMissing(cell))) : "";
    if (!label || !isTotal(label) || rows.filter((row) => row.includes(label)).length > 1) return true;
    frame.note(`Set aside row ${frame.lines[i]}, "${label}", as a total.`);
    return false;
  });
}

/** The lines of records with no value at all. The reader passes over them, and a database counts them as missing. */
export function blankRecords(grid: Grid, frame: Frame, skip = 0): number[] {
  const top = grid.rows.findLastIndex((row, i) => grid.lines[i] < frame.lines[0] && !row.every(isMissing));
  const read = new Set(frame.lines);
  return grid.lines.filter((line, i) =>
    i > top && line > skip && !read.has(line) && grid.rows[i].length >= frame.names.length &&
    grid.rows[i].every(isMissing)
  );
}

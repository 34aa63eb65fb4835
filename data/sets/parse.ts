import { finite } from "../../lib/base/checks.ts";

/** The rows of a delimited text file. The originals are pinned, so nothing about them needs guessing. */
export async function csvRows(file: Uint8Array, delimiter = ","): Promise<string[][]> {
  const { parse } = await import("csv-parse/sync");
  return parse(new TextDecoder().decode(file), {
    delimiter,
    trim: true,
    skip_empty_lines: true,
    relax_column_count: true,
  });
}

/** The rows of a comma-separated file below its header, each with its cells by their headings. */
export async function csvRecords(file: Uint8Array): Promise<Record<string, string>[]> {
  const [header, ...body] = await csvRows(file);
  return body.map((row) => Object.fromEntries(header.map((heading, j) => [heading, row[j]])));
}

/** The rows of one sheet of a workbook. */
export async function sheetRows(file: Uint8Array, sheet: string): Promise<unknown[][]> {
  const { read, utils } = await import("@e965/xlsx");
  // The reader complains on the console of every ODS number format, which has no bearing on the values.
  const { error } = console;
  console.error = () => {};
  try {
    return utils.sheet_to_json(read(file, { sheets: sheet }).Sheets[sheet], { header: 1 });
  } finally {
    console.error = error;
  }
}

/** A cell as a finite number. An empty cell is an error, where `Number` would give zero. */
export function toNumber(cell: unknown): number {
  return finite(typeof cell === "string" && cell !== "" ? Number(cell) : cell, "A cell");
}

/** Numeric columns, picked by their headings in the first row and given new names. */
export function columns<K extends string>(rows: string[][], headings: Record<K, string>): Record<K, number[]> {
  const [header, ...body] = rows;
  return Object.fromEntries(
    Object.entries<string>(headings).map(([name, heading]) => {
      const j = header.indexOf(heading);
      return [name, body.map((row) => toNumber(row[j]))];
    }),
  ) as Record<K, number[]>;
}

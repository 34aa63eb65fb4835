/** Private rows whose format keeps each cell in its place: a workbook, Parquet, or columns in memory. */
import { InputError } from "../../base/errors.ts";
import type { Grid } from "../formats/grid.ts";
import { findColumn, namesOf } from "./header.ts";
import type { RecordOptions, Records, Wanted } from "./records.ts";

/** The records of a grid. Unless its format names the columns, its first row that is not empty is the header. */
export function readGrid(grid: Grid, { skip = 0, headerRows = 1 }: RecordOptions): Records {
  const { name, notes, rows } = grid;
  let body = [...rows.keys()].filter((i) => grid.lines[i] > skip);
  let names = grid.names?.map((text, j) => text || `column ${j + 1}`);
  if (!names) {
    const top = body.findIndex((i) => rows[i].some((cell) => cell !== null));
    if (top < 0) throw new InputError(`${name} is empty. Give a table with a header.`);
    names = headerRows
      ? namesOf(body.slice(top, top + headerRows).map((i) => rows[i]))
      : rows[body[top]].map((_, j) => `column ${j + 1}`);
    body = body.slice(top + headerRows);
  }
  const header = names;
  const position = (wanted: Wanted): number => findColumn(name, header, wanted);
  return {
    name,
    notes,
    lines: body.map((i) => grid.lines[i]),
    names: () => header,
    position,
    cells: (wanted) => {
      const j = position(wanted);
      return body.map((i) => rows[i][j] ?? null);
    },
  };
}

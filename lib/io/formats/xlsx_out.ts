import { InputError } from "../../base/errors.ts";
import type { Cell, TableData } from "../../base/tabular.ts";

/** Excel's limits: the rows and columns of a sheet, and the characters of a cell. */
const MOST = { rows: 1_048_576, columns: 16_384, characters: 32_767 };

function storable(cell: Cell): Cell {
  if (typeof cell === "number" && !Number.isFinite(cell)) return Number.isNaN(cell) ? null : String(cell);
  if (typeof cell !== "string" || cell.length <= MOST.characters) return cell;
  throw new InputError(`A cell has ${cell.length} characters, and xlsx holds ${MOST.characters}. Write CSV instead.`);
}

/** The table as a workbook. Text is stored as text, never as a formula. The title and notes go on a second sheet. */
export async function toXlsx({ columns, rows, title, notes = [] }: TableData): Promise<Uint8Array> {
  if (rows.length >= MOST.rows || columns.length > MOST.columns) {
    throw new InputError(
      `The table has ${rows.length} rows of ${columns.length} columns, and xlsx holds ${MOST.rows - 1} of ` +
        `${MOST.columns}. Write CSV instead.`,
    );
  }
  const { utils, write } = await import("@e965/xlsx");
  const book = utils.book_new();
  const addSheet = (name: string, cells: readonly (readonly Cell[])[]): void => {
    utils.book_append_sheet(book, utils.aoa_to_sheet(cells.map((row) => row.map(storable)), { dense: true }), name);
  };
  addSheet("Table", [columns, ...rows]);
  const captions = title === undefined ? notes : [title, ...notes];
  if (captions.length) addSheet("Notes", captions.map((caption) => [caption]));
  return new Uint8Array(write(book, { type: "array", bookType: "xlsx", bookSST: true, compression: true }));
}

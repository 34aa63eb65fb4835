import { knownOptions } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { isMissing } from "../text/cells.ts";
import { Frame } from "./frame.ts";
import { Sheet } from "./sheet.ts";
import type { RecordOptions } from "../records/records.ts";
import { TABLE_OPTIONS, type TableSource } from "../options.ts";
import { isTotal } from "../text/words.ts";

/** Removes a first or last row that is the only one labelled "Total". */
function withoutTotalRow(frame: Frame): Frame {
  const { rows, lines, headers } = frame;
  for (const i of rows.length > 2 ? [rows.length - 1, 0] : []) {
    const j = rows[i].findIndex((cell) => !isMissing(cell));
    const label = rows[i][j];
    if (typeof label !== "string" || !isTotal(label) || rows.some((row, k) => k !== i && row[j] === label)) continue;
    frame.note(`Set aside row ${lines[i]}, "${label}", as a total.`);
    return new Frame(frame.origin, { headers, rows: rows.toSpliced(i, 1), lines: lines.toSpliced(i, 1) });
  }
  return frame;
}

/**
 * Reads a table as people have them: CSV, TSV, xlsx, xls, ods, JSON or Parquet in any usual encoding and number format,
 * with titles, several header rows, footnotes and a total row, or a table already in memory.
 *
 * ```ts
 * import { readTable } from "unbin";
 *
 * const sheet = await readTable(new TextEncoder().encode("Fish of 1979\n\nAge;Length (cm)\n14;6,2\n28;13,15\n"));
 * sheet.numbers("length"); // 6.2, 13.15
 * ```
 */
export async function readTable(source: TableSource, options: RecordOptions = {}): Promise<Sheet> {
  knownOptions(options, "readTable", [...TABLE_OPTIONS, "strict", "multiline", "rowNames"]);
  if (options.strict) return await (await import("../records/private_sheet.ts")).readRecords(source, options);
  if (options.multiline !== undefined || options.rowNames !== undefined) {
    throw new InputError("`multiline` and `rowNames` are for `strict`. Other tables show both, so leave them out.");
  }
  return new Sheet(withoutTotalRow(await Frame.load(source, options)));
}

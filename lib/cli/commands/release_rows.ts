/** How the release commands read private rows, and name their columns. */
import type { Command } from "commander";
import { InputError } from "../../base/errors.ts";
import { isNamed, plainName } from "../../io/records/header.ts";
import { type PrivateSheet, readRecords } from "../../io/records/private_sheet.ts";
import { number } from "../flags.ts";
import { addTableFlags, tableOptions } from "../reading.ts";

export interface RecordFlags {
  headerRows?: number;
  decimal?: string;
  multiline?: boolean;
  rowNames?: boolean;
}

/** Adds the flags that say how private rows are read. */
export function addRecordFlags(command: Command): Command {
  return addTableFlags(command)
    .optionsGroup("Reading the rows (never found from the other rows):")
    .option("--multiline", "quoted fields may hold line breaks; otherwise each line is a row")
    .option("--row-names", "each row starts with a name that the header lacks, as R writes them")
    .option("--no-row-names", "none does, even if it has one field too many")
    .optionsGroup("Options:");
}

/** Reads a table of private rows, so that no cell can reach a message. */
export async function readRows(file: string, flags: RecordFlags): Promise<PrivateSheet> {
  const { headerRows, decimal, multiline, rowNames } = flags;
  if (headerRows === 0) {
    throw new InputError("--header-rows 0 would take the layout from a private row. Add a row of column names.");
  }
  const sheet = await readRecords(file, { ...tableOptions(flags), multiline, rowNames });
  // The header shows the separator. The values would show the decimal mark, but a wrong guess could never be reported.
  if (sheet.source.separator === ";" && !decimal) {
    throw new InputError(
      `${sheet.name} is separated by semicolons, so it may have decimal commas, and private values cannot be examined ` +
        `to tell. Give --decimal , or --decimal .`,
    );
  }
  return sheet;
}

/** What a column is called in all that is published. The header adds nothing to what was typed: it may be a private row. */
export function publishedName(sheet: PrivateSheet, typed: string, flag: string): string {
  const name = sheet.column(typed, flag);
  if (plainName(name) === plainName(typed)) return name;
  return /^\d+$/.test(typed) ? `column ${typed}` : typed;
}

/** Adds the file, which a dry run may do without. */
export function addRowsArgument(command: Command): Command {
  return command.argument("[file]", "a table with a header and a row for each person, or - for standard input");
}

/** Names separated by commas, added to those of earlier uses. A name that holds a comma is put in double quotes. */
function nameList(text: string, earlier: string[] = []): string[] {
  const items = text.matchAll(/(?<=^|,)(?: *"((?:[^"]|"")*)" *|([^,]*))(?=,|$)/g);
  return [...earlier, ...Array.from(items, ([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? plain)];
}

export function addGroupFlags(command: Command): Command {
  return command
    .option("--by <column>", "the column that holds each row's group")
    .option("--groups <a,b,…>", "the groups, listed without looking at the data; may be repeated", nameList);
}

export function addPersonFlags(command: Command): Command {
  return command
    .option("--person <column>", "whose each row is, to protect people who have several rows")
    .option(
      "--max-rows <n>",
      "the most rows of one person to use; the noise grows in proportion",
      number("--max-rows"),
    );
}

/** Whether two names find one column. JSON has no header, so there each record must be kept from giving one as the other. */
function isSameColumn({ source }: PrivateSheet, a: string, b: string): boolean {
  if (source.position) return source.position({ column: a }) === source.position({ column: b });
  return isNamed(a, b) || isNamed(b, a);
}

/** Refuses to take the private column as public. `exposed` gives the public columns by their flags. */
export function checkApart(
  sheet: PrivateSheet,
  [secretFlag, secret]: [flag: string, column: string],
  exposed: Record<string, string | undefined>,
): void {
  for (const [flag, column] of Object.entries(exposed)) {
    if (column === undefined) continue;
    const name = publishedName(sheet, column, flag);
    if (!isSameColumn(sheet, column, secret)) continue;
    throw new InputError(`${flag} and ${secretFlag} are both "${name}", but ${flag} is public. Name another column.`);
  }
}

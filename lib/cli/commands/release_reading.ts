/** Reads a private table so that each record is one row, and no cell can reach a message. */
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import process from "node:process";
import { InputError } from "../../base/errors.ts";
import { isNumber } from "../../io/text/cells.ts";
import { readDelimited } from "../../io/formats/delimited.ts";
import { decode } from "../../io/formats/encoding.ts";
import { Frame } from "../../io/table/frame.ts";
import { checkBytes, type Grid, MAX_BYTES } from "../../io/formats/grid.ts";
import { layOut } from "../../io/table/layout.ts";
import { partsOf } from "../../io/text/lookup.ts";
import { checkTableOptions, type ReadOptions } from "../../io/options.ts";
import { Sheet } from "../../io/table/read_table.ts";
import { loadGrid } from "../../io/formats/source.ts";

async function bytesOf(file: string, name: string): Promise<Uint8Array> {
  const chunks = [];
  let size = 0;
  for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
    checkBytes(size += chunk.length, name);
    chunks.push(chunk);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** Whether a source can be read only once. */
async function isPipe(file: string): Promise<boolean> {
  if (file === "-") return !process.stdin.isTTY;
  return await stat(file).then((found) => !found.isFile() && !found.isDirectory(), () => false);
}

/**
 * Puts each record on one line. Otherwise a person whose quoted text has k lines would be k rows, and have only kε. A
 * quote that opens a field and never properly closes it is made text, so that it swallows no other field or row.
 */
function oneLineEach(text: string, separator: string): string {
  const mark = separator[0] === " " ? " \\t" : `\\u${separator.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const within = `[^${mark}\\n]`;
  const quoted = new RegExp(`(?<!${within})( *=?)"([^"]*(?:""[^"]*)*"(?= *(?!${within})))?`, "g");
  return text.replace(quoted, (field, lead, closed) => closed ? field.replaceAll("\n", " ") : `${lead}\ufffd`);
}

/** The grid of a text file again, by records where the strict reader goes by lines. */
async function byRecords(grid: Grid, bytes: Uint8Array, options: ReadOptions): Promise<Grid> {
  const { name, separator } = grid, { encoding, skip = 0 } = options;
  const magic = String.fromCharCode(...bytes.subarray(0, 4));
  if (magic === "PK\x03\x04") throw new InputError(`${name} is a zip archive. Unpack it, and name the table.`);
  const plain = magic.startsWith("\x1f\x8b")
    ? (await import("node:zlib")).gunzipSync(bytes, { maxOutputLength: MAX_BYTES })
    : bytes;
  const { text } = await decode(plain, name, { encoding, guess: false });
  if (!text.includes('"')) return grid;
  const lines = text.split(/\r\n?|\n/), body = oneLineEach(lines.slice(skip).join("\n"), separator!);
  const joined = [...lines.slice(0, skip), body].join("\n");
  return { ...readDelimited(joined, name, { ...options, separator }), notes: grid.notes };
}

/** A strict table with one row for each record. Its row numbers count records, so they too owe nothing to a cell. */
export async function readRecords(file: string, given: ReadOptions): Promise<Sheet> {
  checkTableOptions(given);
  const options = { ...given, strict: true }, name = file === "-" ? "standard input" : file;
  const piped = await isPipe(file) ? await bytesOf(file, name) : undefined;
  let grid = { ...await loadGrid(piped ?? file, options), name };
  // The header shows the separator. The values would show the decimal mark, but a wrong guess could never be reported.
  if (grid.separator === ";" && !options.decimal) {
    throw new InputError(
      `${name} is separated by semicolons, so it may have decimal commas, and private values cannot be examined ` +
        `to tell. Give --decimal , or --decimal .`,
    );
  }
  if (grid.separator) grid = await byRecords(grid, piped ?? await bytesOf(file, name), options);
  const decimal = options.decimal ?? ".";
  const notes = [...grid.notes, `Nothing is inferred from the values: the decimal mark is "${decimal}" (--decimal).`];
  return new Sheet(new Frame({ name, notes, decimal, strict: true }, layOut(grid, options)));
}

/** The full name of the column that a flag means. Names are published, so a header that may be a record is refused. */
export function columnOf(sheet: Sheet, wanted: string, flag: string): string {
  const typed = sheet.columns.some((name) => name.toLowerCase() === wanted.trim().toLowerCase());
  if (!typed && sheet.columns.flatMap(partsOf).some(isNumber)) {
    throw new InputError(
      `${sheet.name} has no column named "${wanted}". Its header holds numbers, so it may be a private row, and is not ` +
        `shown. Give ${flag} a name in full, add a row of names, or check --skip and --header-rows.`,
    );
  }
  try {
    return sheet.column(wanted, flag);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.message} The first row is taken as the header: --skip passes over a title.`);
  }
}

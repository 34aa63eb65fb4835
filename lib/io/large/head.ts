/** What the start of a file shows: its format, whether it is large, and how a text table is laid out. */
import { Buffer } from "node:buffer";
import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { InputError } from "../../base/errors.ts";
import { type Decimal, isNumber } from "../text/cells.ts";
import { readDelimited } from "../formats/delimited.ts";
import { decode } from "../formats/encoding.ts";
import { fileError } from "../files.ts";
import { blankRecords, dataRows, findColumns, frameOf, readColumn } from "./columns.ts";
import type { BinFromOptions } from "./options.ts";

const HEAD_BYTES = 1 << 20, HEAD_LINES = 500;

/** Past these, reading a table whole takes several seconds and hundreds of megabytes. */
const SMALL_TEXT_BYTES = 10e6, SMALL_PARQUET_CELLS = 2e6;

export interface Head {
  path: string;
  /** "other" is for the formats that only the common reader knows. */
  format: "parquet" | "text" | "other";
  gzip: boolean;
  /** The first bytes, unpacked. */
  bytes: Uint8Array;
  /** Whether they are all there is. */
  whole: boolean;
  /** The file's size, and for gzip an estimate of it unpacked. */
  size: number;
}

async function readPart(path: string, from: number, to: number): Promise<{ bytes: Uint8Array; size: number }> {
  try {
    const file = await open(path);
    try {
      const { size } = await file.stat(), bytes = new Uint8Array(Math.max(1, Math.min(to, size) - from));
      return { bytes: bytes.slice(0, (await file.read(bytes, 0, bytes.length, from)).bytesRead), size };
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

function refuseGzip(path: string, cause: unknown): never {
  throw new InputError(`${path} is a damaged or unfinished gzip file. Download or save it again.`, { cause });
}

/** Unpacks a file to its end and keeps nothing. DuckDB would take a file that was cut short for a whole one. */
export async function checkGzip(path: string, signal?: AbortSignal): Promise<void> {
  const { createGunzip } = await import("node:zlib"), file = createReadStream(path, { highWaterMark: HEAD_BYTES });
  const unpacked = createGunzip({ chunkSize: HEAD_BYTES });
  try {
    for await (const _ of file.on("error", (error) => unpacked.destroy(error)).pipe(unpacked)) signal?.throwIfAborted();
  } catch (cause) {
    signal?.throwIfAborted();
    refuseGzip(path, cause);
  } finally {
    file.destroy();
  }
}

export async function readHead(path: string): Promise<Head> {
  let { bytes, size } = await readPart(path, 0, HEAD_BYTES), whole = size <= HEAD_BYTES;
  const gzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  if (gzip) {
    const { constants, gunzipSync } = await import("node:zlib"), packed = bytes.subarray(0, HEAD_BYTES / 16);
    try {
      bytes = gunzipSync(packed, { finishFlush: constants.Z_SYNC_FLUSH });
    } catch (cause) {
      refuseGzip(path, cause);
    }
    [whole, size] = [size === packed.length, size * bytes.length / packed.length];
  }
  const start = Buffer.from(bytes.subarray(0, 64)).toString("latin1");
  // deno-lint-ignore no-control-regex
  const parquet = /^PAR1[\0-\x08\x0b-\x1f]/.test(start);
  const other = /^(PK[^\t-~]|\xd0\xcf|(\xef\xbb\xbf)?\s*[[{<])/.test(start);
  return { path, format: parquet && !gzip ? "parquet" : parquet || other ? "other" : "text", gzip, bytes, whole, size };
}

/** Whether a file is better left to DuckDB. */
export async function isLarge({ path, format, size }: Head): Promise<boolean> {
  if (format !== "parquet") return format === "text" && size > SMALL_TEXT_BYTES;
  if (size > 5 * SMALL_TEXT_BYTES) return true;
  // Parquet can pack millions of rows into a few kilobytes, so its footer decides.
  const { parquetMetadataAsync } = await import("hyparquet");
  const slice = async (from: number, to = size): Promise<ArrayBuffer> =>
    (await readPart(path, from, to)).bytes.buffer as ArrayBuffer;
  // A damaged file is small: the common reader has the message for it.
  const footer = await parquetMetadataAsync({ byteLength: size, slice }).catch(() => undefined);
  return !!footer && Number(footer.num_rows) * (footer.schema.length - 1) > SMALL_PARQUET_CELLS;
}

/** How to read the rest of a text file. */
export interface TextLayout {
  encoding: string;
  separator: string;
  /** The number of records before the data, some of which may span several lines. */
  skip: number;
  /** The number of fields in a record. */
  width: number;
  columns: { name: string; field: number; decimal: Decimal }[];
}

/** The first lines, ending outside any quotes. */
function firstLines(text: string, most: number): string {
  const lines = text.split(/\r\n?|\n/, most + 1);
  if (lines.length <= most) return text;
  let quotes = 0, end = most;
  lines.slice(0, most).forEach((line, i) => {
    quotes += line.split('"').length - 1;
    if (quotes % 2 === 0 && i > most / 2) end = i + 1;
  });
  return lines.slice(0, end).join("\n");
}

/**
 * Lays out the first lines with the common reader, so that a file means the same whatever its size. A file with at most
 * a header has no layout.
 */
export async function textLayout(
  head: Head,
  options: BinFromOptions,
  notes: string[],
): Promise<TextLayout | undefined> {
  const { path, bytes } = head, newline = bytes.findLastIndex((byte) => byte === 10 || byte === 13) + 1;
  const complete = head.whole ? bytes : bytes.subarray(0, bytes[newline] === 0 ? newline + newline % 2 : newline);
  const { text, encoding } = await decode(complete, path, { encoding: options.encoding, guess: true });
  const grid = readDelimited(firstLines(text, HEAD_LINES + (options.skip ?? 0)), path, options);
  if (head.whole && grid.rows.length < 2 && !grid.rows.flat().some(isNumber)) return undefined;
  const frame = frameOf(grid, options), rows = dataRows(frame);
  // Those notes describe only the first lines.
  grid.notes.length = 0;
  const first = grid.rows[grid.lines.indexOf(frame.lines[0])];
  const margin = first.findIndex((cell) => cell !== null) - frame.rows[0].findIndex((cell) => cell !== null);
  const columns = findColumns(frame, options).map((j) => {
    readColumn(frame, j, rows);
    return { name: frame.names[j], field: j + margin, decimal: options.decimal ?? frame.decimalOf(j) };
  });
  notes.push(...grid.notes);
  const start = Math.min(frame.lines[rows[0]], ...blankRecords(grid, frame, options.skip));
  const skip = grid.lines[0] - 1 + grid.lines.indexOf(start);
  return { encoding, separator: grid.separator!, skip, width: first.length, columns };
}

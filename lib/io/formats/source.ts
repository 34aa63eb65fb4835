import { readFile, stat } from "node:fs/promises";
import process from "node:process";
import { InputError } from "../../base/errors.ts";
import { releasedBinsIn } from "../../privacy/as_bins.ts";
import { readDelimited } from "./delimited.ts";
import { decode, type Decoded } from "./encoding.ts";
import { fileError } from "../files.ts";
import { checkBytes, type Grid, MAX_BYTES } from "./grid.ts";
import { gridOf, parseLeniently, withoutWrapping } from "./objects.ts";
import type { ReadOptions, TableSource } from "../options.ts";
import { isPcAxis, readPcAxis } from "./pc_axis.ts";
import { inWrittenOrder } from "./key_order.ts";
import { readParquet } from "./parquet.ts";
import { readWorkbook } from "./workbook.ts";
import { quoted } from "../text/words.ts";

/** What a source holds: the cells of a format that has cells, text that is still to be parsed, or an object in memory. */
export type Content = Grid | (Decoded & { name: string }) | { name: string; data: unknown };

/** The cells of any source. */
export async function loadGrid(source: TableSource, options: ReadOptions): Promise<Grid> {
  const content = await openSource(source, options);
  if ("rows" in content) return content;
  if ("data" in content) return gridOf(content.data, content.name);
  const { name, text, encoding, note } = content;
  const json = withoutWrapping(text);
  if (/^\s*(\{\s*["}]|\[\s*[[{\]"])/.test(json) || (/\.json$/i.test(name) && /^\s*[[{]/.test(json))) {
    const data = parseJson(json, name);
    const release = releasedBinsIn(data);
    if (release) return { ...gridOf(release, name), release, notes: [`Read ${name} as a private release.`] };
    const grid = gridOf(data, name);
    return { ...inWrittenOrder(grid, json), notes: [`Read ${name} as JSON.`, ...note ? [note] : []] };
  }
  const grid = readDelimited(text, name, options);
  grid.notes.push(`Read ${name} as ${grid.separatorName}-separated text in ${encoding}.`, ...note ? [note] : []);
  return grid;
}

/** Reads, unpacks and decodes a source. A file's format is told by its content, since extensions often lie. */
export async function openSource(source: TableSource, options: ReadOptions): Promise<Content> {
  if (source instanceof ArrayBuffer) source = new Uint8Array(source);
  if (source instanceof Blob) source = new Uint8Array(await source.arrayBuffer());
  if (source instanceof Uint8Array) return await fromBytes(source, "the table", options);
  if (source === "-") return await fromBytes(await standardInput(), "standard input", options);
  if (typeof source !== "string" && !(source instanceof URL)) return { name: "the table", data: source };
  const name = String(source);
  if (/^(https?|ftp):\/\//i.test(name)) throw new InputError(`${name} is an address. Download it, and give the file.`);
  if (/[\n\0]/.test(name)) {
    throw new InputError(
      "A string is taken as a path, and this one has several lines. Give new TextEncoder().encode(text).",
    );
  }
  let bytes;
  try {
    checkBytes((await stat(source)).size, name);
    bytes = await readFile(source);
  } catch (error) {
    throw fileError(error, "read", name);
  }
  return await fromBytes(bytes, name, options);
}

async function standardInput(): Promise<Uint8Array> {
  if (process.stdin.isTTY) throw new InputError("Nothing is piped to standard input. Pipe a table in, or name a file.");
  const chunks = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    checkBytes(size += chunk.length, "standard input");
    chunks.push(chunk);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

async function fromBytes(bytes: Uint8Array, name: string, options: ReadOptions, packed = false): Promise<Content> {
  checkBytes(bytes.length, name);
  const magic = String.fromCharCode(...bytes.subarray(0, 4));
  if (magic.startsWith("\x1f\x8b") && !packed) return await fromBytes(await gunzip(bytes, name), name, options, true);
  if (magic === "PK\x03\x04") {
    const inner = await unzip(bytes, name, packed);
    return inner ? await fromBytes(inner, name, options, true) : await readWorkbook(bytes, name, options);
  }
  if (magic === "\xd0\xcf\x11\xe0") return await readWorkbook(bytes, name, options);
  if (magic === "PAR1" && bytes[4] < 32 && bytes[4] !== 9) {
    return await readParquet(bytes, name).catch((error) => Promise.reject(damaged(name, "Parquet", error)));
  }

  const unusable = new InputError(`${name} is not a table. Give CSV, TSV, xlsx, xls, ods, JSON, Parquet or PC-Axis.`);
  const controls = bytes.subarray(0, 512).filter((byte) => byte > 0 && byte < 7).length;
  const wide = bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0 || /16/.test(options.encoding ?? "");
  if (magic === "%PDF" || magic === "\x89PNG" || (!options.strict && !wide && controls > 2)) throw unusable;
  if (isPcAxis(bytes)) return await readPcAxis(bytes, name, options);
  const { text, encoding, note } = await decode(bytes, name, { encoding: options.encoding, guess: !options.strict });
  if (/^\s*<(\?xml|!doctype|html|table|meta|head|body)/i.test(text)) {
    if (!/<(\w+:)?table/i.test(text)) throw unusable;
    return await readWorkbook(text.trimStart(), name, options);
  }
  return { name, text, encoding, note };
}

function parseJson(text: string, name: string): unknown {
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim());
  const perLine = lines.length > 1 && /^\s*(\{.*\}|\[.*\])\s*$/s.test(lines[0]);
  const attempt = (part: string, i: number): unknown => {
    try {
      return parseLeniently(part);
    } catch (error) {
      const detail = ` (${(error as Error).message.replace(/\s+/g, " ")})`;
      throw new InputError(
        `${name}${perLine ? `, row ${i + 1},` : ""} is not valid JSON${detail}. Mend it, or save it again.`,
      );
    }
  };
  return perLine ? lines.map(attempt) : attempt(text, 0);
}

function damaged(name: string, format: string, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  return new InputError(`${name} is a damaged or unfinished ${format} file. Download or save it again.`, { cause });
}

async function gunzip(bytes: Uint8Array, name: string): Promise<Uint8Array> {
  const { gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    if (error instanceof RangeError) checkBytes(Infinity, name);
    throw damaged(name, "gzip", error);
  }
}

/** The one table in a zip archive, or undefined if the archive is itself a workbook. */
async function unzip(bytes: Uint8Array, name: string, packed: boolean): Promise<Uint8Array | undefined> {
  const { unzipSync } = await import("fflate");
  try {
    const members: string[] = [];
    let size = 0;
    unzipSync(bytes, {
      filter: (member) => {
        checkBytes(size += member.originalSize, name);
        members.push(member.name);
        return false;
      },
    });
    if (packed || members.includes("[Content_Types].xml") || members.includes("content.xml")) return undefined;
    const tables = members.filter((member) => /^(?!__MACOSX).*\.([ct]sv|txt|xlsx?|ods|json|parquet|px)$/i.test(member));
    if (tables.length === 1) return unzipSync(bytes, { filter: (member) => member.name === tables[0] })[tables[0]];
    throw new InputError(`${name} is an archive of ${quoted(members)}. Unpack it, and name one table.`);
  } catch (error) {
    throw damaged(name, "xlsx or zip", error);
  }
}

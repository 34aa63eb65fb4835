/** The .dbf file that holds a shapefile's properties: dBase III, with fields of fixed width. */
import { isAscii, isUtf8 } from "node:buffer";
import type { Cell } from "../../../base/tabular.ts";
import { decode, type Decoder, decoderFor } from "../../formats/encoding.ts";
import { toCell } from "../../formats/grid.ts";
import { unreadable, viewOf } from "../layers.ts";

/** For each code page, the language drivers that name it in a header. 0x57 means only "that of the writer's machine". */
const LANGUAGE_DRIVERS: Record<number, number[]> = {
  437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  737: [0x6a, 0x86],
  850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  857: [0x6b, 0x88],
  860: [0x24],
  861: [0x67],
  863: [0x1c, 0x6c],
  865: [0x08, 0x17, 0x66],
  866: [0x26, 0x65],
  874: [0x50, 0x7c],
  932: [0x13, 0x7b],
  936: [0x4d, 0x7a],
  949: [0x4e, 0x79],
  950: [0x4f, 0x78],
  1250: [0xc8],
  1251: [0xc9],
  1252: [0x03, 0x58, 0x59],
  1253: [0xcb],
  1254: [0xca],
  1255: [0x7d],
  1256: [0x7e],
  1257: [0xcc],
  10000: [0x04],
  10006: [0x98],
  10007: [0x96],
  10029: [0x97],
};

/** The size of the header, and of each field's description after it. */
const BLOCK = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = "*".charCodeAt(0);

function encodingOfDriver(driver: number): string | undefined {
  const found = Object.entries(LANGUAGE_DRIVERS).find(([, drivers]) => drivers.includes(driver));
  return found && `cp${found[0]}`;
}

/** A .cpg says "UTF-8", "1252", "ANSI 1251", "OEM 850", "88591", "65001" or "LDID/38". */
function encodingOfPage(page: string): string | undefined {
  if (/^LDID/i.test(page)) return encodingOfDriver(Number(page.replace(/\D/g, "")));
  if (/^(SYSTEM|ANSI|OEM|)$/i.test(page)) return undefined;
  return page.replace(/^(ANSI|OEM|CP|IBM)[\s_-]*/i, "").replace(/^65001$/, "utf-8")
    .replace(/^(?:ISO[ -]?)?8859[-_]?(\d+)$/i, "iso-8859-$1").replace(/^\d+$/, "cp$&");
}

function cellOf(type: string, text: string): Cell {
  if (type === "N" || type === "F") return text.trim() && !Number.isNaN(Number(text)) ? Number(text) : null;
  if (type === "L") return /[ty]/i.test(text) ? true : /[fn]/i.test(text) ? false : null;
  if (type === "D") return /^(?!0{8})\d{8}$/.test(text) ? text.replace(/(....)(..)/, "$1-$2-") : null;
  return toCell(text);
}

function fieldsOf(header: Uint8Array, decoder: Decoder): { name: string; type: string; from: number; to: number }[] {
  const fields = [];
  // A record starts with its mark of deletion.
  let from = 1;
  for (let at = BLOCK; at + BLOCK <= header.length && header[at] !== END_OF_FIELDS; at += BLOCK) {
    const [name] = decoder.decode(header.subarray(at, at + 11)).split("\0");
    const to = from + header[at + 16];
    fields.push({ name, type: String.fromCharCode(header[at + 11]), from, to });
    from = to;
  }
  return fields;
}

/** Each record's properties, or null where it is marked as deleted. `page` is what the .cpg file says. */
export async function readDbf(
  bytes: Uint8Array,
  name: string,
  { encoding, page = "" }: { encoding?: string; page?: string },
): Promise<{ records: (Record<string, Cell> | null)[]; note?: string }> {
  const view = viewOf(bytes);
  const count = view.getUint32(4, true);
  const start = view.getUint16(8, true);
  const width = view.getUint16(10, true);
  if (start + count * width > bytes.length) throw unreadable(name, "a table");
  const body = bytes.subarray(start, start + count * width).map((byte) => byte || 32);
  // Many programs write UTF-8 and leave a language driver in the header. Text in a code page is hardly ever valid UTF-8.
  const driven = !isAscii(body) && isUtf8(body) ? "utf-8" : encodingOfDriver(bytes[29]);
  const stated = encoding ?? encodingOfPage(page) ?? driven;
  // A field's width can cut a character in two, so a stated encoding is not checked.
  const guessed = stated ? undefined : await decode(body, name, { guess: true });
  const decoder = await decoderFor(stated ?? guessed!.encoding);
  const fields = fieldsOf(bytes.subarray(0, start), decoder);
  const records = Array.from({ length: count }, (_, i) => {
    const record = body.subarray(i * width, (i + 1) * width);
    if (record[0] === DELETED) return null;
    return Object.fromEntries(
      fields.map(({ name, type, from, to }) => [name, cellOf(type, decoder.decode(record.subarray(from, to)))]),
    );
  });
  return { records, note: guessed?.note };
}

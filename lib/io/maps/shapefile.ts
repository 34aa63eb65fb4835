import { InputError } from "../../base/errors.ts";
import { decode } from "../formats/encoding.ts";
import { toCell } from "../formats/grid.ts";
import { counted } from "../text/words.ts";
import { unreadable } from "./layers.ts";
import type { Layer, Zone } from "./zone_map.ts";

/** Gives the file beside a .shp that has another extension, if there is one. */
export type Companions = (extension: string) => Promise<Uint8Array | undefined>;

/** The code pages that a .dbf can name in its header. The usual 0x57 means only "that of the writer's machine". */
const LANGUAGE_DRIVERS: Record<number, string> = {
  0x13: "932",
  0x4d: "936",
  0x4e: "949",
  0x4f: "950",
  0x65: "866",
  0xc8: "1250",
  0xc9: "1251",
  0xca: "1254",
  0xcb: "1253",
};

const view = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Whether some bytes start as a .shp does. */
export function isShapefile(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && view(bytes).getInt32(0) === 9994;
}

/** The text of a small companion file. */
export async function companionText(bytes: Uint8Array | undefined): Promise<string | undefined> {
  return bytes && (await decode(bytes, "", { guess: false })).text.replaceAll("\0", "").trim() || undefined;
}

/** A .cpg says "UTF-8", "1252", "ANSI 1251", "88591" or "65001". */
function encodingOf(page: string | undefined): string | undefined {
  return page?.replace(/^(ANSI|OEM|CP)\s*/i, "").replace(/^65001$/, "utf-8").replace(/^874$/, "windows-874")
    .replace(/^(?:ISO[ -]?)?8859[-_]?(\d+)$/i, "iso-8859-$1").replace(/^\d+$/, "cp$&").replace(
      /^(SYSTEM|LDID.*)$/i,
      "",
    );
}

/** The features and system of a shapefile. */
export async function readShapefile(
  shp: Uint8Array,
  companions: Companions,
  { name, encoding: given }: { name: string; encoding?: string },
): Promise<Layer> {
  const [dbf, prj, cpg] = await Promise.all(["dbf", "prj", "cpg"].map(companions));
  const notes = [`Read ${name} as a shapefile.`], { read } = await import("shapefile");
  if (!dbf) notes.push(`${name} has no .dbf file beside it, so its features have no properties.`);
  try {
    if (!isShapefile(shp) || 2 * view(shp).getInt32(24) > shp.length) throw unreadable(name, "a shapefile");
    const [count, start, width] = dbf
      ? [view(dbf).getUint32(4, true), view(dbf).getUint16(8, true), view(dbf).getUint16(10, true)]
      : [0, 0, 0];
    let encoding = "utf-8";
    if (dbf) {
      if (start + count * width > dbf.length) throw unreadable(`The .dbf of ${name}`, "a table");
      const stated = given ?? encodingOf(await companionText(cpg) ?? LANGUAGE_DRIVERS[dbf[29]]);
      const records = dbf.slice(start, start + count * width).map((byte) => byte || 32);
      // A field's width can cut a character in two, so a stated encoding is not checked.
      const text = await decode(records, `The .dbf of ${name}`, { encoding: stated || undefined, guess: !stated });
      encoding = text.encoding;
      if (text.note) notes.push(text.note);
    }
    const shapes: Zone[] = (await read(shp, dbf, { encoding })).features;
    if (dbf && count !== shapes.length) {
      throw new InputError(
        `${name} has ${counted(shapes.length, "shape")} but its .dbf has ${counted(count, "row")}, so they cannot ` +
          `be paired. Export the layer again; a spreadsheet may have changed the .dbf.`,
      );
    }
    const features = shapes.filter((_, i) => dbf?.[start + i * width] !== 0x2a).map(({ properties, geometry }) => ({
      properties: Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, toCell(value)])),
      geometry,
    }));
    const deleted = shapes.length - features.length;
    if (deleted) notes.push(`Left out ${counted(deleted, "feature")} that the .dbf marks as deleted.`);
    return { features, crs: await companionText(prj), notes };
  } catch (error) {
    throw unreadable(name, "a shapefile", error);
  }
}

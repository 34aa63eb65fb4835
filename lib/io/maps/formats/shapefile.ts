import { InputError } from "../../../base/errors.ts";
import { decode } from "../../formats/encoding.ts";
import { counted } from "../../text/words.ts";
import { readDbf } from "./dbf.ts";
import { type Layer, lazyZone } from "../features.ts";
import { unreadable, viewOf } from "../layers.ts";
import { fromWkb, toWkb } from "./wkb.ts";

/** Gives the file beside a .shp that has another extension, if there is one. */
export type Companions = (extension: string) => Promise<Uint8Array | undefined>;

/** Whether some bytes start as a .shp does. */
export function isShapefile(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && viewOf(bytes).getInt32(0) === 9994;
}

/** The text of a small companion file. */
export async function companionText(bytes: Uint8Array | undefined): Promise<string | undefined> {
  return bytes && (await decode(bytes, "", { guess: false })).text.replaceAll("\0", "").trim() || undefined;
}

/** The features and system of a shapefile. */
export async function readShapefile(
  shp: Uint8Array,
  companions: Companions,
  { name, encoding }: { name: string; encoding?: string },
): Promise<Layer> {
  const [dbf, prj, cpg] = await Promise.all(["dbf", "prj", "cpg"].map(companions));
  const { openShp } = await import("shapefile");
  const notes = [`Read ${name} as a shapefile.`];
  if (!dbf) notes.push(`${name} has no .dbf file beside it, so its features have no properties.`);
  try {
    if (!isShapefile(shp) || 2 * viewOf(shp).getInt32(24) > shp.length) throw unreadable(name, "a shapefile");
    const table = dbf && await readDbf(dbf, `The .dbf of ${name}`, { encoding, page: await companionText(cpg) });
    if (table?.note) notes.push(table.note);
    const shapes: (Uint8Array | null)[] = [];
    const source = await openShp(shp);
    for (let next = await source.read(); !next.done; next = await source.read()) {
      shapes.push(next.value && toWkb(next.value));
    }
    if (table && table.records.length !== shapes.length) {
      throw new InputError(
        `${name} has ${counted(shapes.length, "shape")} but its .dbf has ${counted(table.records.length, "row")}, so ` +
          `they cannot be paired. Export the layer again; a spreadsheet may have changed the .dbf.`,
      );
    }
    const features = shapes.flatMap((shape, i) => {
      const properties = table ? table.records[i] : {};
      return properties ? [lazyZone(properties, () => shape && fromWkb(shape))] : [];
    });
    const deleted = shapes.length - features.length;
    if (deleted) notes.push(`Left out ${counted(deleted, "feature")} that the .dbf marks as deleted.`);
    return { features, crs: await companionText(prj), notes };
  } catch (error) {
    throw unreadable(name, "a shapefile", error);
  }
}

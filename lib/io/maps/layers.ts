/** What the readers of maps share. */
import { InputError, show } from "../../base/errors.ts";
import { fold, quoted } from "../text/words.ts";

/** The formats that are read, for messages. */
export const MAP_FORMATS = "GeoJSON, TopoJSON, a GeoPackage, FlatGeobuf, GeoParquet or a shapefile";

/** How to read a map. */
export interface MapOptions {
  /**
   * The coordinate system, in place of what the file declares: a code such as "EPSG:27700", WKT, a PROJ string, the
   * path of a .prj file, or "planar" to use the coordinates as they are.
   */
  crs?: string | number;
  /** Which layer of a GeoPackage or a TopoJSON file, or which map of an archive or a folder. */
  layer?: string;
  /** The property that names the zones. Rows that share one of its values are one zone. */
  id?: string;
  /** The encoding of the text, such as "windows-1250". */
  encoding?: string;
  /** How messages call the map. By default it is the path. */
  name?: string;
}

/** The layer that is wanted, or the only one. A file may be named without its folder and extension. */
export function chooseLayer(layers: readonly string[], name: string, wanted: string | undefined): string {
  const spellings = (layer: string): string[] =>
    [layer, layer.replace(/.*\//, "")].flatMap((text) => [text, text.replace(/\.\w+$/, "")]).map(fold);
  if (wanted !== undefined && layers.includes(wanted)) return wanted;
  const found = layers.filter((layer) => wanted === undefined || spellings(layer).includes(fold(wanted)));
  if (found.length === 1) return found[0];
  if (layers.length === 0) throw new InputError(`${name} holds no map. Give ${MAP_FORMATS}.`);
  const cause = found.length ? "several layers" : `no layer ${show(wanted)}`;
  throw new InputError(`${name} has ${cause}. Give \`layer\` one of: ${quoted(layers, 30)}.`);
}

/** The error for a file that a parser gave up on. */
export function unreadable(name: string, format: string, cause?: unknown): InputError {
  if (cause instanceof InputError) return cause;
  return new InputError(`${name} is damaged or cut short, and cannot be read as ${format}. Export it again.`, {
    cause,
  });
}

/** A view of just these bytes, which may be a part of their buffer. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether some bytes start as a TIFF or a BigTIFF does, in either byte order. */
export function isTiff(bytes: Uint8Array): boolean {
  return /^(II[*+]\0|MM\0[*+])/.test(String.fromCharCode(...bytes.subarray(0, 4)));
}

import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { knownOptions } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { decode } from "../formats/encoding.ts";
import { fileError } from "../files.ts";
import { MAX_BYTES } from "../formats/grid.ts";
import type { Layer } from "./features.ts";
import { readFlatGeobuf } from "./formats/flatgeobuf.ts";
import { readGeoPackage } from "./formats/geopackage.ts";
import { readGeoParquet } from "./formats/geoparquet.ts";
import { fromJson, parseDocuments } from "./formats/json.ts";
import { chooseLayer, isTiff, MAP_FORMATS, type MapOptions, unreadable } from "./layers.ts";
import { type Companions, companionText, isShapefile, readShapefile } from "./formats/shapefile.ts";
import { ZoneMap } from "./zone_map.ts";
import { zonesOf } from "./zones.ts";

/** The files of a folder or an archive. */
interface Folder {
  members: string[];
  open: (member: string) => Promise<Uint8Array>;
}

type Named = MapOptions & { name: string };

const MAP_FILE = /^(?!__MACOSX|\._).*\.(shp|gpkg|fgb|(geo)?parquet|(geo|topo|nd)?json[ls]?)$/i;

/** The largest binary map. JSON takes far more memory, and has the limit of tables. */
const MAX_BINARY_BYTES = 600e6;

function checkSize(bytes: number, name: string, most = MAX_BINARY_BYTES): void {
  if (bytes <= most) return;
  const other = most < MAX_BINARY_BYTES ? "Save it as a GeoPackage, clip" : "Clip";
  throw new InputError(`${name} holds more than ${most / 1e6} MB. ${other} it to your area, or simplify its outlines.`);
}

async function load(path: string): Promise<Uint8Array> {
  try {
    checkSize((await stat(path)).size, path);
    return await readFile(path);
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

async function onDisk(path: string): Promise<Folder> {
  return { members: await readdir(path).catch(() => []), open: (member) => load(join(path, member)) };
}

async function inArchive(bytes: Uint8Array, name: string): Promise<Folder> {
  const { unzipSync } = await import("fflate"), sizes = new Map<string, number>();
  const unzip = (wanted?: string): Record<string, Uint8Array> => {
    try {
      return unzipSync(bytes, { filter: (file) => sizes.set(file.name, file.originalSize) && file.name === wanted });
    } catch (error) {
      throw unreadable(name, "a zip archive", error);
    }
  };
  unzip();
  const open = (member: string): Promise<Uint8Array> => {
    checkSize(sizes.get(member)!, `${member} in ${name}`);
    return Promise.resolve(unzip(member)[member]);
  };
  return { members: [...sizes.keys()], open };
}

/** Extensions match in any case, since old programs write NAME.SHP beside NAME.prj. */
function beside({ members, open }: Folder, file: string): Companions {
  return async (extension) => {
    const wanted = file.replace(/(\.\w+)?$/, `.${extension}`);
    const found = members.find((member) => member === wanted) ??
      members.find((member) => member.toLowerCase() === wanted.toLowerCase());
    return found === undefined ? undefined : await open(found);
  };
}

async function fromFolder(folder: Folder, options: Named): Promise<Layer> {
  const maps = folder.members.filter((member) => MAP_FILE.test(member));
  // A lone GeoPackage or TopoJSON file has layers of its own for the option to name.
  const lone = maps.length === 1 && !/\.shp$/i.test(maps[0]);
  const file = lone ? maps[0] : chooseLayer(maps, options.name, options.layer);
  const inner = { ...options, name: `${file} in ${options.name}`, layer: lone ? options.layer : undefined };
  return await fromBytes(await folder.open(file), beside(folder, file), inner, true);
}

/** The format is told by the content. */
async function fromBytes(bytes: Uint8Array, companions: Companions, options: Named, packed = false): Promise<Layer> {
  const { name, encoding, layer } = options, start = String.fromCharCode(...bytes.subarray(0, 16));
  checkSize(bytes.length, name);
  if (isShapefile(bytes)) return await readShapefile(bytes, companions, options);
  if (start.startsWith("SQLite format 3")) return await readGeoPackage(bytes, companions, options);
  if (start.startsWith("fgb\x03")) return await readFlatGeobuf(bytes, name);
  if (start.startsWith("PAR1")) return await readGeoParquet(bytes, name);
  if (start.startsWith("PK\x03\x04") && !packed) return await fromFolder(await inArchive(bytes, name), options);
  if (start.startsWith("\x1f\x8b") && !packed) {
    const { gunzipSync } = await import("node:zlib");
    try {
      bytes = gunzipSync(bytes, { maxOutputLength: MAX_BINARY_BYTES });
    } catch (error) {
      if (error instanceof RangeError) checkSize(Infinity, name);
      throw unreadable(name, "gzip", error);
    }
    return await fromBytes(bytes, companions, options, true);
  }
  const head = (await decode(bytes.subarray(0, 1000), name, { guess: false })).text.replaceAll("\x1e", "").trim();
  if (bytes.length === 0) throw new InputError(`${name} is empty. Export it again.`);
  if (!/^([[{]|$)/.test(head)) {
    const kind = isTiff(bytes) ? "a raster, which has no zones" : head.startsWith("<") ? "XML or HTML" : "not a map";
    throw new InputError(`${name} is ${kind}. Give ${MAP_FORMATS}.`);
  }
  checkSize(bytes.length, name, MAX_BYTES);
  const { text, note } = await decode(bytes, name, { encoding, guess: true });
  const found = await fromJson(parseDocuments(text, name), name, layer);
  return { ...found, notes: [...found.notes, ...note ? [note] : []] };
}

async function fromPath(path: string, options: Named): Promise<Layer> {
  if (/^(https?|ftp):\/\//i.test(path)) throw new InputError(`${path} is an address. Download it, and give the file.`);
  if (/^\s*\{\s*"|[\n\0]/.test(path)) throw new InputError("A string is taken as a path. Give JSON.parse(text).");
  if ((await stat(path).catch(() => undefined))?.isDirectory()) return await fromFolder(await onDisk(path), options);
  const companions = beside(await onDisk(dirname(path)), basename(path));
  if (!/\.(dbf|shx|prj|cpg)$/i.test(path)) return await fromBytes(await load(path), companions, options);
  const shp = await companions("shp");
  if (shp) return await readShapefile(shp, companions, options);
  throw new InputError(`${path} is one file of a shapefile, and has no .shp beside it. Keep the files together.`);
}

/**
 * Reads a map of zones: GeoJSON, TopoJSON, a GeoPackage, FlatGeobuf, GeoParquet or a shapefile, zipped or not. The source
 * is a path, a file's bytes or a parsed object. Rows with no outline are left out, and rows of one id are one zone.
 * `toPlane` then gives its polygons.
 *
 * ```ts
 * import { readMap } from "unbin";
 *
 * const geometry = { type: "Polygon", coordinates: [[[0, 51], [1, 51], [0, 52], [0, 51]]] };
 * const map = await readMap({ type: "Feature", id: "A", properties: { people: "1200" }, geometry });
 * map.numbers("people"); // 1200
 * ```
 */
export async function readMap(source: string | object, options: MapOptions = {}): Promise<ZoneMap> {
  knownOptions(options, "readMap", ["crs", "layer", "id", "encoding", "name"]);
  const { name, layer } = await readLayer(source, options);
  return zonesOf(name, layer, options.id);
}

/** The text of the option `crs`, which may name a file. */
export async function givenSystem(crs: string | number): Promise<string | undefined> {
  const text = String(crs).trim();
  return /\.(prj|wkt)$/i.test(text) ? await companionText(await load(text)) : text;
}

/** A map's rows as its file has them, and how messages call it. */
export async function readLayer(source: string | object, options: MapOptions): Promise<{ name: string; layer: Layer }> {
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined || (typeof value === "string" && value) || (key === "crs" && Number.isInteger(value))) {
      continue;
    }
    throw new InputError(`\`${key}\` is ${show(value)}. Give text that is not empty.`);
  }
  if (source instanceof URL) source = source.protocol === "file:" ? fileURLToPath(source) : source.href;
  if (source instanceof ArrayBuffer) source = new Uint8Array(source);
  const name = options.name ??
    (typeof source === "string" ? source : source instanceof ZoneMap ? source.name : "the map");
  const named = { ...options, name };
  const layer = typeof source === "string"
    ? await fromPath(source, named)
    : source instanceof Uint8Array
    ? await fromBytes(source, () => Promise.resolve(undefined), named)
    : source instanceof ZoneMap
    ? source.layer
    : { ...await fromJson(source, name, options.layer), notes: [] };
  if (layer.features.length === 0) throw new InputError(`${name} has no features. Export it again with its zones.`);
  if (options.crs === undefined) return { name, layer };
  return { name, layer: { ...layer, crs: await givenSystem(options.crs), wkt: undefined } };
}

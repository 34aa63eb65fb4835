/** Writing estimates as a map that a GIS opens. */
import { Buffer } from "node:buffer";
import { basename, extname } from "node:path";
import { ArealEstimate } from "../../areal/result.ts";
import { caveatNotes } from "../../base/caveats.ts";
import { knownOptions } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import type { Polygon } from "../../regions/polygon.ts";
import { bounds } from "../../regions/rings.ts";
import { writeAtomically } from "../files.ts";
import { wktOfEqualArea } from "./distortion.ts";
import { type Geometry, type Layer, lazyZone, partsOf, type Zone } from "./features.ts";
import { type ListedSystem, toGeoPackage } from "./formats/geopackage_out.ts";
import { toGeoTiff } from "./formats/geotiff_out.ts";
import { checkPlane, type Plane } from "./plane.ts";
import { codeOf, systemOf } from "./systems.ts";
import { curvedWarp, type Move } from "./warp.ts";
import { crsMember, withAdded, ZoneMap } from "./zone_map.ts";

/** Where the estimates lie. */
export interface SaveMapOptions {
  /** The plane that they were made in. */
  plane: Plane;
  /** The map of the targets, whose geometry and properties are written too. A grid has none. */
  target?: ZoneMap;
}

export const RASTER_ENDINGS = [".tif", ".tiff"];
export const MAP_ENDINGS = [".geojson", ".json", ".gpkg", ...RASTER_ENDINGS];

/** The most cells of a GeoTIFF's rectangle, which for scattered zones is mostly empty. */
const MOST_CELLS = 50e6;

/** What is written for each zone. */
interface Results {
  ids: readonly string[];
  zones: readonly Polygon[];
  columns: { name: string; cells: Cell[] }[];
  notes: string[];
}

function resultsOf(estimates: ArealEstimate | Readonly<Record<string, ArealEstimate>>): Results {
  const named = estimates instanceof ArealEstimate
    ? [["", estimates] as const]
    : Object.entries(estimates ?? {}).map(([name, estimate]) => [`${name}_`, estimate] as const);
  const first = named[0]?.[1];
  if (
    !first ||
    !named.every(([, estimate]) => estimate instanceof ArealEstimate && String(estimate.ids) === String(first.ids))
  ) {
    throw new InputError("saveMap takes a result of areal, or an object of several for the same targets. Give it one.");
  }
  const columns = named.flatMap(([prefix, estimate]) => {
    const { columns, rows } = estimate.tabulate();
    return columns.flatMap((name, j) =>
      name === "id" ? [] : [{ name: prefix + name, cells: rows.map((row) => row[j]) }]
    );
  });
  return { ids: first.ids, zones: first.zones, columns, notes: caveatNotes(...named.map(([, estimate]) => estimate)) };
}

function movedGeometry(geometry: Geometry | null, move: Move): Geometry {
  const parts = (partsOf(geometry) as number[][][][]).map((rings) => rings.map((ring) => ring.map(move)));
  return parts.length === 1 ? { type: "Polygon", coordinates: parts[0] } : { type: "MultiPolygon", coordinates: parts };
}

/** The targets' features with the results added, or else features made of the plane's polygons, in its system's units. */
async function layerOf({ ids, zones, columns }: Results, { plane, target }: SaveMapOptions): Promise<Layer> {
  const added = (t: number): Zone["properties"] =>
    Object.fromEntries(columns.map(({ name, cells }) => [name, cells[t]]));
  if (target) {
    const extend = withAdded(target, columns.map(({ name }) => name));
    const features = target.features.map((zone, t) =>
      lazyZone(extend(zone.properties, added(t)), () => zone.geometry, zone.id)
    );
    return { ...target.layer, features };
  }
  const metres = plane.crs === undefined ? 1 : (await systemOf(plane.crs)).metres!;
  const inUnits = (zone: Polygon): Geometry =>
    movedGeometry({ type: "MultiPolygon", coordinates: zone.coordinates() }, ([x, y]) => [x / metres, y / metres]);
  const features = zones.map((zone, t) => lazyZone({ id: ids[t], ...added(t) }, () => inUnits(zone)));
  return { features, crs: plane.crs ?? "planar", notes: [] };
}

async function inDegrees({ features, crs }: Layer): Promise<Layer> {
  const system = await systemOf(crs!);
  const { position } = curvedWarp(system.toDegrees, system);
  return {
    features: features.map((zone) => lazyZone(zone.properties, () => movedGeometry(zone.geometry, position), zone.id)),
    notes: [],
  };
}

/** A system as files state it: by a code, or by WKT. Undefined for one that is known only in another form. */
async function listed({ crs = "EPSG:4326", wkt }: Pick<Layer, "crs" | "wkt">): Promise<ListedSystem | undefined> {
  if (crs.toLowerCase() === "planar") return { name: crs };
  const { name } = await systemOf(crs);
  const code = codeOf(crs);
  if (code) return { name, authority: /esri/i.test(crs) ? "ESRI" : "EPSG", code: Number(code), wkt };
  const text = /^\w+\s*\[/.test(crs) ? crs : wktOfEqualArea(crs);
  return text ? { name: /^\+/.test(name) ? "Equal-area plane" : name, wkt: text } : undefined;
}

async function geoJson(results: Results, options: SaveMapOptions): Promise<Uint8Array> {
  let layer = await layerOf(results, options);
  if (!options.target) {
    const named = layer.features.map((zone, t) => lazyZone(zone.properties, () => zone.geometry, results.ids[t]));
    layer = options.plane.crs ? await inDegrees({ ...layer, features: named }) : { features: named, notes: [] };
  }
  // A country's features would pass the longest string, so each is written by itself.
  const lines = layer.features.map((zone, t) =>
    Buffer.from(`${t ? "," : ""}\n${JSON.stringify({ type: "Feature", ...zone })}`)
  );
  const start = JSON.stringify({ type: "FeatureCollection", ...crsMember(layer.crs), features: [] }).slice(
    0,
    -"]}".length,
  );
  return Buffer.concat([Buffer.from(start), ...lines, Buffer.from("\n]}\n")]);
}

async function geoPackage(results: Results, options: SaveMapOptions, name: string): Promise<Uint8Array> {
  const own = await layerOf(results, options);
  const layer = await listed(own) ? own : await inDegrees(own);
  const settings = { layer: name, results: results.columns.map(({ name }) => name), notes: results.notes };
  return await toGeoPackage(layer.features, { ...settings, system: (await listed(layer))! });
}

/** How a GeoTIFF states a plane's system. Refuses one that it cannot state. */
export async function rasterSystem({ crs = "planar" }: Plane): Promise<number | string | undefined> {
  const system = await listed({ crs });
  // A key holds 16 bits, and its upper half is for private use.
  if (system && !(system.code! >= 2 ** 15 - 1)) return system.code ?? system.wkt;
  throw new InputError(
    `A GeoTIFF cannot state the system ${show(crs)}. Give \`crs\` as an EPSG code or WKT, or write a GeoPackage.`,
  );
}

async function geoTiff({ zones, columns, notes }: Results, { plane }: SaveMapOptions): Promise<Uint8Array> {
  const { low, high } = bounds(zones.flatMap(({ rings }) => rings));
  const side = zones[0].high[0] - zones[0].low[0];
  const inSides = (length: number): number => Math.round(length / side);
  const isWhole = (length: number, sides = inSides(length)): boolean => Math.abs(length / side - sides) < 1e-4;
  const isCell = (zone: Polygon): boolean =>
    isWhole(zone.volume / side, 1) &&
    [0, 1].every((k) => isWhole(zone.high[k] - zone.low[k], 1) && isWhole(zone.low[k] - low[k]));
  if (!zones.every(isCell)) {
    throw new InputError("A GeoTIFF holds the squares of a `grid`, and these zones are not. Write a GeoPackage.");
  }
  const width = inSides(high[0] - low[0]);
  const height = inSides(high[1] - low[1]);
  if (width * height > MOST_CELLS) {
    throw new InputError(
      `The grid spans ${width} by ${height} cells, and the limit is ${MOST_CELLS}. Write a GeoPackage.`,
    );
  }
  const places = zones.map((zone) => inSides(high[1] - zone.high[1]) * width + inSides(zone.low[0] - low[0]));
  const bands = columns.filter(({ cells }) => cells.some((cell) => typeof cell === "number")).map(({ name, cells }) => {
    const values = new Float64Array(width * height).fill(NaN);
    places.forEach((place, t) => values[place] = Number(cells[t] ?? NaN));
    return { name, values };
  });
  const metres = plane.crs === undefined ? 1 : (await systemOf(plane.crs)).metres!;
  const placement = { left: low[0] / metres, top: high[1] / metres, side: side / metres };
  return toGeoTiff({ ...placement, width, height, bands, system: await rasterSystem(plane), notes });
}

/**
 * Writes a result of `areal` as GeoJSON, a GeoPackage or, for a grid, a GeoTIFF, by the path's extension. Several results
 * are given by name, and their columns become `NAME_estimate` and so on.
 *
 * ```ts ignore
 * await saveMap("districts.gpkg", { people, homes }, { plane, target: districts });
 * await saveMap("grid.tif", await areal(source, { grid: 1000 }), { plane });
 * ```
 */
export async function saveMap(
  path: string,
  estimates: ArealEstimate | Readonly<Record<string, ArealEstimate>>,
  options: SaveMapOptions,
): Promise<void> {
  knownOptions(options, "saveMap", ["plane", "target"]);
  checkPlane(options.plane, "saveMap");
  const ending = extname(String(path)).toLowerCase();
  if (!MAP_ENDINGS.includes(ending)) {
    throw new InputError(`Cannot tell the format of ${show(path)}. End its name in one of: ${MAP_ENDINGS.join(", ")}.`);
  }
  const results = resultsOf(estimates);
  const { target } = options;
  if (target !== undefined && !(target instanceof ZoneMap && target.length === results.ids.length)) {
    throw new InputError(
      `\`target\` is not a map of the ${results.ids.length} estimated zones. Give the one that toPlane was given.`,
    );
  }
  const write = RASTER_ENDINGS.includes(ending) ? geoTiff : ending === ".gpkg" ? geoPackage : geoJson;
  await writeAtomically(path, await write(results, options, basename(path, extname(path))));
}

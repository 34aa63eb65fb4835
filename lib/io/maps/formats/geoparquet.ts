/** Reading GeoParquet 1.0 and 1.1: Parquet whose footer says which column is the geometry, and how it is stored. */
import { InputError } from "../../../base/errors.ts";
import { toCell } from "../../formats/grid.ts";
import { parquetTable } from "../../formats/parquet.ts";
import { type Geometry, type Layer, lazyZone } from "../features.ts";
import { unreadable } from "../layers.ts";
import { declaredSystem } from "../systems.ts";
import { fromWkb, GEOMETRY_TYPES } from "./wkb.ts";

interface GeometryColumn {
  encoding: string;
  /** PROJJSON. Left out, it means longitude and latitude, and null means unknown. */
  crs?: { id?: { authority: string; code: string | number } } | string | null;
  covering?: { bbox?: Record<string, string[]> };
}

/** GeoArrow's nested lists of x and y as GeoJSON's coordinates. */
function coordinatesOf(node: unknown): unknown[] {
  return Array.isArray(node) ? node.map(coordinatesOf) : [(node as { x: number }).x, (node as { y: number }).y];
}

async function systemOf({ crs }: GeometryColumn): Promise<Pick<Layer, "crs">> {
  if (crs === undefined) return { crs: "EPSG:4326" };
  if (crs === null || typeof crs === "string") return { crs: crs ?? undefined };
  return { crs: (await declaredSystem(crs.id?.authority, crs.id?.code, JSON.stringify(crs))).crs };
}

async function layerOf(bytes: Uint8Array, name: string): Promise<Layer> {
  const { length, columns, metadata } = await parquetTable(bytes, name);
  if (!metadata.has("geo")) {
    throw new InputError(`${name} is Parquet with no GeoParquet geometry. Give a map, and \`join\` this table to it.`);
  }
  const geo: { primary_column: string; columns: Record<string, GeometryColumn> } = JSON.parse(metadata.get("geo")!);
  const primary = geo.primary_column;
  const { encoding, covering } = geo.columns[primary];
  const valuesOf = (column: string): unknown[] => columns.find(({ name }) => name === column)!.values;
  // A column of GeoArrow points is a struct, so it has been read as two.
  const points = (xs: unknown[], ys: unknown[]): unknown[] =>
    xs.map((x, i) => x === undefined ? null : { x, y: ys[i] });
  const shapes = encoding === "point" ? points(valuesOf(`${primary}.x`), valuesOf(`${primary}.y`)) : valuesOf(primary);
  const type = GEOMETRY_TYPES.find((type) => type.toLowerCase() === encoding);
  const decode = (shape: unknown): Geometry | null => {
    try {
      if (shape === null || shape === undefined) return null;
      return type ? { type, coordinates: coordinatesOf(shape) } : fromWkb(shape as Uint8Array);
    } catch (error) {
      throw unreadable(name, "GeoParquet", error);
    }
  };
  const spatial = [...Object.keys(geo.columns), ...Object.values(covering?.bbox ?? {}).map(([column]) => column)];
  const plain = columns.filter(({ name }) => !spatial.some((column) => `${name}.`.startsWith(`${column}.`)));
  const features = Array.from({ length }, (_, i) => {
    const entries = plain.map((
      { name, values },
    ) => [name, typeof values[i] === "string" ? values[i] : toCell(values[i])]);
    return lazyZone(Object.fromEntries(entries), () => decode(shapes[i]));
  });
  return { features, ...await systemOf(geo.columns[primary]), notes: [`Read ${name} as GeoParquet.`] };
}

/** The features and system of a GeoParquet file. */
export function readGeoParquet(bytes: Uint8Array, name: string): Promise<Layer> {
  return layerOf(bytes, name).catch((error) => Promise.reject(unreadable(name, "GeoParquet", error)));
}

/** Well-known binary, the geometry of GeoPackage and GeoParquet (OGC Simple Features, part 1, section 8). */
import type { Geometry } from "../features.ts";
import { viewOf } from "../layers.ts";

/** The types by their codes, which FlatGeobuf shares. */
export const GEOMETRY_TYPES = [
  "Geometry",
  "Point",
  "LineString",
  "Polygon",
  "MultiPoint",
  "MultiLineString",
  "MultiPolygon",
  "GeometryCollection",
];

/** The type given to a geometry with arcs or of a rarer kind. It has no coordinates. */
export const CURVED = "curve";

/** PostGIS marks a height, a measure and a system by these bits. The standard adds 1000, 2000 or 3000 to the code. */
const EXTENDED = { z: 0x80000000, m: 0x40000000, system: 0x20000000 };

/** A geometry as GeoJSON. A height is kept, and a measure is not. Bytes that end early give a RangeError. */
export function fromWkb(bytes: Uint8Array): Geometry {
  const view = viewOf(bytes);
  let at = 0;
  const geometry = (): Geometry => {
    const little = view.getUint8(at++) === 1;
    const integer = (): number => view.getUint32((at += 4) - 4, little);
    const list = <T>(item: () => T): T[] => {
      const items = [];
      for (let left = integer(); left > 0; left--) items.push(item());
      return items;
    };
    const code = integer();
    if (code & EXTENDED.system) integer();
    const thousands = Math.floor((code & 0xffff) / 1000);
    const hasZ = thousands % 2 === 1 || (code & EXTENDED.z) !== 0;
    const hasM = thousands >= 2 || (code & EXTENDED.m) !== 0;
    const size = 8 * (2 + Number(hasZ) + Number(hasM));
    const position = (): number[] => {
      const x = view.getFloat64(at, little);
      const y = view.getFloat64(at + 8, little);
      const point = hasZ ? [x, y, view.getFloat64(at + 16, little)] : [x, y];
      at += size;
      return point;
    };
    const type = GEOMETRY_TYPES[(code & 0xffff) % 1000];
    if (type === "Point") {
      const point = position();
      return { type, coordinates: Number.isNaN(point[0]) ? [] : point };
    }
    if (type === "LineString") return { type, coordinates: list(position) };
    if (type === "Polygon") return { type, coordinates: list(() => list(position)) };
    if (type?.startsWith("Multi")) return { type, coordinates: list(() => geometry().coordinates) };
    if (type === "GeometryCollection") return { type, geometries: list(geometry) };
    return { type: CURVED };
  };
  return geometry();
}

/** Writes a geometry to a view, and gives its length in bytes. With no view it only measures. */
function encode(whole: Geometry, view?: DataView): number {
  let at = 0;
  const integer = (value: number): void => {
    view?.setUint32(at, value, true);
    at += 4;
  };
  const list = <T>(items: readonly unknown[], write: (item: T) => void): void => {
    integer(items.length);
    for (const item of items) write(item as T);
  };
  const position = (point: readonly unknown[]): void => {
    view?.setFloat64(at, point[0] as number, true);
    view?.setFloat64(at + 8, point[1] as number, true);
    at += 16;
  };
  const geometry = ({ type, coordinates = [], geometries = [] }: Geometry): void => {
    view?.setUint8(at, 1);
    at++;
    integer(GEOMETRY_TYPES.indexOf(type));
    if (type === "Point") position(coordinates);
    else if (type === "LineString") list(coordinates, position);
    else if (type === "Polygon") list(coordinates, (ring: unknown[]) => list(ring, position));
    else if (type === "GeometryCollection") list(geometries, geometry);
    else list(coordinates, (member: unknown[]) => geometry({ type: type.replace("Multi", ""), coordinates: member }));
  };
  geometry(whole);
  return at;
}

/** A GeoJSON geometry in two dimensions, as little-endian bytes. */
export function toWkb(geometry: Geometry): Uint8Array {
  const bytes = new Uint8Array(encode(geometry));
  encode(geometry, viewOf(bytes));
  return bytes;
}

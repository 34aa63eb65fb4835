/**
 * Reading FlatGeobuf, by its schemas header.fbs and feature.fbs. Its npm package is not used: that installs all of
 * OpenLayers, and fails on a feature that has no geometry.
 */
import { toCell } from "../../formats/grid.ts";
import { type Geometry, type Layer, lazyZone, type Zone } from "../features.ts";
import { unreadable, viewOf } from "../layers.ts";
import { declaredSystem } from "../systems.ts";
import { CURVED, GEOMETRY_TYPES } from "./wkb.ts";

/** The fields that are read, by their places in the schemas' tables. */
const HEADER = { geometryType: 2, columns: 7, featuresCount: 8, indexNodeSize: 9, crs: 10 };
const CRS = { authority: 0, code: 1, wkt: 4 };
const COLUMN = { name: 0, type: 1 };
const FEATURE = { geometry: 0, properties: 1, columns: 2 };
const GEOMETRY = { ends: 0, xy: 1, type: 6, parts: 7 };

const MAGIC_BYTES = 8;
const INDEX_NODE_BYTES = 40;
const DEFAULT_NODE_SIZE = 16;

/** The column types of fixed size, in the order of their codes. Text, JSON, times and bytes follow, each after a length. */
const SCALARS: [size: number, read: (view: DataView, at: number) => unknown][] = [
  [1, (view, at) => view.getInt8(at)],
  [1, (view, at) => view.getUint8(at)],
  [1, (view, at) => view.getUint8(at) !== 0],
  [2, (view, at) => view.getInt16(at, true)],
  [2, (view, at) => view.getUint16(at, true)],
  [4, (view, at) => view.getInt32(at, true)],
  [4, (view, at) => view.getUint32(at, true)],
  [8, (view, at) => toCell(view.getBigInt64(at, true))],
  [8, (view, at) => toCell(view.getBigUint64(at, true))],
  [4, (view, at) => view.getFloat32(at, true)],
  [8, (view, at) => view.getFloat64(at, true)],
];
const BINARY = 14;

const utf8 = new TextDecoder();

/** A FlatBuffers table. It points back to a list of its fields' offsets, in which 0 stands for a field left out. */
class Table {
  readonly #start: number;

  /** The table to which the offset at `pointer` leads. */
  constructor(readonly view: DataView, pointer: number) {
    this.#start = pointer + view.getUint32(pointer, true);
  }

  /** Where a field is, or 0. */
  #place(field: number): number {
    const offsets = this.#start - this.view.getInt32(this.#start, true);
    const entry = 4 + 2 * field;
    const offset = entry < this.view.getUint16(offsets, true) ? this.view.getUint16(offsets + entry, true) : 0;
    return offset && this.#start + offset;
  }

  integer(field: number, type: "Uint8" | "Uint16" | "Int32" | "BigUint64"): number | undefined {
    const at = this.#place(field);
    return at ? Number(this.view[`get${type}`](at, true)) : undefined;
  }

  table(field: number): Table | undefined {
    const at = this.#place(field);
    return at ? new Table(this.view, at) : undefined;
  }

  /** Where a vector's items start, and how many there are. */
  vector(field: number): { start: number; length: number } {
    const at = this.#place(field);
    if (!at) return { start: 0, length: 0 };
    const head = at + this.view.getUint32(at, true);
    const length = this.view.getUint32(head, true);
    if (head + 4 + length > this.view.byteLength) throw new RangeError("A vector passes the end of the file.");
    return { start: head + 4, length };
  }

  tables(field: number): Table[] {
    const { start, length } = this.vector(field);
    return Array.from({ length }, (_, i) => new Table(this.view, start + 4 * i));
  }

  bytes(field: number): Uint8Array {
    const { start, length } = this.vector(field);
    return new Uint8Array(this.view.buffer, this.view.byteOffset + start, length);
  }
}

/** A geometry states its own type only where the header's `code` is 0. */
function geometryOf(table: Table, code: number): Geometry {
  const type = GEOMETRY_TYPES[code || (table.integer(GEOMETRY.type, "Uint8") ?? 0)];
  const parts = table.tables(GEOMETRY.parts);
  if (type === "GeometryCollection") return { type, geometries: parts.map((part) => geometryOf(part, 0)) };
  if (type === "MultiPolygon") {
    return { type, coordinates: parts.map((part) => geometryOf(part, GEOMETRY_TYPES.indexOf("Polygon")).coordinates) };
  }
  const { view } = table;
  const xy = table.vector(GEOMETRY.xy);
  const points: number[][] = [];
  for (let at = xy.start; at < xy.start + 8 * xy.length; at += 16) {
    points.push([view.getFloat64(at, true), view.getFloat64(at + 8, true)]);
  }
  if (type === "Point") return { type, coordinates: points[0] ?? [] };
  if (type === "MultiPoint" || type === "LineString") return { type, coordinates: points };
  if (type !== "Polygon" && type !== "MultiLineString") return { type: CURVED };
  const { start, length } = table.vector(GEOMETRY.ends);
  const ends = Array.from({ length }, (_, i) => view.getUint32(start + 4 * i, true));
  return { type, coordinates: length ? ends.map((end, i) => points.slice(ends[i - 1] ?? 0, end)) : [points] };
}

interface Column {
  name: string;
  type: number;
}

function columnsOf(tables: Table[]): Column[] {
  return tables.map((table) => ({
    name: utf8.decode(table.bytes(COLUMN.name)),
    type: table.integer(COLUMN.type, "Uint8") ?? 0,
  }));
}

/** Each value follows the number of its column. A column that has none is null. */
function propertiesOf(bytes: Uint8Array, columns: readonly Column[]): Zone["properties"] {
  const view = viewOf(bytes);
  const values: unknown[] = columns.map(() => null);
  for (let at = 0; at + 2 <= bytes.length;) {
    const j = view.getUint16(at, true);
    const { type } = columns[j];
    at += 2;
    if (type < SCALARS.length) {
      const [size, read] = SCALARS[type];
      values[j] = read(view, at);
      at += size;
    } else {
      const content = bytes.subarray(at + 4, at + 4 + view.getUint32(at, true));
      values[j] = type === BINARY ? content : utf8.decode(content);
      at += 4 + content.length;
    }
  }
  return Object.fromEntries(columns.map(({ name }, j) => [name, values[j]]));
}

/** The size of the packed R-tree that lies between the header and the features. */
function indexBytes(count: number, nodeSize: number): number {
  if (count === 0 || nodeSize < 2) return 0;
  let nodes = count;
  let level = count;
  do {
    level = Math.ceil(level / nodeSize);
    nodes += level;
  } while (level > 1);
  return nodes * INDEX_NODE_BYTES;
}

/** The features and system of a FlatGeobuf file. */
export async function readFlatGeobuf(bytes: Uint8Array, name: string): Promise<Layer> {
  const view = viewOf(bytes);
  const guarded = <T>(read: () => T): T => {
    try {
      return read();
    } catch (error) {
      throw unreadable(name, "FlatGeobuf", error);
    }
  };
  const { features, system } = guarded(() => {
    // The header and each feature follow their lengths.
    const after = (at: number): number => at + 4 + view.getUint32(at, true);
    const header = new Table(view, MAGIC_BYTES + 4);
    const code = header.integer(HEADER.geometryType, "Uint8") ?? 0;
    const count = header.integer(HEADER.featuresCount, "BigUint64") ?? 0;
    const columns = columnsOf(header.tables(HEADER.columns));
    const features: Zone[] = [];
    let at = after(MAGIC_BYTES) +
      indexBytes(count, header.integer(HEADER.indexNodeSize, "Uint16") ?? DEFAULT_NODE_SIZE);
    for (; at < bytes.length; at = after(at)) {
      const feature = new Table(view, at + 4);
      const own = columnsOf(feature.tables(FEATURE.columns));
      const geometry = feature.table(FEATURE.geometry);
      const properties = propertiesOf(feature.bytes(FEATURE.properties), own.length ? own : columns);
      features.push(lazyZone(properties, () => geometry ? guarded(() => geometryOf(geometry, code)) : null));
    }
    if (at > bytes.length || features.length < count) throw new RangeError("Features are missing.");
    const crs = header.table(HEADER.crs);
    const text = (field: number): string => utf8.decode(crs?.bytes(field));
    return {
      features,
      system: [text(CRS.authority) || "EPSG", crs?.integer(CRS.code, "Int32"), text(CRS.wkt)] as const,
    };
  });
  return { features, ...await declaredSystem(...system), notes: [`Read ${name} as FlatGeobuf.`] };
}

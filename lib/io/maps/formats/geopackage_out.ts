/** Writing one layer of polygons as a GeoPackage 1.3, with the tables that the standard requires. */
import { partsOf, type Zone } from "../features.ts";
import { propertyNames } from "../ids.ts";
import { quoteName, type Value, withDatabase } from "./sqlite.ts";
import { toWkb } from "./wkb.ts";

/** A coordinate system as the file lists it. With neither a code nor WKT, the coordinates are plain Cartesian ones. */
export interface ListedSystem {
  name: string;
  authority?: string;
  code?: number;
  wkt?: string;
}

const WGS_84 = 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],' +
  'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';
const REQUIRED_SYSTEMS: Value[][] = [
  ["Undefined Cartesian SRS", -1, "NONE", -1, "undefined", null],
  ["Undefined geographic SRS", 0, "NONE", 0, "undefined", null],
  ["WGS 84", 4326, "EPSG", 4326, WGS_84, null],
];
/** The number in the file of a system that has no code. */
const OWN_SYSTEM = 100_000;

/** The application's id is "GPKG" in ASCII. */
const SCHEMA = `
  PRAGMA application_id = 0x47504B47;
  PRAGMA user_version = 10300;
  CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
    organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
  CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
  CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
    PRIMARY KEY (table_name, column_name));`;

/** "GP", version 0, and the flags for little-endian numbers and an envelope in x and y. */
const BLOB_START = [0x47, 0x50, 0, 0b11];
const BLOB_HEADER_BYTES = 40;

type Envelope = [minX: number, maxX: number, minY: number, maxY: number];

function widen(envelope: Envelope, x: number, y: number): void {
  envelope[0] = Math.min(envelope[0], x);
  envelope[1] = Math.max(envelope[1], x);
  envelope[2] = Math.min(envelope[2], y);
  envelope[3] = Math.max(envelope[3], y);
}

/** A zone's outline as a MultiPolygon, which also widens the envelope of the layer. */
function blobOf({ geometry }: Zone, system: number, whole: Envelope): Uint8Array {
  const parts = (partsOf(geometry) as number[][][][]).map((rings) =>
    rings.filter((ring) => ring.length).map((ring) =>
      String(ring[0]) === String(ring.at(-1)) ? ring : [...ring, ring[0]]
    )
  );
  const envelope: Envelope = [Infinity, -Infinity, Infinity, -Infinity];
  for (const ring of parts.flat()) for (const point of ring) widen(envelope, point[0], point[1]);
  widen(whole, envelope[0], envelope[2]);
  widen(whole, envelope[1], envelope[3]);
  const wkb = toWkb({ type: "MultiPolygon", coordinates: parts });
  const blob = new Uint8Array(BLOB_HEADER_BYTES + wkb.length);
  const view = new DataView(blob.buffer);
  blob.set(BLOB_START);
  view.setInt32(4, system, true);
  envelope.forEach((value, k) => view.setFloat64(8 + 8 * k, value, true));
  blob.set(wkb, BLOB_HEADER_BYTES);
  return blob;
}

/** The narrowest type that holds all the values. */
function typeOf(values: readonly unknown[]): string {
  const known = values.filter((value) => value !== null && value !== undefined);
  if (known.length === 0) return "TEXT";
  if (known.every((value) => typeof value === "number")) return known.every(Number.isSafeInteger) ? "INTEGER" : "REAL";
  if (known.every((value) => typeof value === "boolean")) return "BOOLEAN";
  return known.every((value) => value instanceof Uint8Array) ? "BLOB" : "TEXT";
}

function stored(value: unknown, type: string): Value {
  if (value === null || value === undefined) return null;
  if (type === "TEXT") return typeof value === "object" ? JSON.stringify(value) : String(value);
  return type === "BLOB" ? value as Uint8Array : Number(value);
}

/** The table's columns, but for the geometry: a key, then the features' own ids if they have any, then their properties. */
function columnsOf(
  features: readonly Zone[],
  results: readonly string[],
): { geometry: string; columns: { name: string; type: string; values: unknown[] }[] } {
  // SQLite's names ignore case. The results take theirs first.
  const taken = new Set(results.map((name) => name.toLowerCase()));
  const unused = (name: string): string => {
    if (taken.has(name.toLowerCase())) return unused(`${name}_`);
    taken.add(name.toLowerCase());
    return name;
  };
  const columns = propertyNames(features).map((name) => {
    const values = features.map(({ properties }) => Object.hasOwn(properties, name) ? properties[name] : null);
    const type = typeOf(values);
    const isResult = results.includes(name);
    return { name: isResult ? name : unused(name), type: isResult && type === "INTEGER" ? "REAL" : type, values };
  });
  const ids = features.map(({ id }) => id);
  if (ids.some((id) => id !== undefined)) columns.unshift({ name: unused("id"), type: typeOf(ids), values: ids });
  // The key of a GeoPackage that was read stays the key, if it keeps the rows in their order.
  const kept = columns.find(({ name, type, values }) =>
    name === "fid" && type === "INTEGER" && (values as number[]).every((value, i, all) => value > (all[i - 1] ?? 0))
  );
  const key = {
    name: kept?.name ?? unused("fid"),
    type: "INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL",
    values: kept?.values ?? features.map((_, i) => i + 1),
  };
  return { geometry: unused("geom"), columns: [key, ...columns.filter((column) => column !== kept)] };
}

/** The features as a file. `results` are the properties that hold real numbers, even where those happen to be whole. */
export function toGeoPackage(
  features: readonly Zone[],
  { layer, system, results, notes }: {
    layer: string;
    system: ListedSystem;
    results: readonly string[];
    notes: readonly string[];
  },
): Promise<Uint8Array> {
  // These prefixes are kept for the tables of SQLite and of the standard.
  const table = /^(gpkg|sqlite|rtree)|^$/i.test(layer) ? `layer_${layer}` : layer;
  const id = system.code ?? (system.wkt ? OWN_SYSTEM : -1);
  const { geometry, columns } = columnsOf(features, results);
  const envelope: Envelope = [Infinity, -Infinity, Infinity, -Infinity];
  function* rows(): Generator<Value[]> {
    for (const [i, feature] of features.entries()) {
      yield [...columns.map(({ type, values }) => stored(values[i], type)), blobOf(feature, id, envelope)];
    }
  }
  return withDatabase(undefined, (database) => {
    database.run(SCHEMA);
    const own = [system.name, id, system.authority ?? "NONE", id, system.wkt ?? "undefined", null];
    database.insert(
      "gpkg_spatial_ref_sys",
      REQUIRED_SYSTEMS.some((row) => row[1] === id) ? REQUIRED_SYSTEMS : [...REQUIRED_SYSTEMS, own],
    );
    const definitions = columns.map(({ name, type }) => `${quoteName(name)} ${type}`);
    database.run(`CREATE TABLE ${quoteName(table)} (${definitions.join(", ")}, ${quoteName(geometry)} MULTIPOLYGON)`);
    database.insert(table, rows());
    const [minX, maxX, minY, maxY] = envelope;
    database.insert("gpkg_contents", [[
      table,
      "features",
      table,
      notes.join(" "),
      new Date().toISOString(),
      minX,
      minY,
      maxX,
      maxY,
      id,
    ]]);
    database.insert("gpkg_geometry_columns", [[table, geometry, "MULTIPOLYGON", id, 0, 0]]);
    return database.bytes();
  });
}

/** Reading GeoPackage (OGC 12-128), which is an SQLite database with a table for each layer. */
import { InputError } from "../../../base/errors.ts";
import { type Geometry, type Layer, lazyZone, type Zone } from "../features.ts";
import { chooseLayer, unreadable } from "../layers.ts";
import type { Companions } from "./shapefile.ts";
import { type Database, quoteName, withDatabase } from "./sqlite.ts";
import { declaredSystem } from "../systems.ts";
import { fromWkb } from "./wkb.ts";

/** The bytes of a geometry's envelope, by the code in its header. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const IS_EMPTY = 0x10;

/** A geometry is "GP", a version, flags, a system and an envelope, and then well-known binary. */
function geometryOf(blob: unknown): Geometry | null {
  if (blob === null) return null;
  if (!(blob instanceof Uint8Array) || String.fromCharCode(blob[0], blob[1]) !== "GP") throw new Error("No geometry");
  const flags = blob[3];
  return flags & IS_EMPTY ? null : fromWkb(blob.subarray(8 + ENVELOPE_BYTES[flags >> 1 & 7]));
}

function featuresOf(database: Database, table: string, geometryColumn: string, name: string): Zone[] {
  const columns = [...database.rows(`PRAGMA table_info(${quoteName(table)})`)]
    .map(([, name, type]) => ({ name: String(name), type: String(type).toUpperCase() }))
    .filter(({ name }) => name.toLowerCase() !== geometryColumn.toLowerCase());
  // A code of over 15 digits would be rounded as a number.
  const selected = columns.map(({ name }) => quoteName(name)).map((column) =>
    `iif(typeof(${column}) = 'integer' AND ${column} > ${Number.MAX_SAFE_INTEGER}, ${column} || '', ${column})`
  );
  const rows = database.rows(`SELECT ${[quoteName(geometryColumn), ...selected].join(", ")} FROM ${quoteName(table)}`);
  return Array.from(rows, (row) => {
    const blob = row[0];
    const properties = Object.fromEntries(columns.map(({ name, type }, j) => {
      const value = row[j + 1];
      return [name, type === "BOOLEAN" && value !== null ? Boolean(value) : value];
    }));
    return lazyZone(properties, () => {
      try {
        return geometryOf(blob);
      } catch (error) {
        throw unreadable(name, "a GeoPackage", error);
      }
    });
  });
}

/** The features and system of the layer that is named, or else of the one that can hold polygons. */
export async function readGeoPackage(
  bytes: Uint8Array,
  companions: Companions,
  { name, layer }: { name: string; layer?: string },
): Promise<Layer> {
  if ((await companions("gpkg-wal"))?.length) {
    throw new InputError(`${name} has changes that are still in its -wal file. Close it in QGIS or your GIS first.`);
  }
  return await withDatabase(bytes, async (database) => {
    if (![...database.rows("SELECT name FROM sqlite_master")].flat().includes("gpkg_geometry_columns")) {
      throw new InputError(
        `${name} is an SQLite database with no layer of features. Export the zones as a GeoPackage.`,
      );
    }
    const layers = [
      ...database.rows("SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns"),
    ]
      .map(([table, column, type, system]) => ({
        table: String(table),
        column: String(column),
        type: String(type),
        system,
      }));
    const areas = layers.filter(({ type }) => !/POINT|STRING/i.test(type));
    const choices = layer === undefined && areas.length ? areas : layers;
    const chosen = chooseLayer(choices.map(({ table }) => table), name, layer);
    const { column, system } = layers.find(({ table }) => table === chosen)!;
    const [[authority, code, wkt] = []] = database.rows(
      `SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ${
        Number(system)
      }`,
    );
    return {
      features: featuresOf(database, chosen, column, name),
      // The standard keeps −1 for plain Cartesian coordinates, and 0 for degrees on an unknown datum.
      ...system === -1 ? { crs: "planar" } : system === 0 ? {} : await declaredSystem(authority, code, wkt),
      notes: [`Read ${name} as a GeoPackage, layer "${chosen}".`],
    };
  }).catch((error) => Promise.reject(unreadable(name, "a GeoPackage", error)));
}

/** What the readers of maps give: features as GeoJSON has them. */

/** A GeoJSON geometry. */
export interface Geometry {
  type: string;
  coordinates?: readonly unknown[];
  geometries?: readonly Geometry[];
}

/** One feature of a map, as its file has it. */
export interface Zone {
  id?: string | number;
  properties: Record<string, unknown>;
  geometry: Geometry | null;
}

/** What a reader finds in a file. */
export interface Layer {
  features: readonly Zone[];
  crs?: string;
  /** The file's own definition of the system, where `crs` is a code for it. */
  wkt?: string;
  notes: readonly string[];
  /** Where each feature is in the file, from 0, if some rows were left out or merged. */
  rows?: readonly number[];
  /** The features that were left out for having no outline. */
  dropped?: readonly Zone[];
  /** The property that names the zones, if one was chosen. */
  id?: string;
  /** The properties that differ between rows of one zone. Each value of these is a list, with an entry for each row. */
  byRow?: ReadonlySet<string>;
}

/**
 * A feature whose geometry is decoded at each use. As nested arrays, the outlines of a country would take five times the
 * memory that they take as bytes.
 */
export function lazyZone(properties: Zone["properties"], decode: () => Geometry | null, id?: Zone["id"]): Zone {
  return {
    ...id === undefined ? {} : { id },
    properties,
    get geometry() {
      return decode();
    },
  };
}

/** The polygons of a geometry, each a list of rings. Nothing in them is checked. */
export function partsOf(geometry: Geometry | null): readonly unknown[] {
  if (Array.isArray(geometry?.geometries)) return geometry.geometries.flatMap(partsOf);
  if (geometry?.type === "Polygon") return [geometry.coordinates];
  return geometry?.type === "MultiPolygon" && Array.isArray(geometry.coordinates) ? geometry.coordinates : [];
}

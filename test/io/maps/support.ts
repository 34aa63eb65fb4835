import { fileURLToPath } from "node:url";

/** A closed rectangle, anticlockwise. */
export function ring(x: number, y: number, width: number, height = width) {
  return [[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]];
}

export function zone(rings: unknown[], properties: object | null = {}, id?: string | number) {
  return { type: "Feature", id, properties, geometry: { type: "Polygon", coordinates: rings } };
}

export function collection(features: unknown[], crs?: string) {
  return { type: "FeatureCollection", crs: crs && { type: "name", properties: { name: crs } }, features };
}

/** A .shp of polygons, each a list of rings, by Esri's technical description. */
export function shp(shapes: number[][][][]) {
  const sizes = shapes.map((rings) => 44 + 4 * rings.length + 16 * rings.flat().length);
  const view = new DataView(new ArrayBuffer(sizes.reduce((sum, size) => sum + size + 8, 100)));
  view.setInt32(0, 9994);
  view.setInt32(24, view.byteLength / 2);
  view.setInt32(32, 5, true);
  let at = 100;
  shapes.forEach((rings, i) => {
    view.setInt32(at, i + 1);
    view.setInt32(at + 4, sizes[i] / 2);
    view.setInt32(at + 8, 5, true);
    at += 40;
    for (const n of [rings.length, rings.flat().length, ...rings.map((_, r) => rings.slice(0, r).flat().length)]) {
      view.setInt32(at += 4, n, true);
    }
    at += 4;
    for (const value of rings.flat(2)) view.setFloat64((at += 8) - 8, value, true);
  });
  return new Uint8Array(view.buffer);
}

/** A .dbf whose fields have these names and types. A row is its deletion mark, then its values, of one byte a character. */
export function dbf(rows: string[][], fields: Record<string, string> = { NAME: "C", POP: "N" }) {
  const types = Object.values(fields);
  const field = ([name, type]: string[]) => `${name.padEnd(11, "\0")}${type}\0\0\0\0\x0a`.padEnd(32, "\0");
  const record = ([mark, ...values]: string[]) =>
    mark + values.map((value, j) => types[j] === "C" ? value.padEnd(10) : value.padStart(10)).join("");
  const sizes = String.fromCharCode(rows.length, 0, 0, 0, 33 + 32 * types.length, 0, 1 + 10 * types.length);
  const text = `\x03\0\0\0${sizes}`.padEnd(32, "\0") + Object.entries(fields).map(field).join("") + "\r" +
    rows.map(record).join("");
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** The British National Grid as ArcGIS writes it, with no shift of datum. */
export const NATIONAL_GRID = 'PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",' +
  'SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],' +
  'PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],' +
  'PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],' +
  'UNIT["Meter",1.0]]';

/** The path of a small, invented map. GDAL wrote the .gpkg, .fgb and .tif files, and GeoPandas the Parquet ones. */
export function fixture(name: string) {
  return fileURLToPath(new URL(`../../fixtures/maps/${name}`, import.meta.url));
}

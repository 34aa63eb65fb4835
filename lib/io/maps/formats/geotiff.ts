/** Reading GeoTIFF (OGC 19-008), a window at a time. */
import { stat } from "node:fs/promises";
import type { GeoTIFFImage } from "geotiff";
import { InputError, show } from "../../../base/errors.ts";
import { fileError } from "../../files.ts";
import { unreadable } from "../layers.ts";

/** One band of an open raster. */
export interface Raster {
  width: number;
  height: number;
  /** The rows that the file packs together. */
  blockHeight: number;
  /** The band's number from 1, and how many there are. */
  band: number;
  bands: number;
  crs: string | undefined;
  /** A ring in the raster's system, moved by `shift` in x, as columns and rows from the corner of the first cell. */
  toCells(ring: Float64Array, shift: number): Float64Array;
  /** A window's values row by row, with NaN for no data. */
  read(window: { left: number; top: number; width: number; height: number }): Promise<Float64Array>;
}

type Keys = NonNullable<ReturnType<GeoTIFFImage["getGeoKeys"]>>;

/** In place of a code, this says that other keys spell the system out. */
export const USER_DEFINED = 32767;
/** A citation that starts so holds the system's WKT. ArcGIS and GDAL write it for what the keys cannot say. */
export const WKT_CITATION = "ESRI PE String = ";
const GEOGRAPHIC_MODEL = 2;
const PIXEL_IS_POINT = 2;

/** PROJ's names for the projections that keys can spell out, by their codes. */
const PROJECTIONS: Record<number, string> = { 1: "tmerc", 8: "lcc", 10: "laea", 11: "aea", 24: "sinu", 28: "cea" };
/** The metres in a unit, by its EPSG code. */
const UNITS: Record<number, number> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937 };

/** The PROJ string of a system that has no code. Only datums within a few metres of WGS 84 are taken. */
function spelledOut(keys: Keys): string | undefined {
  const isModern = keys.GeogSemiMajorAxisGeoKey === 6378137 || [4326, 4269, 4258].includes(keys.GeographicTypeGeoKey);
  if (!isModern) return undefined;
  const figure = keys.GeogSemiMinorAxisGeoKey === 6378137 ? "+a=6378137 +b=6378137" : "+datum=WGS84";
  if (keys.GTModelTypeGeoKey === GEOGRAPHIC_MODEL) return "EPSG:4326";
  const projection = PROJECTIONS[keys.ProjCoordTransGeoKey];
  const metres = UNITS[keys.ProjLinearUnitsGeoKey ?? 9001];
  if (!projection || !metres) return undefined;
  const parameters = {
    lat_0: keys.ProjNatOriginLatGeoKey ?? keys.ProjFalseOriginLatGeoKey ?? keys.ProjCenterLatGeoKey ?? 0,
    lon_0: keys.ProjNatOriginLongGeoKey ?? keys.ProjFalseOriginLongGeoKey ?? keys.ProjCenterLongGeoKey ?? 0,
    [projection === "cea" ? "lat_ts" : "lat_1"]: keys.ProjStdParallel1GeoKey,
    lat_2: keys.ProjStdParallel2GeoKey,
    k_0: keys.ProjScaleAtNatOriginGeoKey,
    x_0: metres * (keys.ProjFalseEastingGeoKey ?? keys.ProjFalseOriginEastingGeoKey ?? 0),
    y_0: metres * (keys.ProjFalseNorthingGeoKey ?? keys.ProjFalseOriginNorthingGeoKey ?? 0),
    to_meter: metres,
  };
  const stated = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return `+proj=${projection} ${stated.map(([name, value]) => `+${name}=${value}`).join(" ")} ${figure}`;
}

function systemOf(keys: Keys): string | undefined {
  const code = keys.GTModelTypeGeoKey === GEOGRAPHIC_MODEL ? keys.GeographicTypeGeoKey : keys.ProjectedCSTypeGeoKey;
  if (code && code !== USER_DEFINED) return `EPSG:${code}`;
  const cited = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey].map(String).find((text) =>
    text.startsWith(WKT_CITATION)
  );
  return cited?.slice(WKT_CITATION.length).replace(/\|?\0*$/, "") ?? spelledOut(keys);
}

/** The map from a cell's column i and row j to x = x0 + xi·i + xj·j, and likewise y. */
async function placementOf(
  image: GeoTIFFImage,
  name: string,
): Promise<Record<"x0" | "xi" | "xj" | "y0" | "yi" | "yj", number>> {
  const directory = image.getFileDirectory();
  const matrix = await directory.loadValue("ModelTransformation");
  if (matrix) return { xi: matrix[0], xj: matrix[1], x0: matrix[3], yi: matrix[4], yj: matrix[5], y0: matrix[7] };
  const tie = await directory.loadValue("ModelTiepoint");
  const scale = await directory.loadValue("ModelPixelScale");
  if (!tie || !scale) {
    throw new InputError(`${name} is a TIFF that does not say where its cells lie. Export it as a GeoTIFF.`);
  }
  const [i, j, , x, y] = tie;
  return { xi: scale[0], xj: 0, x0: x - i * scale[0], yi: 0, yj: -scale[1], y0: y + j * scale[1] };
}

async function sampleOf(image: GeoTIFFImage, name: string, band: string | number | undefined): Promise<number> {
  const count = image.getSamplesPerPixel();
  if (band === undefined && count === 1) return 0;
  const described = await Promise.all(Array.from({ length: count }, (_, sample) => image.getGDALMetadata(sample)));
  const sample = described.findIndex((metadata, k) =>
    band !== undefined && (metadata?.DESCRIPTION === band || k + 1 === Number(band))
  );
  if (sample >= 0) return sample;
  const choices = described.map((metadata, k) =>
    `${k + 1}${metadata?.DESCRIPTION ? ` (${metadata.DESCRIPTION})` : ""}`
  );
  const cause = band === undefined ? "several bands" : `no band ${show(band)}`;
  throw new InputError(`${name} has ${cause}. Give \`weight\` one of: ${choices.join(", ")}.`);
}

async function rasterOf(image: GeoTIFFImage, name: string, band: string | number | undefined): Promise<Raster> {
  const keys = image.getGeoKeys() ?? {};
  const { x0, xi, xj, y0, yi, yj } = await placementOf(image, name);
  const determinant = xi * yj - xj * yi;
  const centring = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0.5 : 0;
  const sample = await sampleOf(image, name, band);
  const { SCALE = 1, OFFSET = 0 } = await image.getGDALMetadata(sample) ?? {};
  const declared = String(await image.getFileDirectory().loadValue("GDAL_NODATA"));
  const noData = parseFloat(declared.replace(/inf/i, "Infinity"));
  return {
    width: image.getWidth(),
    height: image.getHeight(),
    blockHeight: image.getTileHeight(),
    band: sample + 1,
    bands: image.getSamplesPerPixel(),
    crs: systemOf(keys),
    toCells(ring, shift) {
      const cells = new Float64Array(ring.length);
      for (let p = 0; p < ring.length; p += 2) {
        const x = ring[p] + shift - x0;
        const y = ring[p + 1] - y0;
        cells[p] = (yj * x - xj * y) / determinant + centring;
        cells[p + 1] = (xi * y - yi * x) / determinant + centring;
      }
      return cells;
    },
    async read({ left, top, width, height }) {
      const [stored] = await image.readRasters({ window: [left, top, left + width, top + height], samples: [sample] });
      // The mark is written in decimal, often with too few digits to name one number of single precision.
      const slack = stored instanceof Float32Array && Number.isFinite(noData) ? 2e-6 * Math.abs(noData) : 0;
      const [scale, offset] = [Number(SCALE), Number(OFFSET)];
      return new Float64Array(stored).map((value) =>
        value === noData || Math.abs(value - noData) <= slack ? NaN : value * scale + offset
      );
    },
  };
}

/** Runs `work` on one band of a file, or of its bytes. The band may be left out if there is only one. */
export async function withRaster<T>(
  source: string | Uint8Array,
  { name, band }: { name: string; band?: string | number },
  work: (raster: Raster) => Promise<T>,
): Promise<T> {
  const { fromArrayBuffer, fromFile } = await import("geotiff");
  let file;
  try {
    file = typeof source === "string" ? await fromFile(source) : await fromArrayBuffer(new Uint8Array(source).buffer);
    const image = await file.getImage();
    await checkWhole(image, typeof source === "string" ? (await stat(source)).size : source.length);
    return await work(await rasterOf(image, name, band));
  } catch (error) {
    throw unreadable(name, "a GeoTIFF", fileError(error, "read", name));
  } finally {
    await file?.close();
  }
}

/** The library reads zeros past the end of a file that was cut short, and those would pass for weights. */
async function checkWhole(image: GeoTIFFImage, size: number): Promise<void> {
  const directory = image.getFileDirectory();
  const starts = await directory.loadValue(image.isTiled ? "TileOffsets" : "StripOffsets");
  const lengths = await directory.loadValue(image.isTiled ? "TileByteCounts" : "StripByteCounts");
  for (let block = 0; block < starts!.length; block++) {
    if (Number(starts![block]) + Number(lengths![block]) > size) {
      throw new RangeError("A block passes the end of the file.");
    }
  }
}

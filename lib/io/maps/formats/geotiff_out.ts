/**
 * Writing GeoTIFF: doubles, with one deflated strip for each band. The writer of the geotiff package has room for only a
 * small header, and cannot name bands.
 */
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { USER_DEFINED, WKT_CITATION } from "./geotiff.ts";

/** Square cells, north up. Each band lists its rows from the top, with NaN for no data. */
export interface GridImage {
  left: number;
  top: number;
  side: number;
  width: number;
  height: number;
  bands: { name: string; values: Float64Array }[];
  /** A projected system's EPSG code or its WKT, if there is one. */
  system: number | string | undefined;
  notes: readonly string[];
}

type Values = string | Uint16Array | Uint32Array | Float64Array;

/** TIFF's codes for text, and for numbers by their size in bytes. */
const TEXT = 2;
const NUMBER_TYPES: Record<number, number> = { 2: 3, 4: 4, 8: 12 };
const TAGS = {
  ImageWidth: 256,
  ImageLength: 257,
  BitsPerSample: 258,
  Compression: 259,
  PhotometricInterpretation: 262,
  ImageDescription: 270,
  StripOffsets: 273,
  SamplesPerPixel: 277,
  RowsPerStrip: 278,
  StripByteCounts: 279,
  PlanarConfiguration: 284,
  ExtraSamples: 338,
  SampleFormat: 339,
  ModelPixelScale: 33550,
  ModelTiepoint: 33922,
  GeoKeyDirectory: 34735,
  GeoAsciiParams: 34737,
  GdalMetadata: 42112,
  GdalNoData: 42113,
};
const KEYS = { ModelType: 1024, RasterType: 1025, ProjectedSystem: 3072, ProjectedCitation: 3073 };
const CHOICES = { deflate: 8, blackIsZero: 1, separateBands: 2, floatingPoint: 3, projected: 1, pixelIsArea: 1 };
const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;

type Tags = Partial<Record<keyof typeof TAGS, Values>>;

/** A key is its number, the tag that holds its value or 0, a count, and the value or its offset. */
function geoKeys(system: GridImage["system"]): Tags {
  if (system === undefined) return {};
  const citation = typeof system === "string" ? `${WKT_CITATION}${system}|` : undefined;
  const keys = [
    [KEYS.ModelType, 0, 1, citation ? USER_DEFINED : CHOICES.projected],
    [KEYS.RasterType, 0, 1, CHOICES.pixelIsArea],
    citation
      ? [KEYS.ProjectedCitation, TAGS.GeoAsciiParams, Buffer.byteLength(citation), 0]
      : [KEYS.ProjectedSystem, 0, 1, system as number],
  ];
  const version = [1, 1, 0];
  return { GeoKeyDirectory: Uint16Array.of(...version, keys.length, ...keys.flat()), GeoAsciiParams: citation };
}

/** GDAL escapes a band's name, and then the XML that holds it. */
function bandNames({ bands }: GridImage): string {
  const escaped = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&amp;#${sign.charCodeAt(0)};`);
  const items = bands.map(({ name }, k) =>
    `<Item name="DESCRIPTION" sample="${k}" role="description">${escaped(name)}</Item>`
  );
  return `<GDALMetadata>${items.join("")}</GDALMetadata>`;
}

/** The bytes, padded so that what follows starts on a word. */
function aligned(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([bytes, Buffer.alloc(bytes.length % 2)]);
}

/** The list of tags, to lie at `start`, and after it the values that are too long for their entries. */
function directory(tags: Tags, start: number): Uint8Array {
  const entries = (Object.keys(TAGS) as (keyof Tags)[]).filter((name) => tags[name]?.length);
  const list = Buffer.alloc(2 + ENTRY_BYTES * entries.length + 4);
  list.writeUInt16LE(entries.length);
  const blocks: Uint8Array[] = [list];
  let end = start + list.length;
  entries.forEach((name, k) => {
    const values = tags[name]!;
    const isText = typeof values === "string";
    const bytes = isText ? Buffer.from(`${values}\0`) : new Uint8Array(values.buffer);
    const at = 2 + ENTRY_BYTES * k;
    list.writeUInt16LE(TAGS[name], at);
    list.writeUInt16LE(isText ? TEXT : NUMBER_TYPES[values.BYTES_PER_ELEMENT], at + 2);
    list.writeUInt32LE(isText ? bytes.length : values.length, at + 4);
    if (bytes.length <= 4) return list.set(bytes, at + 8);
    list.writeUInt32LE(end, at + 8);
    blocks.push(aligned(bytes));
    end += blocks.at(-1)!.length;
  });
  return Buffer.concat(blocks);
}

/** The image as a little-endian GeoTIFF. */
export function toGeoTiff(image: GridImage): Uint8Array {
  const { left, top, side, width, height, bands, system, notes } = image;
  const strips = bands.map(({ values }) => deflateSync(values));
  const blocks = strips.map(aligned);
  const starts = [HEADER_BYTES];
  for (const block of blocks) starts.push(starts.at(-1)! + block.length);
  const end = starts.pop()!;
  const header = Buffer.alloc(HEADER_BYTES);
  header.write("II*\0");
  header.writeUInt32LE(end, 4);
  const perBand = (value: number): Uint16Array => new Uint16Array(bands.length).fill(value);
  const tags: Tags = {
    ImageWidth: Uint32Array.of(width),
    ImageLength: Uint32Array.of(height),
    BitsPerSample: perBand(64),
    Compression: Uint16Array.of(CHOICES.deflate),
    PhotometricInterpretation: Uint16Array.of(CHOICES.blackIsZero),
    ImageDescription: notes.join(" "),
    StripOffsets: Uint32Array.from(starts),
    SamplesPerPixel: Uint16Array.of(bands.length),
    RowsPerStrip: Uint32Array.of(height),
    StripByteCounts: Uint32Array.from(strips, ({ length }) => length),
    PlanarConfiguration: Uint16Array.of(CHOICES.separateBands),
    ExtraSamples: new Uint16Array(bands.length - 1),
    SampleFormat: perBand(CHOICES.floatingPoint),
    ModelPixelScale: Float64Array.of(side, side, 0),
    ModelTiepoint: Float64Array.of(0, 0, 0, left, top, 0),
    ...geoKeys(system),
    GdalMetadata: bandNames(image),
    GdalNoData: "nan",
  };
  return Buffer.concat([header, ...blocks, directory(tags, end)]);
}

/** Coordinate systems, by proj4. */
import { InputError, show } from "../../base/errors.ts";

/** Easting and northing, or longitude and latitude. */
export type Position = readonly number[];

/** A coordinate system. A position that it cannot convert gives NaN. */
export interface System {
  /** How notes call it. */
  name: string;
  /** What `systemOf` was given. */
  crs: string;
  /** Equal for two layers in the same system. */
  definition: string;
  /** The metres in one unit, or undefined for degrees. */
  metres: number | undefined;
  /** Set if its shift to WGS 84 is rough or unknown. */
  caution?: string;
  /** To longitude and latitude in WGS 84. */
  toDegrees(position: Position): number[];
  fromDegrees(position: Position): number[];
}

/** What is read here of proj4's projections. */
interface Projection {
  projName: string;
  name?: string;
  axis: string;
  a: number;
  b: number;
  to_meter?: number;
  datumCode?: string;
  datum: { datum_params?: number[]; grids?: { isNull: boolean }[] };
}

const utm = (zone: number, south = ""): string => `+proj=utm +zone=${zone} ${south} +ellps=GRS80`;

/** Esri's codes for Web Mercator, systems newer than the list of codes, and two that it defines by a grid. */
const MORE_CODES: Record<string, string> = {
  "102100": "EPSG:3857",
  "102113": "EPSG:3857",
  "900913": "EPSG:3857",
  "4272": "+proj=longlat +datum=nzgd49",
  "27200": "+proj=nzmg +lat_0=-41 +lon_0=173 +x_0=2510000 +y_0=6023150 +datum=nzgd49",
  "4979": "EPSG:4326",
  "7844": "+proj=longlat +ellps=GRS80",
  "7845": "+proj=lcc +lat_0=0 +lon_0=134 +lat_1=-18 +lat_2=-36 +ellps=GRS80",
  "9473": "+proj=aea +lat_0=0 +lon_0=132 +lat_1=-18 +lat_2=-36 +ellps=GRS80",
  "9377": "+proj=tmerc +lat_0=4 +lon_0=-73 +k=0.9992 +x_0=5000000 +y_0=2000000 +ellps=GRS80",
  "9794": "+proj=lcc +lat_0=46.5 +lon_0=3 +lat_1=49 +lat_2=44 +x_0=700000 +y_0=6600000 +ellps=GRS80",
  "6933": "+proj=cea +lat_ts=30 +datum=WGS84",
  "8857": "+proj=eqearth +datum=WGS84",
  "54009": "+proj=moll +datum=WGS84",
  ...Object.fromEntries(Array.from({ length: 14 }, (_, i) => [7846 + i, utm(46 + i, "+south")])),
  ...Object.fromEntries([32, 33, 34].map((zone) => [7759 + zone, utm(zone)])),
};

/** A .prj names its datum but seldom gives the shift. These are EPSG's codes for the common ones. */
const DATUMS: [RegExp, number][] = [
  [/osgb|ordnance_survey_of_great/, 4277],
  [/amersfoort/, 4289],
  [/hauptdreiecksnetz|dhdn/, 4314],
  [/belge_1972|rnb72/, 4313],
  [/ch1903/, 4150],
  [/jtsk|unified_trigonometrical/, 4156],
  [/^mgi$|militar/, 4312],
  [/tm75|geodetic_datum_of_1965/, 4300],
  [/european_(datum_)?1950|ed50/, 4230],
  [/monte_mario/, 4265],
  [/^ntf|triangulation_francaise/, 4275],
  [/hungarian|hd72/, 4237],
  [/rt_?(19)?90|rikets/, 4124],
  [/kkj|kartasto/, 4123],
  [/ggrs|greek_geodetic/, 4121],
  [/^tokyo/, 4301],
  [/isr93/, 4141],
  [/pulkovo_1942.*58/, 4179],
  [/luxembourg/, 4181],
  [/hong_kong_1980/, 4611],
  [/south_american_(datum_)?1969/, 4618],
  [/australian_(geodetic_datum_)?1966/, 4202],
];

/** NAD27 is defined by grids that proj4 lacks. This is the mean shift for the contiguous United States (EPSG:1173). */
const NAD27 = "+towgs84=-8,160,176";

async function listed(code: string | number): Promise<string | undefined> {
  const { default: list } = await import("proj4-list");
  return (list as unknown as Record<string, string[]>)[`EPSG:${code}`]?.[1] || undefined;
}

/** The number in "EPSG:27700", "urn:ogc:def:crs:EPSG::27700", an OGC address or a link to spatialreference.org. */
export function codeOf(crs: string): string | undefined {
  if (crs.startsWith("{")) return undefined;
  if (/^(wgs ?84|degrees|[^[+]*crs:?84h?)$/i.test(crs)) return "4326";
  return crs.match(/^(?:[^[]*(?:epsg|esri)(?:[:/][\d.]*(?=[:/]\d))?[:/ ]*)?(\d{4,6})(?:\/\w*\/?)?$/i)?.[1];
}

/** The system that a file states twice. Its code is preferred if it is known here, since that brings the shift of datum. */
export async function declaredSystem(
  authority: unknown,
  code: unknown,
  definition: unknown,
): Promise<{ crs?: string; wkt?: string }> {
  const wkt = typeof definition === "string" && !/^(undefined|LOCAL_CS\["Undefined SRS.*|)$/is.test(definition)
    ? definition
    : undefined;
  const number = code && /^(EPSG|ESRI|OGC)$/i.test(String(authority)) ? codeOf(`${authority}:${code}`) : undefined;
  const isKnown = number && (number in MORE_CODES || await listed(number));
  return number && (isKnown || !wkt)
    ? { crs: `${/ESRI/i.test(String(authority)) ? "ESRI" : "EPSG"}:${number}`, wkt }
    : { crs: wkt };
}

/** A projection's datum, with a shift to WGS 84 where the definition only names one, or needs a grid. */
async function datumOf(
  { a, b, datum, datumCode = "" }: Projection,
  definition: string,
  parse: (text: string) => Projection,
): Promise<Pick<Projection, "datum"> & Pick<System, "caution">> {
  const shifted = (shift: string): Projection["datum"] => parse(`+proj=longlat +a=${a} +b=${b} ${shift}`).datum;
  const name = datumCode.toLowerCase().replaceAll(" ", "_"), known = DATUMS.find(([pattern]) => pattern.test(name));
  if (datum.grids?.[0].isNull || (!datum.grids && /towgs84/i.test(definition))) return { datum };
  if (/nad_?(19)?27|north_american_(datum_)?1927/.test(name)) {
    return { datum: shifted(NAD27), caution: "is on NAD27, whose shift is known here only to tens of metres" };
  }
  const listing = known && await listed(known[1]);
  if (listing) return { datum: parse(listing).datum };
  if (datum.datum_params && !datum.grids) return { datum };
  // Datums on the GRS 80 ellipsoid lie within a few metres of WGS 84.
  if (Math.abs(a - 6378137) < 1) return { datum: shifted("") };
  return { datum: shifted(""), caution: "is on a datum whose shift is not known, so it may lie 100 m or more out" };
}

/** The system that a code, WKT, PROJJSON or a PROJ string describes. `subject` and `option` are for the refusal. */
export async function systemOf(crs: string, subject = "The map", option = "crs"): Promise<System> {
  const { default: proj4 } = await import("proj4");
  const parse = (text: string): Projection => new proj4.Proj(text) as unknown as Projection;
  const code = codeOf(crs);
  const definition = code === "4326" ? "EPSG:4326" : code ? MORE_CODES[code] ?? await listed(code) : crs;
  let projection: Projection;
  try {
    // proj4 passes over Esri's other name for this parameter.
    projection = parse(
      definition!.startsWith("{")
        ? JSON.parse(definition!)
        : definition!.replace('"Longitude_Of_Origin"', '"Central_Meridian"'),
    );
    if (/^(geocent|identity)/i.test(projection.projName) || !(projection.a > 0)) throw new Error("Not a map's system");
  } catch (cause) {
    throw new InputError(
      `${subject} is in the coordinate system ${
        show(crs)
      }, which is not known. Give \`${option}\` an EPSG code, WKT, a PROJ ` +
        `string or a .prj file, or give \`${option}: "planar"\` to use the coordinates as they are.`,
      { cause },
    );
  }
  const name = code
    ? `EPSG:${code}`
    : crs.match(/^(?:\w+\s*\[|\{.*?"name":)\s*"([^"]+)"/)?.[1].replaceAll("_", " ") ?? crs;

  const { datum, caution } = await datumOf(projection, definition!, parse);
  projection.datum = datum;

  const converter = proj4(projection as never, "EPSG:4326"), geographic = projection.projName === "longlat";
  // Files put easting first whatever the system says, but a westing or a southing keeps its sign.
  const signed = /^(ws|sw)/.test(projection.axis) && !geographic;
  const safely = (direction: "forward" | "inverse") => ([x, y]: Position): number[] => {
    try {
      return converter[direction]([x, y], signed).map((value) => Number.isFinite(value) ? value : NaN);
    } catch {
      return [NaN, NaN];
    }
  };
  return {
    name,
    crs,
    definition: definition!,
    metres: geographic ? undefined : projection.to_meter ?? 1,
    caution,
    toDegrees: safely("forward"),
    fromDegrees: safely("inverse"),
  };
}

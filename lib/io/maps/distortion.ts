/** Judging a projection over a map, and choosing a better one. Positions are longitude and latitude. */
import { dot, extent } from "../../math/statistics.ts";
import type { Position, System } from "./systems.ts";

const CYLINDRICAL = "+proj=cea +lat_ts=30 +over +datum=WGS84";
const RADIAN = Math.PI / 180;
/** The semi-major axis and squared eccentricity of WGS 84. */
const AXIS = 6378137, E2 = 0.00669437999014;

/**
 * The worst errors of a projection at some places, from Tissot's indicatrix: of areas, and of distances in one
 * direction against another. Both are relative.
 */
export function distortion(system: System, places: readonly Position[]): { area: number; shape: number } {
  const step = 1e-4;
  let area = 0, shape = 0;
  for (const [lon, latitude] of places) {
    // Differences are taken towards the equator and Greenwich, away from the poles and the usual seam.
    const lat = Math.min(Math.max(latitude, -89.9), 89.9), dx = lon > 0 ? -step : step, dy = lat > 0 ? -step : step;
    const [here, east, north] = [[lon, lat], [lon + dx, lat], [lon, lat + dy]].map(system.fromDegrees);
    const w = 1 - E2 * Math.sin(lat * RADIAN) ** 2, arc = step * RADIAN * AXIS / Math.sqrt(w) / system.metres!;
    const u = east.map((value, k) => (value - here[k]) / (arc * Math.cos(lat * RADIAN)));
    const v = north.map((value, k) => (value - here[k]) / (arc * (1 - E2) / w));
    const scale = Math.abs(u[0] * v[1] - u[1] * v[0]), half = (dot(u, u) + dot(v, v)) / (2 * scale);
    area = Math.max(area, Math.abs(scale - 1));
    shape = Math.max(shape, half + Math.sqrt(Math.max(half * half - 1, 0)) - 1);
  }
  return { area, shape };
}

/** Lambert's azimuthal equal-area projection about the middle of some places, or his cylindrical one for a world map. */
export function equalArea(places: readonly Position[]): { definition: string; name: string } {
  const vectors = places.map(([lon, lat]) => {
    const across = Math.cos(lat * RADIAN);
    return [across * Math.cos(lon * RADIAN), across * Math.sin(lon * RADIAN), Math.sin(lat * RADIAN)];
  });
  const middle = [0, 1, 2].map((k) => extent(vectors.map((vector) => vector[k])).reduce((low, high) => low + high));
  if (vectors.some((vector) => dot(vector, middle) < 0.05)) {
    return { definition: CYLINDRICAL, name: "a cylindrical equal-area plane" };
  }
  const [x, y, z] = middle;
  const [lon, lat] = [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))].map((angle) => +(angle / RADIAN).toFixed(2));
  return {
    definition: `+proj=laea +lat_0=${lat} +lon_0=${lon} +datum=WGS84`,
    name: `an equal-area plane about ${Math.abs(lat)}°${lat < 0 ? "S" : "N"} ${Math.abs(lon)}°${lon < 0 ? "W" : "E"}`,
  };
}

/** WGS 84 as Esri spells it, which every GIS reads. */
const WGS_84_WKT = 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],' +
  'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]';

/** A definition that `equalArea` gave, as WKT for a file. Undefined for any other. */
export function wktOfEqualArea(definition: string): string | undefined {
  const [, lat, lon] = /^\+proj=laea \+lat_0=(\S+) \+lon_0=(\S+) \+datum=WGS84$/.exec(definition) ?? [];
  if (lat === undefined && definition !== CYLINDRICAL) return undefined;
  const [projection, own] = lat === undefined
    ? ["Cylindrical_Equal_Area", { Central_Meridian: 0, Standard_Parallel_1: 30 }]
    : ["Lambert_Azimuthal_Equal_Area", { Central_Meridian: lon, Latitude_Of_Origin: lat }];
  const parameters = Object.entries({ False_Easting: 0, False_Northing: 0, ...own })
    .map(([name, value]) => `PARAMETER["${name}",${value}]`);
  return `PROJCS["Equal_area_plane",${WGS_84_WKT},PROJECTION["${projection}"],${parameters},UNIT["Meter",1]]`;
}

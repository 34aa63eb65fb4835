/** What the parts that follow the paper have in common. Lengths are in kilometres, as there. */
import { approximate, eq, type Kernel, type Polygon, polygon, type Random, type Region } from "unbin";
import type { DataValue } from "../../data/mod.ts";
import { type Geometry, moved } from "../../data/sets/geometry.ts";
import { average, variance } from "../../lib/math/statistics.ts";

/** The approximations, and what tables and legends call them. */
export const METHODS = { "points": "Points", "poisson-disc": "Poisson disc", "boxes": "Boxes" } as const;
export type Method = keyof typeof METHODS;
export const EVERY_METHOD = Object.keys(METHODS) as Method[];

/** The lengthscale of the paper's table 5. */
export const CENSUS_L = 0.16;

/** An output area as plain data, which a thread can be sent. */
export interface Area {
  geometry: Geometry;
  population: number;
}

/** The output areas of the paper's square, from its middle outwards. */
export function areasOf({ oa, square }: DataValue<"sheffield">): Area[] {
  const distance = ({ low, high }: Polygon): number =>
    Math.hypot(...low.map((_, k) => (low[k] + high[k] - square.low[k] - square.high[k]) / 2));
  return oa.filter(({ properties }) => properties.inSquare).map(({ geometry, properties: { population } }) => ({
    area: { geometry: moved(geometry, ([x, y]) => [x / 1000, y / 1000]), population },
    distance: distance(polygon(geometry)),
  })).sort((a, b) => a.distance - b.distance).map(({ area }) => area);
}

/** The paper's EQ kernel, exp(−r²/l²). */
export function paperKernel(l: number, variance = 1): Kernel {
  return eq({ variance, lengthscale: l / Math.SQRT2 });
}

export function approximateAll(regions: readonly Region[], method: Method, count: number, random: Random): Region[] {
  return regions.map((region) => approximate(region, { method, count, random }));
}

export function meanAbsoluteError(ours: ArrayLike<number>, truth: ArrayLike<number>): number {
  return average(Float64Array.from(ours, (value, i) => Math.abs(value - truth[i])));
}

export function standardError(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values) / values.length);
}

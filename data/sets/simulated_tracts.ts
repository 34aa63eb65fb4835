/** Stand-ins for the maps of Boston, New York and North Carolina, with the real ones' properties and sizes. */
import type { Random } from "../../lib/math/random.ts";
import { bump, rise, sequence } from "./curves.ts";
import { type Feature, type Geometry, innerPoint, type Point } from "./geometry.ts";
import { divide, land, ragged } from "./mosaic.ts";

/** A zone with its measurements, and the id of the larger zone that holds it. */
export type Tract = Feature<Record<string, number>> & { parent: string };

/** Small zones and the large ones that they nest in, in metres. */
export interface NestedMap {
  fine: Tract[];
  /** Their properties are the sums of their fine zones' counts. */
  coarse: Feature<Record<string, number>>[];
}

interface Plan {
  fine: number;
  coarse: number;
  radius: number;
  /** The properties that add up. */
  counts: string[];
  /** `urban` falls from 1 in the middle of the map towards 0 at its edge. */
  measure(urban: number, random: Random): Record<string, number>;
}

const HOMES_PER_ZONE = 12;

function simulateMap({ fine, coarse, radius, counts, measure }: Plan, random: Random): NestedMap {
  const home = (): Point => [random.normal(0, radius / 2.5), random.normal(0, radius / 2.5)];
  const whole = land([0, 0], [radius, radius], { count: HOMES_PER_ZONE * fine, home });
  const outline = ragged(radius / 20, random);
  const zone = (id: string, geometry: Geometry, properties: Record<string, number>) =>
    ({ type: "Feature", id, properties, geometry }) as const;
  const map: NestedMap = { fine: [], coarse: [] };
  divide(whole, coarse, random).forEach((piece, k) => {
    const parent = `simulated-${k + 1}`;
    const size = Math.floor(fine * (k + 1) / coarse) - map.fine.length;
    const tracts = divide(piece, size, random).map(outline).map((geometry, j) => {
      const urban = bump(Math.hypot(...innerPoint(geometry)), 0, radius / 2.5);
      return { ...zone(`${parent}-${j + 1}`, geometry, measure(urban, random)), parent };
    });
    const totals = counts.map((name) => [name, tracts.reduce((total, { properties }) => total + properties[name], 0)]);
    map.fine.push(...tracts);
    map.coarse.push(zone(parent, outline(piece), Object.fromEntries(totals)));
  });
  return map;
}

function logNormal(median: number, sd: number, random: Random): number {
  return median * Math.exp(random.normal(0, sd));
}

export function simulateBoston(random: Random): NestedMap {
  const measure = (urban: number): Record<string, number> => {
    const wealth = random.normal(0.7 - 1.4 * urban, 0.7);
    const POP = Math.ceil(logNormal(5000, 0.35, random));
    const units = random.poisson(POP * logNormal(0.2, 0.4, random) * (1 - 0.8 * urban));
    const [CRIM, INDUS] = sequence(2).map(() => logNormal(0.5 + 10 * urban, 0.6, random));
    return {
      units,
      dear: random.binomial(units, rise(wealth, 1.5, 0.6)),
      POP,
      CRIM,
      ZN: urban < 0.3 ? random.uniform(0, 80) : 0,
      INDUS,
      NOX: logNormal(0.4 + 0.3 * urban, 0.1, random),
      RM: random.normal(6.3 + 0.6 * wealth, 0.3),
      AGE: 100 * rise(urban + random.normal(0, 0.15), 0.3, 0.2),
      DIS: logNormal(9 - 8 * urban, 0.1, random),
      LSTAT: logNormal(11 * Math.exp(-0.5 * wealth), 0.25, random),
    };
  };
  return simulateMap({ fine: 506, coarse: 92, radius: 30_000, counts: ["units", "dear", "POP"], measure }, random);
}

export function simulateNewYork(random: Random): NestedMap {
  const measure = (urban: number): Record<string, number> => {
    const POP8 = Math.ceil(logNormal(3500, 0.45, random));
    const over65 = random.binomial(POP8, rise(random.normal(0.5 * urban, 0.35), 2.2, 1));
    const PEXPOSURE = random.normal(1 + 2 * urban, 0.6);
    const cases = random.poisson(POP8 * 0.0004 * Math.exp(0.15 * PEXPOSURE));
    const PCTOWNHOME = rise(random.normal(-urban, 0.25), -0.7, 0.4);
    return { cases, over65, POP8, PCTOWNHOME, PCTAGE65P: over65 / POP8, PEXPOSURE };
  };
  return simulateMap({ fine: 281, coarse: 8, radius: 65_000, counts: ["cases", "over65", "POP8"], measure }, random);
}

export function simulateCarolina(random: Random): NestedMap {
  const measure = (urban: number): Record<string, number> => {
    const BIR74 = Math.ceil(logNormal(1500 + 1500 * urban, 0.85, random));
    const NWBIR74 = random.binomial(BIR74, rise(random.normal(urban, 0.25), 0.8, 0.4));
    const nwshare = NWBIR74 / BIR74;
    const SID74 = random.poisson(BIR74 * 0.0012 * Math.exp(1.8 * nwshare));
    return { SID74, NWBIR74, BIR74, nwshare, growth: logNormal(1.27, 0.1, random) };
  };
  return simulateMap(
    { fine: 100, coarse: 12, radius: 200_000, counts: ["SID74", "NWBIR74", "BIR74"], measure },
    random,
  );
}

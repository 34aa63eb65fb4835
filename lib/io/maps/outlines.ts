/** A layer's features as checked and repaired polygons. */
import { isList } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type Combine, loadClipping, wound } from "../../regions/clipping.ts";
import { Polygon } from "../../regions/polygon.ts";
import { overlapArea, perimeter, type Rings, signedArea } from "../../regions/rings.ts";
import { type Geometry, partsOf } from "./features.ts";
import { firstFew } from "./ids.ts";
import { CURVED } from "./formats/wkb.ts";
import type { ZoneMap } from "./zone_map.ts";

/** The most vertices of one feature. Looking for crossings takes longer than in proportion. */
const MOST_VERTICES = 200_000;
/** A crossing is left alone below this share of the area, which is as fine as the repair itself. */
const NEGLIGIBLE = 1e-7;

/** One feature that is being read. */
interface Reading {
  /** How messages call it. */
  name(): string;
  /** What was mended, in words. */
  repairs: Set<string>;
  /** For a map in degrees: refuses rings that cannot be. */
  checkDegrees?: (rings: Rings) => void;
}

/** A ring's vertices, without the closing one and without repeats. */
function ringOf(source: unknown, { name, repairs }: Reading): Float64Array {
  if (!Array.isArray(source)) {
    throw new InputError(`${name()} has the ring ${show(source)}. Give an array of [x, y] positions.`);
  }
  const ring = new Float64Array(2 * source.length);
  let end = 0;
  for (const point of source) {
    if (!isList(point) || !Number.isFinite(point[0]) || !Number.isFinite(point[1])) {
      throw new InputError(`${name()} has the vertex ${show(point)}. Give two finite coordinates.`);
    }
    if (end > 0 && point[0] === ring[end - 2] && point[1] === ring[end - 1]) {
      repairs.add("a repeated vertex was dropped");
    } else {
      ring[end++] = point[0] as number;
      ring[end++] = point[1] as number;
    }
  }
  if (end > 2 && ring[0] === ring[end - 2] && ring[1] === ring[end - 1]) end -= 2;
  else if (end > 2) repairs.add("an open ring was closed");
  return ring.subarray(0, end);
}

/** Makes longitudes continuous, so that an edge from 179° to −179° goes the short way. One of a whole turn stays. */
function unwrap(part: Rings): void {
  const turns = (x: number): number => Math.abs(x) > 180 ? Math.round(x / 360) : 0;
  let outerMiddle: number | undefined;
  for (const ring of part) {
    let shift = 0;
    let previous = ring[0];
    let low = Infinity;
    let high = -Infinity;
    for (let p = 0; p < ring.length; p += 2) {
      const step = ring[p] - previous;
      if (Math.abs(Math.abs(step) - 360) > 1e-6) shift -= 360 * turns(step);
      previous = ring[p];
      ring[p] += shift;
      low = Math.min(low, ring[p]);
      high = Math.max(high, ring[p]);
    }
    // The outer ring's middle goes between −180° and 180°, and its holes go with it.
    const middle = (low + high) / 2;
    const back = 360 * turns(middle - (outerMiddle ?? 0));
    outerMiddle ??= middle - back;
    for (let p = 0; back && p < ring.length; p += 2) ring[p] -= back;
  }
}

/** The area that rounding alone could give some rings. */
function rounding(rings: Rings): number {
  return 1e-14 * perimeter(rings) ** 2;
}

/** The halves of a bow-tie cancel in the signed area, but not in the ring's overlap with itself. */
function enclosesArea(ring: Float64Array): boolean {
  const least = rounding([ring]);
  return ring.length >= 6 && (Math.abs(signedArea([ring])) > least || overlapArea([ring], [ring]) > least);
}

/**
 * What the outer rings enclose, less their own holes, as GEOS's MakeValid does by structure. A hole that lies wholly outside
 * its outer ring is an island that was wound the wrong way.
 */
function repaired(parts: readonly Rings[], combine: Combine): Rings[] {
  const simple = (ring: Float64Array): Rings => combine("union", [ring], []).flat();
  const pieces = parts.flatMap(([outer, ...inner]) => {
    const shell = simple(outer);
    const rings = inner.map(simple);
    const holes = rings.filter((hole) => overlapArea(shell, hole) > NEGLIGIBLE * signedArea(hole));
    return [...combine("difference", shell, holes.flat()), ...rings.filter((ring) => !holes.includes(ring))];
  });
  return combine("union", pieces.flat(), []);
}

function refuseKind(geometry: Geometry | null, name: string): never {
  if (geometry?.type === CURVED) {
    throw new InputError(`${name} has curved edges. Straighten them, as with ogr2ogr -nlt CONVERT_TO_LINEAR.`);
  }
  const found = geometry?.type && !/Polygon$/.test(geometry.type) ? `is a ${geometry.type}` : "has no outline";
  throw new InputError(`${name} ${found}, and a zone must be a polygon. Give it one, or remove the feature.`);
}

function polygonOf(geometry: Geometry | null, reading: Reading, combine: Combine): Polygon {
  const { name, repairs, checkDegrees } = reading;
  const given = partsOf(geometry).map((part) =>
    (Array.isArray(part) ? part : [part]).map((ring) => ringOf(ring, reading))
  );
  if (given.length === 0) refuseKind(geometry, name());
  if (geometry!.geometries?.some((member) => partsOf(member).length === 0)) {
    repairs.add("a point or a line was left out");
  }
  const vertices = given.flat().reduce((count, ring) => count + ring.length / 2, 0);
  if (vertices > MOST_VERTICES) {
    throw new InputError(
      `${name()} has ${vertices} vertices, and the limit is ${MOST_VERTICES}. Simplify its boundary.`,
    );
  }
  if (checkDegrees) {
    checkDegrees(given.flat());
    given.forEach(unwrap);
  }
  const parts = given.filter(([outer]) => outer && enclosesArea(outer))
    .map((part) => part.filter((ring, r) => r === 0 || enclosesArea(ring)).map((ring, r) => wound(ring, r === 0)));
  const rings = parts.flat();
  if (rings.length < given.flat().length) repairs.add("an empty hole or part was dropped");
  // ∫w² = ∫w exactly when the winding number w is 0 or 1 everywhere, which every kind of crossing breaks.
  const area = signedArea(rings);
  const crosses = overlapArea(rings, rings) - area > NEGLIGIBLE * area + rounding(rings);
  if (crosses) repairs.add("an outline that crosses itself was repaired");
  const polygon = new Polygon(crosses ? repaired(parts, combine) : parts, [...repairs]);
  if (polygon.volume > rounding(rings)) return polygon;
  throw new InputError(`${name()} has no area: its points lie on a line, or its holes fill it. Remove it.`);
}

/**
 * Each feature as a polygon in the file's own coordinates, and notes on what was repaired. For a map in degrees,
 * `checkDegrees` is shown each feature's rings before their longitudes are made continuous.
 */
export async function outlinesOf(
  map: ZoneMap,
  checkDegrees?: (rings: Rings, feature: number) => void,
): Promise<{ polygons: Polygon[]; notes: string[] }> {
  const combine = await loadClipping();
  const mended = new Map<string, number[]>();
  const polygons = map.features.map(({ geometry }, i) => {
    const reading = {
      name: () => `${map.name}, ${map.label(i)}`,
      repairs: new Set<string>(),
      checkDegrees: checkDegrees && ((rings: Rings) => checkDegrees(rings, i)),
    };
    const polygon = polygonOf(geometry, reading, combine);
    for (const repair of polygon.repairs) mended.get(repair)?.push(i) ?? mended.set(repair, [i]);
    return polygon;
  });
  const notes = [...mended].map(([repair, where]) =>
    `In ${map.name}, ${repair}: ${firstFew(where, (i) => map.label(i))}.`
  );
  return { polygons, notes };
}

/** A layer's features as checked polygons, and moving polygons from one system to another. */
import { InputError } from "../../base/errors.ts";
import { Polygon, type PolygonGeometry, readPolygon } from "../../regions/polygon.ts";
import { signedArea } from "../../regions/rings.ts";
import { counted } from "../text/words.ts";
import type { Position } from "./systems.ts";
import type { Geometry, ZoneMap } from "./zone_map.ts";

/** An edge is halved until it strays from its true course by less than this share of its length, or this many times. */
const STRAY = 1e-4, HALVINGS = 7;

/** The first position of a geometry that passes a test. It takes any nesting, since nothing is checked yet. */
export function findPosition(node: unknown, test: (x: number, y: number) => boolean): Position | undefined {
  if (!Array.isArray(node)) {
    const inner = (node as Geometry | null)?.coordinates ?? (node as Geometry | null)?.geometries;
    return inner && findPosition(inner, test);
  }
  if (typeof node[0] === "number") return test(node[0], node[1]) ? node : undefined;
  for (const item of node) {
    const found = findPosition(item, test);
    if (found) return found;
  }
}

function partsOf(geometry: Geometry | null): readonly unknown[] {
  if (Array.isArray(geometry?.geometries)) return geometry.geometries.flatMap(partsOf);
  if (geometry?.type === "Polygon") return [geometry.coordinates];
  return geometry?.type === "MultiPolygon" && Array.isArray(geometry.coordinates) ? geometry.coordinates : [];
}

/** Makes longitudes continuous, so that an edge from 179° to −179° goes the short way. One of a whole turn stays. */
function unwrapped(part: unknown): unknown {
  const isRing = (ring: unknown): boolean => Array.isArray(ring) && ring.every((point) => Number.isFinite(point?.[0]));
  if (!Array.isArray(part) || !part.every(isRing)) return part;
  const turns = (x: number): number => Math.abs(x) > 180 ? Math.round(x / 360) : 0;
  const middles: number[] = [];
  return (part as number[][][]).map((ring, r) => {
    let shift = 0, low = Infinity, high = -Infinity;
    const xs = ring.map(([x], i) => {
      const step = i ? x - ring[i - 1][0] : 0;
      if (Math.abs(Math.abs(step) - 360) > 1e-6) shift -= 360 * turns(step);
      [low, high] = [Math.min(low, x + shift), Math.max(high, x + shift)];
      return x + shift;
    });
    // The outer ring's middle goes between −180° and 180°, and its holes go with it.
    const middle = (low + high) / 2, back = 360 * turns(middle - (r ? middles[0] : 0));
    middles.push(middle - back);
    return ring.map((point, i) => [xs[i] - back, point[1]]);
  });
}

/** Each feature as a polygon in the file's own coordinates, and notes on what was repaired. */
export function outlinesOf(map: ZoneMap, inDegrees: boolean): { polygons: Polygon[]; notes: string[] } {
  const repaired = new Map<string, number[]>();
  const polygons = map.features.map(({ geometry }, i) => {
    const name = `${map.name}, ${map.label(i)}`, parts = partsOf(geometry);
    if (parts.length === 0) {
      const found = geometry?.type && !/Polygon$/.test(geometry.type) ? `is a ${geometry.type}` : "has no outline";
      throw new InputError(`${name} ${found}, and a zone must be a polygon. Give it one, or remove the feature.`);
    }
    const whole: PolygonGeometry = { type: "MultiPolygon", coordinates: inDegrees ? parts.map(unwrapped) : parts };
    const polygon = readPolygon(whole, name);
    const strays = geometry!.geometries?.some((member) => partsOf(member).length === 0);
    for (const repair of [...polygon.repairs, ...strays ? ["a point or a line was left out"] : []]) {
      if (!repaired.has(repair)) repaired.set(repair, []);
      repaired.get(repair)!.push(i);
    }
    return polygon;
  });
  const notes = [...repaired].map(([repair, where]) => {
    const rest = where.length > 3 ? ` and ${counted(where.length - 3, "other")}` : "";
    return `In ${map.name}, ${repair}: ${where.slice(0, 3).map((i) => map.label(i)).join(", ")}${rest}.`;
  });
  return { polygons, notes };
}

/**
 * A polygon with every position passed through `move`. An edge longer than `straight` gains vertices where it bends:
 * otherwise a zone drawn with one long edge would part from neighbours drawn with several.
 */
export function moved(polygon: Polygon, move: (position: Position) => number[], straight: number): Polygon {
  const follow = (out: number[], [p, q]: Position[], [from, to]: Position[], halvings: number): void => {
    if (halvings > 0 && Math.abs(q[0] - p[0]) + Math.abs(q[1] - p[1]) > straight) {
      const middle = [(p[0] + q[0]) / 2, (p[1] + q[1]) / 2], image = move(middle);
      const stray = Math.hypot(image[0] - (from[0] + to[0]) / 2, image[1] - (from[1] + to[1]) / 2);
      if (stray > STRAY * Math.hypot(to[0] - from[0], to[1] - from[1]) + 1e-3) {
        follow(out, [p, middle], [from, image], halvings - 1);
        return follow(out, [middle, q], [image, to], halvings - 1);
      }
    }
    out.push(from[0], from[1]);
  };
  const parts = polygon.coordinates().map((part) =>
    part.map((ring) => {
      const images = ring.map(move), out: number[] = [];
      for (let i = 1; i < ring.length; i++) follow(out, [ring[i - 1], ring[i]], [images[i - 1], images[i]], HALVINGS);
      return new Float64Array(out);
    })
  );
  // A system whose axes are swapped is a mirror image.
  const reversed = (ring: Float64Array): Float64Array => ring.map((_, p) => ring[ring.length - 1 - (p ^ 1)]);
  return new Polygon(signedArea(parts.flat()) < 0 ? parts.map((part) => part.map(reversed)) : parts, polygon.repairs);
}

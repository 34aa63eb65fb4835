import { isList } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type Piece, Region, type RegionJSON } from "./region.ts";
import { bounds, overlapArea, perimeter, type Rings, signedArea } from "./rings.ts";

/** A GeoJSON Polygon or MultiPolygon. */
export interface PolygonGeometry {
  type: string;
  coordinates: readonly unknown[];
}

/** The most vertices of one polygon. */
const MOST_VERTICES = 200_000;

/** A region of the plane with straight edges, which may have holes and several parts. */
export class Polygon extends Region {
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly volume: number;
  /** @internal */
  readonly rings: Rings;

  /**
   * @param parts Each part's outer ring and then its holes.
   * @param repairs The harmless faults that the geometry had, in words.
   */
  constructor(private readonly parts: readonly Rings[], readonly repairs: readonly string[]) {
    super();
    this.rings = parts.flat();
    ({ low: this.low, high: this.high } = bounds(this.rings));
    this.volume = signedArea(this.rings);
  }

  /** The coordinates of a GeoJSON MultiPolygon, closed and wound as its standard asks. */
  coordinates(): number[][][][] {
    const closed = (ring: Float64Array): number[][] =>
      Array.from({ length: ring.length / 2 + 1 }, (_, i) => [ring[2 * i % ring.length], ring[2 * i % ring.length + 1]]);
    return this.parts.map((part) => part.map(closed));
  }

  /** @internal */
  pieces(): Piece[] {
    return [{ low: this.low, high: this.high, rings: this.rings, share: 1 }];
  }

  toJSON(): RegionJSON {
    return { polygon: this.coordinates() };
  }

  override toString(): string {
    return `a polygon of ${this.rings.reduce((count, ring) => count + ring.length / 2, 0)} vertices`;
  }
}

function readRing(source: unknown, name: string, hole: boolean, repairs: Set<string>): Float64Array {
  if (!Array.isArray(source)) throw new InputError(`${name} is ${show(source)}. Give an array of [x, y] positions.`);
  const points: number[][] = [];
  source.forEach((point: number[], i) => {
    if (!isList(point) || !Number.isFinite(point[0]) || !Number.isFinite(point[1])) {
      throw new InputError(`Vertex ${i} of ${name} is ${show(point)}. Give two finite coordinates.`);
    }
    if (point[0] === points.at(-1)?.[0] && point[1] === points.at(-1)?.[1]) {
      repairs.add("a repeated vertex was dropped");
    } else points.push([point[0], point[1]]);
  });
  if (points.length > 1 && String(points[0]) === String(points.at(-1))) points.pop();
  else repairs.add("an open ring was closed");
  const distinct = new Set(points.map(String)).size;
  if (distinct < 3) {
    throw new InputError(
      `${name} has ${distinct} distinct points and encloses nothing. Give three or more, or remove it.`,
    );
  }
  if (distinct < points.length) repairs.add("a ring that touches itself was kept as it is");
  const ring = new Float64Array(points.flat());
  return signedArea([ring]) < 0 === hole ? ring : new Float64Array(points.reverse().flat());
}

/** Checks and normalises a geometry. `name` is how messages call it. */
export function readPolygon(geometry: PolygonGeometry, name: string): Polygon {
  const parts = geometry?.type === "Polygon" ? [geometry.coordinates] : geometry?.coordinates;
  const nested = Array.isArray(parts) && parts.length > 0 && parts.every((part) => Array.isArray(part) && part.length);
  if (!nested || (geometry.type !== "Polygon" && geometry.type !== "MultiPolygon")) {
    throw new InputError(`${name} is ${show(geometry)}. Give a GeoJSON Polygon or MultiPolygon that is not empty.`);
  }
  const vertices = parts.flat().reduce((count: number, ring) => count + (ring?.length ?? 0), 0);
  if (vertices > MOST_VERTICES) {
    throw new InputError(`${name} has ${vertices} vertices, and the limit is ${MOST_VERTICES}. Simplify its boundary.`);
  }
  const repairs = new Set<string>();
  const rings = (parts as unknown[][]).map((part, p) =>
    part.map((ring, r) => readRing(ring, `${name}, ${parts.length > 1 ? `part ${p}, ` : ""}ring ${r},`, r > 0, repairs))
  );
  // ∫w² = ∫w exactly when the winding number w is 0 or 1 everywhere, which every kind of crossing breaks.
  const all = rings.flat(), area = signedArea(all), excess = overlapArea(all, all) - area;
  const rounding = 1e-14 * perimeter(all) ** 2;
  if (excess > 1e-4 * area + rounding) {
    throw new InputError(
      `${name} crosses itself: it is a bow-tie, or has overlapping parts or a hole outside its outline. ` +
        `Mend it, for example with "Fix geometries" in QGIS.`,
    );
  }
  if (area <= rounding) throw new InputError(`${name} has no area: its points lie on a line. Remove it.`);
  if (excess > 1e-9 * area + rounding) repairs.add("a crossing of under 0.01% of the area was ignored");
  return new Polygon(rings, [...repairs]);
}

/**
 * A region from a GeoJSON Polygon or MultiPolygon, wound either way. Coordinates are planar: project degrees first.
 *
 * ```ts
 * import { polygon } from "unbin";
 * polygon({ type: "Polygon", coordinates: [[[0, 0], [4, 0], [0, 3], [0, 0]]] }).volume; // 6
 * ```
 */
export function polygon(geometry: PolygonGeometry): Polygon {
  return readPolygon(geometry, "The polygon");
}

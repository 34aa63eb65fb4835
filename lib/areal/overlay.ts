/** Lays two maps over each other. The cells are the parts of the plane that lie in the same sources and targets. */
import { InputError } from "../base/errors.ts";
import { type Polygon, polygon } from "../regions/polygon.ts";
import { bounds, clip, overlapArea, type Rings, signedArea } from "../regions/rings.ts";

/** Boundaries drawn separately never quite agree. An overlap below this share of the smaller zone is such a sliver. */
export const SLIVER = 2e-3;

type Coordinates = [number, number][][][];
type Clipper = Record<"intersection" | "difference", (subject: Coordinates, ...others: Coordinates[]) => Coordinates>;

export interface Outline {
  rings: Rings;
  low: readonly number[];
  high: readonly number[];
  area: number;
}

/** A part of one map, and the zones that hold it: more than one where zones overlap. */
export interface Part extends Outline {
  shape: Polygon;
  zones: number[];
}

export interface Cell extends Outline {
  /** Its part of the source map, or −1 outside the sources. */
  part: number;
  targets: readonly number[];
}

function partOf(shape: Polygon, zones: number[]): Part {
  return { shape, zones, rings: shape.rings, low: shape.low, high: shape.high, area: shape.volume };
}

/** The area that two outlines share, or 0 for a sliver. */
function shared(a: Outline, b: Outline): number {
  if (a.low[0] >= b.high[0] || b.low[0] >= a.high[0] || a.low[1] >= b.high[1] || b.low[1] >= a.high[1]) return 0;
  const area = overlapArea(a.rings, b.rings);
  return area > SLIVER * Math.min(a.area, b.area) ? area : 0;
}

function isRectangle({ low, high, area }: Outline): boolean {
  return area >= (1 - 1e-9) * (high[0] - low[0]) * (high[1] - low[1]);
}

/** The result of clipping, or undefined if it is a sliver or too ragged to be a polygon. */
function cut(clipper: Clipper, operation: keyof Clipper, subject: Part, others: readonly Part[]): Polygon | undefined {
  try {
    const [first, ...rest] = [subject, ...others].map(({ shape }) => shape.coordinates() as Coordinates);
    const result = polygon({ type: "MultiPolygon", coordinates: clipper[operation](first, ...rest) });
    return result.volume > SLIVER * Math.min(subject.area, others[0].area) / 2 ? result : undefined;
  } catch {
    return undefined;
  }
}

/** One map's zones, cut where they overlap each other. */
function separate(clipper: Clipper, zones: readonly Polygon[]): Part[] {
  const parts: (Part | undefined)[] = [];
  zones.forEach((shape, zone) => {
    const whole = partOf(shape, [zone]), met: Part[] = [];
    parts.forEach((part, p) => {
      if (!part || !shared(part, whole)) return;
      met.push(part);
      const both = cut(clipper, "intersection", part, [whole]), rest = cut(clipper, "difference", part, [whole]);
      parts[p] = rest && partOf(rest, part.zones);
      if (both) parts.push(partOf(both, [...part.zones, zone]));
    });
    const own = met.length ? cut(clipper, "difference", whole, met) : shape;
    if (own) parts.push(partOf(own, [zone]));
  });
  return parts.filter((part) => part !== undefined);
}

/** The outline of what two parts share. Where one holds the other, or is a rectangle, no general clipping is needed. */
function common(clipper: Clipper, a: Part, b: Part, area: number): Rings {
  const [small, large] = a.area < b.area ? [a, b] : [b, a], frame = [a, b].find(isRectangle);
  if (area >= (1 - SLIVER) * small.area) return small.rings;
  if (!frame) return (cut(clipper, "intersection", small, [large]) ?? small).rings;
  const clipped = [0, 1].reduce(
    (rings, k) => clip(clip(rings, k, frame.low[k], -1), k, frame.high[k], 1),
    (frame === a ? b : a).rings,
  );
  return signedArea(clipped) > 0 ? clipped : small.rings;
}

export interface Overlay {
  parts: Part[];
  cells: Cell[];
}

/** The cells of the sources' area. With `outside`, each target that meets no source is a cell too. */
export async function overlay(
  sources: readonly Polygon[],
  targets: readonly Polygon[],
  { outside, most }: { outside: boolean; most: number },
): Promise<Overlay> {
  const clipper = await import("polyclip-ts") as Clipper;
  const parts = separate(clipper, sources), pieces = separate(clipper, targets), cells: Cell[] = [];
  const add = (rings: Rings, area: number, part: number, targets: readonly number[]): void => {
    if (cells.push({ rings, ...bounds(rings), area, part, targets }) <= most) return;
    throw new InputError(
      `The two maps cut each other into over ${most} pieces, which is the limit. Use larger targets, or a part of the map.`,
    );
  };
  parts.forEach((part, p) => {
    let left = part.area;
    const met = pieces.filter((piece) => {
      const area = shared(part, piece);
      if (area) add(common(clipper, part, piece, area), area, p, piece.zones);
      left -= area;
      return area > 0;
    });
    if (left > 2 * SLIVER * part.area) {
      add((met.length && cut(clipper, "difference", part, met) || part).rings, left, p, []);
    }
  });
  const reached = new Set(cells.flatMap(({ targets }) => targets));
  if (outside) targets.forEach(({ rings, volume }, t) => reached.has(t) || add(rings, volume, -1, [t]));
  return { parts, cells };
}

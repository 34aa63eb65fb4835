/** Lays two maps over each other. The cells are the parts of the plane that lie in the same sources and targets. */
import { InputError } from "../base/errors.ts";
import { checkpoints, type WorkOptions } from "../base/work.ts";
import { type Combine, cropped, loadClipping, sharedArea, simplifiedOutside } from "../regions/clipping.ts";
import { indexExtents } from "../regions/extent_index.ts";
import { Polygon } from "../regions/polygon.ts";
import { bounds, type Rings, signedArea } from "../regions/rings.ts";

/** Boundaries drawn separately never quite agree. An overlap below this share of the smaller zone is such a sliver. */
export const SLIVER = 2e-3;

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

export interface Overlay {
  parts: Part[];
  cells: Cell[];
}

function partOf(shape: Polygon, zones: number[]): Part {
  return { shape, zones, rings: shape.rings, low: shape.low, high: shape.high, area: shape.volume };
}

/** The area that two outlines share, or 0 for a sliver. */
function shared(a: Outline, b: Outline): number {
  const least = SLIVER * Math.min(a.area, b.area);
  const width = Math.min(a.high[0], b.high[0]) - Math.max(a.low[0], b.low[0]);
  const height = Math.min(a.high[1], b.high[1]) - Math.max(a.low[1], b.low[1]);
  if (width <= 0 || width * height <= least) return 0;
  const area = sharedArea(a, b);
  return area > least ? area : 0;
}

function isRectangle({ low, high, area }: Outline): boolean {
  return area >= (1 - 1e-9) * (high[0] - low[0]) * (high[1] - low[1]);
}

/** The result of clipping, or undefined if it is a sliver. */
function cut(
  combine: Combine,
  operation: "intersection" | "difference",
  subject: Part,
  others: readonly Part[],
): Polygon | undefined {
  const result = new Polygon(
    combine(operation, subject.rings, others.flatMap(({ rings }) => simplifiedOutside(rings, subject))),
    [],
  );
  return result.volume > SLIVER * Math.min(subject.area, others[0].area) / 2 ? result : undefined;
}

/** One map's zones, cut where they overlap each other. */
async function separate(combine: Combine, zones: readonly Polygon[], step: () => Promise<void>): Promise<Part[]> {
  const near = await indexExtents(zones);
  const parts: (Part | undefined)[] = [];
  // For each zone, the parts whose first zone it is. They lie within its extent, so the zones' index finds them.
  const owned = zones.map((): number[] => []);
  const add = (shape: Polygon, holders: number[]): void => {
    owned[holders[0]].push(parts.length);
    parts.push(partOf(shape, holders));
  };
  for (const [zone, shape] of zones.entries()) {
    await step();
    const whole = partOf(shape, [zone]);
    const met: Part[] = [];
    for (const p of near(shape).flatMap((other) => owned[other]).sort((a, b) => a - b)) {
      const part = parts[p];
      if (!part || !shared(part, whole)) continue;
      met.push(part);
      const both = cut(combine, "intersection", part, [whole]);
      const rest = cut(combine, "difference", part, [whole]);
      parts[p] = rest && partOf(rest, part.zones);
      if (both) add(both, [...part.zones, zone]);
    }
    const own = met.length ? cut(combine, "difference", whole, met) : shape;
    if (own) add(own, [zone]);
  }
  return parts.filter((part) => part !== undefined);
}

/** The outline of what two parts share. Where one holds the other, or is a rectangle, no general clipping is needed. */
function common(combine: Combine, a: Part, b: Part, area: number): Rings {
  const [small, large] = a.area < b.area ? [a, b] : [b, a];
  if (area >= (1 - SLIVER) * small.area) return small.rings;
  const frame = [a, b].find(isRectangle);
  if (!frame) return (cut(combine, "intersection", small, [large]) ?? small).rings;
  const clipped = cropped(simplifiedOutside((frame === a ? b : a).rings, frame), frame);
  return signedArea(clipped) > 0 ? clipped : small.rings;
}

/** The cells of the sources' area. With `outside`, each target that meets no source is a cell too. */
export async function overlay(
  sources: readonly Polygon[],
  targets: readonly Polygon[],
  { outside, most, ...work }: { outside: boolean; most: number } & WorkOptions,
): Promise<Overlay> {
  const checkpoint = checkpoints(work);
  const combine = await loadClipping();
  // Separating a zone is one step, and cutting up the sources takes about as long again.
  const steps = sources.length + targets.length;
  let done = 0;
  const step = (): Promise<void> => checkpoint(done++, 2 * steps);
  const parts = await separate(combine, sources, step);
  const pieces = await separate(combine, targets, step);
  const near = await indexExtents(pieces);
  const cells: Cell[] = [];
  const add = (rings: Rings, area: number, part: number, targets: readonly number[]): void => {
    const { low, high } = bounds(rings);
    if (cells.push({ rings, low, high, area, part, targets }) <= most) return;
    throw new InputError(
      `The two maps cut each other into over ${most} pieces, which is the limit. Use larger targets, or a part of the map.`,
    );
  };
  for (const [p, part] of parts.entries()) {
    await checkpoint(steps * (1 + p / parts.length), 2 * steps);
    let left = part.area;
    const met: Part[] = [];
    for (const piece of near(part).map((k) => pieces[k])) {
      const area = shared(part, piece);
      if (!area) continue;
      add(common(combine, part, piece, area), area, p, piece.zones);
      met.push(piece);
      left -= area;
    }
    if (left > 2 * SLIVER * part.area) {
      const rest = met.length ? cut(combine, "difference", part, met) : undefined;
      add((rest ?? part).rings, left, p, []);
    }
  }
  const reached = new Set(cells.flatMap(({ targets }) => targets));
  if (outside) targets.forEach(({ rings, volume }, t) => reached.has(t) || add(rings, volume, -1, [t]));
  work.onProgress?.(2 * steps, 2 * steps);
  return { parts, cells };
}

/** Boolean operations on rings, by Clipper2. It works in whole numbers, so that no coincidence of edges can derail it. */
import type { Path64, PolyPath64 } from "clipper2-ts";
import { bounds, clip, overlapArea, type Rings, signedArea } from "./rings.ts";

/** An upright rectangle. */
export interface Extent {
  low: readonly number[];
  high: readonly number[];
}

/**
 * Combines what two sets of rings wind round, in either direction. The rings may cross. The result is a list of parts,
 * each an outer ring and then its holes.
 */
export type Combine = (operation: "intersection" | "difference" | "union", subject: Rings, other: Rings) => Rings[];

/** Coordinates are rounded to this many steps across the operands, so that products of two are exact in a double. */
const STEPS = 2 ** 26;

/** Loads the clipping library. */
export async function loadClipping(): Promise<Combine> {
  const { Clipper64, ClipType, FillRule, PolyTree64 } = await import("clipper2-ts");
  const types = { intersection: ClipType.Intersection, difference: ClipType.Difference, union: ClipType.Union };
  return (operation, subject, other) => {
    const { low, high } = bounds([...subject, ...other]);
    const span = Math.max(high[0] - low[0], high[1] - low[1]);
    if (!(span > 0)) return [];
    // With a power of two, round coordinates come back as they were.
    const scale = 2 ** Math.floor(Math.log2(STEPS / span));
    const [x0, y0] = low.map((value) => Math.round(value * scale));
    const toPath = (ring: Float64Array): Path64 => {
      const path: Path64 = [];
      for (let p = 0; p < ring.length; p += 2) {
        path.push({ x: Math.round(ring[p] * scale - x0), y: Math.round(ring[p + 1] * scale - y0) });
      }
      return path;
    };
    const toRing = (path: Path64): Float64Array => {
      const ring = new Float64Array(2 * path.length);
      path.forEach(({ x, y }, i) => {
        ring[2 * i] = (x + x0) / scale;
        ring[2 * i + 1] = (y + y0) / scale;
      });
      return ring;
    };
    const clipper = new Clipper64();
    clipper.addSubject(subject.map(toPath));
    clipper.addClip(other.map(toPath));
    const tree = new PolyTree64();
    if (!clipper.execute(types[operation], FillRule.NonZero, tree)) {
      throw new Error(`Clipping failed in an ${operation}.`);
    }
    const childrenOf = (node: PolyPath64): PolyPath64[] => Array.from({ length: node.count }, (_, i) => node.child(i));
    const partsIn = (node: PolyPath64): Rings[] =>
      childrenOf(node).flatMap((outer) => {
        const holes = childrenOf(outer);
        return [[outer, ...holes].map(({ polygon }) => toRing(polygon!)), ...holes.flatMap(partsIn)];
      });
    return partsIn(tree);
  };
}

/** The same ring, run anticlockwise or clockwise as asked. */
export function wound(ring: Float64Array, anticlockwise: boolean): Float64Array {
  return signedArea([ring]) > 0 === anticlockwise ? ring : reversed(ring);
}

/** The same ring, run the other way. */
export function reversed(ring: Float64Array): Float64Array {
  // Flipping the lowest bit of the index keeps each x before its y.
  return ring.map((_, p) => ring[ring.length - 1 - (p ^ 1)]);
}

/** An overlay makes millions of short-lived rings. They are cut from slabs, since a buffer for each would take most of its time. */
const SLAB_LENGTH = 2 ** 16;
let slab = new Float64Array(0);

/** A bit for each side of the extent that a point lies beyond (Cohen and Sutherland's outcode). */
function sidesBeyond(x: number, y: number, { low, high }: Extent): number {
  return (x < low[0] ? 1 : x > high[0] ? 2 : 0) | (y < low[1] ? 4 : y > high[1] ? 8 : 0);
}

/**
 * Rings that enclose the same points within an extent, and have few vertices outside it. A vertex is dropped if it lies
 * beyond one side together with both its neighbours. This spares a large outline's detail where a small one meets it.
 */
export function simplifiedOutside(rings: Rings, extent: Extent): Rings {
  const result: Float64Array[] = [];
  for (const ring of rings) {
    if (slab.length < ring.length) slab = new Float64Array(Math.max(SLAB_LENGTH, ring.length));
    const kept = slab;
    kept[0] = ring[0];
    kept[1] = ring[1];
    let length = 2;
    let last = sidesBeyond(ring[0], ring[1], extent);
    let here = sidesBeyond(ring[2], ring[3], extent);
    for (let p = 2; p < ring.length; p += 2) {
      const after = p + 2 < ring.length ? p + 2 : 0;
      const next = sidesBeyond(ring[after], ring[after + 1], extent);
      if ((last & here & next) === 0) {
        kept[length++] = ring[p];
        kept[length++] = ring[p + 1];
        last = here;
      }
      here = next;
    }
    if (length === ring.length) result.push(ring);
    else if (length >= 6) {
      result.push(kept.subarray(0, length));
      slab = kept.subarray(length);
    }
  }
  return result;
}

/** What lies within an extent. Parts that the cut separates stay joined by edges that enclose nothing. */
export function cropped(rings: Rings, { low, high }: Extent): Rings {
  return [0, 1].reduce((rest, axis) => clip(clip(rest, axis, low[axis], -1), axis, high[axis], 1), rings);
}

/** The area that two outlines share. Only the detail of each that lies near the other is looked at. */
export function sharedArea(a: Extent & { rings: Rings }, b: Extent & { rings: Rings }): number {
  return overlapArea(simplifiedOutside(a.rings, b), simplifiedOutside(b.rings, a));
}

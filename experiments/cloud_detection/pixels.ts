/** The pixels of a scene as labelled rows, and their division into training, tuning and test sets. */
import type { Random } from "unbin";
import type { DataValue } from "../../data/mod.ts";
import { average, variance } from "../../lib/math/statistics.ts";

export type Scene = DataValue<"polar-clouds">["scenes"][number];

export interface Pixels {
  /** log SD, CORR and NDAI. */
  x: Float64Array[];
  /** 1 for cloud and 0 for clear. */
  y: Float64Array;
  /** Which square of the image each pixel lies in. */
  block: Float64Array;
}

/** The side of a square, in pixels. */
export const BLOCK = 40;

export function pick({ x, y, block }: Pixels, indices: ArrayLike<number>): Pixels {
  const from = (values: Float64Array): Float64Array => Float64Array.from(indices, (i) => values[i]);
  return { x: x.map(from), y: from(y), block: from(block) };
}

/** The pixels that the expert was sure of. */
export function labelledPixels(scene: Scene): Pixels {
  const all = {
    x: [Float64Array.from(scene.sd, Math.log), Float64Array.from(scene.corr), Float64Array.from(scene.ndai)],
    y: Float64Array.from(scene.label, (label) => Number(label > 0)),
    block: Float64Array.from(scene.x, (x, i) => 1000 * Math.floor(x / BLOCK) + Math.floor(scene.y[i] / BLOCK)),
  };
  return pick(all, [...scene.label.keys()].filter((i) => scene.label[i] !== 0));
}

/** Puts pixels in the units that give these ones a mean of 0 and a standard deviation of 1 on each feature. */
export function standardiser({ x }: Pixels): (pixels: Pixels) => Pixels {
  const centres = x.map(average), scales = x.map((axis) => Math.sqrt(variance(axis)));
  return (pixels) => ({ ...pixels, x: pixels.x.map((axis, k) => axis.map((u) => (u - centres[k]) / scales[k])) });
}

/**
 * Holds out one in `every` of the pixels, or of the squares, and returns the rest and those. Squares are ranked by their
 * share of cloud and one is drawn from each run of `every`, so that both sides see both classes.
 */
export function holdOut(
  pixels: Pixels,
  { every, blocked, random }: { every: number; blocked: boolean; random: Random },
): [Pixels, Pixels] {
  const order = Array.from(random.permutation(pixels.y.length));
  const units = blocked ? [...Map.groupBy(order, (i) => pixels.block[i]).values()] : order.map((i) => [i]);
  const ranked = units.map((members) => ({ members, cloud: average(members.map((i) => pixels.y[i])) }))
    .sort((a, b) => a.cloud - b.cloud);
  const held = new Set<number>();
  for (let first = 0; first < ranked.length; first += every) {
    for (const i of ranked[first + random.integer(every)]?.members ?? []) held.add(i);
  }
  return [pick(pixels, order.filter((i) => !held.has(i))), pick(pixels, order.filter((i) => held.has(i)))];
}

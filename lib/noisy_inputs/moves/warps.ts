/**
 * Moves of many inputs at once. When the noise is small, each input is tied to the curve and the curve to the inputs, so
 * neither can move alone. A smooth warp of the axis, judged with the curve integrated out, carries them together.
 */
import type { Points } from "../inputs.ts";
import type { Line } from "./line.ts";
import type { Sweep } from "./sweep.ts";

/** Half-widths of the bumps, in standard deviations of the true inputs. */
const BUMPS = [3, 1.5, 0.75, 0.375];
/** A shift, a stretch or shear, the bumps, and a bump within one row's region. */
export const WARPS: number = 3 + BUMPS.length;
/** A bump's slope is at most 1.72, so a height up to this keeps the warp increasing. */
export const STRONGEST = 0.45;

/** A proposal, and the log of its ratio of densities and Jacobian without the outputs' part. */
export interface Warped {
  z: Points;
  gain: number;
}

/**
 * Writes the image of each value under u ↦ u + height (1 − u²)³ on |u| < 1, where u = (value − centre) / width, or under
 * its inverse. Gives the log Jacobian.
 */
function bump(values: Float64Array, { error }: Line, [centre, width, height]: number[], inverse: boolean): number {
  let logJacobian = 0, product = 1;
  for (let i = 0; i < values.length; i++) {
    const start = (values[i] - centre) / width;
    if (!error[i] || start <= -1 || start >= 1) continue;
    let u = start, rest = 1 - u * u;
    for (let k = 0, miss = height * rest * rest * rest; inverse && k < 50 && Math.abs(miss) > 1e-13; k++) {
      // Newton's method, held back where it could overshoot.
      u -= miss / Math.max(1 - 6 * height * u * rest * rest, Math.abs(miss) > 0.02 ? 1 : 0);
      rest = 1 - u * u;
      miss = u + height * rest * rest * rest - start;
    }
    values[i] += (inverse ? -width : width) * height * rest * rest * rest;
    product *= 1 - 6 * height * u * rest * rest;
    if (product > 1e100 || product < 1e-100) [logJacobian, product] = [logJacobian + Math.log(product), 1];
  }
  return (inverse ? -1 : 1) * (logJacobian + Math.log(product));
}

/** Proposes a warp of one kind, of about the given size. A warp and its inverse are equally likely. */
export function warp(
  { problem: { inputs }, state: { z }, random }: Sweep,
  line: Line,
  kind: number,
  size: number,
): Warped {
  const { axis, error } = line, before = z[axis], after = before.slice();
  const middle = inputs.middle[axis], spread = inputs.spread[axis];
  const amount = Math.max(-STRONGEST, Math.min(STRONGEST, size * random.normal()));
  let gain = 0;
  if (kind < 2) {
    // Driven by another axis, a stretch is a shear, which keeps volumes.
    const driver = random.integer(z.length), stretches = kind === 1 && driver === axis;
    const shift = kind ? 0 : amount * spread, from = inputs.middle[driver];
    const growth = stretches ? Math.expm1(amount) : kind * amount * spread / inputs.spread[driver];
    for (let i = 0; i < after.length; i++) {
      if (!error[i]) continue;
      after[i] += shift + growth * (z[driver][i] - from);
      if (stretches) gain += amount;
    }
  } else {
    const row = random.integer(after.length), width = BUMPS[kind - 2] * spread;
    const place = width ? [middle + spread * random.uniform(-2.5, 2.5), width] : [line.middle(row), line.reach(row)];
    if (place[1] > 0) gain = bump(after, line, [...place, amount], random.uniform() < 0.5);
  }
  for (let i = 0; i < after.length; i++) {
    if (after[i] !== before[i]) gain += line.energy(i, before[i]) - line.energy(i, after[i]);
  }
  return { z: z.with(axis, after), gain };
}

/**
 * A move of the shared noise that takes the inputs with it. Along a slope, a row's residual is mostly its input's to
 * choose, so a noise that moved alone would be pinned by residuals of its own making.
 */
import { logHyperprior } from "../hyperpriors.ts";
import type { Line } from "./line.ts";
import { accepts, type Stride, type Sweep, tune } from "./sweep.ts";

/** What a move of the shared noise needs. */
export interface NoiseMove {
  /** The variance that every row has besides its known noise and the shared one. */
  extra: number;
  stride: Stride;
  tuning: boolean;
}

/** Proposes a shared noise variance, and accepts it or not. `gain` gives the log ratio of all but its own prior. */
export function moveNoise(
  { problem, state, random }: Sweep,
  { stride, tuning }: NoiseMove,
  gain: (noise: number) => number,
): boolean {
  const { values } = state, last = values.length - 1, prior = problem.priors[last];
  if (!prior.free) return false;
  const noise = values[last] * Math.exp(stride.size * random.normal());
  const ratio = gain(noise) + logHyperprior(prior, noise) - logHyperprior(prior, values[last]);
  if (tuning) tune(stride, ratio, 5);
  if (!accepts(ratio, random)) return false;
  values[last] = noise;
  return true;
}

/**
 * Each input keeps its standard score in the normal that it would have if the curve were a straight line. That line is
 * a chord near where the curve meets the row's output, found without the present input, so the move can be undone.
 *
 * @param along The curve at each row, with the row at the given place on the sweep's axis.
 * @param fitted The curve at the present inputs. It is kept up to date.
 */
export function carryNoise(
  sweep: Sweep,
  { line, along, fitted }: { line: Line; along: (places: Float64Array) => Float64Array; fitted: Float64Array },
  move: NoiseMove,
): void {
  const { problem: { y, known, inputs }, state: { z, values }, axis } = sweep, n = y.length, { mean, precision } = line;
  const before = values.at(-1)! + move.extra, moves = (i: number): boolean => line.error[i] > 0 && !inputs.regions[i];
  const moved = z[axis].slice();
  let refitted = fitted;
  const accepted = moveNoise(sweep, move, (noise) => {
    const after = noise + move.extra, between = Math.sqrt(before * after), slope = new Float64Array(n);
    /** Row i's mean if the curve were the chord through `height` at `place`. */
    const centre = (i: number, variance: number): number => {
      const g = slope[i], miss = y[i] - height[i] - g * (mean[i] - place[i]);
      return mean[i] + g * miss / (g * g + precision[i] * variance);
    };
    let place = mean, height = along(mean);
    for (let step = 0; step < 3; step++) {
      const next = new Float64Array(n);
      for (let i = 0; i < n; i++) {
        next[i] = step && moves(i) ? centre(i, known[i] + between) : mean[i] + line.error[i] / 2;
      }
      const heights = along(next);
      for (let i = 0; i < n; i++) {
        if (Math.abs(next[i] - place[i]) > 1e-3 * line.error[i]) {
          slope[i] = (heights[i] - height[i]) / (next[i] - place[i]);
        }
      }
      [place, height] = [next, heights];
    }
    let gain = 0;
    for (let i = 0; i < n; i++) {
      const from = known[i] + before, to = known[i] + after, steep = slope[i] * slope[i];
      const squared = moves(i) ? (precision[i] + steep / from) / (precision[i] + steep / to) : 1;
      gain += Math.log(squared * from / to) / 2;
      if (!moves(i)) continue;
      moved[i] = centre(i, to) + (z[axis][i] - centre(i, from)) * Math.sqrt(squared);
      gain += line.energy(i, z[axis][i]) - line.energy(i, moved[i]);
    }
    refitted = along(moved);
    for (let i = 0; i < n; i++) {
      const old = y[i] - fitted[i], fresh = y[i] - refitted[i];
      gain += (old * old / (known[i] + before) - fresh * fresh / (known[i] + after)) / 2;
    }
    return gain;
  });
  if (!accepted) return;
  z[axis].set(moved);
  fitted.set(refitted);
}

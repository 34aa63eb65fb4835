/**
 * Minimisation within bounds: L-BFGS (Nocedal and Wright, algorithm 7.4) on the variables that are not pressed against a
 * bound, with a line search along the projected path.
 */
import { finishSteps } from "../base/work.ts";
import { dot } from "./statistics.ts";

/** A value and its gradient. The gradient is a function, so that a rejected step does not pay for it. */
export interface Evaluation {
  /** Infinity or NaN where the function is undefined: the search then steps back. */
  value: number;
  gradient(): Float64Array;
}

/** A step and the change of gradient over it. */
export interface Curvature {
  step: Float64Array;
  change: Float64Array;
}

export interface MinimiseOptions {
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** Stop when the projected gradient, or the fall that the next step promises, is this small. */
  tolerance?: number;
  maxIterations?: number;
  /** The most that one variable moves in a step. */
  maxStep?: number;
  /** What a search of a similar function learned. */
  curvature?: readonly Curvature[];
}

export interface Minimum {
  x: Float64Array;
  value: number;
  converged: boolean;
  iterations: number;
  curvature: Curvature[];
}

const MEMORY = 10;

/** −H g by the two-loop recursion, within the subspace where `free` is 1. */
function direction(gradient: Float64Array, history: readonly Curvature[], free: Float64Array): Float64Array {
  const masked = (v: Float64Array): Float64Array => v.map((value, i) => value * free[i]);
  const pairs = history.map(({ step, change }) => [masked(step), masked(change)])
    .filter(([s, y]) => dot(s, y) > 1e-10 * Math.sqrt(dot(s, s) * dot(y, y)));
  let d = masked(gradient).map((g) => -g);
  if (pairs.length === 0) return d.map((value) => value / Math.max(1, Math.sqrt(dot(d, d))));
  const shares = pairs.toReversed().map(([s, y]) => {
    const share = dot(s, d) / dot(s, y);
    d = d.map((value, i) => value - share * y[i]);
    return share;
  }).reverse();
  const [s, y] = pairs.at(-1)!, scale = dot(s, y) / dot(y, y);
  d = d.map((value) => value * scale);
  pairs.forEach(([s, y], k) => {
    const share = shares[k] - dot(y, d) / dot(s, y);
    d = d.map((value, i) => value + share * s[i]);
  });
  return d;
}

/** The search as a generator, which pauses before each evaluation so that its caller can report or cancel. */
export function* minimising(
  evaluate: (x: Float64Array) => Evaluation,
  start: ArrayLike<number>,
  options: MinimiseOptions = {},
): Generator<void, Minimum> {
  const { lower, upper, tolerance = 1e-8, maxIterations = 200, maxStep = Infinity } = options;
  const clamp = (value: number, i: number): number =>
    Math.min(Math.max(value, lower?.[i] ?? -Infinity), upper?.[i] ?? Infinity);
  let x = new Float64Array(start).map(clamp), history = [...options.curvature ?? []], iterations = 0;
  // Evaluations can hold large matrices, so only their numbers are kept.
  const probe = (point: Float64Array, ceiling: number): [number, Float64Array?] => {
    const evaluation = evaluate(point);
    const gradient = evaluation.value < ceiling ? evaluation.gradient() : undefined;
    return [evaluation.value, gradient?.every(Number.isFinite) ? gradient : undefined];
  };
  let [value, gradient] = probe(x, Infinity);
  const result = (converged: boolean): Minimum => ({ x, value, converged, iterations, curvature: history });

  for (; gradient && iterations < maxIterations; iterations++) {
    const g: Float64Array = gradient;
    const free = x.map((xi, i) => clamp(xi - g[i], i) === xi ? 0 : 1);
    const steepness = Math.max(0, ...g.map((gi, i) => Math.abs(gi) * free[i]));
    const d = direction(g, history, free), promise = -dot(d, g);
    if (steepness <= tolerance || (iterations > 0 && promise <= tolerance && steepness <= 30 * Math.sqrt(tolerance))) {
      return result(true);
    }
    const longest = maxStep / Math.max(...d.map(Math.abs));
    let best: [Float64Array<ArrayBuffer>, number, Float64Array] | undefined;
    for (let t = Math.min(1, longest), trial = 0, shrunk = false; trial < 20; trial++) {
      yield;
      const next = x.map((xi, i) => clamp(xi + t * d[i], i)), step = next.map((xi, i) => xi - x[i]);
      const slope = dot(g, step);
      if (best ? next.every((xi, i) => xi === best![0][i]) : shrunk && t * promise < tolerance / 100) break;
      const [reached, there] = probe(next, best ? best[1] : value + 1e-4 * Math.min(slope, 0));
      if (there) {
        best = [next, reached, there];
        // Wolfe's condition: go further while the slope has hardly eased.
        if (shrunk || t >= longest || dot(there, step) > 0.9 * slope) break;
        t = Math.min(4 * t, longest);
      } else if (best) break;
      else {
        t *= Math.min(0.5, Math.max(0.1, -slope / (2 * (reached - value - slope)) || 0));
        shrunk = true;
      }
    }
    if (best) {
      const pair = { step: best[0].map((xi, i) => xi - x[i]), change: best[2].map((gi, i) => gi - g[i]) };
      history = [...history, pair].slice(-MEMORY);
      [x, value, gradient] = best;
    } else if (history.length && promise > 1e4 * tolerance) history = [];
    // No step goes down. That is convergence if what was promised is lost in the function's own rounding.
    else return result(promise <= 1e4 * tolerance);
  }
  return result(false);
}

/** Minimises a smooth function within bounds. */
export function minimise(
  evaluate: (x: Float64Array) => Evaluation,
  start: ArrayLike<number>,
  options: MinimiseOptions = {},
): Minimum {
  return finishSteps(minimising(evaluate, start, options));
}

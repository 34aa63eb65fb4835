/** The simulated data and the protocol of section 4 of Iba and Akaho. */
import { eq, type Kernel, linspace, type Random } from "unbin";
import { variances } from "../../lib/kernels/covariance.ts";
import { addScaled, rowSquares } from "../../lib/linalg/mod.ts";
import { average } from "../../lib/math/statistics.ts";
import { curvePriors } from "../../lib/noisy_inputs/curves/priors.ts";
import { pointDesign } from "../../lib/noisy_inputs/inputs.ts";
import { readProblem } from "../../lib/noisy_inputs/options.ts";
import { firstTuning, Walker } from "../../lib/noisy_inputs/walker.ts";
import type { RegressOptions } from "../../lib/noisy_inputs/mod.ts";

export const X_ERROR = 0.3, Y_ERROR = 0.1, BURN_IN = 20;
export const OBSERVATION_POINTS: number[] = linspace(-2.5, 2.5, 20);

/** Equation 22 with sign(z) in its denominator, as Berry, Carroll and Ruppert have it, and with sin(z), as printed. */
export const TARGETS = {
  sign: (z: number): number => Math.sin(Math.PI * z / 2) / (1 + 2 * z * z * (Math.sign(z) + 1)),
  sin: (z: number): number => Math.sin(Math.PI * z / 2) / (1 + 2 * z * z * (Math.sin(z) + 1)),
};
export type Reading = keyof typeof TARGETS;

/** Rows of true inputs, readings and outputs. */
export interface Data {
  z: number[][];
  x: number[][];
  y: number[];
}

export function simulate(f: (...z: number[]) => number, random: Random, { rows = 50, axes = 1 } = {}): Data {
  const z = Array.from({ length: rows }, () => Array.from(random.normals(axes)));
  const x = z.map((point) => point.map((value) => random.normal(value, X_ERROR)));
  return { z, x, y: z.map((point) => random.normal(f(...point), Y_ERROR)) };
}

/** Equation 24. */
export function loss(estimate: ArrayLike<number>, reading: Reading): number {
  return average(OBSERVATION_POINTS.map((x, j) => (estimate[j] - TARGETS[reading](x)) ** 2));
}

/** The hyperparameters of equation 21, λ exp(−β r²). */
export interface Scales {
  lambda: number;
  beta: number;
}

export function kernelOf({ lambda, beta }: Scales): Kernel {
  return eq({ variance: lambda, lengthscale: Math.sqrt(0.5 / beta) });
}

/** The options that make `regress` sample the paper's posterior. */
export function paperModel(scales: Scales): RegressOptions {
  const held = { kernel: kernelOf(scales), fixed: ["variance", "lengthscale"], mean: 0, sharedNoise: false };
  return { ...held, xError: X_ERROR, yError: Y_ERROR, inputPrior: "uniform" };
}

/** One run. The other samplers have the same posterior as the paper's, and need far fewer cycles. */
export interface Protocol extends Scales {
  sampler: "iba-akaho" | "collapsed" | "basis";
  /** After the burn-in. */
  cycles: number;
  /** Where to estimate the curve, which must be on a line. */
  at?: readonly number[];
}

export interface Outcome {
  /** The estimate of the curve as it stood after each cycle. */
  running: Float64Array[];
  sd: Float64Array;
  /** The posterior mean of the true inputs, by axis. */
  inputs: Float64Array[];
}

/** One chain from the paper's start, Rao-Blackwellised after every cycle. `regress` would anneal, and thin. */
export function runChain({ x, y }: Omit<Data, "z">, protocol: Protocol, random: Random): Outcome {
  const { sampler, cycles, at = [] } = protocol, { problem, kernel } = readProblem(x, y, paperModel(protocol));
  const z = problem.inputs.centre.map((axis) => axis.map((value) => random.normal(value, 0.1)));
  const state = { z, values: Float64Array.from(problem.priors, ({ centre }) => centre), population: [] };
  const priorAt = curvePriors(problem, kernel, { sampler, size: 40 }), tuning = firstTuning(problem);
  const walker = new Walker({ problem, sampler, priorAt, random }, state),
    questions = pointDesign([Float64Array.from(at)]);
  const [prior] = variances(kernel, questions), sums = new Float64Array(at.length), squares = sums.slice();
  const running: Float64Array[] = [], inputs = z.map((axis) => new Float64Array(axis.length));
  for (let cycle = 1 - BURN_IN; cycle <= cycles; cycle++) {
    walker.sweep(tuning, cycle <= 0);
    if (cycle <= 0) continue;
    inputs.forEach((axis, k) => addScaled(axis, 1 / cycles, state.z[k]));
    if (!at.length) continue;
    const { mean, explained, uncertain } = walker.curve.answer(questions);
    const less = rowSquares(explained), more = rowSquares(uncertain);
    addScaled(sums, 1, mean);
    addScaled(squares, 1, mean.map((value, j) => value * value + prior[j] - less[j] + more[j]));
    running.push(sums.map((sum) => sum / cycle));
  }
  return { running, sd: squares.map((sum, j) => Math.sqrt(sum / cycles - (sums[j] / cycles) ** 2)), inputs };
}

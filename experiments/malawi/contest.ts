/** Every method on one data set, scored by how well it rebuilds the private values. */
import {
  at,
  chart,
  type Figure,
  functionSensitivity,
  gaussianScale,
  type Layer,
  releaseCloaked,
  releaseFunction,
  releaseMeans,
} from "unbin";
import type { Measurement, Prior, Random } from "unbin";
import { rootMeanSquare } from "../../lib/math/bootstrap.ts";
import { average, variance } from "../../lib/math/statistics.ts";
import { prepareCloak } from "../../lib/privacy/cloaking.ts";
import { DELTA, paperDraws, paperScale, SEEDED } from "../private_ages/paper.ts";

export const EPSILONS = [0.3, 1, 2, 5, 10, 30, 60];
/** Stands for ε = ∞. Its noise is a millionth of the sensitivity. */
export const UNLIMITED = 1e12;

/** Private values at public positions, with a public model. */
export interface Problem {
  /** A column for each axis. */
  positions: number[][];
  values: number[];
  bounds: readonly [number, number];
  noise: number;
  full: Prior;
  sparse: Prior;
  /** The bins for input noise. */
  edges: number[][];
}

/** The sound methods, and how each is drawn. The paper's bounds are sound here with the right scale and a floor. */
export const METHODS = {
  integral: { name: "Input: integral", colour: 0 },
  centres: { name: "Input: EQ at centres", colour: 5, dash: "dash" },
  boundFull: { name: "Full GP, paper's bound", colour: 1, dash: "dot" },
  boundSparse: { name: "Inducing, paper's bound", colour: 3, dash: "dot" },
  full: { name: "Full GP, exact", colour: 1 },
  sparse: { name: "Inducing, exact", colour: 3 },
  cloaking: { name: "Cloaking", colour: 2 },
  tuned: { name: "Cloaking, tuned", colour: 6 },
  denoised: { name: "Inducing, exact, denoised", colour: 4 },
} as const;

/** With the two that use the paper's own scale, and are not private. */
export type Method = keyof typeof METHODS | "paperFull" | "paperSparse";

/** The mean RMSE over the draws, and its standard error. */
export interface Score {
  rmse: number;
  se: number;
}

export interface Results {
  byEpsilon: Map<number, Record<Method, Score>>;
  /** The error of the prior's mean, which uses no data. */
  blind: number;
}

function inputNoise(
  problem: Problem,
  rows: Measurement[],
  budget: { epsilon: number; random: Random },
): Float64Array[] {
  const { positions, values, edges, bounds, full } = problem;
  const bins = releaseMeans(positions, values, { edges, bounds, ...budget });
  const noise = bins.variance.map((own, i) => own + problem.noise / bins.rows![i]);
  const centres = bins.measurements.map(({ region }) => at(region.low.map((low, k) => (low + region.high[k]) / 2)));
  return [bins.measurements, centres].map((seen) => full.condition(seen, bins.values, { noise }).predictMean(rows));
}

/**
 * Input noise enters the model, which then smooths more. To give cloaking the same chance, this picks its noise variance
 * for each ε by the error on data simulated from the prior. No private value is used, so it costs no privacy.
 */
function noiseTuner(
  { full, noise, bounds }: Problem,
  rows: Measurement[],
  random: Random,
): (epsilon: number) => number {
  const truths = full.sample(rows, { count: 30, random }).to2DArray();
  const simulated = truths.map((truth) => truth.map((value) => random.normal(value, Math.sqrt(noise))));
  const unit = { epsilon: 1, delta: DELTA };
  const trials = [1, 3, 10, 30, 100, 1000].map((factor) => {
    const model = { noise: noise * factor }, options = { ...model, ...unit, bounds, questions: rows, random };
    const misses = truths.flatMap((truth, k) =>
      Array.from(full.condition(rows, simulated[k], model).predictMean(rows), (value, i) => value - truth[i])
    );
    const spread = rootMeanSquare(releaseCloaked(full, rows, simulated[0], options).noiseSd) / gaussianScale(unit);
    return { ...model, miss: rootMeanSquare(misses), spread };
  });
  return (epsilon) => {
    const errors = trials.map(({ miss, spread }) =>
      Math.hypot(miss, spread * gaussianScale({ epsilon, delta: DELTA }))
    );
    return trials[errors.indexOf(Math.min(...errors))].noise;
  };
}

interface Round {
  problem: Problem;
  rows: Measurement[];
  count: number;
  tunedNoise: number;
  random: Random;
}

function estimatesAt(
  epsilon: number,
  { problem, rows, count, tunedNoise, random }: Round,
): Record<Method, Float64Array[]> {
  const { values, bounds, noise } = problem, options = { bounds, noise, epsilon, delta: DELTA, random };
  const repeat = <T>(make: () => T): T[] => Array.from({ length: count }, make);
  const inputs = repeat(() => inputNoise(problem, rows, { epsilon, random }));
  const [full, sparse] = [problem.full, problem.sparse].map((prior) => {
    const { paper, exact } = functionSensitivity(prior, rows, { noise, change: bounds[1] - bounds[0] });
    const posterior = prior.condition(rows, values, { noise });
    const scaled = (scale: number): Float64Array[] => paperDraws(posterior, rows, { scale, count, random });
    return {
      paper: scaled(paper * paperScale(epsilon)),
      bound: scaled(Math.max(paper, exact) * gaussianScale({ epsilon, delta: DELTA })),
      releases: repeat(() => releaseFunction(prior, rows, values, options)),
    };
  });
  const cloaked = (noise: number): Float64Array[] => {
    const release = prepareCloak(problem.full, rows, { ...options, noise, questions: rows });
    return repeat(() => release(values).mean);
  };
  return {
    integral: inputs.map(([integral]) => integral),
    centres: inputs.map(([, centres]) => centres),
    paperFull: full.paper,
    paperSparse: sparse.paper,
    boundFull: full.bound,
    boundSparse: sparse.bound,
    full: full.releases.map((release) => release.predictMean(rows)),
    sparse: sparse.releases.map((release) => release.predictMean(rows)),
    cloaking: cloaked(noise),
    tuned: cloaked(tunedNoise),
    denoised: sparse.releases.map((release) => release.denoised().predictMean(rows)),
  };
}

export function contest(problem: Problem, { draws, random }: { draws: number; random: Random }): Results {
  const { positions, values } = problem, rows = values.map((_, i) => at(positions.map((column) => column[i])));
  const error = (estimates: Float64Array): number => rootMeanSquare(estimates.map((value, i) => value - values[i]));
  const tune = noiseTuner(problem, rows, random.stream("tuning"));
  const scoresAt = (epsilon: number): Record<Method, Score> => {
    const count = epsilon === UNLIMITED ? 1 : draws;
    const estimates = estimatesAt(epsilon, {
      problem,
      rows,
      count,
      tunedNoise: tune(epsilon),
      random: random.stream(epsilon),
    });
    return Object.fromEntries(
      Object.entries(estimates).map(([method, all]) => {
        const errors = all.map(error);
        return [method, { rmse: average(errors), se: Math.sqrt(variance(errors) / count) }];
      }),
    ) as Record<Method, Score>;
  };
  return {
    byEpsilon: new Map([...EPSILONS, UNLIMITED].map((epsilon) => [epsilon, scoresAt(epsilon)])),
    blind: error(problem.full.predictMean(rows)),
  };
}

/** Error against ε for the sound methods. */
export function contestFigure({ byEpsilon, blind }: Results, y: string): Figure {
  const lines = Object.entries(METHODS).map(([method, style]): Layer => {
    const errors = EPSILONS.map((epsilon) => byEpsilon.get(epsilon)![method as Method].rmse);
    return { kind: "line", x: EPSILONS, y: errors, markers: true, ...style };
  });
  return chart({ x: `Privacy loss ε, at δ = ${DELTA} (input noise has δ = 0)`, y, logX: true, logY: true }, [
    ...lines,
    { kind: "line", name: "No data", x: EPSILONS, y: EPSILONS.map(() => blind), colour: "grey", dash: true },
  ]).withNote(SEEDED);
}

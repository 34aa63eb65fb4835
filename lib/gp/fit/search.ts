/** The search for the greatest marginal likelihood. Generators pause before each evaluation, for progress and cancelling. */
import { type Curvature, minimising } from "../../math/lbfgs.ts";
import { cheaperInducing } from "../solvers/choose.ts";
import { leavesDetail } from "./leftover.ts";
import { Objective } from "./objective.ts";
import type { Start } from "./space.ts";
import { subset } from "./subset.ts";

export interface Peak {
  values: Float64Array;
  height: number;
  /** The factor that the variances among `values` still need, where the scale is profiled out. */
  scale: number;
  converged: boolean;
  curvature: Curvature[];
  /** How many of the observations it was found on. */
  size: number;
  /** Each residual over its noise variance, if the peak was found on all the observations. */
  alpha?: Float64Array;
}

export interface Effort {
  restarts?: number;
  maxIterations?: number;
  /** Where steps are costly, the search ends at NO_EVIDENCE rather than at rounding. */
  rough?: boolean;
}

/** Larger problems start from the answer on a subset, of at least FEWEST. */
const SMALL = 400, FEWEST = 200;
/** A slope that promises this gain in the log likelihood leaves about a tenth of a standard error to go. */
const NO_EVIDENCE = 0.01;
/** A start on the slope towards a better one, and this far below the best in log likelihood, leads to the same peak. */
const FAR_BELOW = 25;

type Screened = Start & { height: number; isPeak: boolean };

/** A quarter of the observations, and at most 1,000 unless their structure makes more of them cheap. */
function subsetSize({ path, data: { design: { size } } }: Objective): number {
  const structured = path.name === "Kronecker" || path.name === "state space";
  const most = path.slow ? size : Math.max(1000, structured ? size / 10 : 0);
  return Math.ceil(Math.max(FEWEST, Math.min(size / 4, most)));
}

/** Climbs from one start. */
export function* climb(
  objective: Objective,
  start: Float64Array,
  { maxIterations, rough }: Effort,
  curvature?: Curvature[],
): Generator<void, Peak> {
  const { space } = objective,
    { free } = space,
    ranges = free.map((k) => space.range(k, start)),
    scales = new Map<number, number>();
  // Taken per so many observations, the likelihood has about the same curvature on a subset as on the whole.
  const { size } = objective.data.design, unit = Math.max(1, size / FEWEST);
  const valuesAt = (x: Float64Array): Float64Array => {
    const values = start.slice();
    free.forEach((k, i) => values[k] = Math.min(Math.max(Math.exp(x[i]), ranges[i][0]), ranges[i][1]));
    return values;
  };
  let highest: { value: number; alpha?: Float64Array } = { value: -Infinity };
  const minimum = yield* minimising(
    (x) => {
      const { value, gradient, scale, alpha } = objective.at(valuesAt(x));
      if (value > highest.value) highest = { value, alpha: alpha?.slice() };
      scales.set(-value / unit, scale);
      const downhill = (all: Float64Array): Float64Array => x.map((_, i) => -all[free[i]] / unit);
      return { value: -value / unit, gradient: () => free.length ? downhill(gradient()) : x };
    },
    free.map((k) => Math.log(start[k])),
    {
      lower: ranges.map(([low]) => Math.log(low)),
      upper: ranges.map(([, high]) => Math.log(high)),
      tolerance: (rough ? NO_EVIDENCE : Math.min(NO_EVIDENCE, (objective.constraint ? 1e-8 : 1e-10) * size ** 1.8)) /
        unit,
      maxStep: 3,
      maxIterations,
      curvature,
    },
  );
  const { x, value } = minimum;
  return {
    ...minimum,
    values: valuesAt(x),
    height: -value * unit,
    scale: scales.get(value)!,
    size,
    alpha: highest.alpha,
  };
}

/** Where inducing points are much cheaper than the dense solver, they take a start most of the way to the peak. */
function* approach(objective: Objective, start: Peak, effort: Effort): Generator<void, Peak> {
  const { model, data, terms, space, path, constraint } = objective;
  if (path.name !== "dense" || constraint) return start;
  const inducing = cheaperInducing(space.kernel(start.values), data.design, objective.dataAt(start.values).noise);
  if (!inducing) return start;
  const sparse = new Objective({ ...model, solver: "auto", inducing }, data, terms, space);
  const peak = yield* climb(sparse, start.values, effort, start.curvature);
  sparse.release();
  return peak.height > -Infinity ? peak : start;
}

/** The most promising starts: each family at its best noise, and those that beat their neighbours first. */
function* screen(
  objective: Objective,
  starts: readonly Start[],
  count: number,
): Generator<void, Screened[]> {
  const best: (Start & { height: number })[] = [];
  for (const start of starts) {
    yield;
    const height = objective.at(start.values).value;
    if (!(best[start.family]?.height >= height)) best[start.family] = { ...start, height };
  }
  return best.filter(({ height }) => height > -Infinity)
    .map((start) => ({
      ...start,
      isPeak: [-1, 1].every((side) => !(best[start.family + side]?.height > start.height)),
    }))
    .sort((a, b) => Number(b.isPeak) - Number(a.isPeak) || b.height - a.height)
    .slice(0, count);
}

/** The peaks found, highest first. */
function* search(objective: Objective, effort: Effort): Generator<void, Peak[]> {
  const n = objective.data.values.length, peaks: Peak[] = [];
  if (n > SMALL && objective.space.free.length > 0) {
    const rough = { ...effort, rough: true };
    const cheap = yield* search(subset(objective, subsetSize(objective)), { restarts: 3, ...rough });
    if (objective.path.slow && cheap.length) return cheap;
    // Peaks that the subset could not tell apart are compared on all the data.
    const rivals = cheap.filter(({ height }, k) =>
      k === 0 || (height > cheap[0].height - 10 && height < cheap[k - 1].height - 5 * NO_EVIDENCE)
    );
    const heights: number[] = [];
    for (const { values } of rivals) {
      yield;
      heights.push(rivals.length > 1 ? objective.at(values).value : 0);
    }
    const best = rivals[heights.indexOf(Math.max(...heights))];
    yield;
    const near = best && (yield* approach(objective, best, rough));
    const peak = near && (yield* climb(objective, near.values, rough, near.curvature));
    if (peak?.height > -Infinity) return [peak];
  }
  const starts = yield* screen(objective, objective.space.starts(n), effort.restarts ?? (n <= 100 ? 5 : 2));
  // Only with one length and a noise are neighbouring starts neighbours on the likelihood too.
  const isFrugal = effort.restarts === undefined && n > 100 && objective.space.free.length <= 2;
  for (const { values, height, isPeak } of starts) {
    if (isFrugal && !isPeak && height < starts[0].height - FAR_BELOW && peaks[0].converged) continue;
    peaks.push(yield* climb(objective, values, effort));
  }
  // Of two equal peaks, the one that converged is kept.
  const merit = ({ height, converged }: Peak): number => height + (converged ? 1e-6 : 0);
  return peaks.sort((a, b) => merit(b) - merit(a));
}

/**
 * The highest peak, checked on all the data against what a search on a subset can miss: the start that the user gave,
 * and lengthscales so short that the subset took their detail for noise.
 */
export function* searchThoroughly(objective: Objective, effort: Effort): Generator<void, Peak> {
  const { space, data: { design }, path } = objective;
  let [peak] = yield* search(objective, effort);
  if (!peak || path.slow) return peak;
  const climbing = { ...effort, rough: design.size > SMALL };
  for (const { values, height } of yield* screen(objective, space.givenStarts(), 1)) {
    if (height > peak.height) peak = yield* climb(objective, values, climbing);
  }
  if (!peak.alpha || !leavesDetail(design, peak.alpha)) return peak;
  for (const { values } of yield* screen(objective, space.shorterStarts(peak.values), 1)) {
    const other = yield* climb(objective, values, climbing);
    if (other.height > peak.height) peak = other;
  }
  return peak;
}

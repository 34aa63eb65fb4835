/** Fits models with a link: the hyperparameters and the mode of η are found together, and then averaged around. */
import { InputError } from "../../base/errors.ts";
import { range } from "../../kernels/rows.ts";
import { vector } from "../../linalg/mod.ts";
import { softmax } from "../../math/special.ts";
import { designOf } from "../../regions/design.ts";
import { findMode, flatGuess, GaussNewton, Linearised, type Mode, MOST_STEPS } from "../laplace.ts";
import { LINKS } from "../link.ts";
import { LinkedMember } from "../members/linked.ts";
import type { Member, Weighted } from "../members/member.ts";
import { Mixture, weigh } from "../members/mixture.ts";
import { Posterior } from "../posterior.ts";
import type { Problem } from "../problem.ts";
import { averageAround, logVolume, type Summit } from "./average.ts";
import { type FitOptions, learnedFrom, NOT_CONVERGED, userLimits } from "./options.ts";
import { sampleOf } from "./sample.ts";
import { type Free, type Point, Scoring } from "./scoring.ts";
import { Space } from "./space.ts";

export interface Effort extends Pick<FitOptions, "fixed" | "bounds" | "restarts" | "maxIterations"> {
  /** About how many members stand for the hyperparameters of each problem. 1 takes their mode. */
  members: number;
  /** Whether hyperparameters that have no prior get a broad one. */
  hyperpriors: boolean;
  /** Whether each member finds its own mode. Sharing one is much quicker, and serves where the sums are well observed. */
  ownModes: boolean;
}

/** The search ends when η would move less than this, and the hyperparameters' log density would gain less than that. */
const SHARED = { mode: 3e-3, gain: 5e-3 };
const OWN = { mode: 1e-4, gain: 1e-5 };
/**
 * Where a rough field can put a sum in any of its cells, the mode creeps on towards one of them, by steps that are small
 * beside the posterior's spread. A shared mode's tolerance therefore grows by this factor at each step, up to LOOSEST.
 */
const LOOSENING = 1.4;
const LOOSEST = 0.2;
/** The hyperparameters take so many steps for each of η. */
const STEPS_BETWEEN = 4;
/** A problem with less than this share of the best one's probability is left out. */
const NEGLIGIBLE = 0.01;
/** A problem whose log evidence is this far behind will not come near enough to count. */
const HOPELESS = 25;
/** A hyperparameter stays within this many spreads of its prior's median. */
const FARTHEST = 12;

/** The data of a linearisation on the scale of η, as the plain model would see them. They set the scales of a search. */
function spaceOf(linear: Linearised, effort: Effort): Space {
  const { problem, data } = linear;
  const { measurements } = problem.observations();
  const design = designOf(measurements, "measurements");
  const perSlope = design.mass.map((mass, i) => mass / data.design.mass[i] || 0);
  const values = data.values.map((value, i) => value * perSlope[i]);
  const onScale = (variances: Float64Array): Float64Array => variances.map((own, i) => own * perSlope[i] ** 2);
  const noise = onScale(
    problem.rows.noise.map((own, i) => own + (problem.rows.trials[i] && Math.abs(data.design.mass[i]))),
  );
  const terms = problem.noiseTerms.map(({ name, weights }) => ({ name, weights: onScale(weights) }));
  const limits = userLimits(problem.parameters, problem.model.kernel.parameters.length, effort);
  return new Space(problem.model, { measurements, design, values, noise }, terms, {
    limits,
    hyperpriors: effort.hyperpriors,
  });
}

/** What is learned, and where to start. Hyperparameters that have priors start at their medians. */
function plan(linear: Linearised, effort: Effort): { scoring: Scoring; starts: Float64Array[]; space?: Space } {
  const { parameters, model, rows } = linear.problem;
  const limits = userLimits(parameters, model.kernel.parameters.length, effort);
  const slots = range(parameters.length).filter((k) => parameters[k].role !== "held" && limits[k].fixed === undefined);
  const space = slots.every((k) => parameters[k].prior) ? undefined : spaceOf(linear, effort);
  const starts = (space?.starts(rows.values.length).map(({ values }) => values) ?? [[]]).map((own) =>
    vector(parameters.length, (k) => limits[k].fixed ?? parameters[k].prior?.median ?? own[k] ?? parameters[k].value)
  );
  const free = slots.map((slot): Free => {
    const own = parameters[slot].prior;
    const [low, high] = own
      ? [-1, 1].map((side) => own.median * Math.exp(side * Math.min(FARTHEST * own.spread, 40)))
      : space!.range(slot, starts[0]);
    const { lower = low, upper = high } = limits[slot];
    return { slot, prior: own ?? space!.priors[slot], lower: Math.log(lower), upper: Math.log(upper) };
  });
  return { scoring: new Scoring(free, starts[0]), starts, space };
}

/** The best of the most promising starts, each followed for a while. */
function* bestStart(
  linear: Linearised,
  scoring: Scoring,
  starts: Float64Array[],
  effort: Effort,
): Generator<void, Float64Array> {
  if (starts.length === 1) return scoring.logsOf(starts[0]);
  const points: Point[] = [];
  for (const start of starts) {
    yield;
    const { x, values, height } = scoring.at(linear, scoring.logsOf(start));
    points.push({ x, values, height });
  }
  let best = points[0];
  for (const { x, height } of points.sort((a, b) => b.height - a.height).slice(0, effort.restarts ?? 3)) {
    if (height === -Infinity) break;
    const peak = yield* scoring.climb(linear, scoring.at(linear, x), { steps: 20, tolerance: SHARED.gain });
    if (peak.height > best.height) best = peak;
  }
  return best.x;
}

/** A problem at the mode of its hyperparameters and of η. */
interface Peak {
  mode: Mode;
  values: Float64Array;
  summit: Summit;
  scoring: Scoring;
  logEvidence: number;
  warnings: string[];
}

/** @param floor The search is abandoned if the log evidence is below this once the hyperparameters have settled. */
function* findPeak(problem: Problem, effort: Effort, floor: number): Generator<void, Peak> {
  const tolerance = effort.ownModes ? OWN : SHARED;
  const search = new GaussNewton(new Linearised(problem, flatGuess(problem)));
  const { scoring, starts, space } = plan(search.linear, effort);
  let x = yield* bestStart(search.linear, scoring, starts, effort);
  for (let step = 1;; step++) {
    const { linear } = search;
    const start = scoring.at(linear, x);
    if (!start.inference) {
      linear.infer(start.values);
      throw new InputError("The likelihood overflows. Use units that bring the values nearer to 1.");
    }
    const steps = problem.link === LINKS.identity ? MOST_STEPS : STEPS_BETWEEN;
    const top = yield* scoring.climb(linear, start, { steps, tolerance: tolerance.gain });
    const inference = top.inference!;
    const converged = search.step(
      inference,
      effort.ownModes ? tolerance.mode : Math.min(tolerance.mode * LOOSENING ** step, LOOSEST),
    ) && top.converged;
    x = top.x;
    const height = inference.logLikelihood() + linear.correction(top.values) + scoring.logPrior(x);
    const isHopeless = height < floor && (top.converged || step > 1);
    if (!converged && !isHopeless && step < (effort.maxIterations ?? MOST_STEPS)) continue;
    const warnings = [...converged ? [] : [NOT_CONVERGED], ...space?.warnings(top.values) ?? []];
    const logEvidence = effort.hyperpriors ? logVolume(top, height) : height;
    return {
      mode: { linear, inference, converged },
      values: top.values,
      summit: top,
      scoring,
      logEvidence,
      warnings,
    };
  }
}

function* membersAround(peak: Peak, effort: Effort): Generator<void, Weighted<Member>[]> {
  const { mode: { linear, converged }, scoring, summit } = peak;
  if (effort.members === 1 || summit.x.length === 0) {
    return [{ weight: 1, item: new LinkedMember(peak.mode, peak.values) }];
  }
  const visit = (x: Float64Array): Point & { mode?: Mode } => {
    const point = scoring.at(linear, x);
    if (!point.inference) return point;
    if (!effort.ownModes) return { ...point, mode: { linear, inference: point.inference, converged } };
    const mode = findMode(linear, point.values);
    return {
      ...point,
      mode,
      height: mode.inference.logLikelihood() + mode.linear.correction(point.values) + scoring.logPrior(point.x),
    };
  };
  return (yield* averageAround(summit, effort.members, visit)).map(({ weight, item: { mode, values } }) => ({
    weight,
    item: new LinkedMember(mode!, values),
  }));
}

/** The one member of a large problem, at the hyperparameters that its sample gave. */
function* memberOfWhole(problem: Problem, values: Float64Array): Generator<void, LinkedMember> {
  const search = new GaussNewton(new Linearised(problem, flatGuess(problem)));
  for (let step = 1;; step++) {
    yield;
    const { linear } = search;
    const inference = linear.infer(values);
    const converged = search.step(inference, Math.min(LOOSEST / 4 * LOOSENING ** step, 2 * LOOSEST));
    if (converged || step === MOST_STEPS) return new LinkedMember({ linear, inference, converged }, values);
  }
}

/** The posterior that averages some problems for the same data, each weighed by its prior probability and its evidence. */
export function* fitProblems(problems: readonly Problem[], effort: Effort): Generator<void, Posterior> {
  const peaks: (Peak & { problem: Problem })[] = [];
  const logs: number[] = [];
  const priors = softmax(problems.map(({ probability }) => Math.log(probability)));
  for (const [k, problem] of problems.entries()) {
    const sample = sampleOf(problem);
    // A sample's evidence stands for that of as many parts as the whole has.
    const parts = problem.rows.sums.count / sample.rows.sums.count;
    const peak = yield* findPeak(sample, effort, (Math.max(...logs) - Math.log(priors[k])) / parts - HOPELESS);
    if (parts > 1) peak.warnings.push(learnedFrom(sample.rows.sums.count));
    peaks.push({ ...peak, problem });
    logs.push(parts * peak.logEvidence + Math.log(priors[k]));
  }
  const kept = weigh(peaks, peaks.length > 1 ? logs : [0], NEGLIGIBLE);
  const members: Weighted<Member>[] = [];
  for (const { weight, item: peak } of kept) {
    if (peak.mode.linear.problem !== peak.problem) {
      members.push({ weight, item: yield* memberOfWhole(peak.problem, peak.values) });
    } else {for (const own of yield* membersAround(peak, effort)) {
        members.push({ weight: weight * own.weight, item: own.item });
      }}
  }
  const top = Math.max(...logs);
  return new Posterior(new Mixture(members), {
    converged: kept.every(({ item }) => item.mode.converged),
    warnings: kept.flatMap(({ item }) => item.warnings),
    logEvidence: members.length > 1
      ? top + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - top), 0))
      : undefined,
  });
}

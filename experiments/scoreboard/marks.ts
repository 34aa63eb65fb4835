/** Runs a job and marks its answers. */
import { average, sum } from "../../lib/math/statistics.ts";
import { type Answer, type Case, type Job, LEVELS } from "./job.ts";
import { orRefusal } from "./library.ts";

/** How we did on the cases that were answered. */
export interface Marks {
  error: number;
  /** Per cent of the true values in their intervals, for each of `LEVELS`. */
  coverage: number[];
  intervalScore: number;
  seconds: number;
  figures: Record<string, number>;
  /** The case with the highest ratio of our error to the best peer's. */
  worst?: { name: string; ratio: number };
}

/** What became of a job, as plain data. */
export interface Row extends Pick<Job, "name" | "unit" | "summary" | "control"> {
  /** What was simulated: "data" for a stand-in, and whatever the job adds. */
  simulated: string[];
  cases: number;
  refused: number;
  /** Each peer's error on the cases that we answered, or on all if we answered none. */
  peers: Record<string, number>;
  marks?: Marks;
  /** The first refusal's message, or the fault's. */
  message?: string;
  /** True after an error that was no refusal. */
  failed?: boolean;
}

export function geometricMean(values: number[]): number {
  return Math.exp(average(values.map(Math.log)));
}

/** The name and the error of the peer with the least error. */
export function bestPeer(peers: Row["peers"]): [string, number] {
  return Object.entries(peers).reduce((best, peer) => peer[1] < best[1] ? peer : best, ["none", Infinity]);
}

function errorOf({ truth, scale }: Case, estimate: ArrayLike<number> | number): number {
  if (typeof estimate === "number") return estimate;
  return sum(truth.map((value, i) => Math.abs(estimate[i] - value))) / scale;
}

function coverageOf({ truth, intervals }: Case & Answer, k: number): number {
  const { lower, upper } = intervals[k];
  // A value that is kept exactly may come back with a rounding error.
  const held = truth.map((value, i) => Math.max(lower[i] - value, value - upper[i]) <= 1e-9 * Math.abs(value));
  return 100 * average(held.map(Number));
}

/**
 * The interval score of Gneiting and Raftery (2007) is the width, plus 2/α times the distance by which the truth lies
 * outside, at the level 1 − α. Each level's is weighted by α/2 and they are averaged, so that an interval of no width
 * scores its absolute error. Lower is better.
 */
function intervalScoreOf({ truth, scale, intervals }: Case & Answer): number {
  return average(intervals.map(({ lower, upper }, k) => {
    const alpha = 1 - LEVELS[k];
    const misses = truth.map((value, i) => Math.max(0, lower[i] - value, value - upper[i]));
    return sum(misses.map((miss, i) => alpha / 2 * (upper[i] - lower[i]) + miss)) / scale;
  }));
}

function checkAnswer({ name, truth, estimate, intervals }: Case & Answer): void {
  for (const values of [estimate, ...intervals.flatMap(({ lower, upper }) => [lower, upper])]) {
    if (values.length !== truth.length) throw new Error(`${name} has ${values.length} values, not ${truth.length}.`);
    if (!values.every(Number.isFinite)) throw new Error(`${name} has a value that is not finite.`);
  }
}

function meanOf(job: Job): (values: number[]) => number {
  return job.geometric ? geometricMean : average;
}

function peerErrors(job: Job, cases: Case[]): Row["peers"] {
  const names = Object.keys(cases[0].peers);
  return Object.fromEntries(
    names.map((name) => [name, meanOf(job)(cases.map((one) => errorOf(one, one.peers[name])))]),
  );
}

function marksOf(job: Job, answered: (Case & Answer)[], peer: string): Omit<Marks, "seconds"> {
  answered.forEach(checkAnswer);
  const errors = answered.map((one) => errorOf(one, one.estimate));
  const ratios = answered.map((one, k) => ({ name: one.name, ratio: errors[k] / errorOf(one, one.peers[peer]) }));
  return {
    error: meanOf(job)(errors),
    coverage: LEVELS.map((_, k) => average(answered.map((one) => coverageOf(one, k)))),
    intervalScore: meanOf(job)(answered.map(intervalScoreOf)),
    figures: job.figures?.(answered) ?? {},
    worst: job.geometric ? ratios.reduce((worst, one) => one.ratio > worst.ratio ? one : worst) : undefined,
  };
}

/** Never throws: a refusal or a fault is told in the row. `standIn` says that the job's data are simulated. */
export async function runJob(job: Job, standIn: boolean): Promise<Row> {
  const { name, unit, summary, control } = job;
  const simulated = [...standIn ? ["data"] : [], ...job.simulates ? [job.simulates] : []];
  const row: Row = { name, unit, summary, control, simulated, cases: 0, refused: 0, peers: {} };
  try {
    const cases = job.cases();
    const start = performance.now();
    const solved = await orRefusal(() => job.solve());
    const seconds = (performance.now() - start) / 1000;
    const outcomes = solved instanceof Error ? cases.map(() => solved) : solved;
    if (outcomes.length !== cases.length) throw new Error(`${outcomes.length} answers to ${cases.length} cases.`);
    const answered = outcomes.flatMap((outcome, k) => outcome instanceof Error ? [] : { ...cases[k], ...outcome });
    const peers = peerErrors(job, answered.length ? answered : cases);
    return {
      ...row,
      cases: cases.length,
      refused: cases.length - answered.length,
      peers,
      marks: answered.length ? { ...marksOf(job, answered, bestPeer(peers)[0]), seconds } : undefined,
      message: outcomes.find((outcome) => outcome instanceof Error)?.message,
    };
  } catch (error) {
    return { ...row, failed: true, message: String(error) };
  }
}

/** What the scoreboard is made of, and how its sets are split. */
import type { InputError } from "unbin";
import type { DataName, loadData } from "../../data/mod.ts";

/** Models are adjusted on the `tune` part of each set, and judged on the `report` part. */
export const PARTS = ["tune", "report", "all"] as const;
export type Part = typeof PARTS[number];

/** The probabilities of the intervals that are scored. */
export const LEVELS = [0.5, 0.8, 0.95];

/** One series or one map whose true values are known. */
export interface Case {
  name: string;
  truth: number[];
  /** The case's error is Σ|estimate − truth| over this. */
  scale: number;
  /** Each peer's estimates, from the information that we are given. A number is its error, quoted and not run here. */
  peers: Record<string, ArrayLike<number> | number>;
}

/** Our values for one case. There is an interval for each of `LEVELS`. */
export interface Answer {
  estimate: number[];
  intervals: { lower: number[]; upper: number[] }[];
}

/** An answer, or the library's refusal of that case. */
export type Outcome = Answer | InputError;

/** One row of the scoreboard. */
export interface Job {
  /** A path that starts with the family, such as "ages/uk/5/alone". */
  name: string;
  data: DataName[];
  /** What the job simulates on top of its data, such as "heaping". */
  simulates?: string;
  /** The unit of the error. */
  unit: string;
  /** The summary row that the job counts in. Its ratio is to the named peer, or else to each job's best. */
  summary: { name: string; peer?: string };
  /** A job with the same cases and other help, to compare with. */
  control?: string;
  /** Average the cases' errors geometrically, and show the worst case. */
  geometric?: boolean;
  cases(): Case[];
  /** Calls the library, and gives an outcome for each case. Only this is timed. */
  solve(): Promise<Outcome[]>;
  /** Further figures to show, from the cases that were answered. */
  figures?(answered: (Case & Answer)[]): Record<string, number>;
}

export interface Context {
  load: typeof loadData;
  part: Part;
}

/** Lists the jobs of one part. It leaves all slow work to their methods. */
export type Family = (context: Context) => Promise<Job[]>;

/** The items of a part: the first, third and so on are for tuning, and the others for reporting. */
export function alternate<T>(items: readonly T[], part: Part): T[] {
  return items.filter((_, i) => part === "all" || part === (i % 2 ? "report" : "tune"));
}

/** The items of a part, where each is assigned to one as a whole. */
export function assigned<T extends { part: string }>(items: readonly T[], part: Part): T[] {
  return items.filter((item) => part === "all" || item.part === part);
}

/** Every `stride`th item, from the first. */
export function every<T>(stride: number, items: readonly T[]): T[] {
  return items.filter((_, i) => i % stride === 0);
}

/** A function that does its work on the first call, and gives the same result on the others. */
export function once<T>(work: () => T): () => T {
  let done: { result: T } | undefined;
  return () => (done ??= { result: work() }).result;
}

/** An answer with the same change made to its estimates and to each of its limits. */
export function mapAnswer({ estimate, intervals }: Answer, change: (values: number[]) => number[]): Answer {
  return {
    estimate: change(estimate),
    intervals: intervals.map(({ lower, upper }) => ({ lower: change(lower), upper: change(upper) })),
  };
}

/** The same for many outcomes. Refusals stay as they are. */
export function mapOutcomes(outcomes: Outcome[], change: (values: number[], k: number) => number[]): Outcome[] {
  return outcomes.map((one, k) => one instanceof Error ? one : mapAnswer(one, (values) => change(values, k)));
}

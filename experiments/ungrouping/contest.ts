/** Sums a set into bands, splits the bands by every method, and marks the answers. */
import process from "node:process";
import { ungroup } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { binned, flat, monotoneSpline, naturalSpline, proRata } from "./baselines.ts";
import { coverage } from "./coverage.ts";
import { edgesOf, type KnownSet, tablesOf } from "./sets.ts";

export const BASELINES = {
  "Flat": flat,
  "Monotone spline": monotoneSpline,
  "Natural spline": naturalSpline,
  "Pro rata": proRata,
};
export type Baseline = keyof typeof BASELINES;

/** How `ungroup` did on a set. Errors and coverage are in per cent. */
export interface Marks {
  /** Of each series. */
  errors: number[];
  error: number;
  coverage: number;
  processorMs: number;
}

export interface Contest {
  name: string;
  set: KnownSet;
  edges: number[];
  baselines: Record<Baseline, number>;
  alone: Marks;
  referred: Marks;
}

/** 100 Σ|estimate − truth| / Σ truth. */
export function percentError(estimate: ArrayLike<number>, truth: readonly number[]): number {
  return 100 * sum(truth.map((value, age) => Math.abs(estimate[age] - value))) / sum(truth);
}

/** A set, and the bands to sum it into, as `edgesOf` takes them. */
export interface Entry {
  set: KnownSet;
  width: number;
  offset?: number;
}

/** As a replicate, which has one thread to itself. */
export async function contest({ set, width, offset }: Entry): Promise<Contest> {
  const edges = edgesOf(set, width, offset), { tables, references } = tablesOf(set, edges);
  const mark = async (reference?: typeof references): Promise<Marks> => {
    const before = process.threadCpuUsage(), result = await ungroup(tables, { reference });
    const { user, system } = process.threadCpuUsage(before);
    const errors = set.series.map(({ truth }, s) => percentError(result.estimate.subarray(s * truth.length), truth));
    const covered = coverage(result, set.series.flatMap(({ truth }) => truth));
    return { errors, error: average(errors), coverage: covered, processorMs: (user + system) / 1000 };
  };
  const baselines = Object.fromEntries(
    Object.entries(BASELINES).map(([name, split]) => [
      name,
      average(
        set.series.map(({ truth, reference }) => percentError(split(edges, binned(edges, truth), reference), truth)),
      ),
    ]),
  ) as Contest["baselines"];
  const name = `${set.name}, ${width}${offset ? ` from age ${offset}` : ""}`;
  return { name, set, edges, baselines, alone: await mark(), referred: await mark(references) };
}

/** The least error among the baselines that use no reference. */
export function bestBaseline({ baselines }: Contest): number {
  return Math.min(baselines["Flat"], baselines["Monotone spline"], baselines["Natural spline"]);
}

import { finite, knownOptions, probability } from "../base/checks.ts";
import { InputError, rethrowAt, show } from "../base/errors.ts";
import { finishSteps, runSteps } from "../base/work.ts";
import { parallelMap } from "../threads/pool.ts";
import { checkEdges } from "./edges.ts";
import { fitLine } from "./line.ts";
import { type Bins, checkKind, seriesOf, type SeriesSource, type UngroupOptions } from "./series.ts";
import { chooseUpper } from "./tail.ts";
import { type Job, type Outcome, outcomeOf, Ungrouping } from "./ungrouping.ts";

/** One series of many, in any thread. */
export function ungroupJob(job: Job, level: number): Outcome {
  try {
    return outcomeOf(job, finishSteps(fitLine(job.source, job.settings)), level);
  } catch (error) {
    rethrowAt(`In the series ${show(job.source.group)}`, error);
  }
}

/** Gives each open bin a limit. Series that open at one edge share the median one, so that their new bins line up. */
function chooseLimits(jobs: readonly Job[]): void {
  const open = jobs.filter(({ source }) => source.to.at(-1) === Infinity),
    choices = new Map<number, [number, string][]>();
  for (const { source, settings } of open) {
    const edge = source.from.at(-1)!;
    (choices.get(edge) ?? choices.set(edge, []).get(edge)!).push(chooseUpper(source, settings));
  }
  for (const list of choices.values()) list.sort(([a], [b]) => a - b);
  for (const { source, settings } of open) {
    const list = choices.get(source.from.at(-1)!)!;
    [settings.upper, settings.reason] = list[list.length >> 1];
  }
}

/** Finds a series' own profile: the only one, or the one of its name. */
function profiles(source: SeriesSource | undefined, name: string): (series: Bins) => Bins | undefined {
  const all = source === undefined ? [] : seriesOf(source, `The ${name}`),
    byGroup = new Map(all.map((one) => [one.group, one]));
  return ({ group }) => {
    if (all.length < 2 || byGroup.has(group)) return byGroup.get(group) ?? all[0];
    throw new InputError(
      `The ${name} has ${all.length} series, ${show([...byGroup.keys()])}, and none is named ${show(group ?? "")}. ` +
        `Give one series for all, or one for each by the same name.`,
    );
  };
}

/**
 * Splits a table in bands into single years or other bands, with intervals for the true values. Counts are never
 * negative, and every exact value is kept. Several series run on all cores.
 *
 * ```ts
 * import { ungroup } from "unbin";
 * const ages = await ungroup({ from: [0, 15, 45, 65], to: [15, 45, 65, Infinity], values: [1800, 3900, 2500, 1600] });
 * ages.estimate[30];
 * ages.statistics();
 * ```
 */
export async function ungroup(table: SeriesSource, options: UngroupOptions = {}): Promise<Ungrouping> {
  knownOptions(options, "ungroup", [
    "kind",
    "step",
    "edges",
    "upper",
    "reference",
    "exposure",
    "mean",
    "nonNegative",
    "underlying",
    "level",
    "onProgress",
    "signal",
  ]);
  const { step, upper, mean, nonNegative, underlying, onProgress, signal } = options,
    level = probability(options.level ?? 0.95, "level");
  const kind = checkKind(options.kind ?? (table as { kind?: string })?.kind),
    edges = options.edges && checkEdges(options.edges, "edges", true);
  for (const [name, value] of Object.entries({ upper, mean })) if (value !== undefined) finite(value, name);
  if (edges && step !== undefined) throw new InputError("Both a step and edges were given. Give one of them.");
  if (mean !== undefined && kind !== "count") {
    throw new InputError("A known mean is that of the things counted. Use it with counts only.");
  }
  const reference = profiles(options.reference, "reference"), exposure = profiles(options.exposure, "exposure");
  const jobs = seriesOf(table, "The table").map((source): Job => ({
    source,
    settings: {
      kind,
      step,
      edges,
      upper,
      mean,
      nonNegative,
      underlying,
      reference: reference(source),
      exposure: exposure(source),
    },
  }));
  if (upper === undefined) chooseLimits(jobs);
  if (jobs.length === 1) {
    const line = await runSteps(fitLine(jobs[0].source, jobs[0].settings), options);
    return new Ungrouping(jobs, [outcomeOf(jobs[0], line, level)], level, line);
  }
  const task = { module: import.meta.url, name: "ungroupJob" };
  return new Ungrouping(jobs, await parallelMap<Outcome>(task, jobs, { shared: level, onProgress, signal }), level);
}

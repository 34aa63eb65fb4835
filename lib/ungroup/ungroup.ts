import { caveatsOf } from "../base/caveats.ts";
import { finite, knownOptions, numbers, oneOf, positive, probability } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import { finishSteps, runSteps, stagesOf } from "../base/work.ts";
import type { Shape } from "../kernels/examples.ts";
import { releasedBinsIn, seriesIn } from "../privacy/as_bins.ts";
import type { ReleasedBins, ReleasedCurve } from "../privacy/mod.ts";
import { parallelMap } from "../threads/pool.ts";
import { reconciled } from "./balance.ts";
import { checkEdges } from "./edges.ts";
import { Fits, type Fitted } from "./fits.ts";
import { shareAmongIncomes } from "./incomes/sharing.ts";
import { fitJob, type Job, JOBS_MODULE, type Outcome, outcomesOf } from "./jobs.ts";
import { frameOf } from "./layout.ts";
import { refiner } from "./line.ts";
import type { Table } from "./periods.ts";
import {
  type Bins,
  checkKind,
  type Described,
  seriesOf,
  type SeriesSource,
  type Settings,
  STOCKS,
  type UngroupOptions,
  VARIABLES,
} from "./series.ts";
import { shapeOn } from "./side.ts";
import { onOneCalendar } from "./time/calendar.ts";
import { overTime } from "./time/reach.ts";
import { type About, Ungrouping } from "./ungrouping.ts";
import { chooseUpper, variableNamed } from "./variable.ts";

const OPTIONS: readonly (keyof UngroupOptions)[] = [
  "kind",
  "variable",
  "step",
  "edges",
  "upper",
  "reference",
  "extend",
  "examples",
  "sums",
  "periods",
  "heaped",
  "exposure",
  "mean",
  "sampleSize",
  "nonNegative",
  "underlying",
  "skipBad",
  "level",
  "onProgress",
  "signal",
];

function groupedBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Item[][] {
  return [...groupBy(items, keyOf).values()];
}

/** The options that are the same for every series, checked. */
function commonSettings(table: Described, options: UngroupOptions): Omit<Settings, "references"> {
  const { step, upper, mean, nonNegative, underlying, heaped } = options;
  const asked = checkKind(options.kind ?? table?.kind);
  const isStock = asked === "first" || asked === "last";
  const kind = isStock ? "mean" : asked;
  const edges = options.edges && checkEdges(options.edges, "`edges`", true);
  const named = table?.dates || isStock ? "time" : variableNamed(table?.axis) ?? (options.extend ? "time" : undefined);
  const variable = options.variable === undefined
    ? heaped ? "age" : named
    : oneOf(options.variable, "`variable`", VARIABLES);
  for (const [name, value] of Object.entries({ upper, mean })) if (value !== undefined) finite(value, `\`${name}\``);
  if (edges && step !== undefined) throw new InputError("Both `step` and `edges` were given. Give one of them.");
  if (mean !== undefined && kind !== "count") {
    throw new InputError("A known mean is that of the things counted. Use it with counts only.");
  }
  if (options.examples !== undefined && kind !== "count") {
    throw new InputError("`examples` are of counts. Use them with counts only.");
  }
  if (options.reference !== undefined && kind === "share") {
    throw new InputError(
      "A share takes no `reference`. Leave it out, or split the events as counts with an `exposure`.",
    );
  }
  const sampleSize = options.sampleSize === undefined ? undefined : positive(options.sampleSize, "`sampleSize`");
  return { kind, variable, step, edges, upper, mean, sampleSize, nonNegative, underlying, heaped };
}

/** Finds a series' own profiles: those of its period and its name, or the only one. With `several`, else all of them. */
function profiles(source: SeriesSource | undefined, name: string, several = false): (series: Bins) => Bins[] {
  const all = source === undefined ? [] : seriesOf(source, `The ${name}`);
  const lists = new Map(groupedBy(all, ({ period }) => period).map((list) => [list[0].period, list]));
  return ({ group, period }) => {
    const current = lists.get(period) ?? lists.get(undefined) ?? (all.length > 1 ? undefined : all);
    if (!current) {
      throw new InputError(
        `The ${name} has no series for the period ${period}. Give one for each period, or one for all.`,
      );
    }
    const own = current.find((profile) => profile.group === group);
    if (own || current.length < 2 || (several && group === undefined)) return own ? [own] : current;
    throw new InputError(
      `The ${name} has ${current.length} series, ${show(current.map((profile) => profile.group))}, and none is named ` +
        `${show(group ?? "")}. Give one series for all, or one for each by the same name.`,
    );
  };
}

/** Gives each open bin a limit. Series that open at one edge share the median one, and periods always share theirs. */
function chooseLimits(tables: readonly Table[]): void {
  const open = tables.filter(({ source }) => source.to.at(-1) === Infinity);
  for (const alike of groupedBy(open, ({ source }) => source.period === undefined ? source.from.at(-1) : undefined)) {
    const choices = alike.map(({ source, settings }) => chooseUpper(source, settings)).sort(([a], [b]) => a - b);
    const choice = choices[alike[0].source.period === undefined ? choices.length >> 1 : choices.length - 1];
    for (const { settings } of alike) [settings.upper, settings.reason] = choice;
  }
}

/** Learns the examples' shape once for all the series that have the same cells. */
function shareExamples(tables: readonly Table[], examples: Bins[]): void {
  const shapes = new Map<string, Shape>();
  for (const { source, settings } of tables) {
    if (source.period !== undefined) {
      settings.examples = examples;
      continue;
    }
    const { cuts } = frameOf(source, { ...settings, examples });
    if (!shapes.has(String(cuts))) shapes.set(String(cuts), finishSteps(shapeOn(examples, cuts, refiner(settings))));
    settings.shape = shapes.get(String(cuts));
  }
}

/** Checks each period's sums against its series, and makes them the reference of those that have none. */
function shareSums(tables: readonly Table[], given: SeriesSource): string[] {
  const sumsOf = profiles(given, "sums");
  return groupedBy(tables, ({ source }) => source.period).flatMap((alike) => {
    const [{ source, settings: { kind, exposure, heaped } }] = alike;
    if ((kind !== "count" && kind !== "total") || exposure || source.exposure || heaped) {
      throw new InputError(
        "`sums` are for counts or totals that have no exposure and are not heaped. Leave out one of those.",
      );
    }
    const { sums, notes } = reconciled(sumsOf({ ...source, group: undefined })[0], alike.map(({ source }) => source));
    for (const { settings } of alike) {
      settings.sums = sums;
      if (settings.references.length === 0) settings.references = [sums];
    }
    return notes;
  });
}

function jobsOf(tables: Table[], wanted: UngroupOptions["periods"]): Job[] {
  const dated = tables.filter(({ source }) => source.period !== undefined).length;
  if (dated === 0 && wanted === undefined) return tables.map((table) => ({ tables: [table] }));
  if (dated < tables.length) {
    throw new InputError("Some series have no `period`. Give one for every series, or for none.");
  }
  return groupedBy(tables, ({ source }) => source.group).map((own) => {
    const years = own.map(({ source }) => source.period!);
    const repeated = years.find((year, k) => years.indexOf(year) !== k);
    if (repeated !== undefined) {
      throw new InputError(
        `Two series have the period ${repeated} and the same name. Tell them apart with \`by\`, or a group.`,
      );
    }
    return { tables: own, periods: [...new Set(wanted === undefined ? years : numbers(wanted, "`periods`"))] };
  });
}

/** Notes on the jobs that gave a refusal. A refused series is left out only if that was asked for. */
export function notesOnRefused(results: readonly unknown[], { skipBad, sums }: UngroupOptions): string[] {
  const refusals = results.filter((result) => typeof result === "string");
  if (refusals.length === results.length) throw new InputError(refusals[0]);
  if (refusals.length > 0 && (!skipBad || sums)) {
    const remedy = sums
      ? ""
      : ` To go on without ${refusals.length > 1 ? `the ${refusals.length} bad series` : "it"}, use \`skipBad: true\`.`;
    throw new InputError(refusals[0] + remedy);
  }
  return refusals.map((refusal) => `Left out. ${refusal}`);
}

/** Fits every job, on all cores if there are several. */
async function fitAll(
  jobs: Job[],
  level: number,
  options: UngroupOptions,
): Promise<{ fitted: Fitted[]; notes: string[] }> {
  if (jobs.length === 1) {
    // In a long series the intervals take longer than the fit.
    const stage = stagesOf(options, 2);
    const lines = await runSteps(fitJob(jobs[0]), stage());
    const { onProgress } = stage();
    const outcomes = outcomesOf(jobs[0], lines, level, onProgress);
    onProgress?.(1, 1);
    return { fitted: [{ job: jobs[0], lines, outcomes }], notes: [] };
  }
  const { onProgress, signal } = options;
  const task = { module: JOBS_MODULE, name: "ungroupJob" };
  const results = await parallelMap<Outcome[] | string>(task, jobs, {
    shared: { level, batch: {} },
    onProgress,
    signal,
  });
  const fitted = results.flatMap((outcomes, k) => typeof outcomes === "string" ? [] : [{ job: jobs[k], outcomes }]);
  return { fitted, notes: notesOnRefused(results, options) };
}

/** Checks the input, and settles all that the series share. */
export function planJobs(source: SeriesSource, given: UngroupOptions): { jobs: Job[]; about: About } {
  knownOptions(given, "ungroup", OPTIONS);
  const { table, options, wasYears, notes: notesOnDates } = onOneCalendar(source, given);
  const stock = STOCKS.find((kind) => kind === options.kind);
  const level = probability(options.level ?? 0.95, "`level`");
  const common = commonSettings(table as Described, options);
  const referencesOf = profiles(options.reference, "reference", true);
  const exposuresOf = profiles(options.exposure, "exposure");
  const tables = seriesOf(table, "The table").map((source): Table => ({
    source,
    settings: { ...common, references: referencesOf(source), exposure: exposuresOf(source)[0] },
  }));
  const notesOnSums = options.sums === undefined ? [] : shareSums(tables, options.sums);
  if (common.upper === undefined) chooseLimits(tables);
  const examples = options.examples === undefined ? undefined : seriesOf(options.examples, "The examples");
  if (examples) shareExamples(tables, examples);
  const placed = tables.map((own) => overTime(own, { stock, extend: options.extend, wasYears }));
  const notes = [...notesOnDates, ...notesOnSums, ...shareAmongIncomes(placed)];
  const about = { kind: stock ?? common.kind, level, caveats: caveatsOf(...examples ?? []), notes };
  return { jobs: jobsOf(placed, options.periods), about };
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
export async function ungroup(
  table: SeriesSource | ReleasedBins | ReleasedCurve,
  options: UngroupOptions = {},
): Promise<Ungrouping> {
  const released = releasedBinsIn(table);
  const { jobs, about } = planJobs(released ? seriesIn(released) : table as SeriesSource, options);
  const { fitted, notes } = await fitAll(jobs, about.level, options);
  return new Ungrouping(Fits.of(fitted, about.level), { ...about, notes: [...about.notes, ...notes] });
}

/** The statistics of many series at once. Each is computed in the thread that fits its series. */
import { caveatNotes, caveatsOf, inherit, mark, withCaveats } from "../base/caveats.ts";
import { InputError, show } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { finishSteps } from "../base/work.ts";
import type { Derived } from "../gp/derived.ts";
import { parallelMap } from "../threads/pool.ts";
import { Fits } from "./fits.ts";
import { hasOwnCells, IncomeFit } from "./incomes/fit.ts";
import { fitJob, type Job, outcomesOf } from "./jobs.ts";
import type { SeriesSource, Settings, UngroupOptions } from "./series.ts";
import { type StatisticsOptions, wantedBy } from "./statistics.ts";
import { notesOnRefused, planJobs, ungroup } from "./ungroup.ts";
import { type About, mergeNotes, Ungrouping } from "./ungrouping.ts";

/** The options of `ungroup`, and those of `statistics` that choose the figures. */
export type UngroupStatisticsOptions = UngroupOptions & Omit<StatisticsOptions, "random">;

/** The figures of one series. */
interface Described {
  group?: string;
  period?: number;
  figures: Derived["figures"];
  notes: string[];
}

/** The figures of each series, with their intervals. Shows as a table. */
export class StatisticsTable extends Tabular {
  /** The choices that were made for you, and warnings. */
  readonly notes: readonly string[];

  /** @internal */
  constructor(readonly series: readonly Described[], about: Pick<About, "caveats" | "notes">) {
    super();
    mark(this, about.caveats);
    this.notes = [...caveatNotes(this), ...about.notes];
  }

  tabulate(): TableData {
    const keys = (["group", "period"] as const).filter((key) => this.series.some((own) => own[key] !== undefined));
    const rows = this.series.flatMap((own) =>
      Object.entries(own.figures).map(([name, { estimate, lower, upper }]) => {
        return [...keys.map((key) => own[key] ?? null), name, estimate, lower, upper];
      })
    );
    const columns = [...keys, "statistic", "estimate", "lower", "upper"];
    return withCaveats({ columns, rows, notes: this.notes }, caveatsOf(this));
  }
}

function describeEach(result: Ungrouping, options: StatisticsOptions): Described[] {
  return result.outcomes.map(({ group, period, notes }, k) => {
    return { group, period, notes, figures: result.select(k).statistics(options).figures };
  });
}

/** What every job is told. */
interface Orders extends Pick<Settings, "batch"> {
  about: About;
  options: StatisticsOptions;
}

function describeJob(given: Job, { about, options, batch }: Orders): Described[] {
  const job = { ...given, tables: given.tables.map((own) => ({ ...own, settings: { ...own.settings, batch } })) };
  const [table] = job.tables;
  if (hasOwnCells(table)) {
    const fit = new IncomeFit(table);
    const { figures } = fit.statistics(...wantedBy(options, table));
    return [{ group: table.source.group, figures, notes: fit.notes }];
  }
  const lines = finishSteps(fitJob(job));
  const fits = Fits.of([{ job, lines, outcomes: outcomesOf(job, lines, about.level) }], about.level);
  return describeEach(new Ungrouping(fits, about), options);
}

/** One job of many, in any thread. A series that is refused gives the message. @internal */
export function statisticsJob(job: Job, orders: Orders): Described[] | string {
  try {
    return describeJob(job, orders);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { group } = job.tables[0].source;
    return group === undefined ? error.message : `In the series ${show(group)}: ${error.message}`;
  }
}

/**
 * The `statistics` of every series of a table, on all cores, without making its new bins.
 *
 * ```ts
 * import { ungroupStatistics } from "unbin";
 * const bands = { from: [0, 25e3, 50e3, 100e3], to: [25e3, 50e3, 100e3, Infinity] };
 * const towns = [{ group: "North", ...bands, values: [310, 340, 270, 80] }, { group: "South", ...bands, values: [90, 160, 240, 150] }];
 * (await ungroupStatistics(towns, { below: [15e3] })).series[0].figures.gini;
 * ```
 */
export async function ungroupStatistics(
  table: SeriesSource,
  given: UngroupStatisticsOptions = {},
): Promise<StatisticsTable> {
  const { quantiles, top, bottom, below, count, ...fitting } = given;
  const options = { quantiles, top, bottom, below, count, level: fitting.level };
  // Known sums tie the series together, so their draws cannot be made apart.
  if (fitting.sums !== undefined) {
    const result = await ungroup(table, fitting);
    const notes = result.notes.filter((note) => !caveatNotes(result).includes(note));
    return new StatisticsTable(describeEach(result, options), { caveats: caveatsOf(result), notes });
  }
  const { jobs, about } = planJobs(table, fitting);
  wantedBy(options, jobs[0].tables[0]);
  const { onProgress, signal } = fitting;
  const task = { module: import.meta.url, name: "statisticsJob" };
  const shared: Orders = { about, options, batch: {} };
  const results = await parallelMap<Described[] | string>(task, jobs, { shared, onProgress, signal });
  const refused = notesOnRefused(results, fitting);
  const series = results.flatMap((own) => typeof own === "string" ? [] : own);
  const tables = jobs.flatMap((job, k) => typeof results[k] === "string" ? [] : job.tables);
  const sources = {};
  for (const { source, settings } of tables) inherit(sources, source, settings.exposure, ...settings.references);
  return new StatisticsTable(series, {
    caveats: [...new Set([...about.caveats, ...caveatsOf(sources)])],
    notes: [...about.notes, ...refused, ...mergeNotes(series, tables.length)],
  });
}

/** A job is what is fitted in one piece: a series, or the periods of one group. Jobs and outcomes are plain data, for threads. */
import { InputError, show } from "../base/errors.ts";
import { finishSteps, type OnProgress } from "../base/work.ts";
import type { Limits } from "../gp/intervals.ts";
import { type Spans, spansOf } from "./edges.ts";
import { unheaped } from "./heaped.ts";
import { fitLine, type Line } from "./line.ts";
import { fitPeriods, type Table } from "./periods.ts";
import type { Settings } from "./series.ts";

/** Where other threads find `ungroupJob`. */
export const JOBS_MODULE: string = import.meta.url;

export interface Job {
  tables: Table[];
  /** The periods to estimate, if the tables have any. */
  periods?: number[];
}

/** What became of one line. */
export interface Outcome extends Spans, Limits, Omit<Line, "reading" | "edges"> {
  estimate: Float64Array;
  /** Where the last new bin ends in the fit, even if it is shown as open. */
  end: number;
}

export function* fitJob({ tables, periods }: Job): Generator<void, Line[]> {
  const ready: Table[] = [];
  for (const { source, settings } of tables) {
    ready.push({ source: settings.heaped ? yield* unheaped(source, settings) : source, settings });
  }
  return periods ? yield* fitPeriods(ready, periods) : [yield* fitLine(ready[0].source, ready[0].settings)];
}

export function outcomesOf(
  { tables: [{ source, settings }] }: Job,
  lines: readonly Line[],
  level: number,
  onProgress?: OnProgress,
): Outcome[] {
  const isOpen = settings.edges?.at(-1) === Infinity && source.to.at(-1) === Infinity;
  return lines.map(({ reading, edges, ...rest }) => {
    const spans = spansOf(isOpen ? edges.with(-1, Infinity) : edges);
    return {
      ...rest,
      ...spans,
      end: edges.at(-1)!,
      estimate: reading.estimate(onProgress),
      ...reading.interval(level),
    };
  });
}

/** One job of many, in any thread. A series that is refused gives the message. */
export function ungroupJob(
  job: Job,
  { level, batch }: Pick<Settings, "batch"> & { level: number },
): Outcome[] | string {
  try {
    const tables = job.tables.map(({ source, settings }) => ({ source, settings: { ...settings, batch } }));
    return outcomesOf(job, finishSteps(fitJob({ ...job, tables })), level);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `In the series ${show(job.tables[0].source.group)}: ${error.message}`;
  }
}

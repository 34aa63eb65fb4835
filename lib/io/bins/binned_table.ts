import { caveatsOf, withCaveats } from "../../base/caveats.ts";
import { type Cell, type TableData, Tabular } from "../../base/tabular.ts";
import type { DateAxis } from "./calendar.ts";

/** The bins of one series, sorted by `from`. */
export interface BinnedSeries {
  /** The series' name, when the table holds several. */
  group?: string;
  /** With the `period` option, the series' year. A date is a decimal year, unless all share their day and month. */
  period?: number;
  /** The period as the table writes it. */
  periodLabel?: string;
  from: number[];
  /** Exclusive, and `Infinity` for an open last bin. */
  to: number[];
  values: number[];
  /** The standard error of each value. */
  sd?: number[];
  exposure?: number[];
  /** The known mean of the binned variable. */
  mean?: number;
  /** The known mean within each bin, or null where there is none. */
  binMeans?: (number | null)[];
}

/** A table of bins that has been read. It shows as `from, to, value`, with a column for all else that it holds. */
export class BinnedTable extends Tabular {
  readonly series: BinnedSeries[];
  /** How the table was understood. */
  readonly notes: string[];
  /** The name of the binned variable. */
  readonly axis: string;
  /** The name of the column of values. */
  readonly valueName: string;
  /** "mean" when the values are rates or means, and "total" for a saved release of totals. */
  readonly kind?: "mean" | "total";
  /** Set when the bins are dates. */
  readonly dates?: DateAxis;

  /** Made by `readBins`. */
  constructor(parts: Omit<BinnedTable, keyof Tabular>) {
    super();
    ({ series: this.series, notes: this.notes, axis: this.axis, valueName: this.valueName } = parts);
    ({ kind: this.kind, dates: this.dates } = parts);
  }

  /** One row for each bin. */
  tabulate(): TableData {
    const has = (key: keyof BinnedSeries): boolean => this.series.some((series) => series[key] !== undefined);
    const names = (["group", "period"] as const).filter(has);
    const extras = (["sd", "exposure", "binMeans"] as const).filter(has);
    const withMean = has("mean");
    const edge = (x: number): Cell => this.dates ? this.dates.format(x) : x;
    return withCaveats({
      columns: [...names, "from", "to", this.kind ?? "value", ...extras, ...withMean ? ["known mean"] : []],
      rows: this.series.flatMap((series) =>
        series.from.map((from, k) => [
          ...names.map((key) => series[key] ?? null),
          edge(from),
          edge(series.to[k]),
          series.values[k],
          ...extras.map((key) => series[key]?.[k] ?? null),
          ...withMean ? [series.mean ?? null] : [],
        ])
      ),
      notes: this.notes,
    }, caveatsOf(this));
  }
}

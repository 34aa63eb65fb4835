import { caveatsOf, withCaveats } from "../../base/caveats.ts";
import { type Cell, type TableData, Tabular } from "../../base/tabular.ts";
import type { DateAxis } from "./calendar.ts";

/** The bins of one series, sorted by `from`. */
export interface BinnedSeries {
  /** The series' name, when the table holds several. */
  group?: string;
  from: number[];
  /** Exclusive, and `Infinity` for an open last bin. */
  to: number[];
  values: number[];
  /** The standard error of each value. */
  sd?: number[];
  exposure?: number[];
}

/** A table of bins that has been read. It shows as `[group,] from, to, value[, sd][, exposure]`. */
export class BinnedTable extends Tabular {
  readonly series: BinnedSeries[];
  /** How the table was understood. */
  readonly notes: string[];
  /** The name of the binned variable. */
  readonly axis: string;
  /** The name of the column of values. */
  readonly valueName: string;
  /** "mean" when that name says that the values are means. */
  readonly kind?: "mean";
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
    const extras = (["sd", "exposure"] as const).filter(has);
    const grouped = has("group");
    const edge = (x: number): Cell => this.dates ? this.dates.format(x) : x;
    return withCaveats({
      columns: [...grouped ? ["group"] : [], "from", "to", this.kind ?? "value", ...extras],
      rows: this.series.flatMap((series) =>
        series.from.map((from, k) => [
          ...grouped ? [series.group ?? null] : [],
          edge(from),
          edge(series.to[k]),
          series.values[k],
          ...extras.map((key) => series[key]?.[k] ?? null),
        ])
      ),
      notes: this.notes,
    }, caveatsOf(this));
  }
}

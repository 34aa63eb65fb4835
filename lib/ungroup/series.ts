/** What `ungroup` is given, and its checks. */
import { inherit } from "../base/caveats.ts";
import { finite, isList, nonNegative, numbers, oneOf, perItem, positive } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { WorkOptions } from "../base/work.ts";
import type { Shape } from "../kernels/examples.ts";
import { type DateUnit, formatEdge } from "../math/calendar.ts";
import type { Cells } from "../regions/cells.ts";

/** Values in bins. `readBins` gives these. */
export interface Series {
  /** The series' name, where there are several. */
  group?: string;
  /** The year that the table is for. The series of one group that have periods are fitted together. */
  period?: number;
  from: ArrayLike<number>;
  /** Exclusive. Infinity makes the last bin open. */
  to: ArrayLike<number>;
  values: ArrayLike<number>;
  /** Standard errors. A value that has one is noisy, and is not kept exactly. */
  sd?: number | ArrayLike<number>;
  /** Each bin's exposure, such as the population at risk. The results are then rates. */
  exposure?: ArrayLike<number>;
  /** The known mean of the binned variable over this series' counts. */
  mean?: number;
  /** The known mean within each bin, or null where there is none. */
  binMeans?: ArrayLike<number | null>;
  /** For incomes from a survey: its effective size. */
  sampleSize?: number;
}

/** One series, a table from `readBins`, or a list of either. */
export type SeriesSource =
  | Series
  | { series: readonly Series[] }
  | readonly (Series | { series: readonly Series[] })[];

/** What a table from `readBins` says of itself. */
export interface Described {
  series?: Series[];
  kind?: string;
  axis?: string;
  valueName?: string;
  dates?: { unit: DateUnit };
}

export const KINDS = ["count", "total", "mean", "share"] as const;
export type Kind = typeof KINDS[number];

/** Values that hold at the start or at the end of their bins. They are fitted as means. */
export const STOCKS = ["first", "last"] as const;
export type Stock = typeof STOCKS[number];

export const VARIABLES = ["age", "income", "time", "other"] as const;
export type Variable = typeof VARIABLES[number];

export interface UngroupOptions extends WorkOptions {
  /**
   * Counts, the default, are never negative. Totals add up like counts, and means average, with either sign. A share is
   * a proportion, or a count within its exposure. "first" and "last" are stocks at the start or the end of each bin.
   */
  kind?: Kind | Stock;
  /** What the axis is. By default what its name says, or else what the table supports. */
  variable?: Variable;
  /** The width of the new bins. By default 1, unless that makes no sense for the range. */
  step?: number;
  /** The new bins' edges, in place of `step`. The last may be Infinity, for a bin that holds all the rest. */
  edges?: ArrayLike<number>;
  /** Where an open last bin ends. By default a sensible limit, which the notes state. */
  upper?: number;
  /** A finer profile or indicator, whose weight is learned. Several are matched by `group`, or all serve one series. */
  reference?: SeriesSource;
  /** Go on beyond the table, as far as the indicators or the `edges` do. */
  extend?: boolean;
  /** Fine series of similar populations, from which the mean shape and its main variations are learned. */
  examples?: SeriesSource;
  /** Fine totals that the series add up to. With periods, one series for each. */
  sums?: SeriesSource;
  /** With periods: the periods to estimate, which may lie between the tables. By default those of the tables. */
  periods?: ArrayLike<number>;
  /** Whether ages were rounded to those that end in 0 or 5. The heaps are then removed, and only the total is kept. */
  heaped?: boolean;
  /** Leave out a series that cannot be fitted, with a note, and go on with the others. */
  skipBad?: boolean;
  /** A finer exposure, in place of the series' own. The results are then rates. */
  exposure?: SeriesSource;
  /** The known mean of the binned variable over all the counts. It shapes the open bin. */
  mean?: number;
  /** For incomes: the effective size of the survey that the counts are estimated from. By default it is learned. */
  sampleSize?: number;
  /** Whether totals and means must not be negative. By default they may be only if some value is. */
  nonNegative?: boolean;
  /** Estimate the expected counts or rates, without their Poisson chance. These need not add up to the table. */
  underlying?: boolean;
  /** The probability of the intervals. 0.95 by default. */
  level?: number;
}

/** A checked series, sorted by `from`. */
export interface Bins extends Pick<Series, "group" | "period" | "mean" | "sampleSize"> {
  from: Float64Array;
  to: Float64Array;
  values: Float64Array;
  sd: Float64Array;
  exposure?: Float64Array;
  /** NaN where there is none. */
  binMeans?: Float64Array;
  /** The exact total of values that are noisy. */
  total?: number;
  /** What the edges count, if they are dates. */
  dateUnit?: DateUnit;
}

/** A normal belief about a quantity that differs from series to series. */
export interface Belief {
  mean: number;
  sd: number;
}

/** The terms of the prior for incomes whose coefficients the series of one table share. */
export const SHARED_TERMS = ["tail", "beyond", "heaps", "lowest"] as const;

/** Those coefficients, and the log of the overdispersion over its prior's median. */
export type Shared = Record<typeof SHARED_TERMS[number] | "weight", Belief>;

/** The options for one series, as plain data. */
export interface Settings extends
  Pick<
    UngroupOptions,
    "step" | "upper" | "mean" | "sampleSize" | "nonNegative" | "underlying" | "variable" | "heaped"
  > {
  kind: Kind;
  edges?: number[];
  /** Why `upper` was chosen, if the user did not give it. */
  reason?: string;
  /** Whether the edges may lie beyond the table. */
  reaches?: boolean;
  /** For stocks, whose bins are single new ones: the width of the bins as they were given. */
  spacing?: number;
  /** What was settled for this series before it was laid out. */
  notes?: string[];
  references: Bins[];
  exposure?: Bins;
  sums?: Bins;
  examples?: Bins[];
  /** The examples' shape on this series' cells, if it has been learned already. */
  shape?: Shape;
  /** What this series has in common with the other incomes of its table. */
  shared?: Shared;
  /** The cells of the series that this thread fitted last. The next shares them, and their covariances, if it can. */
  batch?: { cuts?: Float64Array; cells?: Cells };
}

export function binName({ from, to, dateUnit }: Pick<Bins, "from" | "to" | "dateUnit">, i: number): string {
  return `the bin from ${formatEdge(from[i], dateUnit)} to ${formatEdge(to[i], dateUnit)}`;
}

function checkBinMeans(given: unknown, bins: Pick<Bins, "from" | "to">, name: string): Float64Array {
  const { from, to } = bins;
  if (!isList(given) || given.length !== from.length) {
    throw new InputError(`${name} is ${show(given)}. Give a mean, or null, for each of the ${from.length} bins.`);
  }
  return from.map((low, i) => {
    if (given[i] === null) return NaN;
    const mean = finite(given[i], `${name}[${i}]`);
    if (mean >= low && mean <= to[i]) return mean;
    throw new InputError(`${name}[${i}] is ${mean}, which is outside ${binName(bins, i)}. Correct it, or give null.`);
  });
}

function checkSeries(series: Series, name: string): Bins {
  if (!isList(series?.from) || !isList(series.to)) {
    throw new InputError(`${name} is ${show(series)}. Give { from, to, values }, or a table from readBins.`);
  }
  const prefix = series.group === undefined ? `${name}'s` : `In ${show(series.group)},`,
    from = numbers(series.from, `${prefix} from`);
  if (from.length === 0) throw new InputError(`${name} is empty. Give at least one bin.`);
  const each = (key: "to" | "values" | "exposure", check = finite): Float64Array =>
    perItem(numbers(series[key], `${prefix} ${key}`, check), `${prefix} ${key}`, from.length, check);
  const to = each("to", (value, name) => value === Infinity ? value : finite(value, name));
  const order = Array.from(from.keys()).sort((i, j) => from[i] - from[j] || to[i] - to[j]), last = order.at(-1)!;
  for (const i of order) {
    const fault = to[i] < from[i]
      ? "is reversed. Put the smaller edge first"
      : to[i] === from[i]
      ? "is empty. The end is exclusive, so age 5 runs from 5 to 6"
      : to[i] === Infinity && (i !== last || to.some((end, j) => j !== i && end > from[i]))
      ? "is open, but other bins lie within it. Give it an end"
      : undefined;
    if (fault) throw new InputError(`${prefix} bin ${i}, from ${from[i]} to ${to[i]}, ${fault}.`);
  }
  const sorted = (values: Float64Array): Float64Array => values.map((_, k) => values[order[k]]);
  return {
    group: series.group,
    dateUnit: (series as Bins).dateUnit,
    period: series.period === undefined ? undefined : finite(series.period, `${prefix} period`),
    mean: series.mean === undefined ? undefined : finite(series.mean, `${prefix} mean`),
    sampleSize: series.sampleSize === undefined ? undefined : positive(series.sampleSize, `${prefix} sampleSize`),
    binMeans: series.binMeans && sorted(checkBinMeans(series.binMeans, { from, to }, `${prefix} binMeans`)),
    from: sorted(from),
    to: sorted(to),
    values: sorted(each("values")),
    sd: sorted(perItem(series.sd ?? 0, `${prefix} sd`, from.length, nonNegative)),
    exposure: series.exposure && sorted(each("exposure", nonNegative)),
  };
}

/** The series of a table, which know its unit of dates. Beside other tables, a lone one is named for its values. */
function unpacked(source: unknown, isAlone: boolean): Series[] {
  const { series, dates, valueName } = (source ?? {}) as Described;
  if (!Array.isArray(series)) return [source as Series];
  if (isAlone && !dates) return series;
  const name = isAlone ? undefined : valueName;
  return series.map((own) => inherit({ ...own, group: own.group ?? name, dateUnit: dates?.unit }, own));
}

/** The checked series of a source. `name` is how messages call it. */
export function seriesOf(source: SeriesSource, name: string): Bins[] {
  const list = [source].flat().flatMap((own, _, all) => unpacked(own, all.length === 1));
  if (list.length === 0) throw new InputError(`${name} is empty. Give at least one series.`);
  return list.map((series: Series, k) => {
    const bins = inherit(checkSeries(series, name), series);
    const needsName = list.length > 1 && bins.period === undefined;
    return needsName ? inherit({ ...bins, group: bins.group ?? String(k + 1) }, bins) : bins;
  });
}

export function checkKind(kind: unknown): Kind | Stock {
  return oneOf(kind ?? "count", "`kind`", [...KINDS, ...STOCKS]);
}

/** Puts a table and its side information on one calendar, whether each is in years, quarters, months, weeks or days. */
import { inherit } from "../../base/caveats.ts";
import { convertTime, type DateUnit, formatEdge, type TimeUnit, YEAR, YEARS } from "../../math/calendar.ts";
import { type Bins, type Described, seriesOf, type SeriesSource, type UngroupOptions } from "../series.ts";

/** The options that are tables along the same axis. */
const PROFILES = ["reference", "exposure", "examples", "sums"] as const;

export interface Calendar {
  table: SeriesSource;
  options: UngroupOptions;
  /** Whether the table was given in plain years. */
  wasYears: boolean;
  notes: string[];
}

/** Whether plain numbers could be years. */
export function areYears({ from, to, dateUnit }: Bins): boolean {
  const end = to.at(-1) === Infinity ? from.at(-1)! : to.at(-1)!;
  return !dateUnit && from[0] >= YEARS.first && end <= YEARS.last + 1;
}

/** The unit of a series' axis, if it is known to be one of time. */
export function timeUnitOf(bins: Bins): TimeUnit | undefined {
  return bins.dateUnit ?? (areYears(bins) ? "years" : undefined);
}

/** Plain numbers that are not years are taken to count in the unit already. */
function inUnit(bins: Bins, unit: DateUnit): Bins {
  const own = timeUnitOf(bins) ?? unit;
  const [from, to] = [bins.from, bins.to].map((edges) => edges.map((edge) => convertTime(edge, own, unit)));
  return inherit({ ...bins, from, to, dateUnit: unit }, bins);
}

/** Months, unless some edge lies within one. */
function commonUnit(dated: readonly Bins[]): DateUnit {
  const isWhole = ({ from, to, dateUnit }: Bins): boolean =>
    [from, to].every((edges) => edges.every((edge) => !(convertTime(edge, dateUnit!, "months") % 1)));
  return dated.every(isWhole) ? "months" : "days";
}

/** The options that are places or lengths on the table's own axis of years, in a unit of dates. */
function fromYears({ edges, upper, mean, step }: UngroupOptions, unit: DateUnit): UngroupOptions {
  const convert = (year: number): number => convertTime(year, "years", unit);
  return {
    edges: edges && Array.from(edges, convert),
    upper: upper && convert(upper),
    mean: mean && convert(mean),
    // A step below 1 can only be a part of a year.
    step: step! > 0 && step! < 1 ? Math.max(1, Math.round(step! * YEAR[unit])) : step,
  };
}

/** A table of dates keeps its unit. One of plain years takes the unit of the dates that come with it. */
export function onOneCalendar(table: SeriesSource, options: UngroupOptions): Calendar {
  const series = seriesOf(table, "The table");
  const profiles = PROFILES.flatMap((name) =>
    options[name] === undefined ? [] : [{ name, series: seriesOf(options[name], `The ${name}`) }]
  );
  const dated = [...series, ...profiles.flatMap((profile) => profile.series)].filter(({ dateUnit }) => dateUnit);
  const wasYears = series.every(areYears);
  if (dated.length === 0 || !(wasYears || series[0].dateUnit)) return { table, options, wasYears, notes: [] };
  const unit = series[0].dateUnit ?? commonUnit(dated);
  const converted = (list: Bins[]): Bins[] => list.map((bins) => inUnit(bins, unit));
  const all = converted(series);
  const { kind, axis } = table as Described;
  return {
    table: { series: all, kind, axis, dates: { unit } } as SeriesSource,
    options: {
      ...options,
      ...wasYears && fromYears(options, unit),
      ...Object.fromEntries(profiles.map(({ name, series }) => [name, converted(series)])),
    },
    wasYears,
    notes: wasYears
      ? [
        `Took the years to start on 1 January, from ${formatEdge(all[0].from[0], unit)}. A whole \`step\` now ` +
        `counts ${unit}.`,
      ]
      : [],
  };
}

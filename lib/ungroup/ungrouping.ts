import { type Caveat, caveatNotes, caveatsOf, inherit, mark, withCaveats } from "../base/caveats.ts";
import { InputError, show } from "../base/errors.ts";
import type { TableData } from "../base/tabular.ts";
import type { Derived } from "../gp/derived.ts";
import { Recovered } from "../gp/readout.ts";
import { joined } from "../linalg/mod.ts";
import { type DateUnit, formatEdge } from "../math/calendar.ts";
import type { Spans } from "./edges.ts";
import type { Fits } from "./fits.ts";
import type { Outcome } from "./jobs.ts";
import type { Table } from "./periods.ts";
import type { Kind, Stock } from "./series.ts";
import { statisticsOf, type StatisticsOptions } from "./statistics.ts";

/** What a result says of all its series. */
export interface About {
  kind: Kind | Stock;
  level: number;
  /** Those that all the series carry. Each also has those of its own table. */
  caveats: readonly Caveat[];
  notes: readonly string[];
}

type Noted = Pick<Outcome, "group" | "period" | "notes">;

const MOST_NOTES = 12;

/** A series' name in a note or a title. */
export function labelOf({ group, period }: Pick<Outcome, "group" | "period">): string {
  return [group, period].filter((part) => part !== undefined).join(", ");
}

/** Each note once, with the series that it is about unless that is all of the `tables`. */
export function mergeNotes(outcomes: readonly Noted[], tables: number): string[] {
  const about = new Map<string, Set<Noted>>();
  for (const outcome of outcomes) {
    for (const note of outcome.notes) about.set(note, (about.get(note) ?? new Set()).add(outcome));
  }
  const notes = [...about].map(([note, [first, ...others]]) =>
    others.length + 1 >= tables
      ? note
      : `${labelOf(first)}${others.length ? ` and ${others.length} more` : ""}: ${note}`
  );
  if (notes.length <= MOST_NOTES) return notes;
  return [
    ...notes.slice(0, MOST_NOTES - 2),
    `${notes.length - MOST_NOTES + 2} more notes on single series are not shown.`,
  ];
}

/** The new bins of one series or of several, one after another. Shows as a table. */
export class Ungrouping extends Recovered {
  /** The series' names, if they have any. */
  readonly groups: readonly string[];
  /** The periods, in order, if the series have any. Each group's bins go by period. */
  readonly periods: readonly number[];
  readonly kind: Kind | Stock;
  readonly level: number;
  /** Set when the bins are dates. `from` and `to` then count these from 1 January 1970, and show as dates. */
  readonly dateUnit?: DateUnit;
  readonly from: Float64Array;
  /** Exclusive. Infinity if the edges and the table both end in an open bin. */
  readonly to: Float64Array;
  /** Counts, totals, means or shares. With an exposure, counts and totals become rates. */
  readonly estimate: Float64Array;
  /** The ends of the interval for the bin's true value. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Each new bin's exposure, if there is one. A rate times this is a count. */
  readonly exposure?: Float64Array;
  /** The choices that were made for you, and warnings. */
  readonly notes: readonly string[];
  /** What became of each series and period. @internal */
  readonly outcomes: readonly Outcome[];
  readonly #fits: Fits;
  readonly #about: About;

  /** @internal */
  constructor(fits: Fits, about: About) {
    super();
    const outcomes = this.outcomes = fits.entries.map(({ outcome }) => outcome);
    const all = (key: "from" | "to" | "estimate" | "lower" | "upper" | "exposure"): Float64Array =>
      joined(outcomes.map((outcome) => outcome[key]!));
    this.#fits = fits;
    this.#about = about;
    this.kind = about.kind;
    this.level = about.level;
    this.dateUnit = fits.entries[0].fitted.job.tables[0].source.dateUnit;
    this.from = all("from");
    this.to = all("to");
    this.estimate = all("estimate");
    this.lower = all("lower");
    this.upper = all("upper");
    this.exposure = outcomes.every(({ exposure }) => exposure) ? all("exposure") : undefined;
    this.periods = [...new Set(outcomes.flatMap(({ period }) => period ?? []))].sort((a, b) => a - b);
    const groups = outcomes.flatMap(({ group }) => group ?? []);
    this.groups = this.periods.length ? [...new Set(groups)] : groups;
    mark(this, about.caveats);
    for (const { tables } of new Set(fits.entries.map(({ fitted }) => fitted.job))) {
      for (const { source, settings } of tables) inherit(this, source, settings.exposure, ...settings.references);
    }
    const tables = outcomes.filter(({ observed }) => observed.values.length > 0).length;
    this.notes = [...caveatNotes(this), ...about.notes, ...mergeNotes(outcomes, tables)];
  }

  /** The first series' source bins, in the units of the estimates. @internal */
  get observed(): Outcome["observed"] {
    return this.outcomes[0].observed;
  }

  /** The first series' new bins, with an open one ending where the fit does. @internal */
  get closed(): Spans {
    const [{ from, to, end }] = this.outcomes;
    return { from, to: to.with(-1, end) };
  }

  /** @internal */
  protected reading(): Fits {
    return this.#fits;
  }

  /** Some of the series: one by its position, those of a name, or those of a name and a period, as in `{ period: 2011 }`. */
  select(group: string | number | { group?: string; period?: number }): Ungrouping {
    const wanted = typeof group === "string" ? { group } : group;
    const { entries } = this.#fits;
    const chosen = typeof wanted === "number"
      ? entries.slice(wanted, wanted + 1).filter(() => Number.isInteger(wanted) && wanted >= 0)
      : entries.filter(({ outcome }) =>
        Object.entries(wanted ?? { none: 0 }).every(([key, value]) => outcome[key as "group"] === value)
      );
    if (chosen.length === 0) {
      throw new InputError(`There is no series ${show(group)}. They are ${show(this.outcomes.map(labelOf))}.`);
    }
    return new Ungrouping(this.#fits.pick(chosen), { ...this.#about, notes: [] });
  }

  /**
   * Figures of one series, with intervals. For counts, the mean, quantiles and inequality of the binned variable.
   * For deaths by age with an exposure, life expectancy too.
   */
  statistics(options: StatisticsOptions = {}): Derived {
    return inherit(statisticsOf(this, this.table, options), this);
  }

  /** The table of the only series, and its options. @internal */
  get table(): Table {
    const [first, second] = this.#fits.entries;
    if (second) throw new InputError(`There are ${this.outcomes.length} series. Choose one first, with select(name).`);
    const { tables } = first.fitted.job;
    return tables.find(({ source }) => source.period === first.outcome.period) ?? tables[0];
  }

  tabulate(): TableData {
    const keys = [...this.groups.length ? ["group"] as const : [], ...this.periods.length ? ["period"] as const : []];
    const shown = (edge: number): number | string => this.dateUnit ? formatEdge(edge, this.dateUnit) : edge;
    return withCaveats({
      columns: [...keys, "from", "to", "estimate", "lower", "upper"],
      rows: this.outcomes.flatMap((outcome) => {
        const { from, to, estimate, lower, upper } = outcome;
        const names = keys.map((key) => outcome[key] ?? null);
        return Array.from(from, (edge, i) => [...names, shown(edge), shown(to[i]), estimate[i], lower[i], upper[i]]);
      }),
      notes: this.notes,
    }, caveatsOf(this));
  }
}

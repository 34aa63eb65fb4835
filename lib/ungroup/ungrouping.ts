import { caveatNotes, caveatsOf, inherit, withCaveats } from "../base/caveats.ts";
import { knownOptions, probability } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { finishSteps } from "../base/work.ts";
import { Derived, type DeriveOptions, type Figures } from "../gp/cells/cells.ts";
import type { Estimates } from "../gp/cells/ensemble.ts";
import { gather } from "../gp/cells/sums.ts";
import type { SampleOptions } from "../gp/process.ts";
import type { Matrix } from "../linalg/mod.ts";
import { distributionFigures } from "./distribution.ts";
import { cellsWithin, type Spans, spansOf } from "./edges.ts";
import { fitLine, type Line } from "./line.ts";
import type { Bins, Kind, Settings } from "./series.ts";

/** One series and its options. */
export interface Job {
  source: Bins;
  settings: Settings;
}

/** What became of one series, as plain data. */
export interface Outcome extends Estimates, Spans {
  /** The source bins in the units of the estimates: rates, if there is an exposure. */
  observed: Spans & { values: Float64Array };
  exposure?: Float64Array;
  notes: string[];
}

export function outcomeOf(
  { source, settings }: Job,
  { bins, edges, cuts, cells, notes }: Line,
  level: number,
): Outcome {
  const spans = spansOf(edges),
    targets = cellsWithin(cuts, spans),
    weights = source.exposure || settings.exposure ? cells.weights : undefined;
  const divisors = weights && settings.kind !== "mean" ? gather(cells.ensemble.problem.sums, weights) : undefined;
  const observed = {
    from: bins.from,
    to: bins.to,
    values: bins.values.map((value, i) => value / (divisors?.[i] ?? 1)),
  };
  const open = settings.edges?.at(-1) === Infinity && source.to.at(-1) === Infinity;
  if (open) spans.to[spans.to.length - 1] = Infinity;
  return { ...spans, ...cells.answer(targets, level), observed, exposure: weights && gather(targets, weights), notes };
}

/** Each note once, with the series that it is about unless that is all of them. */
function mergeNotes(jobs: readonly Job[], outcomes: readonly Outcome[]): string[] {
  const about = new Map<string, number[]>();
  outcomes.forEach(({ notes }, k) =>
    notes.forEach((note) => (about.get(note) ?? about.set(note, []).get(note)!).push(k))
  );
  const notes = [...about].map(([note, [k, ...others]]) =>
    others.length + 1 >= jobs.length
      ? note
      : `${jobs[k].source.group}${others.length ? ` and ${others.length} more` : ""}: ${note}`
  );
  return notes.length > 12
    ? [...notes.slice(0, 10), `${notes.length - 10} more notes on single series are not shown.`]
    : notes;
}

/** The new bins of one series or of several, one after another. Shows as a table. */
export class Ungrouping extends Tabular {
  /** The series' names, if they have any. */
  readonly groups: readonly string[];
  readonly kind: Kind;
  readonly from: Float64Array;
  /** Exclusive. Infinity if the edges and the table both end in an open bin. */
  readonly to: Float64Array;
  /** Counts, totals or means. With an exposure, counts and totals become rates. */
  readonly estimate: Float64Array;
  /** The ends of the interval for the bin's true value. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Each new bin's exposure, if there is one. A rate times this is a count. */
  readonly exposure?: Float64Array;
  /** The choices that were made for you, and warnings. */
  readonly notes: readonly string[];
  readonly #jobs: readonly Job[];
  readonly #outcomes: readonly Outcome[];
  #line?: Line;

  /** @internal */
  constructor(jobs: readonly Job[], outcomes: readonly Outcome[], readonly level: number, line?: Line) {
    super();
    const size = outcomes.reduce((count, { from }) => count + from.length, 0);
    const joined = (key: keyof (Estimates & Spans) | "exposure"): Float64Array => {
      const all = new Float64Array(size);
      outcomes.reduce((place, outcome) => (all.set(outcome[key]!, place), place + outcome.from.length), 0);
      return all;
    };
    [this.#jobs, this.#outcomes, this.#line] = [jobs, outcomes, line];
    [this.from, this.to, this.estimate, this.lower, this.upper] =
      (["from", "to", "estimate", "lower", "upper"] as const).map(joined);
    this.exposure = outcomes.every(({ exposure }) => exposure) ? joined("exposure") : undefined;
    this.groups = jobs.flatMap(({ source }) => source.group ?? []);
    this.kind = jobs[0].settings.kind;
    for (const { source, settings } of jobs) inherit(this, source, settings.reference, settings.exposure);
    this.notes = [...caveatNotes(this), ...mergeNotes(jobs, outcomes)];
  }

  /** The first series' source bins, in the units of the estimates. @internal */
  get observed(): Outcome["observed"] {
    return this.#outcomes[0].observed;
  }

  /** The first series' new bins, with an open one ending where the fit does. @internal */
  get closed(): Spans {
    const { from, to, observed } = this.#outcomes[0];
    return { from, to: to.map((edge) => edge === Infinity ? observed.to.at(-1)! : edge) };
  }

  /** One of the series, by its name or its position. */
  select(group: string | number): Ungrouping {
    const k = typeof group === "number" ? group : this.groups.indexOf(group);
    if (!this.#jobs[k]) throw new InputError(`There is no series ${show(group)}. They are ${show(this.groups)}.`);
    return new Ungrouping([this.#jobs[k]], [this.#outcomes[k]], this.level);
  }

  /** The fit of a series that another thread made is made again, with the same result. */
  #fitted(): Line {
    if (this.#jobs.length > 1) {
      throw new InputError(`There are ${this.#jobs.length} series. Choose one first, with select(name).`);
    }
    return this.#line ??= finishSteps(fitLine(this.#jobs[0].source, this.#jobs[0].settings));
  }

  /** Joint draws of the new bins' true values, one per row. Each keeps the source's exact values. */
  sample(options: SampleOptions = {}): Matrix {
    const { cells, cuts } = this.#fitted();
    return inherit(cells.sample(cellsWithin(cuts, this), options), this);
  }

  /**
   * Intervals for any figures of the new bins, such as other bands or a ratio.
   *
   * ```ts
   * import { ungroup } from "unbin";
   * const ages = await ungroup({ from: [0, 10, 20], to: [10, 20, 30], values: [150, 160, 210] });
   * ages.derive((counts) => ({ "16 and 17": counts[16] + counts[17] }));
   * ```
   */
  derive(figures: Figures, options: DeriveOptions = {}): Derived {
    return new Derived((sampling) => this.sample(sampling), figures, options);
  }

  /** The mean, quantiles and Gini coefficient of the binned variable, with intervals. For counts only. */
  statistics(options: DeriveOptions & { quantiles?: readonly number[] } = {}): Derived {
    knownOptions(options, "statistics", ["quantiles", "count", "random", "level"]);
    const { quantiles = [0.1, 0.25, 0.5, 0.75, 0.9], ...rest } = options, { exposure, closed } = this;
    if (this.kind !== "count" || !this.estimate.some((value) => value > 0)) {
      throw new InputError(
        "statistics describes a distribution, so it needs counts that are not all zero. Use derive for other figures.",
      );
    }
    const levels = quantiles.map((level, k) => probability(level, `quantiles[${k}]`));
    return this.derive(
      (values) => distributionFigures(closed, values.map((value, i) => value * (exposure?.[i] ?? 1)), levels),
      rest,
    );
  }

  tabulate(): TableData {
    const named = this.groups.length > 0;
    return withCaveats({
      columns: [...named ? ["group"] : [], "from", "to", "estimate", "lower", "upper"],
      rows: this.#outcomes.flatMap(({ from, to, estimate, lower, upper }, k) =>
        Array.from(from, (edge, i) => [...named ? [this.groups[k]] : [], edge, to[i], estimate[i], lower[i], upper[i]])
      ),
      notes: this.notes,
    }, caveatsOf(this));
  }
}

/** A series of incomes, fitted on its own cells. No figure then depends on the new bins that were asked for. */
import { whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { finishSteps } from "../../base/work.ts";
import { derive, Derived, type DeriveOptions, type Figures } from "../../gp/derived.ts";
import type { LinkedMember } from "../../gp/members/linked.ts";
import type { Posterior } from "../../gp/posterior.ts";
import { cellAmounts, Readout } from "../../gp/readout.ts";
import { vector } from "../../linalg/mod.ts";
import { cellsOf, sumsOf } from "../../linalg/sums.ts";
import { Random } from "../../math/random.ts";
import { normalQuantile } from "../../math/special.ts";
import { sum } from "../../math/statistics.ts";
import { Distribution, quantileName, type Wanted } from "../distribution.ts";
import { spansOf } from "../edges.ts";
import type { Layout } from "../layout.ts";
import { fitSeries, notesOnFit } from "../line.ts";
import { hasKnownMean } from "../means.ts";
import type { Table } from "../periods.ts";
import { RAREST } from "../priors/income.ts";
import type { Settings } from "../series.ts";
import { variablesOf } from "../variable.ts";
import { hasParetoTail, standsAlone, tailEnd } from "./cuts.ts";

/** With so many draws, the end of a 95% interval is within about 10% of its distance from the estimate. */
const DRAWS = 200;
/** People report round incomes, so a quantile of their answers is off the smooth one by about this share of it. */
const ROUNDING = 0.007;

/** A known mean is met to about twelve digits, and should be shown as it was given. */
function rounded(figure: number): number {
  return Number(figure.toPrecision(10));
}

export function hasOwnCells({ source, settings }: Table): boolean {
  return standsAlone(source, settings) && variablesOf(source, settings).income > 0;
}

/** The settings that ask for no new bins. A table that may also be of ages needs their single years. */
export function ownSettings({ source, settings }: Table): Settings {
  if (variablesOf(source, settings).age > 0) return { ...settings, step: undefined, edges: undefined };
  const upper = hasParetoTail(source, settings) ? tailEnd(source) : settings.upper;
  return { ...settings, step: undefined, edges: [source.from[0], Infinity], upper };
}

export class IncomeFit {
  readonly layout: Layout;
  readonly model: Posterior;
  readonly distribution: Distribution;
  readonly notes: string[];
  readonly #counts: Readout;
  readonly #realised: boolean;

  constructor(table: Table) {
    if (!table.source.values.some((value) => value > 0)) {
      throw new InputError("statistics describes a distribution, so it needs counts that are not all zero.");
    }
    const { layout, side, model } = finishSteps(fitSeries(table.source, ownSettings(table)));
    const { converged, warnings } = model.report;
    this.layout = layout;
    this.model = model;
    this.distribution = new Distribution(spansOf(layout.cuts), layout.incomes!.places);
    this.notes = [...layout.notes, ...notesOnFit(model, layout, side, "count"), ...converged ? [] : warnings];
    this.#realised = !table.settings.underlying;
    this.#counts = new Readout(model, sumsOf(Array.from(layout.centres.keys(), (j) => [j])), {
      realised: this.#realised,
    });
  }

  /**
   * The estimated counts, less the far tail that most surveys of this size draw nobody from. Their figures lie near the
   * medians of the draws, which those of the expected counts exceed, and unlike those they move smoothly with the table.
   */
  #typicalCounts(): Float64Array {
    const counts = cellAmounts(this.model, this.#realised);
    const { bins, sums, incomes } = this.layout;
    if (!incomes!.hasTail || hasKnownMean(bins) || !this.#realised) return counts;
    const person = Math.exp(sum(this.model.mixture.members.map(({ weight, item }) => {
      const { linear, values } = item as LinkedMember;
      return weight * Math.log(linear.dispersions(values)[0]);
    })));
    const tail = counts.subarray(cellsOf(sums, sums.count - 1)[0]);
    const above = vector(tail.length + 1, (k) => sum(tail.subarray(k)));
    const kept = above.map((count) => count && count * count / (count + RAREST * person));
    for (let k = 0; k < tail.length && kept[0] > 0; k++) tail[k] = (kept[k] - kept[k + 1]) / kept[0] * above[0];
    return counts;
  }

  /** Figures of the cells' counts, with their intervals. */
  derive(figures: Figures, options: DeriveOptions): Derived {
    const drawn = derive(
      ({ count, random }) => this.#counts.draws(whole(count, "`count`"), random ?? new Random()),
      figures,
      { ...options, count: options.count ?? DRAWS },
    );
    const estimates = Object.entries(figures(this.#typicalCounts()));
    return new Derived(Object.fromEntries(estimates.map(([name, estimate]) => {
      const { lower, upper } = drawn.figures[name];
      if (!Number.isFinite(estimate)) throw new InputError(`These counts give no ${name}. Check them and their means.`);
      const ends = { lower: rounded(Math.min(lower, estimate)), upper: rounded(Math.max(upper, estimate)) };
      return [name, { estimate: rounded(estimate), ...ends }];
    })));
  }

  statistics(wanted: Wanted, options: DeriveOptions): Derived {
    const { figures } = this.derive(this.distribution.figures(wanted), options);
    if (!this.#realised) return new Derived(figures);
    const { cuts } = this.layout;
    const reach = ROUNDING * normalQuantile((1 + (options.level ?? 0.95)) / 2);
    for (const name of new Set(wanted.quantiles.map(quantileName))) {
      const { estimate, lower, upper } = figures[name];
      figures[name] = {
        estimate,
        lower: Math.max(estimate - Math.hypot(estimate - lower, reach * estimate), cuts[0]),
        upper: Math.min(estimate + Math.hypot(upper - estimate, reach * estimate), cuts.at(-1)!),
      };
    }
    return new Derived(figures);
  }
}

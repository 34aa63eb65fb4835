import type { TableData } from "../base/tabular.ts";
import type { Derived } from "../gp/derived.ts";
import { type Reading, Recovered } from "../gp/readout.ts";
import type { Polygon } from "../regions/polygon.ts";

/** Values moved to the target zones, in the targets' order. Shows as a table. */
export class ArealEstimate extends Recovered {
  readonly ids: readonly string[];
  /** The target zones. */
  readonly zones: readonly Polygon[];
  /** What the values are. A count with an exposure gives a rate. */
  readonly kind: "count" | "mean" | "share" | "rate";
  readonly estimate: Float64Array;
  /** The ends of the interval for the zone's true value. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly level: number;
  /** Each target's estimated exposure, if there is one. A rate times this is a count. */
  readonly exposure?: Float64Array;
  /** The learned power of the weights: 1 if values are proportional to them, and 0 if they tell nothing. */
  readonly power?: number;
  /**
   * The effect of one unit of each covariate, or of each category, with its interval: on the log of a count or a rate, on
   * the log odds of a share, or on a mean itself.
   */
  readonly effects?: Derived;
  /** The ids of the targets that meet no source. */
  readonly outside: readonly string[];
  /** The share of the total count, or for means of the sources' area, that lies in no target. */
  readonly uncovered: number;
  /** What was found about the two maps, and warnings. */
  readonly notes: readonly string[];
  readonly #reading: Reading;

  /** @internal */
  constructor(
    reading: Reading,
    parts: Pick<
      ArealEstimate,
      "ids" | "zones" | "kind" | "level" | "exposure" | "power" | "effects" | "outside" | "uncovered" | "notes"
    >,
  ) {
    super();
    ({ ids: this.ids, zones: this.zones, kind: this.kind, level: this.level, exposure: this.exposure } = parts);
    ({ power: this.power, outside: this.outside, uncovered: this.uncovered, notes: this.notes } = parts);
    this.effects = parts.effects;
    this.estimate = reading.estimate();
    ({ lower: this.lower, upper: this.upper } = reading.interval(parts.level));
    this.#reading = reading;
  }

  /** @internal */
  protected reading(): Reading {
    return this.#reading;
  }

  tabulate(): TableData {
    const rows = this.ids.map((id, t) => [id, this.estimate[t], this.lower[t], this.upper[t]]);
    return { columns: ["id", "estimate", "lower", "upper"], rows, notes: this.notes };
  }
}

import { mark } from "../base/caveats.ts";
import { InputError, show } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { fit, type FitOptions, type Posterior, type Prior } from "../gp/mod.ts";
import type { Measurement } from "../regions/measurement.ts";
import { measurementToJSON } from "../regions/restore.ts";
import { cellColumns, groupKey } from "./cells.ts";
import { headOf } from "./format.ts";
import { caveatsUnder, type Guarantee, withGuarantee } from "./guarantee.ts";

export const STATISTICS = ["count", "total", "mean"] as const;

/**
 * Noisy counts, totals or means over bins or groups. They are left unclamped, so they are unbiased and may be negative.
 * The exception is a mean whose count is private. It is a ratio, which stays within the bounds.
 */
export class ReleasedBins extends Tabular {
  readonly guarantee!: Guarantee;
  readonly statistic!: typeof STATISTICS[number];
  /** Each bin, as the total or the mean over its box. Empty without `edges`. */
  readonly measurements!: readonly Measurement[];
  readonly values!: Float64Array;
  /** The variance of each value's noise, which is what `noise` takes in `condition` and `fit`. */
  readonly variance!: Float64Array;
  /** Its square root. */
  readonly sd: Float64Array;
  /** Every value is a whole multiple of this. */
  readonly step!: number;
  /** For means, the rows in each bin: exact if the neighbours are "value", and otherwise noisy, and at least 1. */
  readonly rows?: Float64Array;
  /** Each value's group, if there are groups. */
  readonly group?: readonly string[];

  /** @internal */
  constructor(fields: Omit<ReleasedBins, keyof Tabular | "sd" | "fit" | "select" | "toJSON">) {
    super();
    Object.assign(this, fields);
    this.sd = fields.variance.map(Math.sqrt);
    mark(this, caveatsUnder(this.guarantee));
  }

  /** The bins of one group. */
  select(group: string | number | boolean): ReleasedBins {
    const keys = this.group?.map(groupKey) ?? [];
    const isChosen = (_: unknown, i: number): boolean => keys[i] === groupKey(group);
    if (!keys.some(isChosen)) {
      throw new InputError(
        `The release has no group ${show(group)}. Its groups are ${show([...new Set(this.group)])}.`,
      );
    }
    const { guarantee, statistic, step } = this;
    return new ReleasedBins({
      guarantee,
      statistic,
      step,
      group: this.group!.filter(isChosen),
      measurements: this.measurements.filter(isChosen),
      values: this.values.filter(isChosen),
      variance: this.variance.filter(isChosen),
      rows: this.rows?.filter(isChosen),
    });
  }

  /**
   * Fits a Gaussian process to the bins, with their known noise beside a learned one. This reads only what was
   * released, so it spends nothing, and may learn the hyperparameters and the mean.
   */
  async fit(prior: Prior, options: FitOptions = {}): Promise<Posterior> {
    if (this.measurements.length === 0) throw new InputError("The release has no bins to fit. Give it `edges`.");
    if (new Set(this.group).size > 1) {
      throw new InputError("The release has several groups. Pick one with select(group).");
    }
    const weighted = this.rows && { noiseWeights: this.rows.map((count) => 1 / count) };
    const settings = { noise: this.variance, sharedNoise: true, ...weighted, ...options };
    return await fit(prior, this.measurements, this.values, settings);
  }

  /** The release as versioned plain data. `releaseFromJSON` reads it back. */
  toJSON(): object {
    const { guarantee, statistic, step, group } = this;
    const hasPrivateCounts = statistic === "mean" && guarantee.neighbours !== "value";
    return {
      ...headOf("bins", guarantee, group !== undefined || this.measurements.length === 0 || hasPrivateCounts),
      statistic,
      step,
      group,
      measurements: this.measurements.map(measurementToJSON),
      values: Array.from(this.values),
      variance: Array.from(this.variance),
      rows: this.rows && Array.from(this.rows),
    };
  }

  tabulate(): TableData {
    const { columns, entries } = cellColumns(this.measurements.map(({ region }) => region), this.group);
    return withGuarantee({
      columns: [...columns, this.statistic, "sd"],
      rows: Array.from(this.values, (value, i) => [...entries(i), value, this.sd[i]]),
    }, this.guarantee);
  }
}

import { mark } from "../base/caveats.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { fit, type FitOptions, type Posterior, type Prior } from "../gp/mod.ts";
import type { Measurement } from "../regions/measurement.ts";
import { measurementToJSON } from "../regions/restore.ts";
import { RELEASE_FORMAT } from "./format.ts";
import { caveatsUnder, type Guarantee, withGuarantee } from "./guarantee.ts";

export const STATISTICS = ["count", "total", "mean"] as const;

/** Noisy counts, totals or means over bins. They are left unclamped, so they are unbiased and may be negative. */
export class ReleasedBins extends Tabular {
  readonly guarantee!: Guarantee;
  readonly statistic!: typeof STATISTICS[number];
  /** Each bin, as the total or the mean over its box. */
  readonly measurements!: readonly Measurement[];
  readonly values!: Float64Array;
  /** The variance of each value's noise, which is what `noise` takes in `condition` and `fit`. */
  readonly variance!: Float64Array;
  /** Its square root. */
  readonly sd: Float64Array;
  /** Every value is a whole multiple of this. */
  readonly step!: number;
  /** For means, whose positions are public, the rows in each bin. */
  readonly rows?: Float64Array;

  /** @internal */
  constructor(fields: Omit<ReleasedBins, keyof Tabular | "sd" | "fit" | "toJSON">) {
    super();
    Object.assign(this, fields);
    this.sd = fields.variance.map(Math.sqrt);
    mark(this, caveatsUnder(this.guarantee));
  }

  /**
   * Fits a Gaussian process to the bins, with their known noise beside a learned one. This reads only what was
   * released, so it spends nothing, and may learn the hyperparameters and the mean.
   */
  async fit(prior: Prior, options: FitOptions = {}): Promise<Posterior> {
    const weighted = this.rows && { noiseWeights: this.rows.map((count) => 1 / count) };
    const settings = { noise: this.variance, sharedNoise: true, ...weighted, ...options };
    return await fit(prior, this.measurements, this.values, settings);
  }

  /** The release as versioned plain data. `releaseFromJSON` reads it back. */
  toJSON(): object {
    const { guarantee, statistic, step } = this;
    return {
      ...RELEASE_FORMAT,
      kind: "bins",
      guarantee,
      statistic,
      step,
      measurements: this.measurements.map(measurementToJSON),
      values: Array.from(this.values),
      variance: Array.from(this.variance),
      rows: this.rows && Array.from(this.rows),
    };
  }

  tabulate(): TableData {
    const axes = this.measurements[0].region.low.map((_, k, all) => all.length > 1 ? String(k + 1) : ""), { sd } = this;
    return withGuarantee({
      columns: [...axes.flatMap((axis) => [`from${axis}`, `to${axis}`]), this.statistic, "sd"],
      rows: this.measurements.map(({ region: { low, high } }, i) => [
        ...low.flatMap((from, k) => [from, high[k]]),
        this.values[i],
        sd[i],
      ]),
    }, this.guarantee);
  }
}

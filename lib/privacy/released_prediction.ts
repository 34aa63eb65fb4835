import { mark } from "../base/caveats.ts";
import type { TableData } from "../base/tabular.ts";
import { type Answers, Prediction } from "../gp/prediction.ts";
import type { Measurement } from "../regions/measurement.ts";
import { measurementToJSON } from "../regions/restore.ts";
import { headOf } from "./format.ts";
import { caveatsUnder, type Guarantee, withGuarantee } from "./guarantee.ts";

/** Private answers. Their `variance`, `sd` and intervals include both the model's uncertainty and the privacy noise. */
export class ReleasedPrediction extends Prediction {
  readonly guarantee: Guarantee;
  /** The standard deviation of the privacy noise alone. */
  readonly noiseSd: Float64Array;

  /** @internal */
  constructor(
    measurements: readonly Measurement[],
    fields: Answers & { guarantee: Guarantee; noiseSd: Float64Array; level?: number },
  ) {
    super(measurements, fields, fields.level);
    this.guarantee = fields.guarantee;
    this.noiseSd = fields.noiseSd;
    mark(this, caveatsUnder(this.guarantee));
  }

  /** The answers as versioned plain data. `releaseFromJSON` reads them back. */
  toJSON(): object {
    return {
      ...headOf("prediction", this.guarantee),
      level: this.level,
      measurements: this.measurements.map(measurementToJSON),
      mean: Array.from(this.mean),
      variance: Array.from(this.variance),
      noiseSd: Array.from(this.noiseSd),
    };
  }

  override tabulate(): TableData {
    return withGuarantee(super.tabulate(), this.guarantee);
  }
}

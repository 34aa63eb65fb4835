import type { TableData } from "../../base/tabular.ts";
import type { Limits } from "../../gp/intervals.ts";
import { Prediction } from "../../gp/prediction.ts";
import type { Measurement } from "../../regions/mod.ts";
import { RELEASE_FORMAT } from "../format.ts";
import type { Guarantee } from "../guarantee.ts";
import type { ReleasedBins } from "../released_bins.ts";
import type { ReleasedFunction } from "../released_function.ts";
import { ReleasedPrediction } from "../released_prediction.ts";

/** What a mechanism gives for a curve, before it is cut to the bounds. */
export interface CurveAnswers {
  guarantee: Guarantee;
  mean: Float64Array;
  variance: Float64Array;
  noiseSd: Float64Array;
  /** The intervals, unless the answers are normal. */
  ends?: Limits;
  bins?: ReleasedBins;
  whole?: ReleasedFunction;
}

/** A private curve at some points. Its `mean`, `lower` and `upper` are cut to the bounds. */
export class ReleasedCurve extends ReleasedPrediction {
  readonly bounds: readonly [number, number];
  /** Which mechanism and model were used, and why. */
  readonly notes: readonly string[];
  /** For the mechanism "bins", the noisy means that were smoothed. They may be published too, at no further cost. */
  readonly bins?: ReleasedBins;
  /** For the mechanism "function", the whole function, which is not cut to the bounds. */
  readonly whole?: ReleasedFunction;

  /** @internal */
  constructor(
    measurements: readonly Measurement[],
    answers: CurveAnswers,
    { bounds: [low, high], level, notes }: { bounds: readonly number[]; level: number; notes: readonly string[] },
  ) {
    // The true curve is within the bounds, so cutting moves no estimate away from it, and takes it out of no interval.
    const cut = (values: Float64Array): Float64Array => values.map((value) => Math.min(high, Math.max(low, value)));
    const { lower, upper } = answers.ends ?? new Prediction(measurements, answers, level);
    const limits = (): Limits => ({ lower: cut(lower), upper: cut(upper) });
    super(measurements, { ...answers, mean: cut(answers.mean), limits, level });
    this.bounds = [low, high];
    this.notes = notes;
    this.bins = answers.bins;
    this.whole = answers.whole;
  }

  /** The curve as versioned plain data. `releaseFromJSON` reads it back. */
  override toJSON(): object {
    return {
      ...super.toJSON(),
      ...RELEASE_FORMAT,
      bounds: this.bounds,
      lower: Array.from(this.lower),
      upper: Array.from(this.upper),
      notes: this.notes,
      bins: this.bins?.toJSON(),
      whole: this.whole?.toJSON(),
    };
  }

  override tabulate(): TableData {
    const data = super.tabulate();
    return { ...data, notes: [...data.notes!, ...this.notes] };
  }
}

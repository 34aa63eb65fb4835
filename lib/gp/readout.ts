/** What the recipes share: how a fitted model is read as a table of values, and what every such result can do. */
import { inherit } from "../base/caveats.ts";
import { knownOptions, probability, whole } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { Tabular } from "../base/tabular.ts";
import type { OnProgress } from "../base/work.ts";
import { range } from "../kernels/rows.ts";
import { Matrix } from "../linalg/mod.ts";
import type { Sums } from "../linalg/sums.ts";
import { Random } from "../math/random.ts";
import { derive, type Derived, type DeriveOptions, type Figures, type SampleOptions } from "./derived.ts";
import type { Limits } from "./intervals.ts";
import type { LinkedMember } from "./members/linked.ts";
import type { Posterior } from "./posterior.ts";
import type { Answers } from "./prediction.ts";

/** Some values with their uncertainty, and the model that they come from. */
export interface Reading {
  readonly model: Posterior;
  estimate(onProgress?: OnProgress): Float64Array;
  interval(level: number): Limits;
  /** Joint draws, one per row. */
  draws(count: number, random: Random): Matrix;
}

export interface ReadoutOptions {
  /** Whether to read the counts that occurred, and not their expected values. */
  realised: boolean;
  /** Turns the amount in target t into what is reported, such as a rate. It must never fall. */
  report?(amount: number, t: number): number;
  /** Whether no amount can be negative, though the model allows it. A draw that has one is made again. */
  isFloored?: boolean;
}

/** A draw that is still negative after so many tries is left to `report`. */
const MOST_REDRAWS = 20;

/** Reads sums of a model's own cells. */
export class Readout implements Reading {
  #answers?: Required<Answers>;
  #estimate?: Float64Array;
  readonly #limits = new Map<number, Limits>();

  constructor(readonly model: Posterior, private readonly targets: Sums, private readonly options: ReadoutOptions) {}

  #reported(amounts: Float64Array): Float64Array {
    const { report } = this.options;
    const values = report ? amounts.map((amount, p) => report(amount, p % this.targets.count)) : amounts;
    if (values.every(Number.isFinite)) return values;
    throw new InputError("The estimates overflow. Use units that bring the values nearer to 1.");
  }

  #answered(onProgress?: OnProgress): Required<Answers> {
    return this.#answers ??= this.model.mixture.answers({
      sums: this.targets,
      realised: this.options.realised,
      onProgress,
    });
  }

  estimate(onProgress?: OnProgress): Float64Array {
    return this.#estimate ??= this.#reported(this.#answered(onProgress).mean);
  }

  interval(level: number): Limits {
    if (!this.#limits.has(level)) {
      const { lower, upper } = this.#answered().limits(level);
      this.#limits.set(level, { lower: this.#reported(lower), upper: this.#reported(upper) });
    }
    return this.#limits.get(level)!;
  }

  draws(count: number, random: Random): Matrix {
    const questions = { sums: this.targets, realised: this.options.realised };
    const draws = this.model.mixture.draws(questions, count, random);
    for (let round = 0; this.options.isFloored && round < MOST_REDRAWS; round++) {
      const refused = range(count).filter((s) => draws.row(s).some((amount) => amount < 0));
      if (refused.length === 0) break;
      const again = this.model.mixture.draws(questions, refused.length, random);
      refused.forEach((s, k) => draws.row(s).set(again.row(k)));
    }
    return new Matrix(count, this.targets.count, this.#reported(draws.data));
  }
}

/** Some consecutive values of another reading. */
class Slice implements Reading {
  constructor(readonly whole: Reading, readonly from: number, readonly to: number) {}

  get model(): Posterior {
    return this.whole.model;
  }

  estimate(onProgress?: OnProgress): Float64Array {
    return this.whole.estimate(onProgress).slice(this.from, this.to);
  }

  interval(level: number): Limits {
    const { lower, upper } = this.whole.interval(level);
    return { lower: lower.slice(this.from, this.to), upper: upper.slice(this.from, this.to) };
  }

  draws(count: number, random: Random): Matrix {
    return drawTogether([this], count, random)[0];
  }
}

export function sliceOf(whole: Reading, from: number, to: number): Reading {
  return new Slice(whole, from, to);
}

/** Draws of several readings. Slices of one reading take theirs from the same joint draws. */
export function drawTogether(readings: readonly Reading[], count: number, random: Random): Matrix[] {
  const drawn = new Map<Reading, Matrix>();
  return readings.map((reading) => {
    if (!(reading instanceof Slice)) return reading.draws(count, random);
    const all = drawn.get(reading.whole) ?? reading.whole.draws(count, random);
    drawn.set(reading.whole, all);
    return Matrix.of(count, reading.to - reading.from, (s, t) => all.get(s, reading.from + t));
  });
}

/** The estimate of the amount in each of a recipe's cells. */
export function cellAmounts({ mixture }: Posterior, realised = true): Float64Array {
  const parts = mixture.each((member) => (member as LinkedMember).amounts(realised));
  return parts[0].item.map((_, j) => parts.reduce((sum, { weight, item }) => sum + weight * item[j], 0));
}

/** A row of a recipe's exact sums that contradicts the others, if one does. */
export function contradictionIn({ mixture }: Posterior): number | undefined {
  const leader = mixture.leader as LinkedMember;
  leader.amounts(true);
  return leader.contradiction;
}

/** The result of a recipe. */
export abstract class Recovered extends Tabular {
  /** @internal */
  protected abstract reading(): Reading;

  /** The fitted model. It answers any measurement, saves with `saveModel`, and `refit` changes its terms. */
  get model(): Posterior {
    return inherit(this.reading().model, this);
  }

  /** The intervals of another probability than `level`. */
  interval(level: number): Limits {
    const { lower, upper } = this.reading().interval(probability(level, "level"));
    return inherit({ lower: lower.slice(), upper: upper.slice() }, this);
  }

  /** Joint draws of the true values, one per row. Each keeps the source's exact values. */
  sample(options: SampleOptions = {}): Matrix {
    knownOptions(options, "sample", ["count", "random"]);
    return inherit(this.reading().draws(whole(options.count ?? 1, "count"), options.random ?? new Random()), this);
  }

  /**
   * Intervals for any figures of the values, such as other bands or a ratio.
   *
   * ```ts
   * import { ungroup } from "unbin";
   * const ages = await ungroup({ from: [0, 10, 20], to: [10, 20, 30], values: [150, 160, 210] });
   * ages.derive((counts) => ({ "16 and 17": counts[16] + counts[17] }));
   * ```
   */
  derive(figures: Figures, options: DeriveOptions = {}): Derived {
    return derive((sampling) => this.sample(sampling), figures, options);
  }
}

/** The tables that a regression gives. */
import { type TableData, Tabular } from "../base/tabular.ts";
import { average, quantiles, variance } from "../math/statistics.ts";
import type { Measurement } from "../regions/measurement.ts";
import { hasMixed, type Mixing } from "./mixing.ts";
import type { Summary } from "./posterior.ts";

/** Posterior means, with their standard deviations and the central intervals of probability `level`. */
abstract class Estimates extends Tabular {
  readonly estimate: Float64Array;
  readonly sd: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor({ estimate, sd, lower, upper }: Summary, readonly level: number) {
    super();
    [this.estimate, this.sd, this.lower, this.upper] = [estimate, sd, lower, upper];
  }

  protected get percent(): string {
    return `${Number((100 * this.level).toPrecision(10))}%`;
  }
}

/** The curve at some points, or over some regions. Shows as a table. */
export class CurveEstimate extends Estimates {
  /** Each point's coordinates. For a region, the middle of its bounding box. */
  readonly points: number[][];
  /** The first coordinate of each point, which on a line is the only one. */
  readonly x: number[];

  /** @internal */
  constructor(readonly measurements: readonly Measurement[], summary: Summary, level: number) {
    super(summary, level);
    this.points = measurements.map(({ region: { low, high } }) => low.map((from, k) => (from + high[k]) / 2));
    this.x = this.points.map(([x]) => x);
  }

  tabulate(): TableData {
    const { measurements, points } = this, plain = measurements.every(({ kind }) => kind === "point");
    const places = !plain ? ["measurement"] : points[0].length > 1 ? points[0].map((_, k) => `x${k + 1}`) : ["x"];
    return {
      columns: [...places, "estimate", "lower", "upper"],
      rows: measurements.map((
        item,
        j,
      ) => [...plain ? points[j] : [String(item)], this.estimate[j], this.lower[j], this.upper[j]]),
      notes: [`Lower and upper bound a ${this.percent} interval for the curve itself, not for a new y.`],
    };
  }
}

/** Where each row's input really was, along one axis. Shows as a table. */
export class TrueInputs extends Estimates {
  /**
   * @param observed The reading, or the middle of the region.
   * @internal
   */
  constructor(readonly observed: Float64Array, draws: readonly Float64Array[], level: number) {
    const [estimate, sd, lower, upper] = Array.from({ length: 4 }, () => new Float64Array(observed.length));
    const own = new Float64Array(draws.length);
    observed.forEach((reading, i) => {
      // Taken about the reading, so that an exact one comes back exactly.
      for (let s = 0; s < own.length; s++) own[s] = draws[s][i] - reading;
      [estimate[i], sd[i]] = [reading + average(own), Math.sqrt(variance(own))];
      [lower[i], upper[i]] = quantiles(own, [(1 - level) / 2, (1 + level) / 2]).map((end) => reading + end);
    });
    super({ estimate, sd, lower, upper }, level);
  }

  tabulate(): TableData {
    return {
      title: "True inputs",
      columns: ["observed", "estimate", "lower", "upper"],
      rows: Array.from(this.observed, (reading, i) => [reading, this.estimate[i], this.lower[i], this.upper[i]]),
      notes: [`Lower and upper bound a ${this.percent} interval.`],
    };
  }
}

/** One quantity that was watched as the chains ran. */
export interface Watched extends Mixing {
  name: string;
  /** The curve at a point, or a hyperparameter. */
  kind: "curve" | "hyperparameter";
  median: number;
  /** For each chain, its value after each sweep that followed the warm-up. */
  chains: Float64Array[];
}

/** How a regression was sampled, and whether its chains mixed. Shows as a table, and `plot` draws its traces. */
export class ChainDiagnostics extends Tabular {
  /**
   * @param basisSize How many basis functions the sampler had, if any.
   * @param exchangeRates The share of exchanges accepted between each two neighbouring temperatures.
   * @internal
   */
  constructor(
    readonly quantities: readonly Watched[],
    readonly sampler: string,
    readonly basisSize: number | undefined,
    readonly exchangeRates: readonly number[],
  ) {
    super();
  }

  /** The quantities whose R-hat is above 1.05, or whose effective sample size is below 100. */
  get unmixed(): Watched[] {
    return this.quantities.filter((quantity) => !hasMixed(quantity));
  }

  /** What was run, in a sentence. */
  get summary(): string {
    const { quantities, sampler, basisSize } = this, chains = quantities[0]?.chains;
    if (!chains) return "The inputs are exact and the hyperparameters fixed, so nothing had to be sampled.";
    return `${chains.length === 1 ? "1 chain" : `${chains.length} chains`} of ${chains[0].length} sweeps by the ` +
      `${sampler} sampler${basisSize ? ` (${basisSize} functions)` : ""}: R-hat is at most ` +
      `${Math.max(...quantities.map(({ rHat }) => rHat)).toFixed(2)} and the effective sample size at least ` +
      `${Math.floor(Math.min(...quantities.map(({ effectiveSize }) => effectiveSize)))}.`;
  }

  tabulate(): TableData {
    const rates = this.exchangeRates.map((rate) => `${Math.round(100 * rate)}%`).join(", ");
    return {
      title: "Mixing of the chains",
      columns: ["quantity", "median", "R-hat", "effective size"],
      rows: this.quantities.map((
        { name, median, rHat, effectiveSize },
      ) => [name, median, rHat, Math.floor(effectiveSize)]),
      notes: [this.summary, ...rates && [`Exchanges accepted between temperatures: ${rates}.`]],
    };
  }
}

import { knownOptions, numbers, probability } from "../../base/checks.ts";
import { type TableData, Tabular } from "../../base/tabular.ts";
import { normalQuantile } from "../../math/special.ts";
import { average, linspace, sum } from "../../math/statistics.ts";
import type { Groups } from "./grouping.ts";
import { evaluate, type Solution } from "./spectrum.ts";

/** A regularised curve at some positions. Shows as a table. */
export class CurveValues extends Tabular {
  /** @internal */
  constructor(
    readonly x: Float64Array,
    readonly estimate: Float64Array,
    readonly lower: Float64Array,
    readonly upper: Float64Array,
    readonly level: number,
  ) {
    super();
  }

  tabulate(): TableData {
    return {
      columns: ["x", "estimate", "lower", "upper"],
      rows: Array.from(this.x, (x, i) => [x, this.estimate[i], this.lower[i], this.upper[i]]),
      notes: [`Lower and upper bound a ${Number((100 * this.level).toPrecision(10))}% interval.`],
    };
  }
}

/** What `regularise` returns. Shows as a table of the curve. */
export class RegularisedCurve extends Tabular {
  readonly omega: number;
  /** The penalty, on the scale of unbinned rows. */
  readonly lambda: number;
  /** λ_B = mλ/n, the penalty that gives this curve from the means of m equal bins taken as plain points. */
  readonly binnedLambda: number;
  /** The trace of the smoother. */
  readonly degreesOfFreedom: number;
  readonly solver: "fft" | "dense";
  /** The noise variance of one row, given or estimated. */
  readonly noise: number;
  readonly warnings: string[] = [];
  readonly #solution: Solution;
  readonly #mean: number;

  /** @internal */
  constructor(
    /** @internal */ readonly groups: Groups,
    solution: Solution,
    { solver, noise, mean }: { solver: "fft" | "dense"; noise: number; mean: number },
  ) {
    super();
    const m = groups.counts.length, rows = sum(groups.counts);
    this.omega = solution.spectrum.omega;
    this.lambda = solution.lambda;
    this.binnedLambda = m * solution.lambda / rows;
    this.degreesOfFreedom = solution.freedom;
    this.solver = solver;
    this.noise = noise;
    this.#solution = solution;
    this.#mean = mean;
    // A good fit leaves about σ² χ²(m), and the margin allows for an estimated σ².
    if (noise > 0 && solution.residual > noise * (1.5 * m + 4 * Math.sqrt(2 * m))) {
      this.warnings.push(
        "The curve misses the data by more than the noise explains. Try a smaller `omega` or `lambda`, or check the noise.",
      );
    }
    if (groups.width > 0 && this.#flattening() > noise * solution.freedom / rows / 2) {
      this.warnings.push(
        "Averaging within bins flattens the curve by more than its intervals allow for. Use more bins.",
      );
    }
  }

  /** The mean square of f″ w²/24, by which the mean over a bin of width w differs from the value at its centre. */
  #flattening(): number {
    const { range: [from, to], width } = this.groups, x = Float64Array.from(linspace(from + width, to - width, 50));
    const [left, middle, right] = [-0.5, 0, 0.5].map((step) =>
      evaluate(this.#solution, x.map((u) => u + step * width))
    );
    return average(middle.estimate.map((value, i) => ((left.estimate[i] - 2 * value + right.estimate[i]) / 6) ** 2));
  }

  /**
   * The curve at each x. The interval is that of the Gaussian process whose mean the curve is (Wahba, 1983). It takes ω
   * and λ as known.
   */
  predict(x: ArrayLike<number>, options: { level?: number } = {}): CurveValues {
    knownOptions(options, "predict", ["level"]);
    const level = probability(options.level ?? 0.95, "`level`"), z = -normalQuantile((1 - level) / 2);
    const positions = numbers(x, "x"), { estimate, posterior } = evaluate(this.#solution, positions);
    const [centre, lower, upper] = [0, -z, z].map((side) =>
      estimate.map((value, i) => this.#mean + value + side * Math.sqrt(this.noise * posterior[i]))
    );
    return new CurveValues(positions, centre, lower, upper, level);
  }

  tabulate(): TableData {
    const { range: [from, to], counts, width } = this.groups, step = (to - from) / 200;
    const { columns, rows, notes } = this.predict(linspace(from + step, to - step, 100)).tabulate();
    const [omega, lambda, noise, freedom] = [this.omega, this.lambda, this.noise, this.degreesOfFreedom]
      .map((value) => Number(value.toPrecision(3)));
    return {
      title: `Regularised curve of ${sum(counts)} rows${width ? ` in ${counts.length} bins` : ""}`,
      columns,
      rows,
      notes: [
        `ω = ${omega}, λ = ${lambda}, noise variance ${noise}, ${freedom} degrees of freedom.`,
        ...notes!,
        ...this.warnings,
      ],
    };
  }
}

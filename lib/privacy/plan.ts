/** What a release would cost and give, worked out from public facts. No private value is passed in. */
import { knownOptions, oneOf, positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { firstWhere } from "../math/roots.ts";
import { CURVE_OPTIONS } from "./curve/design.ts";
import { type CurvePlanOptions, forecastCurve } from "./curve/forecast.ts";
import { type BinsPlanOptions, figure, type Forecast, forecastBins, STATISTIC_OPTIONS } from "./forecast.ts";
import { checkEpsilon } from "./guarantee.ts";

/** Options of `planRelease`: those of the release, less the private columns, with `epsilon` or `targetError`. */
export type PlanOptions = (BinsPlanOptions | CurvePlanOptions) & {
  epsilon?: number;
  /** The expected error that is wanted. The plan finds the least ε that gives it. */
  targetError?: number;
};

const OPTIONS = { ...STATISTIC_OPTIONS, curve: ["x", ...CURVE_OPTIONS] };

/** The noise and the error that a release would have. */
export class ReleasePlan extends Tabular {
  readonly epsilon: number;
  /** The standard deviation of the privacy noise. */
  readonly noiseSd: number;
  /** The expected absolute error. For quantiles both are in rows, and otherwise in the unit of the result. */
  readonly error: number;
  /** What the figures assume, and advice on the bins. */
  readonly notes: readonly string[];
  readonly #forecast: Forecast;

  /** @internal */
  constructor(epsilon: number, forecast: Forecast) {
    super();
    this.epsilon = epsilon;
    this.noiseSd = forecast.noiseSd;
    this.error = forecast.error;
    this.notes = forecast.notes;
    this.#forecast = forecast;
  }

  /** @internal What a ledger would be charged. */
  get guarantee(): Forecast["guarantee"] {
    return this.#forecast.guarantee;
  }

  tabulate(): TableData {
    const { subject, guarantee } = this.#forecast;
    return {
      title: "Plan of a release. No private value was read, and nothing was spent.",
      columns: ["quantity", "value"],
      rows: [
        ["epsilon", this.epsilon],
        ["delta", guarantee.delta],
        [`standard deviation of the noise ${subject}`, figure(this.noiseSd)],
        [`expected absolute error ${subject}`, figure(this.error)],
      ],
      notes: this.notes,
    };
  }
}

/** The ε that a release may have, to three digits, are numbered from 1.00e-12 to 1e12. */
const PER_DECADE = 900;
const LAST = 24 * PER_DECADE;

function epsilonAt(index: number): number {
  return Number(`${100 + index % PER_DECADE}e${Math.floor(index / PER_DECADE) - 14}`);
}

function epsilonFor(target: number, forecast: (epsilon: number) => Forecast): number {
  const epsilon = epsilonAt(firstWhere(LAST, (index) => forecast(epsilonAt(index)).error <= target));
  const { error } = forecast(epsilon);
  if (error <= target) return epsilon;
  throw new InputError(
    `\`targetError\` is ${target}, but even without noise these rows give an error of about ${
      figure(error)
    }. Ask for more.`,
  );
}

/**
 * The noise and the expected error of a release at `epsilon`, or the ε that gives `targetError`, with advice on the
 * width of the bins. It takes no private value, and spends nothing. A curve needs its public `x`.
 *
 * ```ts
 * import { planRelease } from "unbin";
 * planRelease("means", { bounds: [0, 5000], groups: ["north", "south"], rows: 2000, targetError: 50 }).epsilon;
 * ```
 */
export function planRelease(kind: keyof typeof OPTIONS, options: PlanOptions): ReleasePlan {
  oneOf(kind, "The kind of release", Object.keys(OPTIONS));
  knownOptions(options, "planRelease", ["epsilon", "targetError", ...OPTIONS[kind]]);
  const { epsilon: given, targetError, ...facts } = options;
  if ((given === undefined) === (targetError === undefined)) {
    throw new InputError("Give either `epsilon`, to learn the error, or `targetError`, to learn the ε.");
  }
  const forecast = kind === "curve" ? forecastCurve(facts as CurvePlanOptions) : forecastBins(kind, facts);
  const epsilon = given === undefined
    ? epsilonFor(positive(targetError, "`targetError`"), forecast)
    : checkEpsilon(given);
  return new ReleasePlan(epsilon, forecast(epsilon));
}

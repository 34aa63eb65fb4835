/** Everything about a curve's release that is settled from public facts: its rows, its mechanism and its bins. */
import { numbers, oneOf, probability, whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { extent, linspace } from "../../math/statistics.ts";
import { at, type Measurement } from "../../regions/mod.ts";
import { checkEpsilon } from "../guarantee.ts";
import { type BoundsOptions, limitRows, type PersonOptions, privateList, rangeOf } from "../options.ts";
import type { ReleaseOptions } from "../options.ts";
import { checkDelta, gaussianScale } from "../trusted/gaussian_scale.ts";
import { numberOf, type Range } from "../trusted/lattice.ts";
import { Axis, bestLayout, expectedError, type Layout } from "./layout.ts";
import { CurveModel, type CurveModelOptions, MODEL_OPTIONS, pointCount } from "./model.ts";

export const CURVE_MECHANISMS = ["bins", "cloaking", "function"] as const;

/** Options of `releaseCurve`. */
export interface ReleaseCurveOptions extends ReleaseOptions, BoundsOptions, PersonOptions, CurveModelOptions {
  /** "bins" smooths noisy means of bins. The other two are Gaussian, and need `delta`. By default the best is chosen. */
  mechanism?: typeof CURVE_MECHANISMS[number];
  /** The most δ that may be spent. Without it, none is. */
  delta?: number;
  /** The most bins to use, in place of the number that is chosen. */
  bins?: number;
  /** Where to estimate the curve. By default at `points` evenly spaced x. */
  at?: ArrayLike<number>;
  /** 101 by default. */
  points?: number;
  /** The probability that `lower` and `upper` enclose. 0.95 by default. */
  level?: number;
}

/** The options that a curve shares with its plan. */
export const CURVE_OPTIONS = [
  ...["bounds", "change", "person", "maxRows", "mechanism", "delta", "bins", "at", "points", "level"],
  ...MODEL_OPTIONS,
];

const CHOSEN = "Chosen from x, ε, δ and the bounds alone:";
const POINTS = 101;
const MOST_BINS = 200;
/**
 * Cloaking is chosen where its normal noise is below this share of the Laplace noise on a bin. It must be well below,
 * since cloaking cannot learn its model from the release. On the "tune" part of the scoreboard they broke even near 0.6.
 * It takes a small ε and a large δ, such as 0.1 and 0.03.
 */
const CLOAKING_FROM = 0.5;

/** How a curve is released at one ε. */
export interface Choice {
  mechanism: typeof CURVE_MECHANISMS[number];
  /** For the Gaussian mechanisms, the bins only say how finely the noise lets the curve be seen. */
  layout: Layout & { error: number };
  /** The variance of the noise on a bin's total. */
  noise: number;
  /** What was chosen, and why. */
  notes: string[];
}

/** The private values of a design's rows, and the options of their release. */
export interface CurveRequest {
  values: unknown[];
  options: ReleaseCurveOptions;
}

export class CurveDesign {
  /** The rows that are used, with their positions and their owners. */
  readonly rows: number[];
  readonly x: number[];
  readonly person?: unknown[];
  readonly axis: Axis;
  readonly range: Range;
  readonly model: CurveModel;
  readonly questions: Measurement[];
  readonly level: number;
  readonly #options: Omit<ReleaseCurveOptions, "epsilon">;

  constructor(positions: ArrayLike<unknown>, options: Omit<ReleaseCurveOptions, "epsilon">) {
    const { mechanism, delta, person, bins } = options;
    this.#options = options;
    this.range = rangeOf(options);
    this.level = probability(options.level ?? 0.95, "`level`");
    if (delta !== undefined) checkDelta(delta);
    if (
      mechanism !== undefined && oneOf(mechanism, "`mechanism`", CURVE_MECHANISMS) !== "bins" && delta === undefined
    ) {
      throw new InputError(`\`mechanism: "${mechanism}"\` adds Gaussian noise. Give \`delta\`, such as 1e-6.`);
    }
    if (bins !== undefined && whole(bins, "`bins`") > MOST_BINS) {
      throw new InputError(`\`bins\` is ${bins}, and the limit is ${MOST_BINS}. Give fewer.`);
    }
    const all = Array.from(privateList(positions, "x"), numberOf);
    if (person !== undefined && privateList(person, "`person`").length !== all.length) {
      throw new InputError("x and `person` differ in length. Give one person for each row.");
    }
    this.rows = limitRows([...all.keys()].filter((row) => !Number.isNaN(all[row])), options);
    this.x = this.rows.map((row) => all[row]);
    this.person = person && this.rows.map((row) => person[row]);
    const [from, to] = extent(this.x);
    if (!(from < to)) {
      throw new InputError(
        `The rows${person ? " that have a `person`" : ""} have fewer than two different x. A curve needs two or more.`,
      );
    }
    if (to - from < 1e-40 || to - from > 1e40) {
      throw new InputError("The range of x is too extreme. Use units that bring it between 1e-40 and 1e40.");
    }
    this.axis = new Axis(this.x);
    this.model = new CurveModel(options, this.axis, this.range);
    const places = options.at ?? linspace(from, to, pointCount(options.points ?? POINTS, "`points`", 2));
    this.questions = Array.from(numbers(places, "`at`"), (place) => at(place));
    if (this.questions.length === 0) throw new InputError("`at` is empty. Give one x or more.");
  }

  #binNotes({ rows }: Layout): string[] {
    const { bins, inducing } = this.#options;
    const sizes = [...new Set(extent(rows))].join(" to ");
    return [
      `${bins === undefined ? CHOSEN : "As asked:"} noisy means in ${rows.length} bins of ${sizes} rows ` +
      '(`mechanism: "bins"`). They need no δ, and smoothing them spends nothing.',
      ...inducing === undefined ? [] : ['`inducing` is not used. It is for `mechanism: "cloaking"`.'],
    ];
  }

  #gaussianNotes(): string[] {
    return [
      ...this.#options.mechanism
        ? []
        : [`${CHOSEN} \`mechanism: "cloaking"\`, since this δ makes its noise the smaller.`],
      this.model.fixed.words,
      "The smoothing allows for the privacy noise as well as for that scatter.",
    ];
  }

  choose(epsilon: number): Choice {
    const { mechanism: named, delta, bins, maxRows = 1 } = this.#options;
    const laplaceSd = Math.SQRT2 / checkEpsilon(epsilon);
    const gaussianSd = delta === undefined ? Infinity : gaussianScale({ epsilon, delta });
    const mechanism = named ?? (gaussianSd < CLOAKING_FROM * laplaceSd && bins === undefined ? "cloaking" : "bins");
    const noise = (this.range.change * maxRows * (mechanism === "bins" ? laplaceSd : gaussianSd)) ** 2;
    const assumed = { ...mechanism === "bins" ? this.model.learned : this.model.fixed, noise };
    const given = bins === undefined ? undefined : this.axis.layout(bins);
    const layout = given
      ? { ...given, error: expectedError(this.axis, given, assumed) }
      : bestLayout(this.axis, assumed);
    const notes = mechanism === "bins" ? this.#binNotes(layout) : this.#gaussianNotes();
    return { mechanism, layout, noise, notes };
  }
}

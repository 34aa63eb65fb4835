/** The public model of a curve: the user's choices, and defaults that come from the bounds and the range of x. */
import { finite, oneOf, positive, whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { gp, type Prior } from "../../gp/mod.ts";
import { constant, eq, type Kernel, kernelSum, matern12, matern32, matern52, term } from "../../kernels/mod.ts";
import { linspace } from "../../math/statistics.ts";
import { at } from "../../regions/mod.ts";
import { brief } from "../../regions/region.ts";
import { MOST_ANCHORS } from "../influence.ts";
import type { Range } from "../trusted/lattice.ts";
import type { Axis } from "./layout.ts";

const KERNELS = { eq, matern12, matern32, matern52 };

/** What is known of a curve without looking at its values. What is left out, "bins" learns from its noisy means. */
export interface CurveModelOptions {
  /** "matern32" for "bins", and otherwise "matern52". */
  kernel?: keyof typeof KERNELS;
  /** For "cloaking" and "function", a fifth of the range of x by default. */
  lengthscale?: number;
  /** The prior's mean. The middle of the bounds by default. */
  mean?: number;
  /** The curve's spread. For "cloaking" and "function", a quarter of the bounds' width by default. */
  signalSd?: number;
  /** The scatter of the values about the curve, with the same default. */
  noiseSd?: number;
  /** For "cloaking" and "function", the evenly spaced inducing points: 20 by default, or 0 for the full model. */
  inducing?: number;
}

export const MODEL_OPTIONS = ["kernel", "lengthscale", "mean", "signalSd", "noiseSd", "inducing"] as const;

// Below, lengthscales are shares of the range of x, and standard deviations are shares of the bounds' width. They were
// set on the "tune" part of the scoreboard.

/** How far the curve's level may lie from the prior's mean. */
const LEVEL_SD = 0.2;
/** A curve is a trend plus detail, and the size of each is learned. */
const TERMS = [{ name: "trend", lengthscale: 1, sd: 0.25 }, { name: "detail", lengthscale: 0.25, sd: 0.07 }];
/** The spread of those sizes' logs: about a factor of two either way. */
const SPREAD = 0.9;
/** The scatter for which the bins are planned. */
const PLANNED_SCATTER = 0.07;
/**
 * The limits of a learned scatter. Values within the bounds cannot scatter by more than half their width. A few means
 * cannot tell a wide scatter from a steep curve, and would flatten it, so the upper limit rises with the bins.
 */
const SCATTER = { least: 0.03, most: 0.5, mostAtFirst: 0.15, morePerBin: 0.02 };
/** The fixed model of "cloaking" and "function". */
const FIXED = { lengthscale: 0.2, sd: 0.25, inducing: 20 };

/** A given scale may be so many times larger or smaller than that of the bounds or of x. */
const FARTHEST = 1e12;

/** Returns `value` if it can be a number of points. */
export function pointCount(value: unknown, name: string, least: number): number {
  if (whole(value, name, least) <= MOST_ANCHORS) return value as number;
  throw new InputError(`${name} is ${value}, and the limit is ${MOST_ANCHORS}. Give fewer.`);
}

/** A prior with the variance of the values about it, and the words that state both. */
export interface FixedModel {
  prior: Prior;
  scatter: number;
  words: string;
}

export class CurveModel {
  readonly #given: CurveModelOptions;
  readonly #axis: Axis;
  readonly #width: number;
  readonly #mean: number;

  constructor(given: CurveModelOptions, axis: Axis, { low, high }: Range) {
    if (given.kernel !== undefined) oneOf(given.kernel, "`kernel`", Object.keys(KERNELS));
    // Whatever could overflow is refused now, since the smoothing comes after the budget is spent.
    const scales = { lengthscale: axis.span, signalSd: high - low, noiseSd: high - low };
    for (const [name, scale] of Object.entries(scales)) {
      const value = given[name as keyof typeof scales];
      if (value === undefined || Math.abs(Math.log(positive(value, `\`${name}\``) / scale)) < Math.log(FARTHEST)) {
        continue;
      }
      throw new InputError(`\`${name}\` is ${value}, out of all proportion to ${brief(scale)}. Check its unit.`);
    }
    if (given.inducing !== undefined) pointCount(given.inducing, "`inducing`", 0);
    this.#given = given;
    this.#axis = axis;
    this.#width = high - low;
    this.#mean = finite(given.mean ?? (low + high) / 2, "`mean`");
    if (Math.abs(this.#mean - low) > FARTHEST * this.#width) {
      throw new InputError(`\`mean\` is ${given.mean}, far outside the bounds. Check its unit.`);
    }
  }

  #shape(lengthscale: number, variance = 1): Kernel {
    return KERNELS[this.#given.kernel ?? "matern32"]({ lengthscale, variance });
  }

  /** The prior that smooths noisy means, with a guess at the scatter's variance. What was given is held. */
  get learned(): { prior: Prior; scatter: number } {
    const { lengthscale, signalSd, noiseSd } = this.#given;
    const width = this.#width;
    const scale = signalSd ? signalSd / TERMS[0].sd : width;
    const terms = TERMS.slice(0, lengthscale ? 1 : undefined).map(({ name, ...shares }) =>
      term(name, this.#shape(lengthscale ?? shares.lengthscale * this.#axis.span), {
        sd: shares.sd * scale,
        spread: signalSd ? 0 : SPREAD,
      })
    );
    return {
      prior: gp(kernelSum([term("level", constant(), { sd: LEVEL_SD * width }), ...terms]), { mean: this.#mean }),
      scatter: (noiseSd ?? PLANNED_SCATTER * width) ** 2,
    };
  }

  /** The least and the greatest variance of the scatter that may be learned from so many bins. */
  scatterLimits(bins: number): number[] {
    const most = Math.min(SCATTER.most, SCATTER.mostAtFirst + SCATTER.morePerBin * bins);
    return [SCATTER.least, most].map((share) => (this.#given.noiseSd ?? share * this.#width) ** 2);
  }

  /** The model of "cloaking" and "function", which must be settled before the release. */
  get fixed(): FixedModel {
    const { from, to, span } = this.#axis;
    const {
      kernel = "matern52",
      lengthscale = FIXED.lengthscale * span,
      signalSd = FIXED.sd * this.#width,
      noiseSd = FIXED.sd * this.#width,
      inducing: count = FIXED.inducing,
    } = this.#given;
    const places = count > 1 ? linspace(from, to, count) : [(from + to) / 2];
    const inducing = count ? places.map((x) => at(x)) : undefined;
    return {
      prior: gp(KERNELS[kernel]({ variance: signalSd ** 2, lengthscale }), { mean: this.#mean, inducing }),
      scatter: noiseSd ** 2,
      words:
        `The model owes nothing to the private values: \`kernel: "${kernel}"\` \`lengthscale: ${
          brief(lengthscale)
        }\` ` +
        `\`mean: ${brief(this.#mean)}\` \`signalSd: ${brief(signalSd)}\` \`noiseSd: ${
          brief(noiseSd)
        }\` \`inducing: ${count}\`.`,
    };
  }
}

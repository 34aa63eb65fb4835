/** Hyperparameters and inducing points by the exponential mechanism (the supplement of Smith, Zwiessele and Lawrence). */
import { knownOptions, oneOf } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type TableData, Tabular } from "../base/tabular.ts";
import { checkpoints, type WorkOptions } from "../base/work.ts";
import type { Prior } from "../gp/mod.ts";
import { Cholesky } from "../linalg/mod.ts";
import { LOG_2PI } from "../math/special.ts";
import type { Measurement } from "../regions/measurement.ts";
import { checkEpsilon, type Guarantee, withGuarantee } from "./guarantee.ts";
import { MOST_ANCHORS, observedCovariance, type Setting, settingOf } from "./influence.ts";
import { type BoundsOptions, rangeOf, RELEASE_OPTIONS, type ReleaseOptions, spend, valuesAt } from "./options.ts";
import type { Range } from "./trusted/lattice.ts";
import { exponentialMechanism } from "./trusted/mechanisms.ts";
import { penaltiesOf, PENALTY_REACH, quadraticScore, type Score } from "./trusted/scores.ts";

const MOST_CANDIDATES = 5000;

/** A model that might be chosen: a prior, with or without inducing points, and its noise variance. */
export interface ModelCandidate {
  prior: Prior;
  noise: number | ArrayLike<number>;
}

/** Options of `releaseChoice`. */
export interface ReleaseChoiceOptions extends ReleaseOptions, BoundsOptions, WorkOptions {
  /**
   * "each" (the default) lets every candidate have its own sensitivity, by the generalised exponential mechanism.
   * "largest" gives them all the largest, so that one candidate with little noise blurs the whole choice.
   */
  sensitivity?: "each" | "largest";
}

/** The candidate that was privately chosen. The likelihoods are private, and are not kept. */
export class ReleasedChoice extends Tabular implements ModelCandidate {
  readonly prior: Prior;
  readonly noise: number | ArrayLike<number>;

  /** @internal */
  constructor(readonly guarantee: Guarantee, readonly index: number, { prior, noise }: ModelCandidate) {
    super();
    [this.prior, this.noise] = [prior, noise];
  }

  tabulate(): TableData {
    const { kernel, inducing } = this.prior.model;
    return withGuarantee({
      title: `Chosen model (${kernel.name})`,
      columns: ["quantity", "value"],
      rows: [
        ["candidate", this.index],
        ...Object.entries(kernel.hyperparameters),
        ...typeof this.noise === "number" ? [["noise", this.noise]] : [],
        ...inducing ? [["inducing points", typeof inducing === "number" ? inducing : inducing.length]] : [],
      ],
    }, this.guarantee);
  }
}

/** The negative log marginal likelihood, which is private, and its public sensitivity. */
export function likelihoodScore(setting: Setting, entries: ArrayLike<unknown>, range: Range): Score {
  const { centres } = setting;
  if (centres.length > MOST_ANCHORS) {
    throw new InputError(
      `There are ${centres.length} measurements, and the limit for a choice is ${MOST_ANCHORS}. ` +
        `Choose on a subset of the rows, picked without looking at their values.`,
    );
  }
  const factor = Cholesky.of(observedCovariance(setting));
  const offset = (factor.logDeterminant() + centres.length * LOG_2PI) / 2;
  const score = quadraticScore({ precision: factor.inverse(), centres, offset }, entries, range);
  if (score.sensitivity > 1e-100 && score.sensitivity < 1e100) return score;
  throw new InputError("A candidate's likelihood could overflow. Give it variances that suit the bounds.");
}

/**
 * The penalties by which candidates are drawn. The handicap t = 2 log(k/β)/ε is that of Raskhodnikova and Smith: but for
 * a chance β = 5%, the choice is then within 2t Δⱼ of every candidate j.
 */
export function choicePenalties(scores: readonly Score[], epsilon: number, sensitivity: "each" | "largest"): bigint[] {
  return penaltiesOf(scores, sensitivity === "each" ? 2 * Math.log(scores.length / 0.05) / epsilon : undefined);
}

/**
 * Chooses one of some public models, and favours those under which the private values are likely.
 *
 * ```ts
 * import { at, eq, gp, linspace, releaseChoice } from "unbin";
 * const x = linspace(0, 10, 100);
 * const candidates = [0.3, 1, 3].map((lengthscale) => ({ prior: gp(eq({ lengthscale })), noise: 0.2 }));
 * await releaseChoice(candidates, x.map((v) => at(v)), x.map(Math.sin), { bounds: [-1, 1], epsilon: 2 });
 * ```
 */
export async function releaseChoice(
  candidates: readonly ModelCandidate[],
  measurements: readonly Measurement[],
  values: ArrayLike<unknown>,
  options: ReleaseChoiceOptions,
): Promise<ReleasedChoice> {
  const names = [...RELEASE_OPTIONS, "bounds", "change", "sensitivity", "onProgress", "signal"];
  knownOptions(options, "releaseChoice", names);
  const epsilon = checkEpsilon(options.epsilon), range = rangeOf(options), checkpoint = checkpoints(options);
  const sensitivity = oneOf(options.sensitivity ?? "each", "sensitivity", ["each", "largest"]);
  if (!Array.isArray(candidates) || candidates.length === 0 || candidates.length > MOST_CANDIDATES) {
    throw new InputError(
      `candidates must be an array of 1 to ${MOST_CANDIDATES} models. Give each as { prior, noise }.`,
    );
  }
  const scores: Score[] = [];
  for (const candidate of candidates) {
    const setting = settingOf(candidate?.prior, measurements, candidate?.noise);
    scores.push(likelihoodScore(setting, valuesAt(values, setting.design.size), range));
    await checkpoint(scores.length, candidates.length);
  }
  const spending = spend({ mechanism: "exponential", delta: 0, neighbours: "value", change: range.change }, options);
  const index = exponentialMechanism(choicePenalties(scores, epsilon, sensitivity), PENALTY_REACH, spending);
  return new ReleasedChoice(spending.guarantee, index, candidates[index]);
}

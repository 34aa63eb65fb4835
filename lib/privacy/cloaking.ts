/**
 * Cloaking: noise shaped to chosen questions (Smith, Álvarez, Zwiessele and Lawrence, 2018).
 *
 * Proof. The answers are C y for a public C. A linear change of coordinates turns the least-volume ellipsoid around C's
 * columns into a ball, and the columns in those coordinates are the public rows that `gaussianMechanism` is given.
 * Directions of C so thin that they bias no answer by a tenth of the largest noise are left out first. The sensitivity is
 * measured on the resulting rows, so a poor ellipsoid costs accuracy and never privacy.
 */
import { knownOptions, probability } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Prior } from "../gp/mod.ts";
import { apply, Cholesky, gram, Matrix, multiply, rowSquares } from "../linalg/mod.ts";
import { extent } from "../math/statistics.ts";
import { type Design, designOf } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import { roundOut } from "./ellipsoid.ts";
import { FUNCTION_OPTIONS, type ReleaseFunctionOptions } from "./function.ts";
import { checkEpsilon, type Guarantee } from "./guarantee.ts";
import { type Influence, influenceOf, limitedSetting, MOST_ANCHORS, pivotsOf } from "./influence.ts";
import { rangeOf, spend } from "./options.ts";
import { ReleasedPrediction } from "./released_prediction.ts";
import { gaussianScale } from "./trusted/gaussian_scale.ts";
import { latticeFor } from "./trusted/lattice.ts";
import { gaussianMechanism, type NoisyVector } from "./trusted/mechanisms.ts";

/** Options of `releaseCloaked`. */
export interface ReleaseCloakedOptions extends ReleaseFunctionOptions {
  /** The measurements to answer. Any other needs a new release. */
  questions: readonly Measurement[];
  /** The probability that `lower` and `upper` enclose. 0.95 by default. */
  level?: number;
}

/**
 * Factors the map from values to answers, C = features × rowsᵀ, as loadings × shapedᵀ, with the rows of `shaped` in a
 * ball. Round noise on shapedᵀ y is then noise on C y in the shape of the least-volume ellipsoid around C's columns.
 *
 * Every dimension of the ellipsoid adds noise to the others, however thin it is. So it leaves out those in which a row
 * of C has less than `tolerance` of the largest row's squared length.
 */
function cloak(features: Matrix, rows: Matrix, tolerance: number): { shaped: Matrix; loadings: Matrix } {
  const among = multiply(multiply(features, gram(rows, true)), features, { transposeB: true });
  const diagonal = among.diagonal(), largest = extent(diagonal)[1];
  if (!(largest > 1e-200)) {
    throw new InputError("No value affects any of the questions. Ask nearer to the data, or lengthen the lengthscale.");
  }
  const pivots = pivotsOf(among, diagonal.fill(largest), tolerance);
  const chosen = Matrix.of(pivots.length, features.columns, (k, j) => features.get(pivots[k], j));
  const shaped = roundOut(multiply(rows, chosen, { transposeB: true }));
  const coordinates = Cholesky.of(gram(shaped, true)).solveRows(multiply(rows, shaped, { transposeA: true }));
  return { shaped, loadings: multiply(features, coordinates) };
}

/** The public part of a cloaked release. */
export interface Cloak {
  influence: Influence;
  questions: Design;
  /** The weights of each row in the released sums, and of each sum in the answers' means. */
  shaped: Matrix;
  loadings: Matrix;
  /** Releases the sums. Each call spends the budget anew. */
  draw(values: ArrayLike<unknown>): { noisy: NoisyVector; guarantee: Guarantee };
}

export function cloakOf(prior: Prior, measurements: readonly Measurement[], options: ReleaseCloakedOptions): Cloak {
  knownOptions(options, "releaseCloaked", [...FUNCTION_OPTIONS, "questions", "level"]);
  const { delta, maxRows } = options;
  const scale = gaussianScale({ epsilon: checkEpsilon(options.epsilon), delta });
  const range = rangeOf(options);
  const { change } = range;
  const { setting, pick } = limitedSetting(prior, measurements, options);
  const { design, centres } = setting;
  const questions = designOf(options.questions, "questions", design.shapes.axes.length);
  if (questions.size === 0 || questions.size > MOST_ANCHORS) {
    throw new InputError(`There are ${questions.size} questions. Give 1 to ${MOST_ANCHORS}, or use releaseFunction.`);
  }
  const influence = influenceOf(setting);
  const features = influence.basis.features(questions);
  // With |y − centre| ≤ M, what is left out biases an answer by at most √(tolerance × n) M ‖C's largest row‖, and the
  // largest noise is at least scale × change × ‖that row‖ / √n. This keeps the bias under a tenth of that noise.
  const size = Math.max(range.high - extent(centres)[0], extent(centres)[1] - range.low);
  const tolerance = Math.max(1e-14, Math.min(1e-2, (0.1 * scale * change / size / design.size) ** 2));
  // Questions are compared as means, so that a total does not outweigh a point.
  const asMeans = Matrix.of(features.rows, features.columns, (i, j) => features.get(i, j) / questions.mass[i]);
  const { shaped, loadings } = cloak(asMeans, influence.rows, tolerance);
  const lattice = latticeFor(range);
  const draw: Cloak["draw"] = (values) => {
    const entries = pick(values);
    const spending = spend({ mechanism: "cloaking", delta, neighbours: "value", change, maxRows }, options);
    const noisy = gaussianMechanism({ rows: shaped, centres, lattice, maxRows }, entries, spending);
    return { noisy, guarantee: spending.guarantee };
  };
  return { influence, questions, shaped, loadings, draw };
}

/** Does the public work once, and gives the function that makes a release. Each call spends the budget anew. */
export function prepareCloak(
  prior: Prior,
  measurements: readonly Measurement[],
  options: ReleaseCloakedOptions,
): (values: ArrayLike<unknown>) => ReleasedPrediction {
  const { influence, questions, loadings, draw } = cloakOf(prior, measurements, options);
  const level = probability(options.level ?? 0.95, "`level`");
  const { basis, spread } = influence;
  const uncertainty = basis.variances(questions, basis.features(questions), spread);
  return (values) => {
    const { noisy, guarantee } = draw(values);
    const mean = apply(loadings, noisy.values).map((value, i) => (value + influence.level) * questions.mass[i]);
    const noiseSd = rowSquares(loadings).map((square, i) => noisy.sd * Math.sqrt(square) * questions.mass[i]);
    const variance = uncertainty.map((own, i) => own + noiseSd[i] ** 2);
    return new ReleasedPrediction(options.questions.slice(), { mean, variance, noiseSd, level, guarantee });
  };
}

/**
 * The posterior means of chosen measurements, with no more noise than those need. It is usually far less than that of
 * `releaseFunction`, whose model and options it shares.
 *
 * ```ts
 * import { at, eq, gp, linspace, releaseCloaked } from "unbin";
 * const x = linspace(0, 4, 200), options = { bounds: [-1, 1], noise: 0.1, epsilon: 1, delta: 1e-5 } as const;
 * releaseCloaked(gp(eq()), x.map((v) => at(v)), x.map(Math.sin), { questions: [at(1), at(3)], ...options });
 * ```
 */
export function releaseCloaked(
  prior: Prior,
  measurements: readonly Measurement[],
  values: ArrayLike<unknown>,
  options: ReleaseCloakedOptions,
): ReleasedPrediction {
  return prepareCloak(prior, measurements, options)(values);
}

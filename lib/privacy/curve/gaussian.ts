/**
 * A curve by cloaking or as a whole function, with smoothing that allows for the privacy noise.
 *
 * Proof. The values reach only `cloakOf(…).draw` or `functionParts`, with a model and questions that come from x and the
 * options, which are public. All that follows reads their noisy sums and public matrices, so it is post-processing.
 */
import { apply, multiply, rowSquares } from "../../linalg/mod.ts";
import { designOf } from "../../regions/design.ts";
import { at } from "../../regions/mod.ts";
import { cloakOf } from "../cloaking.ts";
import { beliefGiven, scatterOf, totalCovariance } from "../denoise.ts";
import { functionParts } from "../function.ts";
import type { Influence } from "../influence.ts";
import { ReleasedFunction } from "../released_function.ts";
import type { Choice, CurveDesign, CurveRequest } from "./design.ts";
import type { CurveAnswers } from "./released_curve.ts";

export function gaussianCurve(
  design: CurveDesign,
  { mechanism, layout, noise: binNoise }: Choice,
  { values, options }: CurveRequest,
): CurveAnswers {
  const { epsilon, delta, bounds, change, maxRows, ledger, label, random } = options;
  const { prior, scatter } = design.model.fixed;
  const { questions, person } = design;
  // Noise of variance v on the total of n rows is like a further scatter of v/n in each. A model that expects that leans
  // less on any one row, and so needs less noise.
  const allowance = binNoise * layout.rows.length / design.axis.size;
  const terms = {
    epsilon,
    delta: delta!,
    bounds,
    change,
    person,
    maxRows,
    ledger,
    label,
    random,
    noise: scatter + allowance,
  };
  const measurements = design.x.map((place) => at(place));
  const trueScatter = ({ solver }: Influence): Float64Array =>
    solver.diagonal.map((variance) => Math.max(scatter, variance - allowance));

  if (mechanism === "function") {
    const { parts, influence } = functionParts(prior, measurements, values, terms);
    const whole = new ReleasedFunction({
      ...parts,
      scatter: scatterOf(influence.rows, trueScatter(influence)),
      denoised: true,
    });
    const { mean, variance, noiseSd, guarantee } = whole.predict(questions);
    return { mean, variance, noiseSd, guarantee, whole };
  }

  // Every cloaked answer adds noise to the others, so no more are cloaked than the noise lets one tell apart.
  const cloaked = questions.length < layout.rows.length ? questions : layout.measurements;
  const { influence, shaped, draw } = cloakOf(prior, measurements, { ...terms, questions: cloaked });
  const { basis, level } = influence;
  const cross = multiply(shaped, basis.features(influence.design), { transposeA: true });
  const { noisy, guarantee } = draw(values);
  const total = totalCovariance(cross, scatterOf(shaped, trueScatter(influence)), noisy.sd);
  const belief = beliefGiven(noisy.values, { cross, total });
  const asked = designOf(questions, "`at`");
  const features = basis.features(asked);
  return {
    guarantee,
    mean: apply(features, belief.mean).map((value) => value + level),
    variance: basis.variances(asked, features, belief.spread),
    noiseSd: rowSquares(multiply(features, belief.filter)).map((square) => noisy.sd * Math.sqrt(square)),
  };
}

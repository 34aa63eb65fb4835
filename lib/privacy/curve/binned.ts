/**
 * A curve from noisy means of bins.
 *
 * Proof. The kept rows, the edges and the model come from x, the owners and the options, which are public. The values
 * reach only `releaseMeans`, which is ε-private for any public edges. All that follows reads its output alone, so it is
 * post-processing, and that includes learning the hyperparameters.
 */
import { fit, gp, type Posterior } from "../../gp/mod.ts";
import type { Measurement } from "../../regions/mod.ts";
import { releaseMeans } from "../bins.ts";
import type { ReleasedBins } from "../released_bins.ts";
import type { Choice, CurveDesign, CurveRequest } from "./design.ts";
import type { CurveAnswers } from "./released_curve.ts";

/** The standard deviation that the privacy noise gives each answer, at the likeliest hyperparameters. */
export function noiseSdOf(posterior: Posterior, variance: Float64Array, questions: Measurement[]): Float64Array {
  const { measurements, noise } = posterior.data;
  const squares = new Float64Array(questions.length);
  // The answers are linear in the means, so each mean's noise is followed through on its own.
  variance.forEach((own, bin) => {
    const nudge = variance.map((_, other) => other === bin ? Math.sqrt(own) : 0);
    gp(posterior.kernel).condition(measurements, nudge, { noise }).predictMean(questions)
      .forEach((moved, i) => squares[i] += moved ** 2);
  });
  return squares.map(Math.sqrt);
}

function smooth({ model }: CurveDesign, { layout }: Choice, bins: ReleasedBins): Promise<Posterior> {
  const [least, most] = model.scatterLimits(layout.rows.length);
  return fit(model.learned.prior, layout.measurements, bins.values, {
    noise: bins.variance,
    noiseWeights: layout.rows.map((count) => 1 / count),
    ...least < most ? { bounds: { noise: [least, most] as const } } : { fixed: { noise: least } },
    hyperparameters: "average",
    restarts: 1,
  });
}

/** The one step that sees the values. */
export function noisyMeans(
  { x, person }: CurveDesign,
  { layout }: Choice,
  { values, options }: CurveRequest,
): ReleasedBins {
  const { epsilon, bounds, change, maxRows, ledger, label, random } = options;
  const terms = { epsilon, bounds, change, person, maxRows, ledger, label, random };
  return releaseMeans(x, values, { ...terms, edges: layout.edges, neighbours: "value" });
}

export async function binnedCurve(design: CurveDesign, choice: Choice, request: CurveRequest): Promise<CurveAnswers> {
  const { questions, level } = design;
  const bins = noisyMeans(design, choice, request);
  const posterior = await smooth(design, choice, bins);
  const { mean, variance, lower, upper } = posterior.predict(questions, { level });
  const noiseSd = noiseSdOf(posterior, bins.variance, questions);
  return { guarantee: bins.guarantee, mean, variance, noiseSd, ends: { lower, upper }, bins };
}

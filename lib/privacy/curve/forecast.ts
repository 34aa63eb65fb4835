/** The noise and the error that a curve would have, from x alone. */
import { average } from "../../math/statistics.ts";
import { figure, type Forecast } from "../forecast.ts";
import { checkGuarantee } from "../guarantee.ts";
import { noiseSdOf } from "./binned.ts";
import { type Choice, CurveDesign, type ReleaseCurveOptions } from "./design.ts";
import { gaussianCurve } from "./gaussian.ts";
import { MEAN_SIZE, plannedPosterior } from "./layout.ts";

/** The public options of a curve, with its x. */
export type CurvePlanOptions = Omit<ReleaseCurveOptions, "epsilon" | "ledger" | "label" | "random"> & {
  x: ArrayLike<unknown>;
};

function binnedNoise({ model, questions }: CurveDesign, { layout, noise }: Choice): number {
  const ofMeans = layout.rows.map((count) => noise / count ** 2);
  return average(noiseSdOf(plannedPosterior(layout, { ...model.learned, noise }), ofMeans, questions));
}

/** Checks the options, and gives the forecast at any ε. It is for the curve where the rows are. */
export function forecastCurve({ x, ...options }: CurvePlanOptions): (epsilon: number) => Forecast {
  const probes = new CurveDesign(x, options).axis.probes.map(({ region }) => region.low[0]);
  const design = new CurveDesign(x, { ...options, at: probes });
  const subject = "in the curve";
  const caution =
    "The error is for a typical curve, and includes the rows' own scatter. A flat curve will have less, " +
    "and one with sharp turns more.";
  return (epsilon) => {
    const choice = design.choose(epsilon);
    const notes = [...choice.notes, caution];
    if (choice.mechanism !== "bins") {
      // The variances owe nothing to the values, so a release of no values at all shows them.
      const request = { values: design.x.map(() => NaN), options: { ...options, epsilon } };
      const { guarantee, variance, noiseSd } = gaussianCurve(design, choice, request);
      return {
        guarantee,
        subject,
        notes,
        noiseSd: average(noiseSd),
        error: MEAN_SIZE * average(variance.map(Math.sqrt)),
      };
    }
    const { edges, error } = choice.layout;
    const terms = { epsilon, delta: 0, change: design.range.change, maxRows: options.maxRows, private: true };
    return {
      guarantee: checkGuarantee({ ...terms, mechanism: "discrete Laplace", neighbours: "value" }),
      subject,
      error,
      noiseSd: binnedNoise(design, choice),
      notes: notes.toSpliced(
        1,
        0,
        `The bins are ${figure((edges.at(-1)! - edges[0]) / (edges.length - 1))} wide on average.`,
      ),
    };
  };
}

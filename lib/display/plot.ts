import { caveatNotes } from "../base/caveats.ts";
import { InputError, show } from "../base/errors.ts";
import { ArealEstimate } from "../areal/result.ts";
import { plotAreal } from "./plots/areal.ts";
import { BinSummary } from "../binning/bins/summary.ts";
import { RegularisedCurve } from "../binning/periodic/curve.ts";
import type { Release } from "../privacy/restore.ts";
import { GridUngrouping } from "../ungroup/grid.ts";
import { Ungrouping } from "../ungroup/ungrouping.ts";
import { plotBins } from "./plots/bins.ts";
import { plotRegularisedCurve } from "./plots/regularised_curve.ts";
import { isRelease, plotRelease } from "./plots/release.ts";
import { plotGridUngrouping, plotUngrouping } from "./plots/ungrouping.ts";
import { Regression } from "../noisy_inputs/regression.ts";
import { ChainDiagnostics } from "../noisy_inputs/results.ts";
import { plotRegression, plotTraces } from "./plots/regression.ts";
import { Posterior } from "../gp/posterior.ts";
import type { Figure } from "./figure.ts";
import type { PlotOptions } from "./plots/options.ts";
import { plotPosterior } from "./plots/posterior.ts";

/** The results that `plot` can draw. */
export type Plottable =
  | Posterior
  | Ungrouping
  | GridUngrouping
  | ArealEstimate
  | Release
  | BinSummary
  | RegularisedCurve
  | Regression
  | ChainDiagnostics;

/**
 * The usual figure of a result: an estimate with its interval, over the data that it came from.
 *
 * ```ts
 * import { eq, fit, gp, interval, plot, total } from "unbin";
 * const bins = [0, 10, 20, 30].map((age) => total(interval(age, age + 10)));
 * plot(await fit(gp(eq()), bins, [15, 16, 112, 50]), { x: "Age (years)", y: "People per year of age" });
 * ```
 */
export function plot(result: Plottable, options: PlotOptions = {}): Figure {
  if (isRelease(result)) return plotRelease(result, options);
  return caveatNotes(result).reduce((figure, note) => figure.withNote(note), usualFigure(result, options));
}

function usualFigure(result: Exclude<Plottable, Release>, options: PlotOptions): Figure {
  if (result instanceof Posterior) return plotPosterior(result, options);
  if (result instanceof Ungrouping) return plotUngrouping(result, options);
  if (result instanceof GridUngrouping) return plotGridUngrouping(result, options);
  if (result instanceof ArealEstimate) return plotAreal(result, options);
  if (result instanceof BinSummary) return plotBins(result, options);
  if (result instanceof RegularisedCurve) return plotRegularisedCurve(result, options);
  if (result instanceof Regression) return plotRegression(result, options);
  if (result instanceof ChainDiagnostics) return plotTraces(result, options);
  throw new InputError(
    `plot was given ${show(result)}. Give a result such as a posterior, or draw your own with chart.`,
  );
}

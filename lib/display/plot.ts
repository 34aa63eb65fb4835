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
import { plotProcess, rangesOf, regionsOf } from "./plots/posterior.ts";
import { plotDraws, plotLeaveOneOut, plotPrediction } from "./plots/prediction.ts";
import { overlay } from "./plots/together.ts";
import { LeaveOneOut, Prediction } from "../gp/prediction.ts";
import { Prior } from "../gp/prior.ts";
import { Matrix } from "../linalg/mod.ts";
import { interval } from "../regions/mod.ts";
import { panels } from "./panels.ts";
import { relabel } from "./relabel.ts";
import type { Axis, Spec } from "./spec.ts";

/** The results that `plot` can draw. */
export type Plottable =
  | Prior
  | Posterior
  | Prediction
  | Matrix
  | Ungrouping
  | GridUngrouping
  | ArealEstimate
  | Release
  | BinSummary
  | RegularisedCurve
  | Regression
  | ChainDiagnostics;

/**
 * The usual figure of a result: an estimate with its interval, over the data that it came from. Several results, in
 * an array or by name, share one chart if they have the same axes, and otherwise get a panel each.
 *
 * ```ts
 * import { eq, fit, gp, interval, plot, total } from "unbin";
 * const bins = [0, 10, 20, 30].map((age) => total(interval(age, age + 10)));
 * plot(await fit(gp(eq()), bins, [15, 16, 112, 50]), { x: "Age (years)", y: "People per year of age" });
 * ```
 */
export function plot(
  result: Plottable | readonly Plottable[] | Readonly<Record<string, Plottable>>,
  options: PlotOptions = {},
): Figure {
  if (Array.isArray(result)) return plotSeveral(result.map((own, k) => [`Fit ${k + 1}`, own]), options);
  const isRecord = typeof result === "object" && result !== null && Object.getPrototypeOf(result) === Object.prototype;
  return isRecord ? plotSeveral(Object.entries(result), options) : plotOne(result as Plottable, options);
}

function plotSeveral(results: [name: string, result: Plottable][], options: PlotOptions): Figure {
  if (!results.length) throw new InputError("plot was given no results. Give at least one.");
  const isProcess = (result: Plottable): boolean => result instanceof Prior || result instanceof Posterior;
  // Curves are compared over the same stretch.
  const regions = results.flatMap(([, result]) => result instanceof Posterior ? regionsOf(result) : []);
  const onLine = regions.length > 0 && regions.every(({ dimension }) => dimension === 1);
  const over = options.over ?? (onLine ? interval(...rangesOf(regions)[0] as [number, number]) : undefined);
  const draw = (result: Plottable, own: PlotOptions): Figure =>
    plotOne(result, isProcess(result) ? { draws: 0, ...own, over } : own);
  const charts = new Map(results.map(([name, result]) => [name, draw(result, options)]));

  const scales = results.map(([name, result]) => {
    const { layout } = charts.get(name)!.toJSON() as Spec;
    if (layout.meta?.panels?.length !== 1) {
      throw new InputError(`The figure of "${name}" has several panels, so it cannot join others. Plot it alone.`);
    }
    if (layout.coloraxis || (layout.xaxis as Axis).type === "category") return name;
    if (isProcess(result) || result instanceof Prediction) return "the function";
    // A result's own title gives its unit, such as the width of its bins, which the user's title would hide.
    const untitled = options.y ? (draw(result, {}).toJSON() as Spec).layout : layout;
    return (untitled.yaxis as Axis).title?.text;
  });
  if (new Set(scales).size === 1 && results.length > 1) return overlay(charts);
  return panels([...charts].map(([title, figure]) => relabel(figure, { title })), { title: options.title });
}

function plotOne(result: Plottable, options: PlotOptions): Figure {
  if (isRelease(result)) return plotRelease(result, options);
  return caveatNotes(result).reduce((figure, note) => figure.withNote(note), usualFigure(result, options));
}

function usualFigure(result: Exclude<Plottable, Release>, options: PlotOptions): Figure {
  if (result instanceof Prior || result instanceof Posterior) return plotProcess(result, options);
  if (result instanceof LeaveOneOut) return plotLeaveOneOut(result, options);
  if (result instanceof Prediction) return plotPrediction(result, options);
  if (result instanceof Matrix) return plotDraws(result, options);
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

import { InputError } from "../../base/errors.ts";
import { extent, linspace } from "../../math/statistics.ts";
import { ReleasedCurve } from "../../privacy/curve/released_curve.ts";
import { describe } from "../../privacy/guarantee.ts";
import { ReleasedBins } from "../../privacy/released_bins.ts";
import { ReleasedFunction } from "../../privacy/released_function.ts";
import { ReleasedPrediction } from "../../privacy/released_prediction.ts";
import { ReleasedQuantiles } from "../../privacy/released_quantiles.ts";
import type { Release } from "../../privacy/restore.ts";
import { at, type Measurement } from "../../regions/mod.ts";
import { checkRegion } from "../../regions/region.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";
import { plotGroups, plotQuantiles } from "./release_groups.ts";

const ESTIMATE = "Released estimate";

/** True for anything that `plotRelease` draws. */
export function isRelease(value: unknown): value is Release {
  return [ReleasedBins, ReleasedFunction, ReleasedPrediction, ReleasedQuantiles].some((kind) => value instanceof kind);
}

function refuse(dimension: number): never {
  throw new InputError(`plot cannot draw this release in ${dimension} dimensions. Take its numbers, and use chart.`);
}

const corners = (measurements: readonly Measurement[], corner: "low" | "high"): number[] =>
  measurements.map(({ region }) => region[corner][0]);

function bins({ measurements, values, sd, statistic }: ReleasedBins, options: PlotOptions): Figure {
  const { dimension } = measurements[0].region, height = values.map((value, i) => value / measurements[i].mass);
  const name = `Released ${statistic}${statistic === "mean" ? "" : dimension === 1 ? " ÷ width" : " ÷ area"}`;
  if (dimension > 2) refuse(dimension);
  if (dimension === 2) {
    const rings = measurements.map(({ region: { low, high } }) => [[low, [high[0], low[1]], high, [low[0], high[1]]]]);
    const layer = { kind: "shapes", name: options.value ?? name, rings, values: height } as const;
    return resultChart({ x: "x", y: "y", equalAspect: false }, [layer], options);
  }
  const y = statistic === "mean" ? "Mean" : `${statistic === "count" ? "Count" : "Total"} per unit of x`;
  return resultChart({ x: "x", y }, [{
    kind: "bins",
    name: `${name}, ± 2 sd of noise`,
    from: corners(measurements, "low"),
    to: corners(measurements, "high"),
    height,
    error: sd.map((value, i) => 2 * value / measurements[i].mass),
  }], options);
}

/** The means that a curve smooths, at their bins' middles. Those that the noise threw out of the bounds are not drawn. */
function noisyMeans({ bins, bounds: [low, high] }: ReleasedCurve): Layer[] {
  if (!bins) return [];
  const shown = [...bins.values.keys()].filter((i) => bins.values[i] >= low && bins.values[i] <= high);
  const [from, to] = [corners(bins.measurements, "low"), corners(bins.measurements, "high")];
  const x = shown.map((i) => (from[i] + to[i]) / 2);
  return shown.length
    ? [{ kind: "points", name: "Noisy mean of a bin", x, y: shown.map((i) => bins.values[i]), colour: 1 }]
    : [];
}

function answers(prediction: ReleasedPrediction, options: PlotOptions): Figure {
  const { measurements, level } = prediction, dimension = measurements[0]?.region.dimension;
  if (dimension !== 1) refuse(dimension ?? 0);
  const starts = corners(measurements, "low"), order = [...starts.keys()].sort((i, j) => starts[i] - starts[j]);
  const sorted = order.map((i) => measurements[i]), from = corners(sorted, "low"), to = corners(sorted, "high");
  const [y, lower, upper] = [prediction.mean, prediction.lower, prediction.upper]
    .map((values) => order.map((i) => values[i] / measurements[i].mass));
  const band = { name: ESTIMATE, lower, upper, band: `${bandName(level)}, with the noise` };
  return resultChart({ x: "x", y: sorted.some(({ kind }) => kind === "total") ? "Value per unit of x" : "Value" }, [
    sorted.every(({ kind }) => kind === "point")
      ? { kind: "line", x: from, y, markers: from.length < 20, ...band }
      : { kind: "steps", from, to, height: y, ...band },
    ...prediction instanceof ReleasedCurve ? noisyMeans(prediction) : [],
  ], options);
}

function whole(release: ReleasedFunction, options: PlotOptions): Figure {
  const over = options.over && checkRegion(options.over, "over"), dimension = release.extent.length;
  if (over && over.dimension !== dimension) {
    throw new InputError(`\`over\` must have the release's dimension, ${dimension}.`);
  }
  if (dimension > 2) refuse(dimension);
  const [x, y] = release.extent.map((ends, k) => {
    const [from, to] = over ? [over.low[k], over.high[k]] : extent(ends), margin = from < to ? 0 : 1;
    return linspace(from - margin, to + margin, dimension === 1 ? 400 : 60);
  });
  if (dimension === 1) return answers(release.predict(x.map((value) => at(value))), options);
  const z = y.map((v) => release.predictMean(x.map((u) => at([u, v]))));
  return resultChart({ x: "x", y: "y" }, [{ kind: "heatmap", name: options.value ?? ESTIMATE, x, y, z }], options);
}

function figureOf(release: Release, options: PlotOptions): Figure {
  if (release instanceof ReleasedQuantiles) return plotQuantiles(release, options);
  if (release instanceof ReleasedFunction) return whole(release, options);
  if (release instanceof ReleasedPrediction) return answers(release, options);
  const isOneSeries = release.measurements.length > 0 && new Set(release.group).size < 2;
  return isOneSeries ? bins(release, options) : plotGroups(release, options);
}

/** A release with its guarantee. The figure holds nothing that was not released, so it is as safe to publish. */
export function plotRelease(release: Release, options: PlotOptions = {}): Figure {
  return figureOf(release, options).withNote(describe(release.guarantee));
}

import { InputError } from "../../base/errors.ts";
import type { Posterior } from "../../gp/mod.ts";
import { extent, linspace } from "../../math/statistics.ts";
import { at } from "../../regions/mod.ts";
import { Box, checkRegion } from "../../regions/region.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { panels } from "../panels.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

/** Observations beyond this many are thinned, since they could not be told apart. */
const MOST_DRAWN = 3000;

function curve(posterior: Posterior, [from, to]: number[], options: PlotOptions): Figure {
  const { measurements, values } = posterior.data, stride = Math.ceil(values.length / MOST_DRAWN);
  const observed = measurements.flatMap(({ kind, region, mass }, i) =>
    i % stride ? [] : (region instanceof Box ? [region] : region.pieces())
      .map(({ low, high }) => ({ kind, from: low[0], to: high[0], height: values[i] / mass }))
  ).filter((item) => item.to >= from && item.from <= to);
  const bins = observed.filter(({ kind }) => kind !== "point"),
    points = observed.filter(({ kind }) => kind === "point");
  const hasTotals = bins.some(({ kind }) => kind === "total"), thinned = stride > 1 ? `, one in ${stride}` : "";
  const x = linspace(from, to, 400), { mean, lower, upper, level } = posterior.predict(x.map((value) => at(value)));
  const layers: Layer[] = [];
  if (bins.length) {
    const [from, to, height] = (["from", "to", "height"] as const).map((key) => bins.map((bin) => bin[key]));
    layers.push({
      kind: "bins",
      name: (hasTotals ? "Observed bins (total ÷ width)" : "Observed means") + thinned,
      from,
      to,
      height,
    });
  }
  if (points.length) {
    const x = points.map((point) => point.from), y = points.map((point) => point.height);
    layers.push({ kind: "points", name: `Observed points${thinned}`, x, y, colour: "black" });
  }
  layers.push({ kind: "line", name: "Posterior mean", x, y: mean, lower, upper, band: bandName(level) });
  return resultChart({ x: "x", y: hasTotals ? "Value per unit of x" : "Value" }, layers, options);
}

function surface(posterior: Posterior, ranges: number[][], options: PlotOptions): Figure {
  const [x, y] = ranges.map(([from, to]) => linspace(from, to, 60));
  const { mean, sd } = posterior.predict(y.flatMap((v) => x.map((u) => at([u, v]))));
  const panel = (title: string, values: Float64Array, scale: "viridis" | "cividis"): Figure => {
    const z = y.map((_, j) => values.subarray(j * x.length, (j + 1) * x.length));
    return resultChart({ x: "x", y: "y" }, [{ kind: "heatmap", name: options.value ?? "Value", x, y, z, scale }], {
      ...options,
      title,
    });
  };
  return panels([panel("Posterior mean", mean, "viridis"), panel("Standard deviation", sd, "cividis")], {
    title: options.title,
  });
}

/** A posterior on a line, with its band over its bins; or in the plane, as its mean and its standard deviation. */
export function plotPosterior(posterior: Posterior, options: PlotOptions): Figure {
  const dimension = posterior.dimension!, over = options.over && checkRegion(options.over, "over");
  if (dimension > 2) {
    throw new InputError(
      `plot draws one or two dimensions, and this posterior has ${dimension}. Predict along a line, and use chart.`,
    );
  }
  const regions = over ? [over] : posterior.data.measurements.map(({ region }) => region);
  if (regions[0].dimension !== dimension) {
    throw new InputError(`\`over\` must have the posterior's dimension, ${dimension}.`);
  }
  const ranges = Array.from({ length: dimension }, (_, k) => {
    const from = extent(regions.map(({ low }) => low[k]))[0], to = extent(regions.map(({ high }) => high[k]))[1];
    return from < to ? [from, to] : [from - 1, to + 1];
  });
  return dimension === 1 ? curve(posterior, ranges[0], options) : surface(posterior, ranges, options);
}

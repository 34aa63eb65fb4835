import { caveatNotes } from "../base/caveats.ts";
import { knownOptions, oneOf, positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { Columns, type LogAxes } from "./columns.ts";
import { escapePlotly } from "./escape.ts";
import { Figure } from "./figure.ts";
import type { HeatmapLayer, Layer, ShapesLayer } from "./layers.ts";
import { UNCHOSEN, withLegend } from "./legend.ts";
import { type ColourBar, colourBar, ends, heatmap, shapes } from "./maps.ts";
import { rgbOf } from "./palette.ts";
import { type Axis, extent, list, text, type Trace } from "./spec.ts";
import { bars, bins, boxes, labels, line, points, steps } from "./traces.ts";

/** The title and axes of a chart. */
export interface ChartOptions {
  title?: string;
  /** The title of the horizontal axis, with its unit: "Age (years)". */
  x?: string;
  /** The title of the vertical axis. */
  y?: string;
  logX?: boolean;
  logY?: boolean;
  /** The ends of the axis, in the data's units even on a log axis. */
  xRange?: readonly [number, number];
  yRange?: readonly [number, number];
  /** Draws a unit of x as long as a unit of y. It is the default for charts with shapes. */
  equalAspect?: boolean;
}

type Draw<L> = (layer: L, read: Columns, rgb: string, bar?: ColourBar) => Trace[];

const BAND = ["dash", "lower", "upper", "band"];
const KINDS: { [L in Layer as L["kind"]]: { draw: Draw<L>; keys: string[] } } = {
  line: { draw: line, keys: ["x", "y", "markers", ...BAND] },
  points: { draw: points, keys: ["x", "y", "errorX", "errorY", "size", "symbol"] },
  bins: { draw: bins, keys: ["from", "to", "height", "error"] },
  steps: { draw: steps, keys: ["from", "to", "height", ...BAND] },
  bars: { draw: bars, keys: ["x", "y", "error"] },
  boxes: { draw: boxes, keys: ["x", "y"] },
  heatmap: { draw: heatmap, keys: ["x", "y", "z", "scale", "range", "classes"] },
  shapes: { draw: shapes, keys: ["rings", "values", "scale", "range", "classes"] },
  text: { draw: labels, keys: ["x", "y", "text"] },
};

function isScaled(layer: Layer): layer is HeatmapLayer | ShapesLayer {
  return layer.kind === "heatmap" || (layer.kind === "shapes" && layer.values !== undefined);
}

function checkLayer(layer: Layer, i: number): void {
  const kind = oneOf(layer?.kind, `layers[${i}].kind`, Object.keys(KINDS) as Layer["kind"][]);
  knownOptions(layer, `layers[${i}] (${kind})`, ["kind", "name", ...KINDS[kind].keys, "colour", "legend"]);
  if (kind !== "text") text(layer.name, `layers[${i}].name`);
}

function tracesOf(layer: Layer, read: Columns, bar?: ColourBar): Trace[] {
  const colour = layer.colour ?? (layer.kind === "text" || layer.kind === "shapes" ? "black" : undefined);
  const rgb = colour === undefined ? UNCHOSEN : rgbOf(colour, `${read.where}: colour`);
  const paint = isScaled(layer) || layer.kind === "text" ? {} : { rgb, automatic: colour === undefined };
  return (KINDS[layer.kind].draw as Draw<Layer>)(layer, read, rgb, bar).map((trace) => ({
    type: "scatter",
    ...trace,
    meta: { ...trace.meta, ...paint, series: layer.name ?? "", ...(layer.legend === false && { label: undefined }) },
  }));
}

function axisOf(side: keyof LogAxes, options: ChartOptions, traces: Trace[]): Axis {
  const log = side === "x" ? options.logX : options.logY, range = options[`${side}Range`];
  const title = { text: escapePlotly(text(options[side] ?? "", side)) };
  if (traces.some((trace) => trace[side]!.some((place) => typeof place === "string"))) {
    if (log) throw new InputError(`The ${side} axis has categories, so it cannot be logarithmic. Give numbers.`);
    const places = traces.flatMap((trace) => trace[side]!).filter((place) => place !== null);
    return { title, type: "category", categoryarray: [...new Set(places.map(String))], showgrid: false };
  }
  const limits = range && ends(range, `${side}Range`);
  if (!log) return { title, type: "linear", range: limits };
  return { title, type: "log", range: limits?.map((end) => Math.log10(positive(end, `An end of ${side}Range`))) };
}

/**
 * Draws layers on one pair of axes, later ones on top. Bars, boxes and heat maps lie under the other kinds.
 *
 * ```ts
 * import { chart } from "unbin";
 *
 * chart({ title: "Ages", x: "Age (years)", y: "People per year" }, [
 *   { kind: "bins", name: "Census", from: [0, 10], to: [10, 30], height: [4, 6] },
 *   { kind: "line", name: "Estimate", x: [0, 15, 30], y: [3, 6, 5] },
 * ]);
 * ```
 */
export function chart(options: ChartOptions, layers: readonly Layer[]): Figure {
  knownOptions(options, "chart", ["title", "x", "y", "logX", "logY", "xRange", "yRange", "equalAspect"]);
  if (!list(layers, "layers", "layers").length) throw new InputError("The chart has no layers. Give at least one.");
  layers.forEach(checkLayer);
  const has = (...kinds: string[]): boolean => layers.some(({ kind }) => kinds.includes(kind));
  const log = { x: Boolean(options.logX), y: Boolean(options.logY) };
  const scaled = layers.filter(isScaled), bar = scaled.length ? colourBar(scaled) : undefined;
  const traces = layers.flatMap((layer, i) =>
    tracesOf(layer, new Columns(`layers[${i}]${layer.name ? ` ("${layer.name}")` : ""}`, log), bar)
  );

  const xaxis = axisOf("x", options, traces), yaxis = axisOf("y", options, traces);
  if (has("bins", "bars")) yaxis.rangemode = "tozero";
  if (has("heatmap", "shapes")) xaxis.showgrid = yaxis.showgrid = false;
  // Maps of the same places get the same frame, whatever is drawn on them.
  if (has("shapes")) {
    for (const [side, axis] of [["x", xaxis], ["y", yaxis]] as const) axis.range ??= frame(side, axis, traces);
  }
  if (options.equalAspect ?? has("shapes")) {
    yaxis.scaleanchor = "x";
    xaxis.constrain = yaxis.constrain = "domain";
  }
  const sideBySide = layers.filter(({ kind }) => kind === "boxes").length > 1 && sharePlaces(traces);
  const layout = {
    xaxis,
    yaxis,
    coloraxis: bar?.axis,
    boxmode: sideBySide ? "group" : undefined,
    meta: { panels: [""] },
  };
  return new Figure({ data: withLegend(traces), layout, title: options.title, notes: caveatNotes(...layers) });
}

function frame(side: keyof LogAxes, axis: Axis, traces: Trace[]): number[] | undefined {
  const [low, high] = extent(traces.flatMap((trace) => trace[side]!));
  // A heat map's cells reach past their centres, which only plotly allows for.
  if (axis.type !== "linear" || !(low < high) || traces.some(({ type }) => type === "heatmap")) return undefined;
  return [low - 0.02 * (high - low), high + 0.02 * (high - low)];
}

/** True if two layers of boxes have a category in common. Otherwise each box can have its category's whole width. */
function sharePlaces(traces: Trace[]): boolean {
  const places = traces.filter(({ type }) => type === "box").flatMap(({ x }) => [...new Set(x)]);
  return new Set(places).size < places.length;
}

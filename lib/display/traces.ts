/** Turns the layers that have one colour into plotly traces. */
import { isList, oneOf, positive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Columns } from "./columns.ts";
import { escapePlotly } from "./escape.ts";
import type { BarsLayer, BinsLayer, BoxesLayer, LineLayer, PointsLayer, StepsLayer, TextLayer } from "./layers.ts";
import { rgba } from "./palette.ts";
import { type Attributes, text, type Trace } from "./spec.ts";

type Place = number | string | null;

const SYMBOLS = ["circle", "square", "diamond", "cross", "x", "star", "triangle-up", "triangle-down"]
  .flatMap((shape) => [shape, `${shape}-open`]);

/** A line of more points than this is simplified, to keep its file small. */
const MOST_VERTICES = 5000;

function errorBars(read: Columns, key: string, errors: unknown, rgb: string): Attributes | undefined {
  if (errors === undefined) return undefined;
  const array = read.errors(key, errors);
  // Caps on many bars hide the points.
  return { type: "data", array, color: rgba(rgb, 0.75), thickness: 1, width: array.length > 40 ? 0 : 2.5 };
}

function stroke(layer: LineLayer | StepsLayer, read: Columns, rgb: string): Attributes {
  const style = typeof layer.dash === "string" ? layer.dash : layer.dash ? "dash" : "solid";
  const dash = oneOf(style, `${read.where}: dash`, ["solid", "dash", "dot", "dashdot"]);
  // Plotly drops points that move a line by under a pixel, which shows as corners in print.
  const simplify = (layer.kind === "line" ? layer.x : layer.from).length > MOST_VERTICES;
  return { color: rgba(rgb), width: 1.8, dash, simplify };
}

/** The band of a layer, if it has one. `spread` maps a value per item to a value per entry of `x`. */
function band(
  layer: LineLayer | StepsLayer,
  read: Columns,
  { x, rgb, spread = (values) => values }: { x: Place[]; rgb: string; spread?: (values: Place[]) => Place[] },
): Trace[] {
  if (layer.lower === undefined && layer.upper === undefined) return [];
  const lower = spread(read.values("lower", layer.lower)), upper = spread(read.values("upper", layer.upper));
  // One closed outline for each run between gaps: out along the top and back along the bottom.
  const xs: Place[] = [], ys: Place[] = [];
  for (let start = 0, end = 0; end <= x.length; end++) {
    if (end < x.length && x[end] !== null && lower[end] !== null && upper[end] !== null) continue;
    if (end > start && xs.length) xs.push(null), ys.push(null);
    for (let i = start; i < end; i++) xs.push(x[i]), ys.push(upper[i]);
    for (let i = end - 1; i >= start; i--) xs.push(x[i]), ys.push(lower[i]);
    start = end + 1;
  }
  const meta = { label: text(layer.band ?? "Interval", `${read.where}: band`) };
  return [{ mode: "none", x: xs, y: ys, fill: "toself", fillcolor: rgba(rgb, 0.22), hoverinfo: "skip", meta }];
}

/** A curve over its band. */
export function line(layer: LineLayer, read: Columns, rgb: string): Trace[] {
  const x = read.places("x", layer.x), y = read.values("y", layer.y, "y");
  // A lone point between gaps has no line to show it.
  const lone = y.some((value, i) => value !== null && (y[i - 1] ?? y[i + 1] ?? null) === null);
  return [...band(layer, read, { x, rgb }), {
    mode: layer.markers ?? lone ? "lines+markers" : "lines",
    x,
    y,
    line: stroke(layer, read, rgb),
    marker: { color: rgba(rgb), size: 6 },
    meta: { label: layer.name },
  }];
}

/** Markers, which by default grow smaller and fainter as they grow many. */
export function points(layer: PointsLayer, read: Columns, rgb: string): Trace[] {
  const x = read.places("x", layer.x), y = read.places("y", layer.y);
  const [usualSize, opacity] = x.length > 2000 ? [3, 0.6] : x.length > 200 ? [4.5, 0.75] : [6.5, 1];
  const size = isList(layer.size)
    ? read.each("size", layer.size, positive)
    : positive(layer.size ?? usualSize, `${read.where}: size`);
  const symbol = oneOf(layer.symbol ?? "circle", `${read.where}: symbol`, SYMBOLS);
  return [{
    mode: "markers",
    x,
    y,
    marker: { color: rgba(rgb, opacity), opacity: 1, size, symbol, line: { width: symbol.endsWith("open") ? 1.2 : 0 } },
    error_x: errorBars(read, "errorX", layer.errorX, rgb),
    error_y: errorBars(read, "errorY", layer.errorY, rgb),
    meta: { label: layer.name },
  }];
}

/** Rectangles as one filled path. Plotly's own bars would ignore the order of layers, and fail on a log x axis. */
export function bins(layer: BinsLayer, read: Columns, rgb: string): Trace[] {
  const { from, to } = read.edges(layer), height = read.values("height", layer.height);
  const drawn = [...height.keys()].filter((i) => height[i] !== null);
  return [{
    mode: "lines",
    x: drawn.flatMap((i) => [from[i], from[i], to[i], to[i], null]),
    y: drawn.flatMap((i) => [0, height[i], height[i], 0, null]),
    fill: "toself",
    fillcolor: rgba(rgb, 0.2),
    line: { color: rgba(rgb, 0.85), width: 1 },
    hoverinfo: "skip",
    meta: { label: layer.name },
  }, {
    mode: "lines",
    x: from.map((start, i) => read.log.x ? Math.sqrt(start * to[i]) : (start + to[i]) / 2),
    y: height,
    line: { color: rgba(rgb), width: 0 },
    error_y: errorBars(read, "error", layer.error, rgb),
    customdata: from.map((start, i) => [start, to[i]]),
    hovertemplate: "%{customdata[0]:,.6~g} to %{customdata[1]:,.6~g}: %{y}",
  }];
}

/** A level for each bin, over its band. */
export function steps(layer: StepsLayer, read: Columns, rgb: string): Trace[] {
  const { from, to } = read.edges(layer);
  const joined = (pair: (i: number) => Place[]): Place[] =>
    from.flatMap((start, i) => i > 0 && start !== to[i - 1] ? [null, ...pair(i)] : pair(i));
  const spread = (values: Place[]): Place[] => joined((i) => [values[i], values[i]]);
  const x = joined((i) => [from[i], to[i]]), y = spread(read.values("height", layer.height, "y"));
  return [
    ...band(layer, read, { x, rgb, spread }),
    { mode: "lines", x, y, line: stroke(layer, read, rgb), meta: { label: layer.name } },
  ];
}

/** Bars. */
export function bars(layer: BarsLayer, read: Columns, rgb: string): Trace[] {
  return [{
    type: "bar",
    x: read.places("x", layer.x),
    y: read.values("y", layer.y, "y"),
    marker: { color: rgba(rgb), line: { width: 0 } },
    error_y: errorBars(read, "error", layer.error, "40,40,40"),
    meta: { label: layer.name },
  }];
}

/** Tukey's box plots: whiskers reach the last value within 1.5 interquartile ranges, and outliers are points. */
export function boxes(layer: BoxesLayer, read: Columns, rgb: string): Trace[] {
  return [{
    type: "box",
    x: read.places("x", layer.x).map((category) => category === null ? null : String(category)),
    y: read.values("y", layer.y, "y"),
    line: { color: rgba(rgb), width: 1.3 },
    fillcolor: rgba(rgb, 0.25),
    marker: { color: rgba(rgb), size: 3.5 },
    meta: { label: layer.name },
  }];
}

/** Labels, as a trace so that they count in the range of the axes. */
export function labels(layer: TextLayer, read: Columns, rgb: string): Trace[] {
  if (layer.text === undefined) throw new InputError(`${read.where} has no text. Give a label, or an array of them.`);
  const many = (value: unknown): unknown => isList(value) ? value : [value];
  return [{
    mode: "text",
    x: read.places("x", many(layer.x)),
    y: read.places("y", many(layer.y)),
    text: read.each("text", many(layer.text), text).map(escapePlotly),
    textfont: { color: rgba(rgb) },
    cliponaxis: false,
    hoverinfo: "skip",
  }];
}

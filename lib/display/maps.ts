/** Turns heat maps and polygons into plotly traces and a colour bar. */
import { finite, isList, oneOf } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { Columns } from "./columns.ts";
import { escapePlotly } from "./escape.ts";
import type { HeatmapLayer, Scaled, ShapesLayer } from "./layers.ts";
import { colourAt, colourStops, rgba, type Scale, SCALE_NAMES } from "./palette.ts";
import { type Attributes, extent, list, text, type Trace } from "./spec.ts";

/** One trace for each class of colour, not each polygon, keeps large maps fast. The eye cannot tell 64 from more. */
const CLASSES = 64;

type Ring = [number, number][];

/** The one colour scale of a chart. */
export interface ColourBar {
  scale: Scale;
  low: number;
  high: number;
  /** The number of named classes, if the values are those. */
  count?: number;
  /** Plotly's `coloraxis`. */
  axis: Attributes;
}

/** A checked pair of ends. */
export function ends(range: unknown, name: string): [number, number] {
  if (isList(range) && range.length === 2 && finite(range[0], `${name}[0]`) !== finite(range[1], `${name}[1]`)) {
    return [range[0] as number, range[1] as number];
  }
  throw new InputError(`${name} is ${show(range)}. Give two different numbers, such as [0, 100].`);
}

/** The fraction of a scale at which class `k` of `count` takes its colour. */
function classPlace(k: number, count: number): number {
  return count > 1 ? k / (count - 1) : 0.5;
}

/** A bar with one block of colour for each class. */
function classBar({ name, classes, legend }: Scaled, scale: Scale, values: unknown[]): ColourBar {
  const names = list(classes!, `The classes of "${name}"`, "names").map((own, k) => text(own, `classes[${k}]`));
  const count = names.length;
  const stray = values.find((value) => value !== null && !(typeof value === "number" && value in names));
  if (stray !== undefined || !count) {
    throw new InputError(`"${name}" has ${count} classes, and the value ${show(stray)}. Number the classes from 0.`);
  }
  const colorscale = names.flatMap((_, k) =>
    [k, k + 1].map((edge) => [edge / count, colourAt(scale, classPlace(k, count))])
  );
  const colorbar = {
    title: { text: escapePlotly(name) },
    tickvals: [...names.keys()],
    ticktext: names.map(escapePlotly),
  };
  const [low, high] = [-0.5, count - 0.5];
  return {
    scale,
    low,
    high,
    count,
    axis: { colorscale, cmin: low, cmax: high, showscale: legend !== false, colorbar },
  };
}

/** The colour bar that covers the values of all the given layers. The first layer names it. */
export function colourBar(layers: readonly (HeatmapLayer | ShapesLayer)[]): ColourBar {
  const first: Scaled = layers[0];
  const scale = oneOf(first.scale ?? "viridis", `The scale of "${first.name}"`, SCALE_NAMES);
  const items = (values: unknown): unknown[] => isList(values) ? Array.from(values) : [];
  const values = layers.flatMap((layer) =>
    layer.kind === "heatmap" ? items(layer.z).flatMap(items) : items(layer.values)
  );
  if (first.classes) return classBar(first, scale, values);
  let [low, high] = extent(
    first.range ? ends(first.range, `The range of "${first.name}"`) : values.filter(Number.isFinite),
  );
  if (low > high) [low, high] = [0, 1];
  if (scale === "diverging" && !first.range) [low, high] = [-Math.max(-low, high), Math.max(-low, high)];
  if (low === high) [low, high] = [low - (Math.abs(low) || 1) / 2, high + (Math.abs(high) || 1) / 2];
  const colorbar = { title: { text: escapePlotly(first.name) } };
  const axis = { colorscale: colourStops(scale), cmin: low, cmax: high, showscale: first.legend !== false, colorbar };
  return { scale, low, high, axis };
}

/** A grid of colours. */
export function heatmap(layer: HeatmapLayer, read: Columns): Trace[] {
  const x = read.another().places("x", layer.x), y = read.another().places("y", layer.y);
  const rows = read.another();
  const z = read.each("z", layer.z, (row) => row).map((row, j) => rows.values(`z[${j}]`, row));
  const fits = (places: unknown[], cells: number): boolean =>
    cells > 0 && (places.length === cells || (places.length === cells + 1 && typeof places[0] === "number"));
  if (!fits(y, z.length) || !fits(x, z[0].length)) {
    throw new InputError(
      `${read.where}: z has ${z.length} rows of ${z[0]?.length ?? 0}, but y has ${y.length} entries and x has ` +
        `${x.length}. Give a row for each y, with a value for each x.`,
    );
  }
  return [{ type: "heatmap", x, y, z, coloraxis: "coloraxis", hoverongaps: false, hoverinfo: "x+y+z" }];
}

function readRings(feature: unknown, name: string): Ring[] {
  const items = (value: unknown): unknown[] => {
    if (isList(value)) return Array.from(value);
    throw new InputError(`${name} holds ${show(value)} where an array belongs. Give a list of rings of [x, y] pairs.`);
  };
  return items(feature).map((ring, r) =>
    items(ring).map(items).map(([x, y]): [number, number] => [
      finite(x, `${name}[${r}]: an x`),
      finite(y, `${name}[${r}]: a y`),
    ])
  ).filter((ring) => ring.length > 0);
}

function signedArea(ring: Ring): number {
  const [x0, y0] = ring[0];
  return ring.reduce((sum, [x, y], i) => {
    const [u, v] = ring[(i + 1) % ring.length];
    return sum + ((x - x0) * (v - y0) - (u - x0) * (y - y0)) / 2;
  }, 0);
}

function surrounds(ring: Ring, [x, y]: [number, number]): boolean {
  return ring.reduce((inside, [a, b], i) => {
    const [c, d] = ring[(i + 1) % ring.length];
    return (b > y) !== (d > y) && x < a + (c - a) * (y - b) / (d - b) ? !inside : inside;
  }, false);
}

/** Plotly fills by winding number, so a ring inside an odd number of others must run the other way to be a hole. */
function wound(rings: Ring[]): Ring[] {
  const areas = rings.map(signedArea);
  return rings.map((ring, i) => {
    // Rings may touch, so several corners vote.
    const corners = [0, 1, 2, 3, 4].map((k) => ring[Math.floor(k * ring.length / 5)]);
    const around = rings.filter((other, j) =>
      Math.abs(areas[j]) > Math.abs(areas[i]) && corners.filter((corner) => surrounds(other, corner)).length >= 3
    );
    return (areas[i] > 0) === (around.length % 2 === 0) ? ring : ring.toReversed();
  });
}

/** Rounds to a millionth of the map's width, which shortens the JSON and moves nothing that can be seen. */
function rounder(coordinates: number[]): (value: number) => number {
  const [low, high] = extent(coordinates);
  const digits = Math.min(Math.max(Math.ceil(6 - Math.log10(high - low)), 0), 100);
  return high > low ? (value) => Number(value.toFixed(digits)) : (value) => value;
}

/** Filled polygons, or outlines if the layer has no values. Features whose value is missing are grey. */
export function shapes(layer: ShapesLayer, read: Columns, rgb: string, bar?: ColourBar): Trace[] {
  const features = read.each("rings", layer.rings, readRings);
  const rounders = [0, 1].map((k) => rounder(features.flat(2).map((corner) => corner[k])));
  const path = (rings: Ring[]): Trace => {
    const [x, y] = rounders.map((round, k) =>
      rings.flatMap((ring) => [...ring.map((corner) => round(corner[k])), round(ring[0][k]), null])
    );
    return { mode: "lines", x, y, hoverinfo: "skip" };
  };
  if (layer.values === undefined || !bar) {
    const line = { color: rgba(rgb), width: features.length > 40 ? 0.6 : 1.1 };
    return [{ ...path(features.flat()), line, meta: { label: layer.name } }];
  }

  const values = read.values("values", layer.values);
  const { count = CLASSES } = bar;
  const classes = new Map<number, Ring[][]>();
  values.forEach((value, i) => {
    const place = Math.floor(count * ((value ?? 0) - bar.low) / (bar.high - bar.low));
    const key = value === null ? -1 : Math.min(Math.max(place, 0), count - 1);
    if (!classes.has(key)) classes.set(key, []);
    classes.get(key)!.push(wound(features[i]));
  });
  const fills = [...classes].sort(([a], [b]) => a - b).map(([key, members]): Trace => {
    const fillcolor = key < 0
      ? "#d9d9d9"
      : colourAt(bar.scale, bar.count ? classPlace(key, count) : (key + 0.5) / count);
    // White borders would swamp small areas, and no border at all leaves hairline seams.
    const line = features.length > 500 ? { color: fillcolor, width: 0.4 } : { color: "white", width: 0.4 };
    return { ...path(members.flat()), fill: "toself", fillcolor, line, meta: key < 0 ? { label: "No data" } : {} };
  });

  const known = [...values.keys()].filter((i) => values[i] !== null && features[i].length > 0);
  const [x, y] = rounders.map((round, k) =>
    known.map((i) => round(features[i][0].reduce((sum, corner) => sum + corner[k], 0) / features[i][0].length))
  );
  const marker = { color: known.map((i) => values[i]), coloraxis: "coloraxis", opacity: 0, size: 1 };
  const hovertemplate = "%{marker.color:,.4~g}<extra></extra>";
  return [...fills, { mode: "markers", x, y, marker, hovertemplate, meta: { hoverOnly: true } }];
}

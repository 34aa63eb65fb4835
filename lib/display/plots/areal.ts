import type { ArealEstimate } from "../../areal/mod.ts";
import { quantiles } from "../../math/statistics.ts";
import type { Polygon } from "../../regions/polygon.ts";
import { bounds } from "../../regions/rings.ts";
import { roundNumber } from "../../ungroup/edges.ts";
import type { Figure } from "../figure.ts";
import type { HeatmapLayer, Layer, ShapesLayer } from "../layers.ts";
import { panels } from "../panels.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";
import { zoneImage } from "./zone_image.ts";

/** Past this many vertices, outlines are slow to draw and too fine to see, so the map is painted as pixels. */
const MOST_VERTICES = 200_000;

type Paint = (values: Float64Array) => Omit<ShapesLayer, "name"> | Omit<HeatmapLayer, "name">;

/** Makes the function that colours the zones by their values. Coordinates are divided by `factor`. */
function painter(zones: readonly Polygon[], { low, high }: ReturnType<typeof bounds>, factor: number): Paint {
  const vertices = zones.flatMap(({ rings }) => rings).reduce((count, ring) => count + ring.length / 2, 0);
  if (vertices <= MOST_VERTICES) {
    const rings = zones.map((zone) =>
      zone.coordinates().flat().map((ring) => ring.map(([x, y]) => [x / factor, y / factor]))
    );
    return (values) => ({ kind: "shapes", rings, values });
  }
  const image = zoneImage(zones, low, high);
  const [x, y] = [image.x, image.y].map((edges) => edges.map((edge) => edge / factor));
  return (values) => {
    // No colour shows a fifth figure, and each pixel's value is written into the page.
    const rounded = values.map((value) => Number(value.toPrecision(4)));
    return {
      kind: "heatmap",
      x,
      y,
      z: image.rows.map((row) => Array.from(row, (zone) => zone < 0 ? null : rounded[zone])),
    };
  };
}

/** A bar of a round length, under the map's left corner. */
function scaleBar([left, bottom]: number[], [right, top]: number[], unit: string): Layer[] {
  const width = right - left;
  const length = roundNumber(width / 3);
  const margin = Math.max(width, top - bottom) / 16;
  const y = bottom - 2 * margin;
  return [
    { kind: "line", name: "Scale", x: [left, left + length], y: [y, y], colour: "black", legend: false },
    {
      kind: "text",
      x: left + Math.max(length / 2, width / 7),
      y: y + margin,
      text: `${length} ${unit}`,
      colour: "black",
    },
  ];
}

/** `plotAreal` for several results on the same zones. Each has a `value` that says what it is. */
export function plotAreals(
  all: readonly { result: ArealEstimate; value?: string }[],
  { unit, ...options }: PlotOptions,
): Figure {
  const { zones } = all[0].result;
  const extent = bounds(zones.flatMap(({ rings }) => rings));
  const [width, height] = extent.high.map((end, k) => end - extent.low[k]);
  const inKilometres = unit === "m" && width > 3000;
  const factor = inKilometres ? 1000 : 1;
  const shown = inKilometres ? "km" : unit ?? "map units";
  const paint = painter(zones, extent, factor);
  const [low, high] = [extent.low, extent.high].map((corner) => corner.map((value) => value / factor));
  const axes = { x: `Easting (${shown})`, y: `Northing (${shown})`, equalAspect: true };
  const maps = all.flatMap(({ result: { estimate, lower, upper, kind, level }, value }) => {
    const name = value ?? kind[0].toUpperCase() + kind.slice(1);
    const map = (title: string, values: Float64Array, scale: "viridis" | "cividis"): Figure => {
      // The top hundredth would otherwise take most of the colours.
      const [least, most] = quantiles(values, [0, values.length > 100 ? 0.99 : 1]);
      const range = most > least ? [least, most] as const : undefined;
      return resultChart(axes, [{ ...paint(values), name, scale, range }, ...scaleBar(low, high, shown)], {
        ...options,
        title,
      });
    };
    return [
      map("Estimate", estimate, "viridis"),
      map(`Width of the ${bandName(level)}`, upper.map((end, t) => end - lower[t]), "cividis"),
    ];
  });
  const figure = panels(maps, { title: options.title, columns: all.length === 1 && width > 1.2 * height ? 1 : 2 });
  return zones.length > 100 ? figure.withNote("The highest 1% of zones share the last colour.") : figure;
}

/** Maps of the estimate and of its interval's width, at true aspect, with a scale bar. */
export function plotAreal(result: ArealEstimate, options: PlotOptions): Figure {
  return plotAreals([{ result, value: options.value }], options);
}

import type { ArealEstimate } from "../../areal/mod.ts";
import { extent, quantiles } from "../../math/statistics.ts";
import { roundNumber } from "../../ungroup/edges.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { panels } from "../panels.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

/** Maps of the estimate and of its interval's width, at true aspect, with a scale bar. */
export function plotAreal(
  { zones, estimate, lower, upper, kind, level }: ArealEstimate,
  { unit, ...options }: PlotOptions,
): Figure {
  const [across, up] = [0, 1].map((
    k,
  ) => [extent(zones.map(({ low }) => low[k]))[0], extent(zones.map(({ high }) => high[k]))[1]]);
  const inKilometres = unit === "m" && across[1] - across[0] > 3000,
    factor = inKilometres ? 1000 : 1,
    shown = inKilometres ? "km" : unit ?? "map units";
  const rings = zones.map((zone) =>
    zone.coordinates().flat().map((ring) => ring.map(([x, y]) => [x / factor, y / factor]))
  );
  const width = (across[1] - across[0]) / factor, bar = roundNumber(width / 3), left = across[0] / factor;
  const margin = Math.max(width, (up[1] - up[0]) / factor) / 16, bottom = up[0] / factor - margin;
  const scaleBar: Layer[] = [
    { kind: "line", name: "Scale", x: [left, left + bar], y: [bottom, bottom], colour: "black", legend: false },
    {
      kind: "text",
      x: left + Math.max(bar / 2, width / 7),
      y: bottom - 0.8 * margin,
      text: `${bar} ${shown}`,
      colour: "black",
    },
  ];
  const name = options.value ?? { count: "Count", mean: "Mean", rate: "Rate" }[kind];
  const map = (title: string, values: Float64Array, scale: "viridis" | "cividis"): Figure => {
    // The top hundredth would otherwise take most of the colours.
    const [least, most] = quantiles(values, [0, values.length > 100 ? 0.99 : 1]),
      range = most > least ? [least, most] as const : undefined;
    const layers: Layer[] = [{ kind: "shapes", name, rings, values, scale, range }, ...scaleBar];
    return resultChart({ x: `Easting (${shown})`, y: `Northing (${shown})` }, layers, { ...options, title });
  };
  const maps = [
    map("Estimate", estimate, "viridis"),
    map(`Width of the ${bandName(level)}`, upper.map((v, t) => v - lower[t]), "cividis"),
  ];
  const figure = panels(maps, { title: options.title, columns: across[1] - across[0] > 1.2 * (up[1] - up[0]) ? 1 : 2 });
  return zones.length > 100 ? figure.withNote("The highest 1% of zones share the last colour.") : figure;
}

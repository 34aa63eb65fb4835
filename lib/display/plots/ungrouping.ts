import { oneOf } from "../../base/checks.ts";
import { widthsOf } from "../../ungroup/edges.ts";
import type { GridUngrouping, Ungrouping } from "../../ungroup/mod.ts";
import { labelOf } from "../../ungroup/ungrouping.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { panels } from "../panels.ts";
import { plotLexis, plotPyramid } from "./ages.ts";
import { binLabel, withDateTicks } from "./dates.ts";
import { plotDensity, plotLorenz } from "./incomes.ts";
import { bandName, type PlotOptions, resultChart, VIEWS } from "./options.ts";

const VALUE_NAMES = { count: "Count", total: "Total", mean: "Mean", share: "Share", first: "Stock", last: "Stock" };
const MOST_PANELS = 6;
/** Beyond this many, bins are too narrow to draw as steps or boxes. */
const MOST_STEPS = 400;

/** The new bins with their intervals, over the source bins. */
function series(result: Ungrouping, options: PlotOptions): Figure {
  const { from, to } = result.closed;
  const { observed, kind, exposure, level, dateUnit } = result,
    isDensity = (kind === "count" || kind === "total") && !exposure;
  // Amounts are drawn per step, so that the new bins show their own values and the old ones their averages.
  const step = to[0] - from[0],
    widths = widthsOf({ from, to }),
    unit = widths.every((w, i) => i === widths.length - 1 || Math.abs(w / step - 1) < 1e-9) ? step : 1;
  const heights = (values: Float64Array, own: Float64Array): Float64Array =>
    isDensity ? values.map((value, i) => value * unit / own[i]) : values;
  // A last bin that holds all the tail beyond it has no height.
  const gap = result.outcomes[0].holdsRest ? from.length - 1 : -1;
  const [estimate, lower, upper] = [result.estimate, result.lower, result.upper].map((values) =>
    Array.from(heights(values, widths), (height, i) => i === gap ? null : height)
  );
  const source = {
    name: "Source bins",
    from: observed.from,
    to: observed.to,
    height: heights(observed.values, widthsOf(observed)),
  };
  const band = { name: "Estimate", lower, upper, band: bandName(level) };
  const layers: Layer[] = [
    // Grey keeps the hue of a band that lies over it.
    { kind: observed.from.length > MOST_STEPS ? "steps" : "bins", ...source, colour: "grey" },
    from.length > MOST_STEPS
      ? { kind: "line", ...band, x: from.map((x, i) => x + widths[i] / 2), y: estimate }
      : { kind: "steps", ...band, from, to, height: estimate },
  ];
  const name = options.value ?? VALUE_NAMES[kind];
  const y = isDensity
    ? `${name} per ${binLabel(unit, dateUnit)}`
    : exposure && kind !== "mean" && kind !== "share"
    ? `${name} per unit of exposure`
    : name;
  const figure = resultChart(
    { x: dateUnit ? "Date" : "Binned variable", y },
    layers.slice(observed.from.length ? 0 : 1),
    options,
  );
  return dateUnit ? withDateTicks(figure, [from[0], to.at(-1)!], dateUnit) : figure;
}

/** Several series get a panel each. */
function inPanels(draw: typeof series, result: Ungrouping, options: PlotOptions): Figure {
  const titles = result.outcomes.map(labelOf);
  if (titles.length < 2) return draw(result, { title: titles[0] || undefined, ...options });
  const figures = titles.slice(0, MOST_PANELS).map((title, k) => draw(result.select(k), { ...options, title }));
  const figure = panels(figures, { title: options.title });
  return titles.length > MOST_PANELS ? figure.withNote(`The first ${MOST_PANELS} of ${titles.length} series.`) : figure;
}

export function plotUngrouping(result: Ungrouping, { view, ...options }: PlotOptions): Figure {
  const chosen = oneOf(view ?? (result.periods.length > 2 ? "lexis" : "bins"), "`view`", VIEWS);
  if (chosen === "lexis") return plotLexis(result, options);
  if (chosen === "pyramid") return plotPyramid(result, options);
  return inPanels({ bins: series, density: plotDensity, lorenz: plotLorenz }[chosen], result, options);
}

/** A grid's estimates, and the widths of their intervals. */
export function plotGridUngrouping(
  { rows, columns, estimate, lower, upper, level }: GridUngrouping,
  options: PlotOptions,
): Figure {
  const width = upper.to2DArray().map((row, i) => row.map((value, j) => value - lower.get(i, j)));
  const panel = (title: string, z: number[][], scale: "viridis" | "cividis"): Figure =>
    resultChart({ x: "Column variable", y: "Row variable" }, [{
      kind: "heatmap",
      name: options.value ?? "Value per cell",
      x: columns,
      y: rows,
      z,
      scale,
    }], { ...options, title });
  return panels([
    panel("Estimate", estimate.to2DArray(), "viridis"),
    panel(`Width of the ${bandName(level)}`, width, "cividis"),
  ], { title: options.title });
}

/** The demographer's two pictures: a Lexis surface of many years, and a pyramid of one. */
import { InputError } from "../../base/errors.ts";
import { roundNumber, widthsOf } from "../../ungroup/edges.ts";
import type { Ungrouping } from "../../ungroup/mod.ts";
import { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { panels } from "../panels.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

const MOST_SURFACES = 4;

/** Counts and totals per unit of age, so that bins of unequal width compare. Rates, means and shares stay as they are. */
function heightsOf(result: Ungrouping, values: Float64Array): Float64Array {
  const widths = widthsOf(result.closed);
  const isAmount = (result.kind === "count" || result.kind === "total") && !result.exposure;
  return isAmount ? values.map((value, j) => value / widths[j % widths.length]) : values;
}

function valueName({ kind, exposure }: Ungrouping, { value }: PlotOptions): string {
  if (kind === "mean" || kind === "share") return value ?? (kind === "mean" ? "Mean" : "Share");
  return `${value ?? "Count"} per ${exposure ? "unit of exposure" : "year of age"}`;
}

function surface(result: Ungrouping, options: PlotOptions): Figure {
  const { from, to } = result.closed;
  const { periods } = result;
  const heights = heightsOf(result, result.estimate);
  // Rates by age span several powers of ten.
  const isLog = result.exposure !== undefined && result.kind === "count";
  const shown = (value: number): number | null => !isLog ? value : value > 0 ? Math.log10(value) : null;
  const z = Array.from(from, (_, j) => periods.map((_, p) => shown(heights[p * from.length + j])));
  const name = `${isLog ? "log₁₀ " : ""}${valueName(result, options)}`;
  const layer: Layer = { kind: "heatmap", name, x: periods, y: [...from, to.at(-1)!], z };
  // The command names the binned variable as x, which on this surface runs upwards.
  return resultChart({}, [layer], { ...options, x: "Year", y: options.y ?? options.x ?? "Age (years)" });
}

/** Age by year, where a cohort is a diagonal. Each group gets a panel. */
export function plotLexis(result: Ungrouping, options: PlotOptions): Figure {
  const { groups, periods } = result;
  if (periods.length < 2) {
    throw new InputError("A Lexis surface needs several periods. Give the series a `period` each.");
  }
  if (groups.length < 2) return surface(result, { title: groups[0], ...options });
  const surfaces = groups.slice(0, MOST_SURFACES).map((title) => surface(result.select(title), { ...options, title }));
  const figure = panels(surfaces, { title: options.title });
  return groups.length > MOST_SURFACES
    ? figure.withNote(`The first ${MOST_SURFACES} of ${groups.length} groups.`)
    : figure;
}

/** One side of a pyramid: its outline, and the limits of its interval. */
function side(series: Ungrouping, sign: number): Layer[] {
  const { from, to } = series.closed;
  const y = Array.from(from).flatMap((edge, j) => [edge, to[j]]);
  const outline = (values: Float64Array): number[] =>
    Array.from(heightsOf(series, values)).flatMap((own) => [sign * own, sign * own]);
  const limits = { x: [...outline(series.lower), null, ...outline(series.upper)], y: [...y, null, ...y] };
  return [
    { kind: "line", name: bandName(series.level), ...limits, colour: "grey", dash: "dot" },
    { kind: "line", name: series.groups[0] ?? "Estimate", x: outline(series.estimate), y },
  ];
}

/** The last period's ages running upwards: the first group to the left and the second to the right. */
export function plotPyramid(result: Ungrouping, options: PlotOptions): Figure {
  const period = result.periods.at(-1);
  const year = period === undefined ? result : result.select({ period });
  const { length } = year.outcomes;
  if (length > 2) {
    throw new InputError(`A pyramid has one or two sides, and there are ${length} series. Choose one or two.`);
  }
  const layers = year.outcomes.flatMap((_, k) => side(year.select(k), k + 1 < length ? -1 : 1));
  const widest = Math.max(...heightsOf(year, year.upper));
  const axes = { x: valueName(result, options), y: options.y ?? options.x ?? "Age (years)" };
  const xRange = [length > 1 ? -1.05 * widest : 0, 1.05 * widest] as const;
  const spec = resultChart({ title: period?.toString(), xRange }, layers, { ...options, ...axes }).toJSON();
  // Both sides count outwards from the middle.
  const step = roundNumber(widest / 1.5);
  const tickvals = [-3, -2, -1, 0, 1, 2, 3].map((k) => Number((k * step).toPrecision(12))).filter((x) =>
    Math.abs(x) <= xRange[1]
  );
  const ticktext = tickvals.map((x) => Math.abs(x).toLocaleString("en-GB", { maximumSignificantDigits: 6 }));
  const layout = spec.layout as Record<string, object>;
  layout.xaxis = { ...layout.xaxis, tickmode: "array", tickvals, ticktext };
  return new Figure(spec);
}

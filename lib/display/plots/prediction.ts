import { InputError } from "../../base/errors.ts";
import type { LeaveOneOut, Prediction } from "../../gp/prediction.ts";
import type { Matrix } from "../../linalg/mod.ts";
import { normalQuantile } from "../../math/special.ts";
import { extent } from "../../math/statistics.ts";
import type { Measurement } from "../../regions/measurement.ts";
import { Box } from "../../regions/region.ts";
import type { Figure } from "../figure.ts";
import type { Layer, LineLayer } from "../layers.ts";
import { panels } from "../panels.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

/** Fewer points than this are separate questions, and a line through them would invent what lies between. */
const FEWEST_JOINED = 10;
/** More measurements than this are numbered, since their names would not fit. */
const MOST_NAMED = 12;
/** More draws than this hide one another. */
export const MOST_DRAWS = 100;
/** Up to so many draws have a colour each. */
const MOST_COLOURED = 6;

type Style = Pick<LineLayer, "name" | "colour" | "band">;

/** How the values of some measurements are laid along the horizontal axis. */
interface Placing {
  axes: { x: string; y: string };
  layers(style: Style, values: Float64Array, limits?: Record<"lower" | "upper", Float64Array>): Layer[];
}

/** Points along a line, or bins that do not overlap. Undefined for any other measurements. */
function alongLine(measurements: readonly Measurement[]): Placing | undefined {
  if (!measurements.every(({ region }) => region instanceof Box && region.dimension === 1)) return undefined;
  const order = [...measurements.keys()].sort((i, j) => measurements[i].region.low[0] - measurements[j].region.low[0]);
  const from = order.map((i) => measurements[i].region.low[0]);
  const to = order.map((i) => measurements[i].region.high[0]);
  const arePoints = measurements.every(({ kind }) => kind === "point");
  // Edges that were meant to meet may overlap by rounding.
  const areBins = from.every((start, k) => start < to[k] && (k === 0 || to[k - 1] - start <= 1e-9 * (to[k] - start)));
  if (arePoints ? order.length < FEWEST_JOINED : !areBins) return undefined;
  const heights = (values: Float64Array): number[] => order.map((i) => values[i] / measurements[i].mass);
  return {
    axes: { x: "x", y: measurements.some(({ kind }) => kind === "total") ? "Value per unit of x" : "Value" },
    layers(style, values, limits) {
      const band = limits && { lower: heights(limits.lower), upper: heights(limits.upper) };
      return arePoints
        ? [{ kind: "line", ...style, ...band, x: from, y: heights(values) }]
        : [{ kind: "steps", ...style, ...band, from, to, height: heights(values) }];
    },
  };
}

/** A marker for each measurement, with its interval as a stroke. Points on a line keep their places. */
function oneByOne(measurements: readonly Measurement[]): Placing {
  const onLine = measurements.every(({ kind, region }) => kind === "point" && region.dimension === 1);
  const names = measurements.map(String);
  const named = names.length <= MOST_NAMED && new Set(names).size === names.length;
  const x = measurements.map(({ region }, i) => onLine ? region.low[0] : named ? names[i] : i + 1);
  return {
    axes: { x: onLine ? "x" : "Measurement", y: "Value" },
    layers({ name, band, colour = 0 }, values, limits) {
      const markers: Layer = { kind: "points", name, colour, x, y: values };
      if (!limits) return [markers];
      const ends = x.flatMap((_, i) => [limits.lower[i], limits.upper[i], null]);
      return [{ kind: "line", name: band!, colour, x: x.flatMap((place) => [place, place, null]), y: ends }, markers];
    },
  };
}

function placing(measurements: readonly Measurement[]): Placing {
  if (!measurements.length) throw new InputError("There are no measurements to draw. Ask for at least one.");
  return alongLine(measurements) ?? oneByOne(measurements);
}

/** The mean and the standard deviation as heat maps, if the measurements are the points of a grid in the plane. */
function overGrid({ measurements, mean, sd }: Prediction, name: string, options: PlotOptions): Figure | undefined {
  if (!measurements.every(({ kind, region }) => kind === "point" && region.dimension === 2)) return undefined;
  const [x, y] = [0, 1].map((k) => [...new Set(measurements.map(({ region }) => region.low[k]))].sort((a, b) => a - b));
  const indices = new Map(measurements.map(({ region }, i) => [region.low.join(), i]));
  if (Math.min(x.length, y.length) < 2 || indices.size !== x.length * y.length) return undefined;
  const panel = (title: string, values: Float64Array, scale: "viridis" | "cividis"): Figure => {
    const z = y.map((v) => x.map((u) => values[indices.get(`${u},${v}`)!]));
    const map: Layer = { kind: "heatmap", name: options.value ?? "Value", x, y, z, scale };
    return resultChart({ x: "x", y: "y" }, [map], { ...options, title });
  };
  return panels([panel(name, mean, "viridis"), panel("Standard deviation", sd, "cividis")], { title: options.title });
}

/** Answers with their intervals: as a curve, as steps, as heat maps, or else one by one. */
export function plotPrediction(prediction: Prediction, options: PlotOptions, name = "Predicted mean"): Figure {
  const { axes, layers } = placing(prediction.measurements);
  return overGrid(prediction, name, options) ??
    resultChart(axes, layers({ name, band: bandName(prediction.level) }, prediction.mean, prediction), options);
}

/** Draws from `sample`, one for each row. Without `options.at`, the measurements are numbered. */
export function plotDraws(draws: Matrix, { at: measurements, ...options }: PlotOptions): Figure {
  if (measurements && measurements.length !== draws.columns) {
    throw new InputError(
      `\`at\` has ${measurements.length} measurements, and each draw has ${draws.columns} values. ` +
        "Give the measurements that were sampled.",
    );
  }
  if (!draws.data.length) throw new InputError("There are no draws to draw. Sample at least one measurement.");
  const numbers = Array.from({ length: draws.columns }, (_, i) => i + 1);
  const { axes, layers }: Placing = measurements ? placing(measurements) : {
    axes: { x: "Measurement", y: "Value" },
    layers: (style, y) => [{ kind: "line", ...style, x: numbers, y }],
  };
  const count = Math.min(draws.rows, MOST_DRAWS);
  const lines = Array.from(
    { length: count },
    (_, s) =>
      layers(count > MOST_COLOURED ? { name: "Draws", colour: 0 } : { name: `Draw ${s + 1}`, colour: s }, draws.row(s)),
  );
  const figure = resultChart(axes, lines.flat(), options);
  return count < draws.rows ? figure.withNote(`The first ${count} of ${draws.rows} draws.`) : figure;
}

/** Each observation against its prediction from the others, and its error in standard deviations of that prediction. */
export function plotLeaveOneOut(result: LeaveOneOut, options: PlotOptions): Figure {
  const { measurements, observed, mean, sd, level } = result;
  const onLine = measurements[0].region.dimension === 1;
  const x = onLine ? measurements.map(({ region }) => (region.low[0] + region.high[0]) / 2) : mean;
  // An observation that the others fix exactly has no scale for its error.
  const residuals = Array.from(observed, (value, i) => sd[i] > 0 ? (value - mean[i]) / sd[i] : null);
  const z = normalQuantile((1 + level) / 2);
  const diagonal = extent([...mean, ...observed]);
  const [from, to] = extent(x);
  const unit = options.y ?? options.value;
  const [predicted, seen] = ["Predicted from the others", "Observed"].map((name) => unit ? `${name}: ${unit}` : name);
  const agreement = resultChart({ x: predicted, y: seen }, [
    { kind: "line", name: "No error", x: diagonal, y: diagonal, colour: "black", dash: "dot" },
    { kind: "points", name: "Observation", x: mean, y: observed, colour: 0 },
  ], {});
  const errors = resultChart({ x: onLine ? "x" : predicted }, [
    { kind: "line", name: "No error", x: [from, to], y: [0, 0], colour: "black", dash: "dot" },
    { kind: "line", name: bandName(level), x: [from, to, null, from, to], y: [z, z, null, -z, -z], dash: true },
    { kind: "points", name: "Observation", x, y: residuals, colour: 0 },
  ], { ...options, title: undefined, y: "Residual (standard deviations)" });
  return panels([agreement, errors], { title: options.title }).withNote(
    `${Math.round(100 * result.coverage)}% of the ${observed.length} observations lie in their ${bandName(level)}s.`,
  );
}

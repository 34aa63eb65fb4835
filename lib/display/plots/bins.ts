import { InputError } from "../../base/errors.ts";
import type { BinSummary } from "../../binning/bins/mod.ts";
import { normalQuantile } from "../../math/special.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { panels } from "../panels.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

const LEVEL = 0.95;
const MOST_CELLS = 1_000_000;

function isEven(edges: Float64Array): boolean {
  const width = edges[1] - edges[0];
  return edges.every((edge, k) => k === 0 || Math.abs(edge - edges[k - 1] - width) < 1e-6 * width);
}

/** Counts, or densities where unequal bins would make counts mislead. */
function heights(bins: BinSummary): { name: string; values: Float64Array } {
  if (bins.edges.every(isEven)) return { name: "Rows per bin", values: bins.count };
  const name = bins.dimension === 1 ? `Rows per unit of ${bins.axes[0]}` : "Rows per unit of area";
  return { name, values: bins.count.map((count, i) => count / bins.boxes[i].volume) };
}

/** The interval of each mean. A bin of one row borrows the spread of the others, so it does not look exact. */
function band(bins: BinSummary): { lower?: Float64Array; upper?: Float64Array; band?: string } {
  if (bins.rows === bins.length) return {};
  const noise = bins.observations("mean", { noise: "measured" }).options.noise!, z = normalQuantile((1 + LEVEL) / 2);
  const [lower, upper] = [-z, z].map((reach) => bins.mean.map((mean, i) => mean + reach * Math.sqrt(noise[i])));
  return { lower, upper, band: bandName(LEVEL) };
}

function line(bins: BinSummary, options: PlotOptions): Figure[] {
  const from = bins.boxes.map(({ low }) => low[0]), to = bins.boxes.map(({ high }) => high[0]);
  const { name, values } = heights(bins), { valueName, edges: [edges] } = bins;
  const axes = { x: bins.axes[0], xRange: [edges[0], edges.at(-1)!] as [number, number] };
  const histogram: Layer = { kind: "bins", name, from, to, height: values, colour: "grey", legend: false };
  if (valueName === undefined) return [resultChart({ ...axes, y: name }, [histogram], options)];
  const means: Layer = { kind: "steps", name: "Mean in each bin", from, to, height: bins.mean, ...band(bins) };
  const { x = axes.x, xRange = axes.xRange, logX } = options;
  return [
    resultChart({ ...axes, y: valueName }, [means], options),
    resultChart({ x, xRange, logX, y: name }, [histogram], {}),
  ];
}

function plane(bins: BinSummary, options: PlotOptions): Figure[] {
  const [x, y] = bins.edges;
  if ((x.length - 1) * (y.length - 1) > MOST_CELLS) {
    throw new InputError(`plot draws at most ${MOST_CELLS} bins in the plane. Use fewer.`);
  }
  const map = (name: string, values: Float64Array, empty: number | null, scale: "viridis" | "cividis"): Figure => {
    const z = Array.from(y.subarray(1), () => new Array<number | null>(x.length - 1).fill(empty));
    bins.places.forEach(([i, j], index) => z[j][i] = values[index]);
    return resultChart({ x: bins.axes[0], y: bins.axes[1] }, [{ kind: "heatmap", name, x, y, z, scale }], options);
  };
  const { name, values } = heights(bins), counts = map(name, values, 0, "cividis");
  if (bins.valueName === undefined) return [counts];
  return [map(options.value ?? `Mean ${bins.valueName}`, bins.mean, null, "viridis"), counts];
}

/** The mean of y in each bin, if there is a y, and how many rows each bin holds: on a line, or in the plane. */
export function plotBins(bins: BinSummary, options: PlotOptions = {}): Figure {
  if (bins.dimension > 2) {
    throw new InputError(
      `plot draws one or two dimensions, and these bins have ${bins.dimension}. Bin by fewer columns.`,
    );
  }
  if (!bins.length) throw new InputError("Every bin is empty, so there is nothing to draw. Check the range.");
  const alone = bins.valueName === undefined, own = alone ? options : { ...options, title: undefined };
  const charts = bins.dimension === 1 ? line(bins, own) : plane(bins, own);
  return alone ? charts[0] : panels(charts, { title: options.title, columns: bins.dimension });
}

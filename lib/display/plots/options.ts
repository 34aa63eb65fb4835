import { knownOptions } from "../../base/checks.ts";
import type { Random } from "../../math/random.ts";
import type { Measurement, Region } from "../../regions/mod.ts";
import { chart, type ChartOptions } from "../chart.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";

export const VIEWS = ["bins", "lexis", "pyramid", "density", "lorenz"] as const;

/** Options of `plot`: those of `chart`, and these. */
export interface PlotOptions extends ChartOptions {
  /** More layers to draw on top, such as the truth. */
  layers?: readonly Layer[];
  /** The interval or box over which to draw a posterior. By default that of its data. */
  over?: Region;
  /** How many draws of a prior or a posterior on a line to show: 3 of a prior and none of a posterior unless told. */
  draws?: number;
  /** The generator of those draws. By default the same figure is drawn every time. */
  random?: Random;
  /** For a matrix of draws: the measurements that were sampled. */
  at?: readonly Measurement[];
  /** What the values are, with their unit: the title of a colour bar, or the start of an axis title. */
  value?: string;
  /** The unit of a map's coordinates, such as "m", for its axes and scale bar. */
  unit?: string;
  /** Which picture of an ungrouped table to draw. By default "bins", or "lexis" for three periods or more. */
  view?: typeof VIEWS[number];
}

/** The chart of a result: its own titles and layers, and the user's over them. */
export function resultChart(defaults: ChartOptions, own: readonly Layer[], options: PlotOptions): Figure {
  knownOptions(options, "plot", [
    "title",
    "x",
    "y",
    "logX",
    "logY",
    "xRange",
    "yRange",
    "equalAspect",
    "layers",
    "over",
    "value",
  ]);
  const { layers = [], over: _over, value: _value, ...titles } = options;
  return chart({ ...defaults, ...titles }, [...own, ...layers]);
}

/** The legend entry of a band. */
export function bandName(level: number): string {
  return `${Number((100 * level).toPrecision(10))}% interval`;
}

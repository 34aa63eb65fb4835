/** Figures of releases by group, and of quantiles. */
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import type { ReleasedBins } from "../../privacy/released_bins.ts";
import type { ReleasedQuantiles } from "../../privacy/released_quantiles.ts";
import { brief, type Region } from "../../regions/region.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { type PlotOptions, resultChart } from "./options.ts";

/** More groups than this cannot be told apart as overlapping bands, and are drawn as a heat map. */
const MOST_SERIES = 5;
const EVERYONE = "All rows";
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down"];
const NOISE = "± 2 sd of noise";

function binName({ low, high }: Region): string {
  return low.map((from, k) => `${brief(from)}–${brief(high[k])}`).join(" × ");
}

/** Counts, totals or means that have several groups, or no bins. */
export function plotGroups(release: ReleasedBins, options: PlotOptions): Figure {
  const { measurements, values, sd, statistic, group = [EVERYONE] } = release;
  const quantity = statistic[0].toUpperCase() + statistic.slice(1);
  if (measurements.length === 0) {
    const name = `Released ${statistic}, ${NOISE}`;
    const error = sd.map((value) => 2 * value);
    return resultChart({ x: "Group", y: quantity }, [{ kind: "bars", name, x: group, y: values, error }], options);
  }
  if (measurements[0].region.dimension > 1) {
    throw new InputError("plot cannot draw several groups in several dimensions. Pick one with select(group).");
  }
  const y = statistic === "mean" ? quantity : `${quantity} per unit of x`;
  const series = [...groupBy(values.keys(), (i) => group[i])];
  const height = (i: number, sds = 0): number => (values[i] + sds * sd[i]) / measurements[i].mass;
  const start = (i: number): number => measurements[i].region.low[0];
  const end = (i: number): number => measurements[i].region.high[0];
  if (series.length > MOST_SERIES) {
    const edges = [...new Set([...values.keys()].flatMap((i) => [start(i), end(i)]))].sort((a, b) => a - b);
    const z = series.map(([, own]) => {
      const heights = new Map(own.map((i) => [start(i), height(i)]));
      return edges.slice(0, -1).map((edge) => heights.get(edge) ?? NaN);
    });
    const layer = { kind: "heatmap", name: options.y ?? y, x: edges, y: series.map(([name]) => name), z } as const;
    return resultChart({ x: "x" }, [layer], { ...options, y: "Group" });
  }
  const layers = series.map(([name, own]): Layer => ({
    kind: "steps",
    name,
    from: own.map(start),
    to: own.map(end),
    height: own.map((i) => height(i)),
    lower: own.map((i) => height(i, -2)),
    upper: own.map((i) => height(i, 2)),
  }));
  return resultChart({ x: "x", y }, layers, options).withNote(`The bands are ${NOISE}.`);
}

/** A marker for each quantile, above its group and bin. */
export function plotQuantiles({ quantiles, values, regions, group }: ReleasedQuantiles, options: PlotOptions): Figure {
  const place = (i: number): string => [group?.[i], regions[i] && binName(regions[i])].filter(Boolean).join(", ");
  const layers = [...groupBy(values.keys(), (i) => quantiles[i])].map(([level, own], k): Layer => ({
    kind: "points",
    name: `Quantile ${level}`,
    x: own.map((i) => place(i) || EVERYONE),
    y: own.map((i) => values[i]),
    symbol: SYMBOLS[k % SYMBOLS.length],
    size: 9,
  }));
  return resultChart({ x: regions.length ? "Bin" : "Group", y: "Value" }, layers, options);
}

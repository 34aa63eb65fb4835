/** Pictures of a distribution: its density on log axes, and its Lorenz curve. */
import { InputError } from "../../base/errors.ts";
import type { Derived } from "../../gp/derived.ts";
import { cellAmounts, Readout } from "../../gp/readout.ts";
import { times } from "../../linalg/mod.ts";
import { linspace, sum } from "../../math/statistics.ts";
import { Distribution } from "../../ungroup/distribution.ts";
import { cellsWithin, spansOf, widthsOf } from "../../ungroup/edges.ts";
import { hasOwnCells, IncomeFit } from "../../ungroup/incomes/fit.ts";
import type { Ungrouping } from "../../ungroup/mod.ts";
import type { Figure } from "../figure.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

/** The density is drawn between these quantiles, and at least over the closed bands. */
const SHOWN = { from: 0.005, to: 0.9995 };
/** A band whose edges are within this ratio is one point, or its heap on a round figure would hide the curve. */
const NARROW = 1.35;
/** The Lorenz curve is steepest at the top, so it has more points there. */
const RANKS = [...linspace(0, 0.95, 39), 0.96, 0.97, 0.98, 0.99, 0.995, 1];

/** The underlying density, as a share of the count per unit. A Pareto tail is a straight line here. */
export function plotDensity({ table, level }: Ungrouping, options: PlotOptions): Figure {
  if (!hasOwnCells(table)) {
    throw new InputError(
      '`view: "density"` is for counts of incomes with no reference, exposure or period. Say that these are with ' +
        '`variable: "income"`, or leave `view` out.',
    );
  }
  const fit = new IncomeFit(table);
  const { from, to, values } = table.source;
  const total = sum(values);
  const closed = Array.from(from.keys()).filter((i) => to[i] < Infinity && to[i] > 0);
  const distribution = fit.distribution.of(cellAmounts(fit.model, false));
  const start = Math.min(distribution.quantile(SHOWN.from), to[closed[0]] / 2 || Infinity);
  const end = Math.max(distribution.quantile(SHOWN.to), to[closed.at(-1)!] || 0);
  const isWithinNarrow = (cut: number): boolean =>
    closed.some((i) => from[i] < cut && cut < to[i] && to[i] < NARROW * from[i]);
  const cuts = fit.layout.cuts.filter((cut, j, all) =>
    cut > 0 && (all[j + 1] ?? Infinity) > start && (all[j - 1] ?? 0) < end && !isWithinNarrow(cut)
  );
  if (cuts.length < 2) throw new InputError("A log axis needs incomes above zero. Leave `view` out.");
  const shown = spansOf(cuts);
  const widths = widthsOf(shown);
  const reading = new Readout(fit.model, cellsWithin(fit.layout.cuts, shown), { realised: false });
  const density = (counts: Float64Array): (number | null)[] =>
    Array.from(counts, (count, k) => count / total / widths[k] || null);
  const { lower, upper } = reading.interval(level);
  return resultChart({ x: "Income", y: "Share per unit of income", logX: true, logY: true }, [{
    kind: "steps",
    name: "Source bins",
    colour: "grey",
    from: closed.map((i) => Math.max(from[i], cuts[0])),
    to: closed.map((i) => to[i]),
    height: closed.map((i) => values[i] > 0 ? values[i] / total / (to[i] - from[i]) : null),
  }, {
    kind: "line",
    name: "Estimate",
    x: shown.from.map((low, k) => Math.sqrt(low * shown.to[k])),
    y: density(reading.estimate()),
    lower: density(lower),
    upper: density(upper),
    band: bandName(level),
  }], options);
}

function lorenzCurve(result: Ungrouping): Derived {
  const { table, level, exposure } = result;
  const fit = hasOwnCells(table) ? new IncomeFit(table) : undefined;
  const distribution = fit?.distribution ?? new Distribution(result.closed);
  return (fit ?? result).derive((values) => {
    distribution.of(exposure ? times(values, exposure) : values);
    return Object.fromEntries(RANKS.map((rank) => [`up to ${rank}`, 100 * distribution.lorenz(rank)]));
  }, { level });
}

/** The share of all income that the poorest so many per cent have. */
export function plotLorenz(result: Ungrouping, options: PlotOptions): Figure {
  if (result.kind !== "count" || result.table.source.from[0] < 0) {
    throw new InputError('`view: "lorenz"` needs counts in bins that start at zero or above. Leave `view` out.');
  }
  const points = Object.values(lorenzCurve(result).figures);
  const titles = { x: "Share of the count, from the bottom (%)", y: "Their share of the total (%)" };
  return resultChart({ ...titles, xRange: [0, 100], yRange: [0, 100] }, [
    { kind: "line", name: "Equality", x: [0, 100], y: [0, 100], colour: "grey", dash: true },
    {
      kind: "line",
      name: "Estimate",
      x: RANKS.map((rank) => 100 * rank),
      y: points.map(({ estimate }) => estimate),
      lower: points.map(({ lower }) => lower),
      upper: points.map(({ upper }) => upper),
      band: bandName(result.level),
    },
  ], options);
}

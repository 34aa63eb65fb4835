import type { RegularisedCurve } from "../../binning/periodic/mod.ts";
import { InputError } from "../../base/errors.ts";
import { linspace } from "../../math/statistics.ts";
import { checkRegion } from "../../regions/region.ts";
import type { Figure } from "../figure.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

/** Points beyond this many are thinned, since they could not be told apart. */
const MOST_DRAWN = 3000;

/** A regularised curve with its band, over the rows or the means of their bins. */
export function plotRegularisedCurve(curve: RegularisedCurve, options: PlotOptions = {}): Figure {
  const { range, centres, means, counts, width } = curve.groups,
    over = options.over && checkRegion(options.over, "over");
  if (over && over.dimension !== 1) throw new InputError("`over` must be an interval, since the curve has one axis.");
  const [from, to] = over ? [over.low[0], over.high[0]] : range, stride = Math.ceil(centres.length / MOST_DRAWN);
  const drawn = (_: number, j: number): boolean => j % stride === 0 && centres[j] >= from && centres[j] <= to;
  const { x, estimate, lower, upper, level } = curve.predict(linspace(from, to, 400));
  const name = (width ? "Means of bins" : counts.some((count) => count > 1) ? "Observed means" : "Observed points") +
    (stride > 1 ? `, one in ${stride}` : "");
  return resultChart({ x: "x", y: "Value" }, [
    { kind: "points", name, x: centres.filter(drawn), y: means.filter(drawn), colour: "black" },
    { kind: "line", name: "Regularised curve", x, y: estimate, lower, upper, band: bandName(level) },
  ], options);
}

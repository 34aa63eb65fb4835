/** The figures of totals, of means, and of anything over time. */
import type { Figures } from "../../gp/derived.ts";
import { convertTime } from "../../math/calendar.ts";
import { dot, extent, sum } from "../../math/statistics.ts";
import { Distribution, type Wanted } from "../distribution.ts";
import { type Spans, widthsOf } from "../edges.ts";
import type { Bins, Settings } from "../series.ts";

/** Whether a series is more than a distribution of things counted. */
export function isAboutValues({ dateUnit }: Bins, { kind }: Settings): boolean {
  return kind !== "count" || dateUnit !== undefined;
}

/**
 * The total of values that add up, and the average, the extremes and the last step of any. Amounts that are never
 * negative also have the figures of a distribution along the axis, with dates as decimal years.
 */
export function seriesFigures(
  { closed, exposure }: { closed: Spans; exposure?: Float64Array },
  { dateUnit, values: given }: Bins,
  { kind }: Settings,
  wanted: Wanted,
): Figures {
  const isAmount = kind === "count" || kind === "total";
  const isSpread = isAmount && given.every((value) => value >= 0) && sum(given) > 0;
  const weights = exposure ?? (isAmount ? closed.from.map(() => 1) : widthsOf(closed));
  const [from, to] = [closed.from, closed.to].map((edges) =>
    dateUnit ? edges.map((edge) => convertTime(edge, dateUnit, "years")) : edges
  );
  const spreadOf = new Distribution({ from, to }).figures(wanted);
  return (values) => {
    const [lowest, highest] = extent(values);
    const amounts = values.map((value, i) => Math.max(value, 0) * weights[i]);
    const spread = isSpread && sum(amounts) > 0 ? spreadOf(amounts) : {};
    // Inequality among dates would depend on where the calendar starts.
    if (dateUnit) delete spread.gini;
    return {
      ...isAmount && { total: dot(values, weights) },
      "average value": dot(values, weights) / sum(weights),
      "lowest value": lowest,
      "highest value": highest,
      ...values.length > 1 && { "last change": values.at(-1)! - values.at(-2)! },
      ...spread,
    };
  };
}

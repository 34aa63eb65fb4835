import { sum } from "../math/statistics.ts";
import type { Spans } from "./edges.ts";

/** The mean, quantiles and Gini coefficient of a variable, from counts that are spread evenly within consecutive bins. */
export function distributionFigures(
  { from, to }: Spans,
  counts: Float64Array,
  levels: readonly number[],
): Record<string, number> {
  const total = sum(counts), figures: Record<string, number> = { mean: 0 };
  // The Gini coefficient is ∫ F (1 − F) dx over the mean, and F is linear within a bin.
  let below = 0, spread = 0;
  counts.forEach((count, i) => {
    const share = count / total, width = to[i] - from[i];
    figures.mean += share * (from[i] + width / 2);
    spread += width * ((below + share / 2) * (1 - below - share / 2) - share * share / 12);
    for (const level of levels) {
      if (level > below && level <= below + share) {
        figures[level === 0.5 ? "median" : `quantile ${level}`] = from[i] + width * (level - below) / share;
      }
    }
    below += share;
  });
  return from[0] >= 0 ? { ...figures, gini: spread / figures.mean } : figures;
}

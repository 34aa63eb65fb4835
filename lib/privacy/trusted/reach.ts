/** How far one person can move the sums of a release of counts, totals or means. */
import { latticeFor, type Range } from "./lattice.ts";

export type Statistic = "count" | "total" | "mean";

/** Who is hidden. Without `maxRows` a person is one row. */
export interface Unit {
  neighbours: "add-remove" | "replace" | "value";
  maxRows?: number;
}

/**
 * The most rows that are added, removed or changed between neighbours. To replace a person is to remove their rows and
 * to add as many, which may be in other cells.
 */
export function rowsMoved({ neighbours, maxRows = 1 }: Unit): bigint {
  return BigInt(maxRows) * (neighbours === "replace" ? 2n : 1n);
}

/**
 * The most by which one person changes the sums, over all cells together (in L1), and the step in which they are counted.
 * `range` is left out for counts.
 *
 * A row is in one cell at most, which depends on that row alone. So by the triangle inequality the change is at most
 * `rowsMoved` times one row's, which is:
 *
 * - for a count, 1;
 * - where only a value changes, and so the row stays in its cell, the lattice's `reach`;
 * - for a total, the greatest size of a value, `largest`;
 * - for a mean, whose cells hold both Σ (value − low) and Σ (high − value), the sum of those two terms. Neither is
 *   negative, so it is high − low.
 */
export function reachOf(statistic: Statistic, unit: Unit & { range?: Range }): { reach: bigint; step: number } {
  const rows = rowsMoved(unit);
  if (statistic === "count") return { reach: rows, step: 1 };
  const { step, reach, largest, low, high } = latticeFor(unit.range!);
  if (unit.neighbours === "value") return { reach: rows * reach, step };
  return { reach: rows * (statistic === "total" ? largest : high - low), step };
}

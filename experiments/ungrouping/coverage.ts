/** How often the 95% intervals hold the truth. The study of polygons judges its intervals in the same way. */
import { average } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";

/** The per cent of true values that lie in their intervals. */
export function coverage({ lower, upper }: Record<"lower" | "upper", Float64Array>, truth: readonly number[]): number {
  return 100 * average(truth.map((value, i) => Number(lower[i] <= value && value <= upper[i])));
}

/** Holds the lowest and the highest coverage of some cases to the target of 88–99%. */
export function compareCoverage(
  context: Context,
  title: string,
  cases: { name: string; coverage: number }[],
  { needsFull = false } = {},
): void {
  const sorted = cases.toSorted((a, b) => a.coverage - b.coverage);
  const ends = [["lowest", sorted[0], { atLeast: 88 }], ["highest", sorted.at(-1)!, { atMost: 99 }]] as const;
  for (const [end, { name, coverage: ours }, target] of ends) {
    const quantity = `${title}: ${end} coverage of the 95% intervals in ${cases.length} cases (%)`;
    context.compare({ quantity, ours, ...target, needsFull, note: `The case is ${name}.` });
  }
}

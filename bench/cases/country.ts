/** A simulated map the size of England and Wales, and a tenth of it: the overlay, the fit and the intervals. */
import { areal } from "unbin";
import { average, sum } from "../../lib/math/statistics.ts";
import { agree, type BenchCase, bestOf, type Row } from "../harness/mod.ts";
import { country } from "./_country.ts";

async function timed(side: number): Promise<Row & { ours: number }> {
  const { sources, targets, values, truth } = country(side);
  const { ms, result } = await bestOf(1, () => areal({ zones: sources, values }, { zones: targets }));
  const covered = average(truth.map((count, t) => Number(count >= result.lower[t] && count <= result.upper[t])));
  return {
    what: `${sources.length} sources to ${targets.length} targets, ${Math.round(100 * covered)}% of them covered`,
    ours: ms,
    target: { atMost: 120_000 },
    agreement: agree([sum(result.estimate) / sum(values)], [1], { relative: 1e-9 }),
  };
}

export default {
  title: "A simulated country",
  memoryLimitMb: 3000,
  async run() {
    const tenth = await timed(135);
    const whole = await timed(425);
    return [tenth, whole, {
      what: "Ten times the zones",
      ours: whole.ours / tenth.ours,
      unit: "times",
      target: { atMost: 15 },
    }];
  },
} satisfies BenchCase;

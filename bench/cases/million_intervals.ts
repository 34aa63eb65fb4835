import { fit, gp, interval, matern32, Random, total } from "unbin";
import { type BenchCase, bestOf, type Row } from "../harness/mod.ts";
import { agreesLocally } from "./_fitting.ts";

const WINDOW = 400;

/** Noisy totals over uneven intervals. White noise that is smoothed twice is close to a Matérn 3⁄2 process. */
function simulated(count: number): { edges: Float64Array; values: Float64Array } {
  const random = new Random(1), edges = new Float64Array(count + 1), values = new Float64Array(count);
  for (let i = 0, once = 0, twice = 0; i < count; i++) {
    const steps = 2 + random.integer(5), step = 0.25;
    for (let k = 0; k < steps; k++) {
      once += (random.normal(0, 10) - once) / 25;
      twice += (once - twice) / 25;
      values[i] += twice * step;
    }
    edges[i + 1] = edges[i] + steps * step;
    values[i] += random.normal(0, 0.2);
  }
  return { edges, values };
}

async function measure(count: number): Promise<Extract<Row, { ours: number }>> {
  const { edges, values } = simulated(count);
  const bins = Array.from(values, (_, i) => total(interval(edges[i], edges[i + 1])));
  const { ms, result: { posterior, answers } } = await bestOf(1, async () => {
    const posterior = await fit(gp(matern32()), bins, values);
    return { posterior, answers: posterior.predict(bins) };
  });
  const q = count / 2, around = Array.from({ length: WINDOW }, (_, i) => q - WINDOW / 2 + i);
  const found = { question: answers.measurements[q], mean: answers.mean[q], sd: answers.sd[q] };
  const what = `Fit ${count.toLocaleString("en-GB")}, and predict every bin`;
  return { what, ours: ms, agreement: agreesLocally(posterior, around, found) };
}

export default {
  title: "Simulated intervals, Matérn 3⁄2",
  memoryLimitMb: 1000,
  async run() {
    // The first run would otherwise pay for compiling, and so flatter the ratio.
    await measure(10_000);
    const small = await measure(100_000), large = await measure(1_000_000);
    return [
      small,
      { ...large, target: { atMost: 30_000 } },
      { what: "The ratio of the two", ours: large.ours / small.ours, unit: "times", target: { atMost: 12 } },
    ];
  },
} satisfies BenchCase;

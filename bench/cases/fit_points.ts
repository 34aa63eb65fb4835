import { at, eq, fit, gp, Random } from "unbin";
import { agree, type BenchCase, bestOf, python } from "../harness/mod.ts";
import { onBothBackends, SAME_LIKELIHOOD, simulate } from "./_fitting.ts";

export default {
  title: "Fit simulated points",
  async run() {
    const random = new Random(1),
      x = Array.from({ length: 2000 }, () => [random.uniform(0, 10), random.uniform(0, 10)]);
    const points = x.map((place) => at(place)), values = simulate(points, { lengthscale: [0.7, 2], sd: 0.2, random });
    const script = new URL("./_points.py", import.meta.url);
    const { output, skipped } = await python<{ ms: number; likelihood: number }>(script, { x, values });
    return await onBothBackends("2,000 in 2D", async (system) => {
      const { ms, result } = await bestOf(2, () => fit(gp(eq()), points, values));
      return {
        ours: ms,
        peer: { name: "scikit-learn", figure: output?.ms, skipped },
        target: { timesFaster: system ? 20 : 10 },
        agreement: output && agree(result.logMarginalLikelihood, output.likelihood, SAME_LIKELIHOOD),
      };
    });
  },
} satisfies BenchCase;

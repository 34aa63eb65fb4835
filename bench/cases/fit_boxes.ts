import { box, Random, total } from "unbin";
import type { BenchCase } from "../harness/mod.ts";
import { besideBaseline, onBothBackends, simulate } from "./_fitting.ts";

export default {
  title: "Fit simulated boxes",
  async run() {
    const random = new Random(1);
    const totals = Array.from({ length: 1000 }, () => {
      const low = [0, 1, 2].map(() => random.uniform(0, 10));
      return total(box(low, low.map((from) => from + random.uniform(0.3, 2))));
    });
    const values = simulate(totals, { lengthscale: [1.5, 2.5, 4], sd: 0.2, random });
    const measure = await besideBaseline(totals, values, 3);
    return await onBothBackends(
      "1,000 irregular in 3D",
      async () => ({ ...await measure(), target: { timesFaster: 3 } }),
    );
  },
} satisfies BenchCase;

/** More irregular boxes than the dense solver takes unasked, so that inducing points serve. */
import { at, box, eq, fit, gp, Random, total } from "unbin";
import { range } from "../../lib/kernels/rows.ts";
import { agree, type BenchCase, bestOf } from "../harness/mod.ts";
import { onBothBackends, simulate } from "./_fitting.ts";

const BOXES = 10_000;
const LENGTHSCALE = [1.5, 2.5, 4];
const NOISE_SD = 0.2;
/** The simulated function is the smooth one through a draw at so many points. */
const KNOTS = 1500;

export default {
  title: "Fit many simulated boxes",
  async run() {
    const random = new Random(1);
    const knots = range(KNOTS).map(() => at([0, 1, 2].map(() => random.uniform(-1, 13))));
    const drawn = simulate(knots, { lengthscale: LENGTHSCALE, sd: 1e-3, random });
    const truth = gp(eq({ lengthscale: LENGTHSCALE })).condition(knots, drawn, { noise: 1e-6 });
    const totals = range(BOXES).map(() => {
      const low = [0, 1, 2].map(() => random.uniform(0, 10));
      return total(box(low, low.map((from) => from + random.uniform(0.3, 2))));
    });
    const exact = truth.predictMean(totals);
    const values = exact.map((value) => random.normal(value, NOISE_SD));
    return await onBothBackends("10,000 irregular in 3D", async () => {
      const { ms, result } = await bestOf(1, () => fit(gp(eq()), totals, values));
      const agreement = agree(result.predictMean(totals.slice(0, 200)), exact.slice(0, 200), {
        absolute: 2 * NOISE_SD,
      });
      return { ours: ms, target: { atMost: 10_000 }, agreement };
    });
  },
} satisfies BenchCase;

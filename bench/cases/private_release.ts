import { at, eq, gp, linspace, Random, releaseCloaked, releaseFunction } from "unbin";
import { agree, type BenchCase, bestOf } from "../harness/mod.ts";

const ROWS = 100_000, INDUCING = 50;

export default {
  title: "Private release of 100,000 simulated rows with 50 inducing points",
  memoryLimitMb: 1000,
  async run() {
    const random = new Random(1), x = Array.from({ length: ROWS }, () => random.uniform(0, 50));
    const y = x.map((value) => Math.sin(value) + random.uniform(-0.5, 0.5));
    const prior = gp(eq(), { inducing: linspace(0, 50, INDUCING).map((value) => at(value)) });
    const options = { bounds: [-2, 2], noise: 0.1, epsilon: 1, delta: 1e-7 } as const;
    const questions = linspace(0, 50, 101).map((value) => at(value)), rows = () => x.map((value) => at(value));
    const whole = await bestOf(2, () => releaseFunction(prior, rows(), y, options).predict(questions));
    const cloaked = await bestOf(2, () => releaseCloaked(prior, rows(), y, { ...options, questions }));
    const plain = prior.condition(rows(), y, { noise: options.noise }).predictMean(questions);
    return ([["A whole function", whole], ["Cloaking of 101 points", cloaked]] as const).map((
      [what, { ms, result }],
    ) => ({
      what,
      ours: ms,
      target: { atMost: 5000 },
      // The noise is the system's, and passes seven standard deviations about once in a billion runs.
      agreement: agree(result.mean, plain, { absolute: 7 * Math.max(...result.noiseSd) }),
    }));
  },
} satisfies BenchCase;

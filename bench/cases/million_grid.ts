import { box, eq, fit, gp, interval, Matrix, type Measurement, Random, total, useSystemBlas } from "unbin";
import { lowRankRoot, multiply } from "../../lib/linalg/mod.ts";
import { type BenchCase, bestOf } from "../harness/mod.ts";
import { agreesLocally } from "./_fitting.ts";

const SIDE = 1000, WINDOW = 40;

/** A draw with lengthscales of a few cells, which leave no low rank to exploit, and noise. */
function simulated(random: Random): Float64Array {
  const bins = Array.from({ length: SIDE }, (_, i) => total(interval(i, i + 1)));
  const [down, across] = [2, 3].map((lengthscale) => lowRankRoot(gp(eq({ lengthscale })).covariance(bins)));
  const white = new Matrix(down.rows, across.rows, random.normals(down.rows * across.rows));
  return multiply(down, multiply(white, across), { transposeA: true }).data.map((value) => random.normal(value, 0.3));
}

function everyCell(make: (x: number, y: number) => Measurement): Measurement[] {
  return Array.from({ length: SIDE * SIDE }, (_, i) => make(Math.floor(i / SIDE), i % SIDE));
}

export default {
  title: "A simulated grid of 1,000 × 1,000 bins",
  memoryLimitMb: 1000,
  async run() {
    useSystemBlas(false);
    const values = simulated(new Random(1)), bins = everyCell((x, y) => total(box([x, y], [x + 1, y + 1])));
    const { ms, result: { posterior, answers } } = await bestOf(1, async () => {
      const posterior = await fit(gp(eq()), bins, values);
      return { posterior, answers: posterior.predict(bins) };
    });
    const around = Array.from({ length: WINDOW ** 2 }, (_, i) => (300 + Math.floor(i / WINDOW)) * SIDE + i % WINDOW);
    const q = (300 + WINDOW / 2) * SIDE + WINDOW / 2;
    const found = { question: answers.measurements[q], mean: answers.mean[q], sd: answers.sd[q] };
    return [{
      what: "Fit, and predict every bin, WebAssembly",
      ours: ms,
      target: { atMost: 30_000 },
      agreement: agreesLocally(posterior, around, found),
    }];
  },
} satisfies BenchCase;

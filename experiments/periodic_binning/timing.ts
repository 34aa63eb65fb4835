/** The share of the time that is left after binning six rows into one, by three ways of solving. */
import process from "node:process";
import { at, gp, periodicGaussian, regularise, table } from "unbin";
import { Cholesky } from "../../lib/linalg/mod.ts";
import type { Context } from "../mod.ts";
import { design, FUNCTIONS } from "./simulation.ts";

const PER_BIN = 6;

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Processor time of one call: the best of four rounds of at least `least` ms, so that compiling is left out. */
async function timed(work: () => unknown, least: number): Promise<number> {
  let ms = Infinity;
  for (let round = 0; round < 4; round++) {
    const began = processorMs();
    let calls = 0;
    for (let batch = 1; processorMs() - began < least; batch *= 2) {
      for (let i = 0; i < batch; i++, calls++) await work();
    }
    ms = Math.min(ms, (processorMs() - began) / calls);
  }
  return ms;
}

/** What the paper does for each pair of ω and λ. */
function inversion(size: number): () => unknown {
  const gram = gp(periodicGaussian()).covariance(Array.from(design(size), (x) => at(x)));
  gram.diagonal().forEach((value, i) => gram.set(i, i, value + 1));
  return () => Cholesky.of(gram).inverse();
}

export async function studyTime(context: Context): Promise<void> {
  const rows = [], least = context.full ? 300 : 25;
  for (const n of context.full ? [120, 1200] : [120]) {
    const x = design(n), y = x.map((value) => FUNCTIONS[2].f(value) + context.random.normal()), bins = n / PER_BIN;
    const ways: Record<string, (bins?: number) => () => unknown> = {
      "One inversion, as in the paper": (bins) => inversion(bins ?? n),
      "Whole search, Gaussian kernel": (bins) => () => regularise({ x, y }, { kernel: "gaussian", bins, noise: 1 }),
      "Whole search by FFT, periodic kernel": (bins) => () => regularise({ x, y }, { bins, noise: 1 }),
    };
    for (const [work, make] of Object.entries(ways)) {
      const whole = await timed(make(), least), binned = await timed(make(bins), least);
      rows.push({
        work,
        rows: n,
        bins,
        "unbinned (ms)": whole,
        "binned (ms)": binned,
        "share (%)": 100 * binned / whole,
      });
    }
  }
  context.table("time", table(rows, { title: "Processor time left after binning", digits: 3 }), { data: "synthetic" });
  context.compare({
    quantity: "Time with 20 bins as a share of that with 120 rows, by inversion (%)",
    published: 0.4,
    ours: rows[0]["share (%)"],
    tolerance: { absolute: 0.1 },
    timing: true,
    data: "none",
    note: "The count of operations gives (20/120)³ = 0.46%. A matrix of order 20 is inverted in microseconds, and " +
      "fixed costs then outweigh the arithmetic.",
  });
}

import process from "node:process";
import { Random, regress, type RegressOptions } from "unbin";
import {
  type Data,
  OBSERVATION_POINTS,
  paperModel,
  simulate,
  TARGETS,
  X_ERROR,
} from "../../experiments/measurement_error/paper.ts";
import { average, median } from "../../lib/math/statistics.ts";
import { advance } from "../../lib/noisy_inputs/chain.ts";
import { readProblem } from "../../lib/noisy_inputs/options.ts";
import { agree, type BenchCase, bestOf, type Row } from "../harness/mod.ts";

const DATA_SETS = 3, SWEEPS = 20;

/** Processor time, which counts every thread and which other programs disturb less than the clock. */
async function cpuSeconds<T>(work: () => T | Promise<T>): Promise<[number, T]> {
  const start = process.cpuUsage(), result = await work(), { user, system } = process.cpuUsage(start);
  return [(user + system) / 1e6, result];
}

/** Effective draws of the curve per second of the whole call, at the median point watched, and the curve's estimate. */
async function rate({ x, y }: Data, options: RegressOptions): Promise<{ perSecond: number; estimate: Float64Array }> {
  const call = { ...options, at: OBSERVATION_POINTS.slice(5, 15), naive: false, chains: 2, warmup: 100 };
  const [seconds, { diagnostics, estimate }] = await cpuSeconds(() => regress(x, y, call));
  const sizes = diagnostics.quantities.filter(({ kind }) => kind === "curve").map(({ effectiveSize }) => effectiveSize);
  return { perSecond: median(sizes) / seconds, estimate };
}

async function againstPaper(): Promise<Row> {
  const model = paperModel({ lambda: 1, beta: 1 });
  const ratios: number[] = [], ours: number[] = [], theirs: number[] = [];
  for (let set = 0; set < DATA_SETS; set++) {
    const data = simulate(TARGETS.sign, new Random(set));
    const fast = await rate(data, { ...model, draws: 3000 }),
      paper = await rate(data, { ...model, sampler: "iba-akaho", draws: 1000 });
    ratios.push(fast.perSecond / paper.perSecond);
    ours.push(...fast.estimate);
    theirs.push(...paper.estimate);
  }
  return {
    what: "Effective draws a second at 50 rows, the default sampler over the paper's",
    ours: Math.exp(average(ratios.map(Math.log))),
    unit: "times",
    target: { atLeast: 20 },
    // About one posterior standard deviation, since the paper's sampler has few effective draws.
    agreement: agree(ours, theirs, { absolute: 0.1 }),
  };
}

/** Milliseconds for one sweep of the default model, at best, with a basis of the same size for any number of rows. */
async function sweepMs(rows: number): Promise<number> {
  const { x, y } = simulate(TARGETS.sign, new Random(1), { rows }), sweeps = Math.max(SWEEPS, SWEEPS * 4000 / rows);
  const method = { sampler: "basis", size: 48 } as const;
  const leg = {
    ...readProblem(x, y, { xError: X_ERROR }),
    method,
    temperatures: 1,
    warmup: sweeps,
    sweeps,
    thinning: 10,
  };
  let { chain } = advance({ key: "0", sweeps: 0, states: [], tunings: [], gaps: [] }, leg), best = Infinity;
  for (let run = 0; run < 5; run++) {
    const [seconds, progress] = await cpuSeconds(() => advance(chain, leg));
    [best, chain] = [Math.min(best, seconds), progress.chain];
  }
  return 1000 * best / sweeps;
}

export default {
  title: "Regression on noisy inputs, with simulated data",
  memoryLimitMb: 1000,
  async run() {
    const speed = await againstPaper();
    const times = [await sweepMs(200), await sweepMs(2000), await sweepMs(20_000)];
    const { x, y } = simulate(TARGETS.sign, new Random(2), { rows: 20_000 });
    const { ms, result: { diagnostics: { quantities } } } = await bestOf(1, () => regress(x, y, { xError: X_ERROR }));
    const ofCurve = quantities.filter(({ kind }) => kind === "curve");
    return [
      speed,
      { what: "One sweep of 20,000 rows", ours: times[2] },
      {
        what: "A sweep of 2,000 rows over one of 200",
        ours: times[1] / times[0],
        unit: "times",
        target: { atMost: 12 },
      },
      {
        what: "A sweep of 20,000 rows over one of 2,000",
        ours: times[2] / times[1],
        unit: "times",
        target: { atMost: 12 },
      },
      { what: "A default run on 20,000 rows", ours: ms, target: { atMost: 120_000 } },
      {
        what: "Its highest R-hat",
        ours: Math.max(...quantities.map(({ rHat }) => rHat)),
        unit: "",
        target: { atMost: 1.05 },
      },
      {
        what: "Its fewest effective draws of the curve",
        ours: Math.min(...ofCurve.map(({ effectiveSize }) => effectiveSize)),
        unit: "",
        target: { atLeast: 200 },
      },
    ];
  },
} satisfies BenchCase;

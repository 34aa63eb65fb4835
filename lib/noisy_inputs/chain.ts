/** One Markov chain: how it starts, and how it advances, with replica exchange if it has several temperatures. */
import { Kernel, type KernelJSON } from "../kernels/kernel.ts";
import { kernelFromJSON } from "../kernels/restore.ts";
import { Random } from "../math/random.ts";
import { average } from "../math/statistics.ts";
import { curvePriors } from "./curves/priors.ts";
import { logHyperprior } from "./hyperpriors.ts";
import { drawInput, uncertainAxes } from "./inputs.ts";
import { accepts, type Stride, tune } from "./moves/sweep.ts";
import { firstComponents } from "./population.ts";
import type { Method, Problem, State } from "./problem.ts";
import { firstTuning, type Setting, type Tuning, Walker } from "./walker.ts";

/** A chain between two legs of its run, as plain data. */
export interface Chain {
  /** Names its generator. */
  key: string;
  sweeps: number;
  /** One of each per temperature, the coldest first. A chain that has not started has none. */
  states: State[];
  tunings: Tuning[];
  /** How much more noise variance each temperature has than the one before. */
  gaps: Stride[];
}

/** A stretch of every chain's run. */
export interface Leg {
  problem: Problem;
  kernel: Kernel | KernelJSON;
  method: Method;
  temperatures: number;
  /** How many sweeps are warm-up, counted from the chain's start. */
  warmup: number;
  sweeps: number;
  /** A state is kept after each sweep whose number is a multiple of this. */
  thinning: number;
}

/** What a chain did in a leg. */
export interface Progress {
  chain: Chain;
  /** After each sweep, the curve at each monitor, and then each free hyperparameter. */
  traces: Float64Array[];
  kept: { sweep: number; state: State }[];
  /** How many exchanges were accepted at each gap. */
  exchanges: number[];
}

/** Where other threads find `advance`. */
export const CHAIN_MODULE: string = import.meta.url;

/** Hyperparameters that are tried for a start. */
const TRIALS = 24;

/** The best of some draws from the hyperparameters' prior, at the readings. So chains start apart, but not absurdly. */
function firstState({ problem, priorAt, random }: Setting): State {
  const { inputs, priors, signal, components } = problem, point = new Float64Array(inputs.centre.length);
  const z = inputs.centre.map((axis) => axis.slice());
  let values = Float64Array.from(priors, ({ centre }) => centre);
  for (let trial = 0, best = -Infinity; trial < TRIALS && priors.some(({ free }) => free); trial++) {
    const tried = Float64Array.from(priors, ({ role, centre, lower, upper, free }) => {
      const log = role === "noise"
        ? random.uniform(-5, 0)
        : role === "length"
        ? 1 - 5 * (trial + random.uniform()) / TRIALS
        : 0;
      const scatter = role === "period" ? 0 : random.uniform(-0.5, 0.5);
      return free ? Math.min(upper, Math.max(lower, centre * Math.exp(log + scatter))) : centre;
    });
    // Ignoring the errors of the inputs leaves noise to explain, even if the model has none to learn.
    const { logEvidence } = priorAt(tried).condition(
      z,
      priors.at(-1)!.free ? tried.at(-1)! : signal * random.uniform(),
    );
    const score = priors.reduce(
      (sum, prior, k) => sum + (prior.free ? logHyperprior(prior, tried[k]) : 0),
      logEvidence,
    );
    if (score > best) [best, values] = [score, tried];
  }
  inputs.regions.forEach((region, i) => {
    drawInput(inputs, i, point, random);
    point.forEach((value, k) => z[k][i] += (value - z[k][i]) * (region ? 1 : 1 / 3));
  });
  return { z, values, population: firstComponents(components, z.length, random) };
}

function start(setting: Setting, temperatures: number): Pick<Chain, "states" | "tunings" | "gaps"> {
  const { problem } = setting, states = Array.from({ length: temperatures }, () => firstState(setting));
  const noise = average(problem.known) + states[0].values.at(-1)!;
  return {
    states,
    tunings: states.map(() => firstTuning(problem)),
    gaps: states.slice(1).map((_, t) => ({ size: noise * 2 ** t / Math.sqrt(problem.y.length), tunings: 0 })),
  };
}

/**
 * Extra noise that fades over the first third of the warm-up. Without it, a small known noise would freeze the inputs in
 * whatever tangle first fits the outputs.
 */
function annealing({ problem: { signal, known }, warmup }: Leg, sweep: number): number {
  const left = 1 - 3 * sweep / warmup, noise = Math.max(average(known), 1e-4 * signal);
  return left > 0 && noise < signal ? noise * ((signal / noise) ** left - 1) : 0;
}

/** Runs one leg of a chain. The result depends on the arguments alone, so any thread may run it. */
export function advance(before: Chain, leg: Leg): Progress {
  const { problem, method, sweeps, warmup } = leg, random = new Random(before.key).stream(before.sweeps);
  const kernel = leg.kernel instanceof Kernel ? leg.kernel : kernelFromJSON(leg.kernel);
  const setting = { problem, sampler: method.sampler, priorAt: curvePriors(problem, kernel, method), random };
  const { states, tunings, gaps } = before.states.length ? structuredClone(before) : start(setting, leg.temperatures);
  const walkers = states.map((state) => new Walker(setting, state)), exchanges = gaps.map(() => 0);
  const free = problem.priors.flatMap(({ free }, k) => free ? [k] : []), watched = problem.monitors[0].length;
  const traces = Array.from({ length: watched + free.length }, () => new Float64Array(sweeps));
  const kept: Progress["kept"] = [], anneals = !problem.priors.at(-1)!.free && uncertainAxes(problem.inputs).length > 0;

  for (let s = 0, sweep = before.sweeps; s < sweeps; s++, sweep++) {
    const learning = sweep < warmup, heats = [learning && anneals ? annealing(leg, sweep) : 0];
    for (const { size } of gaps) heats.push(heats.at(-1)! + size);
    walkers.forEach((walker, t) => {
      walker.setHeat(heats[t]);
      walker.sweep(tunings[t], learning);
    });
    // Even and odd pairs take turns, which carries a state along the ladder in a straight line (Syed et al., 2022).
    for (let t = sweep % 2; t < gaps.length; t += 2) {
      const [cold, hot] = walkers.slice(t), warmed = cold.heated(heats[t + 1]), cooled = hot.heated(heats[t]);
      const ratio = warmed.logEvidence + cooled.logEvidence - cold.curve.logEvidence - hot.curve.logEvidence;
      if (learning) tune(gaps[t], ratio, problem.signal);
      if (!accepts(ratio, random)) continue;
      cold.setHeat(heats[t + 1], warmed);
      hot.setHeat(heats[t], cooled);
      walkers.splice(t, 2, hot, cold);
      exchanges[t]++;
    }
    const { curve, state } = walkers[0];
    curve.glimpse(problem.monitors, random).forEach((value, j) => traces[j][s] = value + problem.offset);
    free.forEach((k, f) => traces[watched + f][s] = state.values[k]);
    if ((sweep + 1) % leg.thinning === 0) {
      kept.push({
        sweep,
        state: { z: state.z.map((axis) => axis.slice()), values: state.values.slice(), population: [] },
      });
    }
  }
  const chain = {
    key: before.key,
    sweeps: before.sweeps + sweeps,
    states: walkers.map(({ state }) => state),
    tunings,
    gaps,
  };
  return { chain, traces, kept, exchanges };
}

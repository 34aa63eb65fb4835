/** Runs the chains, a leg at a time, until they have mixed or the work allowed is spent. */
import { checkpoints, type WorkOptions } from "../base/work.ts";
import type { Kernel } from "../kernels/kernel.ts";
import type { Random } from "../math/random.ts";
import { parallelMap, threadCount } from "../threads/pool.ts";
import { advance, type Chain, CHAIN_MODULE, type Leg, type Progress } from "./chain.ts";
import { firstMethod, isSettled, refinedMethod, sweepCost, type Wishes } from "./method.ts";
import { hasMixed, type Mixing, mixing } from "./mixing.ts";
import type { Method, Problem, State } from "./problem.ts";

/** How long to run, and how. */
export interface Plan extends Wishes, WorkOptions {
  chains: number;
  temperatures: number;
  warmup: number;
  /** Sweeps of each chain after the warm-up. Left out, as many as are needed. */
  draws?: number;
  random: Random;
}

/** What the chains found. */
export interface Draws {
  method: Method;
  /** An even selection from all chains. */
  states: State[];
  /** By quantity, as in `Progress`, and then by chain. */
  traces: Float64Array[][];
  mixing: Mixing[];
  /** The share of exchanges accepted between each two neighbouring temperatures. */
  exchangeRates: number[];
}

/** The effective sample size of the curve at which a run of no set length ends. */
const ENOUGH = 200;
/** Such a run has between FEWEST and MOST draws a chain. Past PATIENT of them, it stops at BUDGET microseconds. */
const FEWEST = 400;
const PATIENT = 1600;
const MOST = 12_800;
const BUDGET = 6e7;
/** A chain reports back after about so many microseconds. Below WORTH_THREADS in all, a worker would not pay. */
const LEG = 1.5e6, WORTH_THREADS = 6e5;
/** The most states to keep, and the most numbers in them. */
const MOST_STATES = 1000, MOST_NUMBERS = 1e7;

class Run {
  method: Method;
  #chains: Chain[];
  /** What each chain has done since the draws were last discarded. */
  #legs: Progress[][] = [];
  #thinning = 1;
  readonly #checkpoint: ReturnType<typeof checkpoints>;

  constructor(private readonly problem: Problem, private readonly kernel: Kernel, private readonly plan: Plan) {
    this.method = firstMethod(problem, plan);
    this.#chains = Array.from({ length: plan.chains }, (_, c) => {
      return { key: plan.random.stream("chain", c).key, sweeps: 0, states: [], tunings: [], gaps: [] };
    });
    this.#checkpoint = checkpoints(plan);
  }

  get sweeps(): number {
    return this.#chains[0].sweeps;
  }

  /** The sweeps of each chain that have not been discarded. */
  get length(): number {
    return this.#legs.reduce((sum, [{ traces }]) => sum + traces[0].length, 0);
  }

  /** Of one sweep of one chain. */
  get cost(): number {
    return sweepCost(this.problem, this.method) * this.plan.temperatures;
  }

  get states(): State[] {
    return this.#legs.flat().flatMap(({ kept }) => kept.map(({ state }) => state));
  }

  discard(): void {
    [this.#legs, this.#thinning] = [[], 1];
  }

  /** Advances every chain by `count` sweeps. `expected` is the likely length of the whole run. */
  async extend(count: number, expected: number): Promise<void> {
    const { problem, kernel, method, plan } = this, { temperatures, warmup, signal } = plan;
    const room = Math.max(200, Math.min(MOST_STATES, MOST_NUMBERS / problem.y.length / problem.monitors.length));
    while (plan.chains * (this.length + count) / this.#thinning > room) this.#thinning *= 2;
    const thinning = this.#thinning;
    for (const leg of this.#legs.flat()) leg.kept = leg.kept.filter(({ sweep }) => (sweep + 1) % thinning === 0);
    for (let legs = Math.ceil(count * this.cost / LEG); count > 0; legs--) {
      const sweeps = Math.ceil(count / legs), chains = this.#chains, results: Progress[] = [];
      const leg: Leg = { problem, kernel, method, temperatures, warmup, sweeps, thinning };
      const done = (finished: number): number => this.sweeps * chains.length + sweeps * finished;
      const total = expected * chains.length;
      await this.#checkpoint(done(0), total);
      if (kernel.portable) {
        results.push(
          ...await parallelMap<Progress>({ module: CHAIN_MODULE, name: "advance" }, chains, {
            shared: { ...leg, kernel: kernel.toJSON() },
            threads: sweeps * this.cost * chains.length > WORTH_THREADS ? threadCount() : 1,
            onProgress: (finished) => plan.onProgress?.(done(finished), total),
            signal,
          }),
        );
      } else {
        for (const chain of chains) await this.#checkpoint(done(results.push(advance(chain, leg))), total);
      }
      this.#chains = results.map(({ chain }) => chain);
      this.#legs.push(results);
      count -= sweeps;
    }
  }

  draws(): Draws {
    const legs = this.#legs, [first] = legs[0], { method, states, length } = this;
    const traces = first.traces.map((_, q) =>
      this.#chains.map((_, c) => Float64Array.from(legs.flatMap((leg) => Array.from(leg[c].traces[q]))))
    );
    const exchangeRates = first.exchanges.map((_, t) =>
      legs.flat().reduce((sum, { exchanges }) => sum + exchanges[t], 0) / (this.#chains.length * length / 2)
    );
    return { method, states, traces, mixing: traces.map(mixing), exchangeRates };
  }
}

export async function sample(problem: Problem, kernel: Kernel, plan: Plan): Promise<Draws> {
  const run = new Run(problem, kernel, plan), { warmup } = plan, watched = problem.monitors[0].length;
  const refine = (states: State[]): Method =>
    refinedMethod(problem, { kernel, method: run.method, wishes: plan }, states);
  if (isSettled(problem)) {
    const values = Float64Array.from(problem.priors, ({ centre }) => centre);
    const states = [{ z: problem.inputs.centre, values, population: [] }];
    return { method: refine(states), states, traces: [], mixing: [], exchangeRates: [] };
  }
  // A run of no set length may always go on, so its progress is shown against a little more than is planned.
  const expected = (more: number): number => run.sweeps + more + (plan.draws ? 0 : FEWEST / 2);
  let wanted = plan.draws ?? FEWEST;
  const planned = expected(warmup + wanted);
  for (const part of [Math.floor(warmup / 2), Math.ceil(warmup / 2)]) {
    await run.extend(part, planned);
    run.method = refine(run.states);
    run.discard();
  }
  while (true) {
    await run.extend(wanted, expected(wanted));
    const draws = run.draws(), spent = run.sweeps - warmup;
    const enough = draws.mixing.every((own, q) => hasMixed(own) && (q >= watched || own.effectiveSize >= ENOUGH));
    const most = Math.min(MOST, Math.max(PATIENT, BUDGET / run.cost / plan.chains));
    if (plan.draws || enough || spent >= most) {
      plan.onProgress?.(run.sweeps * plan.chains, run.sweeps * plan.chains);
      return draws;
    }
    wanted = Math.min(spent, Math.max(FEWEST, Math.ceil(most - spent)));
    // Chains that still disagree this much were not yet warm.
    if (spent <= most / 4 && draws.mixing.some(({ rHat }) => rHat > 1.2)) {
      run.method = refine(draws.states);
      run.discard();
    }
  }
}

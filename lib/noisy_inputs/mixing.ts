/** Whether chains have mixed: rank-normalised split R-hat and effective sample size (Vehtari et al., 2021). */
import { normalQuantile } from "../math/special.ts";
import { average, median, variance } from "../math/statistics.ts";

export interface Mixing {
  /** Near 1 if the halves of all chains agree in place and in spread. */
  rHat: number;
  /** How many independent draws would be as informative. */
  effectiveSize: number;
}

let scores = new Float64Array(0);

/** Replaces each draw by the normal score of its rank among all. Ties share the middle rank. */
function normalised(chains: readonly Float64Array[]): Float64Array[] {
  const length = chains[0].length, count = chains.length * length, sorted = new Float64Array(count);
  chains.forEach((chain, c) => sorted.set(chain, c * length));
  sorted.sort();
  if (scores.length !== count) scores = sorted.map((_, rank) => normalQuantile((rank + 0.625) / (count + 0.25)));
  const below = (value: number, orEqual: boolean): number => {
    let low = 0;
    for (let high = count; low < high;) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return chains.map((chain) =>
    chain.map((value) => {
      const first = below(value, false);
      return scores[sorted[first + 1] === value ? (first + below(value, true) - 1) >> 1 : first];
    })
  );
}

/** The variance within chains, and the estimate of the whole variance that also counts their differences. */
function spreads(chains: readonly Float64Array[]): { within: number; whole: number } {
  const within = average(chains.map(variance));
  return { within, whole: within * (1 - 1 / chains[0].length) + variance(chains.map(average)) };
}

/** Sums the autocorrelations in pairs for as long as they stay positive and fall (Geyer, 1992). */
function effectiveSize(chains: readonly Float64Array[]): number {
  const { within, whole } = spreads(chains), length = chains[0].length, count = chains.length * length;
  const centred = chains.map((chain) => {
    const mean = average(chain);
    return chain.map((value) => value - mean);
  });
  const correlation = (lag: number): number => {
    let total = 0;
    for (const chain of centred) for (let s = lag; s < length; s++) total += chain[s] * chain[s - lag];
    return lag ? 1 - (within - total / count) / whole : 1;
  };
  let time = -1;
  for (let lag = 0, last = Infinity; lag + 1 < length; lag += 2) {
    last = Math.min(last, correlation(lag) + correlation(lag + 1));
    if (!(last > 0)) break;
    time += 2 * last;
  }
  return count / Math.max(time, 1 / Math.log10(count));
}

/** Judges chains of equal length, which is at least four. Chains that never moved have not mixed. */
export function mixing(chains: readonly Float64Array[]): Mixing {
  const half = chains[0].length >> 1,
    halves = chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(-half)]);
  const bulk = normalised(halves), middle = median(halves.flatMap((part) => Array.from(part)));
  const tails = normalised(halves.map((part) => part.map((value) => Math.abs(value - middle))));
  const [place, spread] = [bulk, tails].map(spreads).map(({ within, whole }) => Math.sqrt(whole / within));
  const stuck = halves.every((part) => part.every((value) => value === part[0]));
  if (stuck || !(place < 1e3)) return { rHat: 1e3, effectiveSize: chains.length };
  return { rHat: Math.min(1e3, Math.max(place, spread || 1)), effectiveSize: effectiveSize(bulk) };
}

/** Whether the draws can be trusted. */
export function hasMixed({ rHat, effectiveSize }: Mixing): boolean {
  return rHat <= 1.05 && effectiveSize >= 100;
}

import { whole } from "../base/checks.ts";
import { logGamma } from "./special.ts";

/** The finaliser of MurmurHash3: a bijection of 32-bit words in which every input bit affects every output bit. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** Hashes text to the generator's 128 bits of state. */
function hash(text: string): Int32Array {
  const state = Int32Array.of(0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344);
  for (let i = 0; i < text.length + 2; i++) {
    state[0] ^= i < text.length ? text.charCodeAt(i) : text.length;
    for (let k = 0; k < 4; k++) state[k] = mix(state[k] + state[(k + 3) & 3] + 0x9e3779b9);
  }
  return state;
}

/**
 * Seeded random numbers (xoshiro128**, Blackman and Vigna). Not for privacy: releases use the system's generator.
 *
 * ```ts
 * import { Random } from "unbin";
 * const random = new Random(1);
 * random.stream("replicate", 7).normal(); // the same, whatever else has been drawn
 * ```
 */
export class Random {
  /** Names this generator: `new Random(random.key)` starts it afresh, in a worker for instance. */
  readonly key: string;
  readonly #state: Int32Array;
  #spare: number | undefined;

  constructor(seed: number | string = 0) {
    this.key = typeof seed === "string" ? seed : String(whole(seed, "The seed", 0));
    this.#state = hash(this.key);
  }

  /** An independent generator that depends only on this one's seed and on the labels. */
  stream(...labels: (number | string)[]): Random {
    return new Random(this.key + labels.map((label) => `/${JSON.stringify(label)}`).join(""));
  }

  #word(): number {
    const s = this.#state;
    const five = Math.imul(s[1], 5);
    const result = Math.imul((five << 7) | (five >>> 25), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return result;
  }

  /** Uniform between `low` and `high`. On the default range it is never exactly 0 or 1, so its log is finite. */
  uniform(low = 0, high = 1): number {
    return low + (high - low) * ((this.#word() >>> 6) * 2 ** 26 + (this.#word() >>> 6) + 0.5) * 2 ** -52;
  }

  /** A whole number from 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Normal, by Marsaglia's polar method. */
  normal(mean = 0, sd = 1): number {
    let z = this.#spare;
    this.#spare = undefined;
    while (z === undefined) {
      const u = (this.#word() + 0.5) * 2 ** -31, v = (this.#word() + 0.5) * 2 ** -31;
      const radius2 = u * u + v * v;
      if (radius2 >= 1) continue;
      const factor = Math.sqrt(-2 * Math.log(radius2) / radius2);
      z = u * factor;
      this.#spare = v * factor;
    }
    return mean + sd * z;
  }

  /** `count` standard normal numbers. */
  normals(count: number): Float64Array {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.normal();
    return values;
  }

  /** Gamma with unit scale (Marsaglia and Tsang, 2000). */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3, c = 1 / Math.sqrt(9 * d);
    while (true) {
      const z = this.normal(), root = 1 + c * z;
      if (root <= 0) continue;
      const v = root * root * root, u = this.uniform();
      if (u < 1 - 0.0331 * z * z * z * z || Math.log(u) < z * z / 2 + d * (1 - v + Math.log(v))) return d * v;
    }
  }

  /** Binomial: split at the median order statistic until few successes are expected, then invert (Devroye, 1986). */
  binomial(trials: number, chance: number): number {
    if (chance > 0.5) return trials - this.binomial(trials, 1 - chance);
    if (trials <= 0 || chance <= 0) return 0;
    if (trials * chance > 40) {
      const rank = Math.ceil(trials * chance), left = this.gamma(rank);
      const split = left / (left + this.gamma(trials + 1 - rank));
      return split <= chance
        ? rank + this.binomial(trials - rank, (chance - split) / (1 - split))
        : this.binomial(rank - 1, chance / split);
    }
    const odds = chance / (1 - chance);
    let mass = Math.exp(trials * Math.log1p(-chance)), rest = this.uniform() - mass, k = 0;
    while (rest > 0 && k < trials && mass > 0) rest -= mass *= odds * (trials - k) / ++k;
    return k;
  }

  /** Poisson: by inversion for small means, and otherwise by transformed rejection (Hörmann, 1993). */
  poisson(mean: number): number {
    if (mean < 12) {
      let mass = Math.exp(-mean), rest = this.uniform() - mass, k = 0;
      while (rest > 0 && mass > 0) rest -= mass *= mean / ++k;
      return k;
    }
    const b = 0.931 + 2.53 * Math.sqrt(mean), a = 0.02483 * b - 0.059;
    while (true) {
      const u = this.uniform() - 0.5, v = this.uniform(), margin = 0.5 - Math.abs(u);
      const k = Math.floor((2 * a / margin + b) * u + mean + 0.43);
      if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return k;
      const height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
      if (k >= 0 && Math.log(height) <= k * Math.log(mean) - mean - logGamma(k + 1)) return k;
    }
  }

  /** `size` different whole numbers below `count`, in random order. All of them by default. */
  permutation(count: number, size: number = count): Int32Array {
    const order = Int32Array.from({ length: count }, (_, i) => i);
    for (let i = 0; i < size; i++) {
      const j = i + this.integer(count - i);
      [order[i], order[j]] = [order[j], order[i]];
    }
    return order.slice(0, size);
  }
}

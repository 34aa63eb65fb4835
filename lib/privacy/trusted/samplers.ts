/**
 * Exact random variates from fair bits. Nothing here rounds, so the distributions are those of the proofs, to the end
 * of their tails. Noise drawn in floating point is not: its low bits can give the data away (Mironov, 2012).
 */
import type { Random } from "../../math/random.ts";

/** A source of uniform 32-bit words. */
export type Words = () => number;

/** Words from the system's cryptographic generator or, for an experiment, from a seeded one. */
export function wordsFrom(random?: Random): Words {
  if (random) return () => random.integer(2 ** 32);
  const buffer = new Uint32Array(256);
  let left = 0;
  return () => {
    if (left === 0) left = crypto.getRandomValues(buffer).length;
    return buffer[--left];
  };
}

/** Uniform on 0 … count − 1. Draws from the last, incomplete run of `count` numbers are rejected. */
export function below(count: bigint, words: Words): bigint {
  while (true) {
    let draw = 0n, range = 1n;
    for (; range < count; range <<= 32n) draw = draw << 32n | BigInt(words());
    if (draw < range - range % count) return draw % count;
  }
}

/**
 * True with probability exp(−γ), given a coin that is true with probability γ ≤ 1. The loop passes round k with
 * probability γᵏ/k!, so it stops at an odd round with probability 1 − γ + γ²/2! − ….
 */
function decayOf(coin: () => boolean, words: Words): boolean {
  let round = 1n;
  while (coin() && below(round, words) === 0n) round++;
  return (round & 1n) === 1n;
}

/** True with probability exp(−top/bottom): a trial of exp(−1) for each whole unit, and one for the rest. */
export function decay(top: bigint, bottom: bigint, words: Words): boolean {
  for (; top > bottom; top -= bottom) if (!decayOf(() => true, words)) return false;
  return decayOf(() => below(bottom, words) < top, words);
}

/**
 * An integer k with probability proportional to exp(−|k| top/bottom): algorithm 2 of Canonne, Kamath and Steinke
 * (2020). `part + bottom × units` is geometric with ratio exp(−1/bottom), so its quotient by `top` is geometric with
 * ratio exp(−top/bottom). Zero would come with both signs, so one of them is rejected.
 */
export function discreteLaplace(top: bigint, bottom: bigint, words: Words): bigint {
  while (true) {
    const part = below(bottom, words);
    if (!decay(part, bottom, words)) continue;
    let units = 0n;
    while (decay(1n, 1n, words)) units++;
    const size = (part + bottom * units) / top;
    if (words() & 1) return size;
    if (size > 0n) return -size;
  }
}

/**
 * The integer nearest to sd × Z, for a real standard normal Z, after Karney (2016). |Z| = k + x is proposed with density
 * ∝ exp(−k/2) and kept with probability exp(−k(k − 1)/2) exp(−x)ᵏ exp(−x²/2), which leaves exp(−(k + x)²/2). The digits
 * of the uniform x are drawn only as they are needed, so it has infinite precision.
 */
export function roundedNormal(sd: bigint, words: Words): bigint {
  while (true) {
    let k = 0n;
    while (decay(1n, 2n, words)) k++;
    if (!decay(k * (k - 1n), 2n, words)) continue;
    const digits: number[] = [], digit = (i: number): number => digits[i] ??= words();
    // True with probability x: whether a fresh uniform number is below it.
    const coin = (): boolean => {
      for (let i = 0;; i++) {
        const other = words();
        if (other !== digit(i)) return other < digit(i);
      }
    };
    let kept = decayOf(() => (words() & 1) === 1 && coin() && coin(), words);
    for (let i = 0n; kept && i < k; i++) kept = decayOf(coin, words);
    if (!kept) continue;
    // k + x lies between known/unit and (known + 1)/unit. Read on until both ends round alike.
    for (let i = 0, known = k, unit = 1n;; known = known << 32n | BigInt(digit(i++)), unit <<= 32n) {
      const nearest = (2n * sd * known + unit) / (2n * unit);
      if (nearest === (2n * sd * (known + 1n) + unit) / (2n * unit)) return words() & 1 ? nearest : -nearest;
    }
  }
}

/**
 * A Matérn kernel on a line, as a linear system with three states. With e(r) = (1, r, r²/2) exp(−r) in scaled distance,
 * k(x + y) = e(x)ᵀ H e(y) and e(r + Δ) = T(Δ) e(r). So all that lies to one side of a place acts on the other side
 * through three numbers: its integral of e.
 */
import { flushPairs, queuePair } from "../../kernels/axis/narrow.ts";
import type { Stationary } from "../../kernels/stationary.ts";
import { discard } from "../../linalg/mod.ts";
import { firstWhere } from "../../math/roots.ts";
import type { Axis } from "../../regions/design.ts";

/** The three states. Methods change them in place, since they run millions of times. */
export class State {
  // Fields that never hold anything but a number are changed without allocating. Parameter properties start undefined.
  a = 0;
  b = 0;
  c = 0;

  set(a: number, b: number, c: number): this {
    this.a = a;
    this.b = b;
    this.c = c;
    return this;
  }

  load(from: Float64Array, i: number): this {
    return this.set(from[3 * i], from[3 * i + 1], from[3 * i + 2]);
  }

  store(to: Float64Array, i: number): void {
    to[3 * i] = this.a;
    to[3 * i + 1] = this.b;
    to[3 * i + 2] = this.c;
  }

  add(factor: number, other: State): this {
    return this.set(this.a + factor * other.a, this.b + factor * other.b, this.c + factor * other.c);
  }

  dot(other: State): number {
    return this.a * other.a + this.b * other.b + this.c * other.c;
  }

  /** Multiplies by T(Δ). */
  advance(delta: number, decay: number = Math.exp(-delta)): this {
    const { a, b, c } = this;
    return this.set(decay * a, decay * (b + delta * a), decay * (c + delta * (b + delta * a / 2)));
  }

  /** Multiplies by T(Δ)ᵀ. */
  retreat(delta: number, decay: number = Math.exp(-delta)): this {
    const { a, b, c } = this;
    return this.set(decay * (a + delta * (b + delta * c / 2)), decay * (b + delta * c), decay * c);
  }

  /** Multiplies by the i-th of some symmetric matrices, each stored as its upper triangle. */
  times(m: Float64Array, i: number): this {
    const { a, b, c } = this, p = 6 * i;
    return this.set(
      m[p] * a + m[p + 1] * b + m[p + 2] * c,
      m[p + 1] * a + m[p + 3] * b + m[p + 4] * c,
      m[p + 2] * a + m[p + 4] * b + m[p + 5] * c,
    );
  }
}

/** What the state-space form needs of a kernel. */
export class Chain {
  /** Scaled distance per unit of x. */
  readonly rate: number;
  /** H times the kernel's variance. */
  readonly coupling: Float64Array;
  readonly #moments = new State();
  readonly #pair = new Float64Array(1);
  // Bins mostly have one width, so the last answers are kept.
  #width = NaN;
  #variance = NaN;
  #lastPair = [NaN, NaN, NaN];

  constructor(readonly kernel: Stationary) {
    const [b, c] = kernel.profile.polynomial!;
    this.rate = kernel.profile.rate / kernel.lengthscales(1)[0];
    this.coupling = Float64Array.of(1, b, 2 * c, 2 * c, 0, 0).map((h) => h * kernel.variance);
  }

  /** The means of e over an interval are incomplete gamma functions over its width, and its variance follows from them. */
  #measure(w: number): void {
    const decay = Math.exp(-w), h = this.coupling;
    let fourth = (1 - decay * (1 + w * (1 + w * (1 / 2 + w / 6)))) / w;
    if (w < 1) {
      fourth = 0;
      for (let k = 5, term = decay * w * w * w / 24; term > 1e-17 * fourth; term *= w / k++) fourth += term;
    }
    const third = fourth + decay * w * w / 6, second = third + decay * w / 2, first = second + decay;
    this.#moments.set(first, second, third);
    this.#variance = w === 0
      ? h[0]
      : 2 * (h[0] * (first - second / w) + h[1] * (second - 2 * third / w) + h[2] * (third - 3 * fourth / w));
    this.#width = w;
  }

  /** Writes the mean of e over an interval, measured from either end. */
  moments(length: number, out: State): State {
    const known = this.#moments;
    if (length * this.rate !== this.#width) this.#measure(length * this.rate);
    return out.set(known.a, known.b, known.c);
  }

  /** The variance of the mean over an interval. */
  variance(length: number): number {
    if (length * this.rate !== this.#width) this.#measure(length * this.rate);
    return this.#variance;
  }

  /** The covariance of the means over two intervals, which may overlap. */
  between(s: number, t: number, u: number, v: number): number {
    if (s === u && t === v) return this.variance(t - s);
    const { rate, kernel } = this, last = this.#lastPair;
    if (s - v !== last[0] || t - s !== last[1] || v - u !== last[2]) {
      this.#pair[0] = 0;
      queuePair(0, (last[0] = s - v) * rate, (last[1] = t - s) * rate, (last[2] = v - u) * rate);
      flushPairs(kernel.profile, this.#pair);
    }
    return kernel.variance * this.#pair[0];
  }

  /** Σⱼ weightⱼ cov(question, sourceⱼ) for each question, where the sources are in order and do not overlap. */
  apply(questions: Axis, { low, high }: Axis, weights: Float64Array): Float64Array {
    const n = weights.length, { rate, coupling } = this, state = new State(), own = new State();
    // What the sources up to j send rightwards from j's end, and those from j on send leftwards from its start.
    const rightwards = new Float64Array(3 * n), leftwards = new Float64Array(3 * n);
    for (let j = 0; j < n; j++) {
      state.advance(j ? (high[j] - high[j - 1]) * rate : 0).add(weights[j], this.moments(high[j] - low[j], own)).store(
        rightwards,
        j,
      );
    }
    state.set(0, 0, 0);
    for (let j = n - 1; j >= 0; j--) {
      state.advance(j < n - 1 ? (low[j + 1] - low[j]) * rate : 0).add(weights[j], this.moments(high[j] - low[j], own))
        .store(leftwards, j);
    }
    const result = questions.low.map((s, q) => {
      const t = questions.high[q];
      let j = firstWhere(n, (j) => high[j] > s), sum = 0;
      this.moments(t - s, own).times(coupling, 0);
      if (j > 0) sum += state.load(rightwards, j - 1).advance((s - high[j - 1]) * rate).dot(own);
      for (; j < n && low[j] < t; j++) sum += weights[j] * this.between(s, t, low[j], high[j]);
      return j < n ? sum + state.load(leftwards, j).advance((low[j] - t) * rate).dot(own) : sum;
    });
    discard(rightwards, leftwards);
    return result;
  }
}

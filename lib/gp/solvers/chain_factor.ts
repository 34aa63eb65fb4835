/**
 * C = L D Lᵀ in linear time, for measurements in order along a chain: the Kalman filter, written as the Cholesky
 * factorisation of a semiseparable matrix (Foreman-Mackey et al., 2017). Below the diagonal, Lᵢⱼ = gᵢᵀ Tᵢ₋₁ ⋯ Tⱼ₊₁ wⱼ,
 * where Tᵢ carries the state from the end of measurement i − 1 to the end of measurement i.
 */
import { InputError } from "../../base/errors.ts";
import { JITTERS } from "../../linalg/cholesky.ts";
import { discard } from "../../linalg/mod.ts";
import { firstWhere } from "../../math/roots.ts";
import type { Design } from "../../regions/design.ts";
import { type Chain, State } from "./chain.ts";
import { Filter, summarise, transpose } from "./chain_filter.ts";

/** Stores three columns as the i-th symmetric matrix. */
function storeSymmetric(to: Float64Array, i: number, x: State, y: State, z: State): void {
  const p = 6 * i;
  to[p] = x.a;
  to[p + 1] = x.b;
  to[p + 2] = x.c;
  to[p + 3] = y.b;
  to[p + 4] = y.c;
  to[p + 5] = z.c;
}

const SCRATCH = new State();

export class ChainFactor {
  readonly jitter: number;
  readonly logDeterminant: number = 0;
  readonly #d: Float64Array;
  readonly #g: Float64Array;
  readonly #w: Float64Array;
  readonly #step: Float64Array;
  readonly #decay: Float64Array;

  /** @param design Its shapes are in order and do not overlap. */
  constructor(readonly chain: Chain, readonly design: Design, private readonly noise: Float64Array) {
    const n = design.size;
    [this.#d, this.#g, this.#w, this.#step, this.#decay] = [1, 3, 3, 1, 1].map((width) => new Float64Array(width * n));
    const jitter = JITTERS.find((jitter) => this.#factor(jitter));
    if (jitter === undefined) throw new InputError("The covariance is singular, even with jitter. Add some noise.");
    this.jitter = jitter;
    for (let i = 0; i < n; i++) this.logDeterminant += Math.log(this.#d[i]);
  }

  discard(): void {
    discard(this.#d, this.#g, this.#w, this.#step, this.#decay);
  }

  #start(i: number): number {
    return this.design.shapes.axes[0].low[this.design.start[i]];
  }

  #end(i: number): number {
    return this.design.shapes.axes[0].high[this.design.start[i + 1] - 1];
  }

  /** P, the covariance of the state that the measurements so far explain, goes to `history` if that is given. */
  #factor(jitter: number, history?: Float64Array): boolean {
    const filter = new Filter(this.chain, this.design, this.noise, jitter);
    for (let i = 0; i < this.design.size; i++) {
      if (!filter.take(i)) return false;
      this.#d[i] = filter.d;
      this.#step[i] = filter.step;
      this.#decay[i] = filter.decay;
      filter.g.store(this.#g, i);
      filter.w.store(this.#w, i);
      if (history) storeSymmetric(history, i, filter.x, filter.y, filter.z);
    }
    return true;
  }

  /** Moves the forward substitution past measurement i, whose entry of the result is `value`. */
  #pass(state: State, i: number, value: number): void {
    state.advance(this.#step[i], this.#decay[i]).add(value, SCRATCH.load(this.#w, i));
  }

  /** L⁻¹ b. */
  #forward(b: Float64Array, x: Float64Array = new Float64Array(b.length)): Float64Array {
    const state = new State(), own = new State();
    for (let i = 0; i < b.length; i++) this.#pass(state, i, x[i] = b[i] - own.load(this.#g, i).dot(state));
    return x;
  }

  /** (L √D)⁻¹ b. */
  whiten(b: Float64Array, out?: Float64Array): Float64Array {
    const x = this.#forward(b, out);
    for (let i = 0; i < x.length; i++) x[i] /= Math.sqrt(this.#d[i]);
    return x;
  }

  /** C⁻¹ b. */
  solve(b: Float64Array): Float64Array {
    const state = new State(), own = new State(), x = this.#forward(b);
    for (let i = b.length - 1; i >= 0; i--) {
      x[i] = x[i] / this.#d[i] - own.load(this.#w, i).dot(state);
      state.retreat(this.#step[i], this.#decay[i]).add(x[i], own.load(this.#g, i));
    }
    return x;
  }

  /** Overwrites x by L x. */
  #multiplyLower(x: Float64Array): Float64Array {
    const state = new State(), own = new State();
    for (let i = 0; i < x.length; i++) {
      const innovation = x[i];
      x[i] += own.load(this.#g, i).dot(state);
      this.#pass(state, i, innovation);
    }
    return x;
  }

  /** C v. */
  multiply(v: Float64Array): Float64Array {
    const state = new State(), own = new State(), x = new Float64Array(v.length);
    for (let i = v.length - 1; i >= 0; i--) {
      x[i] = (v[i] + own.load(this.#w, i).dot(state)) * this.#d[i];
      state.retreat(this.#step[i], this.#decay[i]).add(v[i], own.load(this.#g, i));
    }
    return this.#multiplyLower(x);
  }

  /** L √D z, which has covariance C if z is standard normal. */
  colour(z: Float64Array): Float64Array {
    return this.#multiplyLower(z.map((value, i) => value * Math.sqrt(this.#d[i])));
  }

  /**
   * The diagonal of C⁻¹, by way of Rᵢ, which goes to `history` if that is given. A state s that enters measurement i
   * leaves sᵀ Rᵢ s in the whitened squares from there on: Rᵢ = g gᵀ/d + Mᵀ Rᵢ₊₁ M with M = T − w gᵀ.
   */
  inverseDiagonal(history?: Float64Array): Float64Array {
    const diagonal = new Float64Array(this.design.size), [g, w, x, y, z] = Array.from({ length: 5 }, () => new State());
    const back = (s: State, i: number): State => {
      const along = w.dot(s);
      return s.retreat(this.#step[i], this.#decay[i]).add(-along, g);
    };
    for (let i = diagonal.length - 1; i >= 0; i--) {
      const d = this.#d[i];
      g.load(this.#g, i);
      w.load(this.#w, i);
      diagonal[i] = 1 / d + w.a * x.dot(w) + w.b * y.dot(w) + w.c * z.dot(w);
      transpose(back(x, i), back(y, i), back(z, i));
      back(x, i).add(g.a / d, g);
      back(y, i).add(g.b / d, g);
      back(z, i).add(g.c / d, g);
      // Rebuilt from the triangle, so that rounding cannot make it lopsided.
      y.a = x.b;
      z.set(x.c, y.c, z.c);
      if (history) storeSymmetric(history, i, x, y, z);
    }
    return diagonal;
  }

  /**
   * Each question's variance less kᵀ C⁻¹ k. The measurements to its left and right each enter through one state, and
   * only those that it meets are visited. Its own shapes must be in order too.
   */
  variances(questions: Design): Float64Array {
    const { chain, design } = this, n = design.size, explained = new Float64Array(6 * n), r = new Float64Array(6 * n);
    const { low, high } = design.shapes.axes[0], asked = questions.shapes.axes[0];
    const [fromStart, fromEnd, state, own] = Array.from({ length: 4 }, () => new State());
    this.#factor(this.jitter, explained);
    discard(this.inverseDiagonal(r));
    const result = questions.mass.map((_, q) => {
      const first = questions.start[q], last = questions.start[q + 1] - 1, s = asked.low[first], t = asked.high[last];
      let variance = summarise(chain, questions, q, fromStart, fromEnd), i = firstWhere(n, (i) => this.#end(i) > s);
      state.set(0, 0, 0);
      if (i > 0) {
        fromStart.times(chain.coupling, 0).retreat((s - this.#end(i - 1)) * chain.rate);
        variance -= state.add(1, fromStart).times(explained, i - 1).dot(fromStart);
      }
      for (; i < n; i++) {
        // Once the question lies wholly behind the place where the state stands, it joins the state.
        const before = i ? this.#end(i - 1) : this.#start(0);
        if (before >= t) {
          state.add(-1, fromEnd.advance((before - t) * chain.rate));
          return variance - own.set(state.a, state.b, state.c).times(r, i).dot(state);
        }
        let innovation = -own.load(this.#g, i).dot(state);
        for (let p = design.start[i]; p < design.start[i + 1]; p++) {
          for (let k = first; k <= last; k++) {
            innovation += design.weight[p] * questions.weight[k] *
              chain.between(asked.low[k], asked.high[k], low[p], high[p]);
          }
        }
        variance -= innovation * innovation / this.#d[i];
        this.#pass(state, i, innovation);
      }
      return variance;
    });
    discard(explained, r);
    return result;
  }
}

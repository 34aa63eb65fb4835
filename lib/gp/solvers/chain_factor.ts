/**
 * C = L D Lᵀ in linear time, for measurements in order along a chain: the Kalman filter, written as the Cholesky
 * factorisation of a semiseparable matrix (Foreman-Mackey et al., 2017). Below the diagonal, Lᵢⱼ = gᵢᵀ Tᵢ₋₁ ⋯ Tⱼ₊₁ wⱼ,
 * where Tᵢ carries the state from the end of measurement i − 1 to the end of measurement i.
 */
import { InputError } from "../../base/errors.ts";
import { JITTERS, LEAST_PIVOT } from "../../linalg/cholesky.ts";
import { firstWhere } from "../../math/roots.ts";
import type { Design } from "../../regions/design.ts";
import { type Chain, State } from "./chain.ts";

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

function transpose(x: State, y: State, z: State): void {
  const { b, c } = x, yc = y.c;
  x.set(x.a, y.a, z.a);
  y.set(b, y.b, z.b);
  z.set(c, yc, z.c);
}

/** Measurement i as one item: its variance, and its integrals of e from its start and from its end. */
function summarise(
  chain: Chain,
  { shapes, start, weight }: Design,
  i: number,
  fromStart: State,
  fromEnd: State,
): number {
  const { low, high } = shapes.axes[0], { rate } = chain, own = SCRATCH, first = start[i];
  let variance = 0;
  fromStart.set(0, 0, 0);
  fromEnd.set(0, 0, 0);
  for (let p = first; p < start[i + 1]; p++) {
    const length = high[p] - low[p];
    variance += weight[p] ** 2 * chain.between(low[p], high[p], low[p], high[p]);
    if (p > first) {
      fromEnd.advance((low[p] - high[p - 1]) * rate);
      variance += 2 * weight[p] * chain.moments(length, own).times(chain.coupling, 0).dot(fromEnd);
      fromEnd.advance(length * rate);
    }
    fromEnd.add(weight[p], chain.moments(length, own));
    fromStart.add(weight[p], p > first ? own.advance((low[p] - low[first]) * rate) : own);
  }
  return variance;
}
const SCRATCH = new State();

export class ChainFactor {
  readonly jitter: number;
  readonly logDeterminant: number;
  readonly #d: Float64Array;
  readonly #g: Float64Array;
  readonly #w: Float64Array;
  readonly #step: Float64Array;
  readonly #decay: Float64Array;
  #backward?: Float64Array;

  /** @param design Its shapes are in order and do not overlap. */
  constructor(readonly chain: Chain, readonly design: Design, private readonly noise: Float64Array) {
    const n = design.size;
    [this.#d, this.#g, this.#w, this.#step, this.#decay] = [1, 3, 3, 1, 1].map((width) => new Float64Array(width * n));
    const jitter = JITTERS.find((jitter) => this.#factor(jitter));
    if (jitter === undefined) throw new InputError("The covariance is singular, even with jitter. Add some noise.");
    this.jitter = jitter;
    this.logDeterminant = this.#d.reduce((sum, d) => sum + Math.log(d), 0);
  }

  #start(i: number): number {
    return this.design.shapes.axes[0].low[this.design.start[i]];
  }

  #end(i: number): number {
    return this.design.shapes.axes[0].high[this.design.start[i + 1] - 1];
  }

  /** P, the covariance of the state that the measurements so far explain, goes to `history` if that is given. */
  #factor(jitter: number, history?: Float64Array): boolean {
    const { chain, design } = this, [g, w, pg, x, y, z] = Array.from({ length: 6 }, () => new State());
    for (let i = 0; i < design.size; i++) {
      const variance = (summarise(chain, design, i, g, w) + this.noise[i]) * (1 + jitter);
      const before = i ? this.#end(i - 1) : this.#start(0), gap = (this.#start(i) - before) * chain.rate;
      const step = this.#step[i] = (this.#end(i) - before) * chain.rate, decay = this.#decay[i] = Math.exp(-step);
      g.times(chain.coupling, 0);
      if (gap !== 0) g.retreat(gap);
      const d = this.#d[i] = variance - pg.set(x.dot(g), y.dot(g), z.dot(g)).dot(g);
      if (!(d > LEAST_PIVOT * variance)) return false;
      w.add(-1, pg.advance(step, decay));
      // P becomes T P Tᵀ + d w wᵀ.
      transpose(x.advance(step, decay), y.advance(step, decay), z.advance(step, decay));
      x.advance(step, decay).add(w.a / d, w);
      y.advance(step, decay).add(w.b / d, w);
      z.advance(step, decay).add(w.c / d, w);
      if (history) storeSymmetric(history, i, x, y, z);
      g.store(this.#g, i);
      w.set(w.a / d, w.b / d, w.c / d).store(this.#w, i);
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

  /** L √D z, which has covariance C if z is standard normal. */
  colour(z: Float64Array): Float64Array {
    const state = new State(), own = new State();
    return z.map((value, i) => {
      const innovation = value * Math.sqrt(this.#d[i]), result = innovation + own.load(this.#g, i).dot(state);
      this.#pass(state, i, innovation);
      return result;
    });
  }

  /**
   * Rᵢ, such that a state s that enters measurement i leaves sᵀ Rᵢ s in the whitened squares from there on:
   * Rᵢ = g gᵀ/d + Mᵀ Rᵢ₊₁ M with M = T − w gᵀ.
   */
  #remaining(): Float64Array {
    if (this.#backward) return this.#backward;
    const n = this.design.size, r = this.#backward = new Float64Array(6 * (n + 1));
    const [g, w, x, y, z] = Array.from({ length: 5 }, () => new State());
    for (let i = n - 1; i >= 0; i--) {
      const step = this.#step[i], decay = this.#decay[i], d = this.#d[i];
      const back = (s: State): State => {
        const along = w.dot(s);
        return s.retreat(step, decay).add(-along, g);
      };
      g.load(this.#g, i);
      w.load(this.#w, i);
      transpose(back(x), back(y), back(z));
      storeSymmetric(r, i, back(x).add(g.a / d, g), back(y).add(g.b / d, g), back(z).add(g.c / d, g));
      // Rebuilt from the triangle, so that rounding cannot make it lopsided.
      y.a = x.b;
      z.set(x.c, y.c, z.c);
    }
    return r;
  }

  inverseDiagonal(): Float64Array {
    const r = this.#remaining(), w = new State(), rw = new State();
    return this.#d.map((d, i) => 1 / d + rw.load(this.#w, i).times(r, i + 1).dot(w.load(this.#w, i)));
  }

  /**
   * Each question's variance less kᵀ C⁻¹ k. The measurements to its left and right each enter through one state, and
   * only those that it meets are visited. Its own shapes must be in order too.
   */
  variances(questions: Design): Float64Array {
    const { chain, design } = this, n = design.size, explained = new Float64Array(6 * n), r = this.#remaining();
    const { low, high } = design.shapes.axes[0], asked = questions.shapes.axes[0];
    const [fromStart, fromEnd, state, own] = Array.from({ length: 4 }, () => new State());
    this.#factor(this.jitter, explained);
    return questions.mass.map((_, q) => {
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
  }
}

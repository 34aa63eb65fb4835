/** The forward recursion behind `ChainFactor`, which itself stores nothing. */
import { LEAST_PIVOT } from "../../linalg/cholesky.ts";
import type { Design } from "../../regions/design.ts";
import { type Chain, State } from "./chain.ts";

/** Transposes the matrix whose columns these are. */
export function transpose(x: State, y: State, z: State): void {
  const { b, c } = x, yc = y.c;
  x.set(x.a, y.a, z.a);
  y.set(b, y.b, z.b);
  z.set(c, yc, z.c);
}

/** Measurement i as one item: its variance, and its integrals of e from its start and from its end. */
export function summarise(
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
    variance += weight[p] ** 2 * chain.variance(length);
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

/** Takes the measurements in order. Its fields describe the last that it took. */
export class Filter {
  /** The pivot. */
  d = NaN;
  /** The scaled distance from the end of the measurement before, and its exp(−step). */
  step = NaN;
  decay = NaN;
  readonly g: State = new State();
  readonly w: State = new State();
  /** The columns of P, the covariance of the state that the measurements so far explain. */
  readonly x: State = new State();
  readonly y: State = new State();
  readonly z: State = new State();
  readonly #pg = new State();

  constructor(
    private readonly chain: Chain,
    readonly design: Design,
    private readonly noise: Float64Array,
    private readonly jitter: number,
  ) {}

  /** False if the pivot of measurement i is lost in rounding. */
  take(i: number): boolean {
    const { chain, design, g, w, x, y, z } = this, { start } = design, { low, high } = design.shapes.axes[0];
    const variance = (summarise(chain, design, i, g, w) + this.noise[i]) * (1 + this.jitter), pg = this.#pg;
    const before = i ? high[start[i] - 1] : low[0], gap = (low[start[i]] - before) * chain.rate;
    const step = (high[start[i + 1] - 1] - before) * chain.rate;
    if (step !== this.step) this.decay = Math.exp(-(this.step = step));
    g.times(chain.coupling, 0);
    if (gap !== 0) g.retreat(gap);
    const d = this.d = variance - pg.set(x.dot(g), y.dot(g), z.dot(g)).dot(g), { decay } = this;
    w.add(-1, pg.advance(step, decay));
    // P becomes T P Tᵀ + d w wᵀ.
    transpose(x.advance(step, decay), y.advance(step, decay), z.advance(step, decay));
    x.advance(step, decay).add(w.a / d, w);
    y.advance(step, decay).add(w.b / d, w);
    z.advance(step, decay).add(w.c / d, w);
    w.set(w.a / d, w.b / d, w.c / d);
    return d > LEAST_PIVOT * variance;
  }
}

/** log det C + Σ bᵀ C⁻¹ b, in one pass. */
export function deviance(filter: Filter, sides: readonly Float64Array[]): number {
  const states = sides.map(() => new State());
  let sum = 0;
  for (let i = 0; i < filter.design.size; i++) {
    filter.take(i);
    sum += Math.log(filter.d);
    for (let k = 0; k < sides.length; k++) {
      const innovation = sides[k][i] - filter.g.dot(states[k]);
      states[k].advance(filter.step, filter.decay).add(innovation, filter.w);
      sum += innovation * innovation / filter.d;
    }
  }
  return sum;
}
